// Command demo applies examples/regional to the mock, and shows what that does
// to a project's catalog. Run it from the repository's root, with make demo.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http/httptest"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"
	"text/tabwriter"

	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/tokens"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

const example = "examples/regional"

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Stdout)
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, out io.Writer) error {
	fixture, err := os.ReadFile(filepath.Join(example, "cloud.yaml"))
	if err != nil {
		return err
	}
	mock, err := keystonemock.New(keystonemock.Options{Stock: true, Fixture: fixture})
	if err != nil {
		return err
	}
	server := httptest.NewServer(mock)
	defer server.Close()

	dir, err := os.MkdirTemp("", "keystone-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	fmt.Fprintln(out, "Building the provider and starting the mock...")
	w, err := prepare(ctx, dir, mock.Env(server.URL))
	if err != nil {
		return err
	}

	fmt.Fprintf(out, "Applying %s with %s...\n\n", example, filepath.Base(w.CLI))
	before, err := tokenCatalog(ctx, server.URL)
	if err != nil {
		return err
	}
	after, err := catalogAfter(ctx, w, "apply", server.URL)
	if err != nil {
		return err
	}
	if err := printTable(out, before, after); err != nil {
		return err
	}

	if err := showNewProject(ctx, w, out); err != nil {
		return err
	}
	if err := showTypo(ctx, w, out); err != nil {
		return err
	}
	restored, err := catalogAfter(ctx, w, "destroy", server.URL)
	if err == nil {
		fmt.Fprintf(out, "Destroyed. The project sees %d of the %d endpoints again.\n", len(restored), len(before))
	}
	return err
}

// prepare returns an initialised copy of the example.
func prepare(ctx context.Context, dir string, env map[string]string) (w tfcli.Workspace, err error) {
	w = tfcli.Workspace{Dir: filepath.Join(dir, "example"), Env: env}
	if w.CLI, err = tfcli.Find(); err != nil {
		return w, err
	}
	mirror := filepath.Join(dir, "mirror")
	if err := errors.Join(tfcli.CopyConfiguration(w.Dir, example), tfcli.BuildProvider(ctx, w.CLI, mirror)); err != nil {
		return w, err
	}
	_, err = w.Run(ctx, "init", "-plugin-dir="+mirror)
	return w, err
}

func catalogAfter(ctx context.Context, w tfcli.Workspace, command, url string) ([]string, error) {
	if _, err := w.Run(ctx, command, "-auto-approve"); err != nil {
		return nil, err
	}
	return tokenCatalog(ctx, url)
}

// tokenCatalog signs in to the project analytics, and returns a table's row for each endpoint.
func tokenCatalog(ctx context.Context, url string) (rows []string, err error) {
	client, err := auth.SignIn(ctx, auth.Config{AuthURL: url, Username: "developer", Password: "secret", ProjectID: "analytics", IgnoreEnvironment: true})
	if err != nil {
		return nil, err
	}
	found, err := client.GetAuthResult().(tokens.CreateResult).ExtractServiceCatalog()
	if err != nil {
		return nil, err
	}
	for _, service := range found.Entries {
		for _, endpoint := range service.Endpoints {
			rows = append(rows, service.Type+"\t"+endpoint.Interface+"\t"+endpoint.RegionID)
		}
	}
	return rows, nil
}

func printTable(out io.Writer, before, after []string) error {
	fmt.Fprint(out, "The catalog in a token for the project analytics, which lacks the tag eu:\n\n")
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "  SERVICE\tINTERFACE\tREGION\tBEFORE\tAFTER")
	mark := func(rows []string, row string) string {
		if slices.Contains(rows, row) {
			return "yes"
		}
		return "-"
	}
	for _, row := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(before, after)))) {
		fmt.Fprintf(table, "  %s\t%s\t%s\n", row, mark(before, row), mark(after, row))
	}
	return table.Flush()
}
