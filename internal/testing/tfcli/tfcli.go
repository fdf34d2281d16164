// Package tfcli runs Terraform or OpenTofu with a locally built provider, for
// the demo, the tests and the benchmarks.
package tfcli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// HostOf returns the host under which a CLI looks for a provider whose source names none.
func HostOf(cli string) string {
	if strings.Contains(filepath.Base(cli), "tofu") {
		return "registry.opentofu.org"
	}
	return "registry.terraform.io"
}

// Source is the provider's address.
const Source = "terraformproviderkeystone/keystone"

// Find returns the path of the CLI: TF_ACC_TERRAFORM_PATH, else terraform or tofu from PATH.
func Find() (string, error) {
	for _, name := range []string{os.Getenv("TF_ACC_TERRAFORM_PATH"), "terraform", "tofu"} {
		if found, err := exec.LookPath(name); err == nil {
			return filepath.Abs(found)
		}
	}
	return "", errors.New("found neither terraform nor tofu; the make targets build OpenTofu when both are missing")
}

// BuildProvider builds the provider into a filesystem mirror at dir. The
// working directory must be inside the module.
func BuildProvider(ctx context.Context, cli, dir string) error {
	binary := filepath.Join(dir, HostOf(cli), Source, "0.1.0", runtime.GOOS+"_"+runtime.GOARCH, "terraform-provider-keystone")
	build := exec.CommandContext(ctx, "go", "build", "-ldflags=-s -w", "-o", binary, "github.com/terraformproviderkeystone/terraform-provider-keystone")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building the provider: %w\n%s", err, output)
	}
	return nil
}

// IsAmbient reports whether a variable could point a run at the user's own
// cloud, proxy or Terraform set-up.
func IsAmbient(name string) bool {
	name = strings.ToUpper(name)
	return strings.HasPrefix(name, "OS_") || strings.HasPrefix(name, "TF_") ||
		strings.HasSuffix(name, "_PROXY") || strings.HasSuffix(name, "_CA_BUNDLE")
}

// Workspace is a folder of configuration.
type Workspace struct {
	CLI, Dir string
	// Env holds the only OS_* and TF_* variables that the CLI gets.
	Env map[string]string
}

// Command prepares a run of the CLI.
func (w Workspace) Command(ctx context.Context, command string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, w.CLI, slices.Concat(strings.Fields(command), []string{"-no-color"}, args)...)
	cmd.Dir = w.Dir
	cmd.Env = Environ(w.Env, "CHECKPOINT_DISABLE=1", "TF_IN_AUTOMATION=1", "TF_INPUT=0", "TF_CLI_CONFIG_FILE="+os.DevNull)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	return cmd
}

// Environ returns this process's environment without the ambient variables,
// then the defaults, then vars.
func Environ(vars map[string]string, defaults ...string) []string {
	env := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return IsAmbient(name)
	})
	env = append(env, defaults...)
	for name, value := range vars {
		env = append(env, name+"="+value)
	}
	return env
}

// Run returns all that the CLI printed. An error holds that too.
func (w Workspace) Run(ctx context.Context, command string, args ...string) (string, error) {
	output, err := w.Command(ctx, command, args...).CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%s %s: %w\n%s", filepath.Base(w.CLI), command, err, output)
	}
	return string(output), err
}

// CopyConfiguration copies a folder's configuration and tests, and so leaves
// behind any state or variables from the user's own runs there.
func CopyConfiguration(to, from string) error {
	for _, pattern := range []string{"*.tf", "tests/*.tftest.hcl"} {
		names, err := fs.Glob(os.DirFS(from), pattern)
		if err != nil {
			return err
		}
		for _, name := range names {
			text, err := fs.ReadFile(os.DirFS(from), name)
			if err != nil {
				return err
			}
			target := filepath.Join(to, name)
			if err := errors.Join(os.MkdirAll(filepath.Dir(target), 0o750), os.WriteFile(target, text, 0o600)); err != nil {
				return err
			}
		}
	}
	return nil
}
