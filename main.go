// Command terraform-provider-keystone is the Terraform provider for OpenStack
// Keystone's catalog filtering.
package main

import (
	"cmp"
	"errors"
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
	tuneGC()
	server := func() tfprotov6.ProviderServer { return provider.NewServer(version) }
	if err := tf6server.Serve("registry.terraform.io/terraformproviderkeystone/keystone", server, opts...); err != nil {
		log.Fatal(err)
	}
}

// tuneGC collects less often, unless the user has a setting. The heap is mostly small
// and nearly all garbage, so by default a fifth of the CPU time goes on collecting it.
func tuneGC() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200)
	}
}

// muteUnreadLogs turns off the plugin libraries' logs unless the user asked for
// a log. They would otherwise write every trace line for the CLI to parse and drop.
//
// The framework's trace lines have to be asked for by name. Each of them searches
// a context that grows with every element of a value: a minute for a large policy.
func muteUnreadLogs() error {
	const framework = "TF_LOG_SDK_FRAMEWORK"
	if slices.ContainsFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "TF_LOG") }) {
		return os.Setenv(framework, cmp.Or(os.Getenv(framework), "DEBUG"))
	}
	return errors.Join(os.Setenv("TF_LOG_SDK", "OFF"), os.Setenv(framework, "OFF"))
}

// moduleVersion is the version that go install records.
func moduleVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "dev"
}
