package acctest

import (
	"maps"
	"os"
	"path/filepath"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
)

const requirements = `terraform {
  required_providers {
    keystone = { source = "` + tfcli.Source + `" }
  }
}
`

// Workspace runs the CLI command by command, for tests that read what it prints.
type Workspace struct {
	tfcli.Workspace
	t testing.TB
}

// NewWorkspace returns a folder with a configuration, whose provider runs in this process.
func NewWorkspace(t testing.TB, config string) *Workspace {
	t.Helper()
	w := newWorkspace(t)
	w.Write("versions.tf", requirements)
	w.Configure(config)
	w.attach()
	return w
}

// Installed is [NewWorkspace] with the provider's own binary, for tests of its
// environment, its log, its signals or its cost.
func Installed(t testing.TB, config string) *Workspace {
	t.Helper()
	w := newWorkspace(t)
	w.Write("versions.tf", requirements)
	w.Configure(config)
	w.install()
	return w
}

// Example returns an initialised copy of a folder of examples/, which signs in
// to the cloud from the environment.
func Example(t testing.TB, name, url string) *Workspace {
	t.Helper()
	w := newWorkspace(t)
	testcloud.OK(t, tfcli.CopyConfiguration(w.Dir, testcloud.Root("examples/"+name)))
	w.Export(testcloud.AdminEnv(url))
	if _, err := os.Stat(filepath.Join(w.Dir, "versions.tf")); err != nil {
		w.Write("versions.tf", requirements)
	}
	w.install()
	return w
}

func newWorkspace(t testing.TB) *Workspace {
	t.Helper()
	return &Workspace{tfcli.Workspace{CLI: testcloud.Must(tfcli.Find())(t), Dir: t.TempDir(), Env: map[string]string{}}, t}
}

// Export adds to the CLI's environment.
func (w *Workspace) Export(variables map[string]string) *Workspace {
	maps.Copy(w.Env, variables)
	return w
}

// Set sets the configuration's variables.
func (w *Workspace) Set(variables map[string]string) *Workspace {
	for name, value := range variables {
		w.Env["TF_VAR_"+name] = value
	}
	return w
}

// Write writes a file of the folder.
func (w *Workspace) Write(name, text string) {
	w.t.Helper()
	testcloud.OK(w.t, os.WriteFile(filepath.Join(w.Dir, name), []byte(text), 0o600))
}

// Read returns a file of the folder.
func (w *Workspace) Read(name string) string {
	w.t.Helper()
	return string(testcloud.Must(os.ReadFile(filepath.Join(w.Dir, name)))(w.t))
}

// Configure replaces the configuration.
func (w *Workspace) Configure(config string) { w.t.Helper(); w.Write("main.tf", config) }

// Must runs a command that must succeed.
func (w *Workspace) Must(command string, args ...string) Output {
	w.t.Helper()
	return Output{w.t, testcloud.Must(w.Run(w.t.Context(), command, args...))(w.t)}
}

// Fail runs a command that must fail.
func (w *Workspace) Fail(command string, args ...string) Output {
	w.t.Helper()
	text, err := w.Run(w.t.Context(), command, args...)
	if err == nil {
		w.t.Fatalf("%s succeeded, want a failure:\n%s", command, text)
	}
	return Output{w.t, text}
}

// Apply applies the configuration.
func (w *Workspace) Apply() Output { w.t.Helper(); return w.Must("apply", "-auto-approve") }

// Plan plans a new configuration.
func (w *Workspace) Plan(config string, args ...string) Output {
	w.t.Helper()
	w.Configure(config)
	return w.Must("plan", args...)
}

// Destroy destroys all that the state has.
func (w *Workspace) Destroy() Output { w.t.Helper(); return w.Must("destroy", "-auto-approve") }

// Settled requires an empty plan without warnings.
func (w *Workspace) Settled() {
	w.t.Helper()
	w.Must("plan", "-detailed-exitcode").Lacks("Warning")
}

// Output is what the CLI printed.
type Output struct {
	t    testing.TB
	Text string
}

// Has requires each phrase, however the CLI has wrapped it.
func (o Output) Has(phrases ...string) Output { o.t.Helper(); return o.expect(phrases, true) }

// Lacks requires that there is none of the phrases.
func (o Output) Lacks(phrases ...string) Output { o.t.Helper(); return o.expect(phrases, false) }

func (o Output) expect(phrases []string, want bool) Output {
	o.t.Helper()
	for _, phrase := range phrases {
		if Error(phrase).MatchString(o.Text) != want {
			o.t.Errorf("the output has %q: %t, want %t:\n%s", phrase, !want, want, o.Text)
		}
	}
	return o
}

// Times requires a phrase so many times, at least and at most.
func (o Output) Times(phrase string, least, most int) Output {
	o.t.Helper()
	if n := len(Error(phrase).FindAllString(o.Text, -1)); n < least || n > most {
		o.t.Errorf("the output has %q %d times, want %d to %d:\n%s", phrase, n, least, most, o.Text)
	}
	return o
}
