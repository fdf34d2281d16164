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
	if err := showPlan(ctx, w, out, false); err != nil {
		return err
	}
	_, err = w.Run(ctx, "apply", "-auto-approve")
	return err
}

// showTypo mistypes a region, and prints why the plan stops.
func showTypo(ctx context.Context, w tfcli.Workspace, out io.Writer) error {
	fmt.Fprint(out, "Now a typing error, region_id = \"nroth\". Keystone would accept it. The plan stops:\n\n")
	override := `resource "keystone_endpoint_group" "north" { filters = { region_id = "nroth", interface = "public" } }`
	if err := os.WriteFile(filepath.Join(w.Dir, "typo_override.tf"), []byte(override), 0o600); err != nil {
		return err
	}
	return errors.Join(showPlan(ctx, w, out, true), os.Remove(filepath.Join(w.Dir, "typo_override.tf")))
}

func showPlan(ctx context.Context, w tfcli.Workspace, out io.Writer, wantStop bool) error {
	plan, err := w.Command(ctx, "plan", "-json").Output()
	if stopped := bytes.Contains(plan, []byte(`"severity":"error"`)); stopped != wantStop || (err != nil) != wantStop {
		return errors.Join(fmt.Errorf("the plan is not as expected:\n%s", plan), err)
	}
	for line := range bytes.Lines(plan) {
		var message struct {
			Diagnostic struct{ Severity, Summary, Detail string }
		}
		if err := json.Unmarshal(line, &message); err != nil {
			return err
		}
		if d := message.Diagnostic; d.Summary != "" {
			fmt.Fprintf(out, "  %s: %s\n    %s\n\n", strings.ToUpper(d.Severity[:1])+d.Severity[1:], d.Summary, strings.ReplaceAll(d.Detail, "\n", "\n    "))
		}
	}
	return nil
}
