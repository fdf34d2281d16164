package provider_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
)

// operator is a person with a home folder. It has an openrc, and a checkout in which make install has run.
type operator struct {
	t    *testing.T
	home string
}

func newOperator(t *testing.T, cloud *testcloud.Cloud) operator {
	o, cli := operator{t: t, home: t.TempDir()}, testcloud.Must(tfcli.Find())(t)
	testcloud.OK(t, os.Mkdir(o.path("bin"), 0o750))
	testcloud.OK(t, os.Symlink(cli, o.path("bin/terraform")))
	testcloud.OK(t, tfcli.BuildProvider(t.Context(), cli, o.path(".terraform.d/plugins")))
	testcloud.Build(t, "internal/cmd/keystone-mock", o.path("checkout/bin/keystone-mock"))
	for _, example := range []string{"examples/rollout", "examples/pipeline"} {
		testcloud.OK(t, os.CopyFS(o.path("checkout/"+example), os.DirFS(testcloud.Root(example))))
	}

	var openrc strings.Builder
	for name, value := range testcloud.AdminEnv(cloud.URL) {
		fmt.Fprintf(&openrc, "export %s=%s\n", name, value)
	}
	o.write("openrc", openrc.String())
	o.write(".gitconfig", "[user]\nname = test\nemail = test@example.com\n")
	return o
}

func (o operator) path(name string) string { return filepath.Join(o.home, name) }

func (o operator) read(name string) string {
	o.t.Helper()
	return string(testcloud.Must(os.ReadFile(o.path(name)))(o.t))
}

func (o operator) write(name, text string) {
	o.t.Helper()
	testcloud.OK(o.t, os.WriteFile(o.path(name), []byte(text), 0o600))
}

// edit replaces a text that a file must have.
func (o operator) edit(name, old, replacement string) {
	o.t.Helper()
	testcloud.Equal(o.t, name+" has "+old, strings.Contains(o.read(name), old), true)
	o.write(name, strings.Replace(o.read(name), old, replacement, 1))
}

// shell runs commands in a new shell, up to the first that fails, and requires an exit status.
// It starts in the home folder, inherits only PATH, and answers yes to Terraform's questions.
func (o operator) shell(want int, commands string) string {
	o.t.Helper()
	run := exec.CommandContext(o.t.Context(), "bash", "-e", "-c", commands)
	run.Dir, run.Env = o.home, []string{
		"HOME=" + o.home, "PATH=" + o.path("bin") + string(os.PathListSeparator) + os.Getenv("PATH"), "CHECKPOINT_DISABLE=1", "GIT_CONFIG_NOSYSTEM=1",
		"TF_CLI_ARGS=-no-color", "TF_CLI_ARGS_apply=-auto-approve", "TF_CLI_ARGS_destroy=-auto-approve",
	}
	return testcloud.Run(o.t, run, want)
}

// inCatalogs is [operator.shell] in the shell that the first commands of "Rolling out a policy" leave.
func (o operator) inCatalogs(want int, commands string) string {
	o.t.Helper()
	return o.shell(want, "cd ~/catalogs\n. ~/openrc\n"+commands)
}
