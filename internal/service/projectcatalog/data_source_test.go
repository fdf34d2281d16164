package projectcatalog_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func TestDataSources(t *testing.T) {
	testcloud.Each(t, func(t *testing.T, cloud *testcloud.Cloud) {
		e, ctx := cloud.Estate(), t.Context()
		roleless := cloud.BareProject("roleless")
		testcloud.OK(t, errors.Join(
			cloud.Client.EndpointGroups.AddProject(ctx, e.North, roleless), cloud.Client.ProjectEndpoints.Add(ctx, roleless, e.ImageNorth),
			cloud.Client.EndpointGroups.AddProject(ctx, e.Typo, e.Data),
		))
		source := func(name, projectID, more string) string {
			return fmt.Sprintf("data \"keystone_project_catalog\" %q {\nproject_id = %q\n%s\n}\n", name, projectID, more)
		}
		base := acctest.Provider(cloud.URL)
		acctest.Run(t,
			resource.TestStep{Config: base + source("test", "absent", ""), ExpectError: acctest.Error("404 Not Found")},
			resource.TestStep{Config: base + source("test", e.Web, `endpoint_ids = ["absent"]`), ExpectError: acctest.Error(`no endpoint with the ID "absent"`)},
			resource.TestStep{
				Config: base + `data "keystone_catalog_audit" "test" {}` + "\n" + source("roleless", roleless, "") + source("open", e.Data, "") +
					source("what_if", roleless, "endpoint_group_ids = "+list(e.Keystone)),
				Check: acctest.Results(map[string]acctest.Attributes{
					"data.keystone_project_catalog.roleless": {
						"filtered": "true", "endpoints.#": "2", "findings.#": "1", "findings.0.code": "no_identity", "findings.0.project_id": roleless,
						"endpoints.0.service_type": "compute", "endpoints.0.direct": "false", "endpoints.0.endpoint_group_ids.0": e.North,
						"endpoints.1.id": e.ImageNorth, "endpoints.1.direct": "true",
					},
					"data.keystone_project_catalog.open":    {"filtered": "false", "endpoints.#": "7", "findings.0.endpoint_group_id": e.Typo, "findings.1.code": "falls_open"},
					"data.keystone_project_catalog.what_if": {"endpoints.#": "3", "endpoints.0.service_name": "keystone", "findings.#": "1", "findings.0.code": "identity_only"},
					"data.keystone_catalog_audit.test": {
						"endpoint_groups.#": "4", "project_endpoint_groups.#": "2", "project_endpoint_groups.0.project_id": min(roleless, e.Data),
						"project_endpoints.#": "1", "project_endpoints.0.endpoint_id": e.ImageNorth, "findings.#": "3", "unfiltered_project_ids.#": "2", "findings.0.code": "matches_nothing",
					},
				}),
			},
		)
	})
}

func TestAdoptingACloudEndsWithAnEmptyPlan(t *testing.T) {
	e, ctx := stockEstate(t), t.Context()
	odd := map[string]json.RawMessage{"region_id": []byte("null")}
	if testcloud.StoresOddFilters() {
		odd = map[string]json.RawMessage{"region_id": []byte(`["north"]`), "service_id": []byte("null")}
	}
	e.Group("north", keystone.EndpointFilters{Other: odd}, e.Web)
	testcloud.OK(t, errors.Join(
		acctest.Err(e.Client.EndpointGroups.Update(ctx, e.South, keystone.EndpointGroupUpdateOpts{Description: keystone.Set(`"${quoted}"`)})),
		e.Client.EndpointGroups.AddProject(ctx, e.North, e.Web), e.Client.EndpointGroups.AddProject(ctx, e.Keystone, e.Web),
		e.Client.ProjectEndpoints.Add(ctx, e.Web, e.ComputeNorth), e.Client.ProjectEndpoints.Add(ctx, e.Data, e.ImageSouth),
	))
	inventory := acctest.Example(t, "adopt/inventory", e.URL)
	inventory.Apply().Has("Project data (" + e.Data + ") has no identity endpoint")

	w := acctest.Example(t, "adopt", e.URL)
	w.Write("cloud.json", inventory.Must("output", "-json", "cloud").Text)
	w.Apply().Has("7 imported, 0 added, 0 changed, 0 destroyed")
	w.Write("imports.tf", "")
	w.Must("plan", "-detailed-exitcode").Has("As the cloud stands", "no_identity: the catalog of project data")
}
