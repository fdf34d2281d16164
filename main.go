// Command terraform-provider-keystone is the Terraform provider for OpenStack
// Keystone's catalog filtering.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"runtime/debug"
	"strings"

	framework "github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"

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
	err := providerserver.Serve(context.Background(), func() framework.Provider { return provider.New(version) }, providerserver.ServeOpts{
		Address: "registry.terraform.io/terraformproviderkeystone/keystone",
		Debug:   *debugMode,
	})
	if err != nil {
		log.Fatal(err)
	}
}

// moduleVersion is the version that go install records.
func moduleVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "dev"
}
