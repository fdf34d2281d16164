//go:build !keystone

package spfilter_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

func TestDataSources(t *testing.T) {
	testcloud.EachDialect(t, func(t *testing.T, cloud *testcloud.Cloud) {
		providers(t, cloud)
		project, partners := cloud.Project("web"), newGroup(t, cloud, "partners", "off", "a")
		twins := []string{newGroup(t, cloud, "twin"), newGroup(t, cloud, "twin", "b")}
		testcloud.OK(t, cloud.Client.ServiceProviderGroups.AddProject(t.Context(), partners, project))
		testcloud.OK(t, cloud.Client.ProjectServiceProviders.Add(t.Context(), project, "b"))
		tokenHas(t, cloud, project, "a", "b")()

		acctest.Run(t,
			resource.TestStep{
				Config:      acctest.Provider(cloud.URL) + `data "keystone_service_provider_group" "test" { name = "twin" }`,
				ExpectError: acctest.Error(fmt.Sprintf("%q", slices.Sorted(slices.Values(twins)))),
			},
			resource.TestStep{
				Config: acctest.Provider(cloud.URL) + fmt.Sprintf(`
					data "keystone_service_provider_group" "by_name" { name = "partners" }
					data "keystone_service_provider_group" "by_id" { id = %q }
					data "keystone_service_provider_groups" "twins" { name = "twin" }
					data "keystone_service_provider_groups" "web" { project_id = %[2]q }
					data "keystone_project_service_providers" "web" { project_id = %[2]q }
					data "keystone_service_provider_projects" "b" { service_provider_id = "b" }`, twins[0], project),
				Check: acctest.Results(map[string]acctest.Attributes{
					"data.keystone_service_provider_group.by_name": {
						"id": partners, "service_provider_ids.#": "2", "project_ids.0": project,
						"service_providers.0.id": "a", "service_providers.1.enabled": "false",
					},
					"data.keystone_service_provider_group.by_id":  {"name": "twin", "service_providers.#": "0", "project_ids.#": "0"},
					"data.keystone_service_provider_groups.twins": {"service_provider_groups.#": "2"},
					"data.keystone_service_provider_groups.web":   {"service_provider_groups.#": "1", "service_provider_groups.0.id": partners},
					"data.keystone_project_service_providers.web": {"service_providers.#": "1", "service_providers.0.sp_url": "https://b.example.com/ecp"},
					"data.keystone_service_provider_projects.b":   {"projects.#": "1", "projects.0.id": project},
				}),
			},
		)
	})
}
