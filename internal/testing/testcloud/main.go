package testcloud

import (
	"flag"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
)

// scratch holds what the tests of one package share.
var scratch string

// Main runs a package's tests, out of reach of the user's own cloud.
func Main(m *testing.M) {
	cli, _ := tfcli.Find() // The tests that need it report its absence.
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); tfcli.IsAmbient(name) {
			check(os.Unsetenv(name))
		}
	}
	var err error
	scratch, err = os.MkdirTemp("", "keystone-test-")
	check(err)

	for name, value := range map[string]string{
		"TF_ACC_TERRAFORM_PATH": cli, "TF_ACC_PROVIDER_HOST": tfcli.HostOf(cli), "TF_ACC_PROVIDER_NAMESPACE": "hashicorp",
		"CHECKPOINT_DISABLE": "1", "TF_CLI_CONFIG_FILE": os.DevNull,
		"TF_LOG_SDK": "OFF", "TF_LOG_SDK_FRAMEWORK": "OFF", "TF_LOG_PROVIDER_KEYSTONE": "OFF", // For a provider in this process.
	} {
		check(os.Setenv(name, value))
	}

	// The tests start the CLI very often, several at a time. These make each start cheaper.
	if flag.Parse(); flag.Lookup("test.bench").Value.String() == "" {
		check(os.Setenv("GOGC", "800"))
		check(os.Setenv("GOMAXPROCS", "1"))
	}

	code := m.Run()
	check(os.RemoveAll(scratch))
	os.Exit(code)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// Scratch returns a path that lasts until the package's tests end.
func Scratch(name string) string { return filepath.Join(scratch, name) }

// Root returns a path in the repository.
func Root(name string) string { return filepath.Join(root, name) }

var root = func() string {
	dir, err := os.Getwd()
	for check(err); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return dir
}()
