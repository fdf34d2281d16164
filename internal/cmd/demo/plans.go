package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/projects"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// showNewProject makes a project as a sign-up portal would, and prints the warnings of the next plan.
func showNewProject(ctx context.Context, w tfcli.Workspace, out io.Writer) error {
	fmt.Fprint(out, "\nSomeone makes the project blog, with the tag eu. The next plan says:\n\n")
	admin, err := auth.SignIn(ctx, auth.Config{
		AuthURL: w.Env["OS_AUTH_URL"], IgnoreEnvironment: true,
		Username: keystonemock.AdminUser, Password: keystonemock.AdminPassword, ProjectName: keystonemock.AdminProject,
	})
	if err != nil {
		return err
	}
	identity := &gophercloud.ServiceClient{ProviderClient: admin, Endpoint: admin.IdentityEndpoint}
	if err := projects.Create(ctx, identity, projects.CreateOpts{Name: "blog", Tags: []string{"eu"}}).Err; err != nil {
		return err
	}
	if err := showWarnings(ctx, w, out); err != nil {
		return err
	}
	_, err = w.Run(ctx, "apply", "-auto-approve")
	return err
}

// showTypo mistypes a region, and prints the warnings of the plan.
func showTypo(ctx context.Context, w tfcli.Workspace, out io.Writer) error {
	fmt.Fprint(out, "Now a typing error, region_id = \"nroth\". Keystone would accept it. The plan says:\n\n")
	override := `resource "keystone_endpoint_group" "north" { filters = { region_id = "nroth", interface = "public" } }`
	if err := os.WriteFile(filepath.Join(w.Dir, "typo_override.tf"), []byte(override), 0o600); err != nil {
		return err
	}
	return errors.Join(showWarnings(ctx, w, out), os.Remove(filepath.Join(w.Dir, "typo_override.tf")))
}

func showWarnings(ctx context.Context, w tfcli.Workspace, out io.Writer) error {
	plan, err := w.Command(ctx, "plan", "-json").Output()
	if err != nil {
		return fmt.Errorf("planning: %w\n%s", err, plan)
	}
	for line := range bytes.Lines(plan) {
		var message struct {
			Diagnostic struct{ Summary, Detail string }
		}
		if err := json.Unmarshal(line, &message); err != nil {
			return err
		}
		if warning := message.Diagnostic; warning.Summary != "" {
			fmt.Fprintf(out, "  Warning: %s\n    %s\n\n", warning.Summary, strings.ReplaceAll(warning.Detail, "\n", "\n    "))
		}
	}
	return nil
}
