package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func TestMain(m *testing.M) { testcloud.Main(m) }

func TestServesLogsAndStops(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	printed, stdout := io.Pipe()
	var requestLog bytes.Buffer
	done := make(chan error)
	go func() {
		done <- run(ctx, []string{"--listen", ":0", "--stock", "--fixture", testcloud.Root("examples/regional/cloud.yaml")}, stdout, &requestLog)
	}()

	env := map[string]string{}
	for lines := bufio.NewScanner(printed); len(env) < 7 && lines.Scan(); {
		name, value, _ := strings.Cut(strings.TrimPrefix(lines.Text(), "export "), "=")
		env[name] = value
	}
	url := strings.TrimSuffix(env["OS_AUTH_URL"], "/v3")
	testcloud.Equal(t, "the variables", env, testcloud.AdminEnv(url))
	testcloud.Equal(t, "on loopback", strings.HasPrefix(url, "http://127.0.0.1:"), true)

	client := testcloud.Must(keystone.Connect(t.Context(), testcloud.AdminConfig(url)))(t)
	testcloud.Equal(t, "projects", len(testcloud.Must(keystone.Collect(client.Projects.List(t.Context())))(t)), 5)
	testcloud.Equal(t, "stock", errors.Is(client.CheckExtension(t.Context(), keystone.ExtensionCatalog), keystone.ErrUnsupported), true)

	stop()
	testcloud.OK(t, <-done)
	if !strings.Contains(requestLog.String(), "method=GET path=\"/v3/projects?limit=1000\" status=200") {
		t.Errorf("the log lacks the request:\n%s", &requestLog)
	}
}

func TestUsage(t *testing.T) {
	for args, want := range map[string]string{
		"--help":                  "-fixture file",
		"--colour":                "see keystone-mock --help",
		"serve":                   `unexpected argument "serve"`,
		"--dialect klingon":       `not "klingon"`,
		"--stock --dialect spec":  "today's Keystone",
		"--latency -1s":           "must not be negative",
		"--fixture absent.yaml":   "absent.yaml: no such file",
		"--fixture " + os.DevNull: "is empty",
		"--export --quiet":        "takes no other flag",
		"--listen 5000":           "HOST:PORT",
	} {
		var stdout strings.Builder
		err := run(t.Context(), strings.Fields(args), &stdout, io.Discard)
		if got := fmt.Sprint(&stdout, err); !strings.Contains(got, want) || (err == nil) != (args == "--help") {
			t.Errorf("%s: got %q, want %q", args, got, want)
		}
	}
}

// The example's fixture is an export, and so the export of its copy is the same.
func TestExportPrintsTheFixtureOrNothing(t *testing.T) {
	want := testcloud.Must(os.ReadFile(testcloud.Root("examples/module/cloud.yaml")))(t)
	server := keystonemock.Start(t, keystonemock.Options{Fixture: want})
	for name, value := range server.Env(server.URL) {
		t.Setenv(name, value)
	}
	t.Setenv("OS_CLIENT_CONFIG_FILE", os.DevNull)
	var stdout, stderr strings.Builder
	testcloud.OK(t, run(t.Context(), []string{"--export"}, &stdout, &stderr))
	testcloud.Equal(t, "the export", stdout.String(), string(want))
	testcloud.Equal(t, "it shows progress", strings.Contains(stderr.String(), "Reading the projects\n"), true)

	stdout.Reset()
	server.Inject(keystonemock.Fault{PathContains: "/v3/domains", Status: http.StatusForbidden})
	err := run(t.Context(), []string{"--export"}, &stdout, &stderr)
	testcloud.Equal(t, "what a failed export prints, and whether it says why", fmt.Sprint(stdout.Len(), strings.HasPrefix(fmt.Sprint(err), "reading the domains")), "0 true")
}

func TestAValueStaysOneWordInTheShell(t *testing.T) {
	testcloud.Equal(t, "quoted", forShell("a'b $(c)"), `'a'\''b $(c)'`)
}
