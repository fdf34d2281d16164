package epfilter_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func TestDataSources(t *testing.T) {
	testcloud.Each(t, func(t *testing.T, cloud *testcloud.Cloud) {
		sample := cloud.Sample()
		north := cloud.Group("north & co", keystone.EndpointFilters{RegionID: "north"}, sample.Web, sample.Data)
		twins := []string{
			cloud.Group("twin", keystone.EndpointFilters{RegionID: "nowhere"}, sample.Web),
			cloud.Group("twin", keystone.EndpointFilters{RegionID: "south"}),
		}
		testcloud.OK(t, cloud.Client.ProjectEndpoints.Add(t.Context(), sample.Web, sample.ImageSouth))
		webEndpoints := "3" // Keystone lists those of the groups too.
		if cloud.Spec {
			webEndpoints = "1"
		}
		group := func(arguments string) string {
			return acctest.Provider(cloud.URL) + `data "keystone_endpoint_group" "test" { ` + arguments + ` }`
		}

		acctest.Run(t,
			resource.TestStep{Config: group(`name = "twin"`), ExpectError: acctest.Error(fmt.Sprintf("%q", slices.Sorted(slices.Values(twins))))},
			resource.TestStep{Config: group(`name = "absent"`), ExpectError: acctest.Error(`no group is named "absent"`)},
			resource.TestStep{Config: group(`id = "absent"`), ExpectError: acctest.Error("404 Not Found")},
			resource.TestStep{
				Config: group(`name = "north & co"`) + fmt.Sprintf(`
					data "keystone_endpoint_group" "by_id" { id = %q }
					data "keystone_endpoint_groups" "all" {}
					data "keystone_endpoint_groups" "none" { name = "absent" }
					data "keystone_endpoint_groups" "twins" { name = "twin" }
					data "keystone_endpoint_groups" "web_twin" {
						name       = "twin"
						project_id = %[2]q
					}
					data "keystone_project_endpoints" "web" { project_id = %[2]q }
					data "keystone_endpoint_projects" "direct" { endpoint_id = %q }
					data "keystone_endpoint_projects" "grouped" { endpoint_id = %q }`, twins[0], sample.Web, sample.ImageSouth, sample.ImageNorth),
				Check: acctest.Results(map[string]acctest.Attributes{
					"data.keystone_endpoint_group.test": {
						"id": north, "filters.region_id": "north", "description": acctest.Null,
						"endpoints.#": "2", "endpoints.0.id": min(sample.ComputeNorth, sample.ImageNorth), "endpoints.0.region_id": "north", "endpoints.0.enabled": "true",
						"project_ids.#": "2", "project_ids.0": min(sample.Web, sample.Data),
					},
					"data.keystone_endpoint_group.by_id":      {"name": "twin", "endpoints.#": "0"},
					"data.keystone_endpoint_groups.all":       {"endpoint_groups.#": "3"},
					"data.keystone_endpoint_groups.none":      {"endpoint_groups.#": "0"},
					"data.keystone_endpoint_groups.twins":     {"endpoint_groups.#": "2", "endpoint_groups.0.id": slices.Min(twins)},
					"data.keystone_endpoint_groups.web_twin":  {"endpoint_groups.#": "1", "endpoint_groups.0.id": twins[0]},
					"data.keystone_project_endpoints.web":     {"endpoints.#": webEndpoints},
					"data.keystone_endpoint_projects.direct":  {"projects.#": "1", "projects.0.name": "web", "projects.0.domain_id": "default"},
					"data.keystone_endpoint_projects.grouped": {"projects.#": "0"},
				}),
			},
		)
	})
}
