//go:build !keystone

package provider_test

import (
	"os"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// TestTheQueryExampleEndsWithAnEmptyPlan runs the commands of the guide to adopting.
func TestTheQueryExampleEndsWithAnEmptyPlan(t *testing.T) {
	t.Parallel()
	skipWithoutQuery(t)
	e, ctx := testcloud.Stock(t, testcloud.Settings{}).Estate(), t.Context()
	testcloud.OK(t, e.Client.EndpointGroups.Delete(ctx, e.Typo))
	for _, projectID := range []string{e.Web, e.Data} {
		testcloud.OK(t, e.Client.EndpointGroups.AddProject(ctx, e.Keystone, projectID))
	}
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(ctx, e.North, e.Web))
	testcloud.OK(t, e.Client.ProjectEndpoints.Add(ctx, e.Data, e.ImageSouth))
	// The lists leave out a policy's group, and the project that has it.
	ofPolicy := testcloud.Must(e.Client.EndpointGroups.Create(ctx, keystone.EndpointGroupCreateOpts{
		Name: "x: public", Description: new("Owned by the Terraform catalog policy: x"), Filters: keystone.EndpointFilters{Interface: "public"},
	}))(t)
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(ctx, ofPolicy.ID, e.BareProject("shop")))

	w := acctest.Example(t, "query", e.URL)
	w.Write("all.tfquery.hcl", string(testcloud.Must(os.ReadFile(testcloud.Root("examples/query/all.tfquery.hcl")))(t)))
	w.Must("query", "-generate-config-out=generated.tf").Lacks("Warning")
	w.Apply().Has("5 imported, 0 added, 0 changed, 0 destroyed")
	w.Settled()

	imported := map[string]string{}
	for _, r := range w.State() {
		imported[w.Attributes(r.Type + "." + r.Name)["id"]] = strings.TrimPrefix(r.Type, "keystone_")
	}
	testcloud.Equal(t, "the state", imported, map[string]string{
		e.Keystone: "endpoint_group", e.North: "endpoint_group", e.South: "endpoint_group", e.Web: "project_catalog", e.Data: "project_catalog",
	})
}
