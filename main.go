// Command terraform-provider-keystone is the Terraform provider for OpenStack
// Keystone's catalog filtering.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/provider"
)

// version is set by the linker in a release.
var version string

func main() {
	debugMode := flag.Bool("debug", false, "run on its own, for a debugger to attach to")
	showVersion := flag.Bool("version", false, "print the version")
	flag.Parse()

	if version == "" {
		version = moduleVersion()
	}
	if *showVersion {
		fmt.Println(version)
		return
	}
	var opts []tf6server.ServeOpt
	if *debugMode {
		opts = append(opts, tf6server.WithManagedDebug())
	} else if err := muteUnreadLogs(); err != nil {
		log.Fatal(err)
	}
	// The heap is small and nearly all garbage, so by default a fifth of the CPU time goes on collecting it.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200)
	}
	server := func() tfprotov6.ProviderServer { return provider.NewServer(version) }
	if err := tf6server.Serve("registry.terraform.io/terraformproviderkeystone/keystone", server, opts...); err != nil {
		log.Fatal(err)
	}
}

// muteUnreadLogs turns off the plugin libraries' logs unless the user asked for
// a log. They would otherwise write every trace line for the CLI to parse and drop.
func muteUnreadLogs() error {
	if slices.ContainsFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "TF_LOG") }) {
		return nil
	}
	return os.Setenv("TF_LOG_SDK", "OFF")
}

// moduleVersion is the version that go install records.
func moduleVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "dev"
}
