package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/projects"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// showNewProject makes a project as a sign-up portal would, and prints the next plan.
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
	if err := projects.Create(ctx, identity, projects.CreateOpts{Name: "blog", DomainID: "customers", Tags: []string{"eu"}}).Err; err != nil {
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
	fmt.Fprint(out, "Now a typing error, region_tree = \"nroth\". Keystone would accept it. The plan stops:\n\n")
	folder, err := os.OpenRoot(w.Dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	sound, err := folder.ReadFile("main.tf")
	if err != nil {
		return err
	}
	if err := folder.WriteFile("main.tf", bytes.Replace(sound, []byte(`"north"`), []byte(`"nroth"`), 1), 0o600); err != nil {
		return err
	}
	return errors.Join(showPlan(ctx, w, out, true), folder.WriteFile("main.tf", sound, 0o600))
}

// showPlan prints a plan's changes and messages, without what Terraform says around them.
func showPlan(ctx context.Context, w tfcli.Workspace, out io.Writer, wantStop bool) error {
	plan, err := w.Run(ctx, "plan")
	begins := planProper.FindStringIndex(plan)
	if (err != nil) != wantStop || begins == nil {
		return fmt.Errorf("the plan is not as expected:\n%s", plan)
	}
	for line := range strings.Lines(strings.TrimRight(padding.ReplaceAllString(plan[begins[0]:], ""), "\n") + "\n\n") {
		fmt.Fprintln(out, strings.TrimRight("  "+line, " \n"))
	}
	return nil
}

var (
	planProper = regexp.MustCompile(`(?m)^(  # keystone_|Warning: |Error: )`)
	// padding is where each message comes from, and the advice that follows.
	padding = regexp.MustCompile(`(?m)^  with .*\n.*\n.*\n\n|^If this stops terraform destroy.*\n.*\n`)
)
