package epfilter_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func groupLifecycle(t *testing.T, cloud *testcloud.Cloud, stages ...acctest.Stage) acctest.Lifecycle {
	groups, ctx := cloud.Client.EndpointGroups, t.Context()
	return acctest.Lifecycle{
		Type: "keystone_endpoint_group", Base: acctest.Provider(cloud.URL), Key: []string{"id"}, Stages: stages,
		Exists: func(a acctest.Attributes) (bool, error) { return groups.Exists(ctx, a["id"]) },
		Delete: func(a acctest.Attributes) error { return groups.Delete(ctx, a["id"]) },
		Drift: func(a acctest.Attributes) error {
			return acctest.Err(groups.Update(ctx, a["id"], keystone.EndpointGroupUpdateOpts{
				Description: keystone.Set("by hand"), Filters: &keystone.EndpointFilters{},
			}))
		},
	}
}

func TestGroup(t *testing.T) {
	testcloud.Each(t, func(t *testing.T, cloud *testcloud.Cloud) {
		sample := cloud.Sample()
		groupLifecycle(t, cloud,
			acctest.Stage{
				Arguments: fmt.Sprintf(`name = " a&b=c? é "
					description = "<first>"
					filters = { region_id = "north", interface = "public", service_id = %q }`, sample.Compute),
				Want: acctest.Attributes{"name": " a&b=c? é ", "description": "<first>", "filters.service_id": sample.Compute},
			},
			acctest.Stage{
				Arguments: `name = "second"
					description = ""
					filters = { region_id = "south" }`,
				Want: acctest.Attributes{"description": "", "filters.region_id": "south", "filters.interface": acctest.Null},
			},
			acctest.Stage{
				Arguments: `name = "second"
					filters = { region_id = "south", interface = null }`,
				Want: acctest.Attributes{"description": acctest.Null},
			},
		).Run(t)
	})
}

func TestEnabledFilter(t *testing.T) {
	testcloud.Each(t, func(t *testing.T, cloud *testcloud.Cloud) {
		step := resource.TestStep{Config: acctest.Provider(cloud.URL) + `resource "keystone_endpoint_group" "test" {
			name    = "off"
			filters = { enabled = false }
		}`}
		if cloud.Spec {
			step.Check = acctest.Has("keystone_endpoint_group.test", acctest.Attributes{"filters.enabled": "false"})
		} else {
			step.ExpectError = acctest.Error("This server does not support the enabled filter")
		}
		acctest.Run(t, step)
	})
}

func TestOddFiltersSurviveUpdates(t *testing.T) {
	if !testcloud.StoresOddFilters() {
		t.Skip("this Keystone refuses them")
	}
	t.Parallel()
	cloud := testcloud.Stock(t, testcloud.Settings{})
	var odd keystone.EndpointFilters
	testcloud.OK(t, json.Unmarshal([]byte(`{"region_id": null, "service_id": ["a", "b"]}`), &odd))
	id := cloud.Group("odd", odd)

	step := func(name, more, want string) resource.TestStep {
		return resource.TestStep{
			Config: acctest.Provider(cloud.URL) + fmt.Sprintf(`
				import {
					to = keystone_endpoint_group.test
					id = %q
				}
				resource "keystone_endpoint_group" "test" {
					name    = %q
					filters = { region_id = "null", service_id = jsonencode(["a", "b"]) %s }
				}
				data "keystone_endpoint_groups" "all" {}`, id, name, more),
			Check: func(*terraform.State) error {
				group := testcloud.Must(cloud.Client.EndpointGroups.Get(t.Context(), id))(t)
				testcloud.Equal(t, "the group", group.Name+" "+group.Filters.String(), want)
				return nil
			},
		}
	}
	acctest.Run(t,
		step("renamed", "", `renamed {"region_id":null,"service_id":["a","b"]}`),
		step("renamed", `, interface = "admin"`, `renamed {"interface":"admin","region_id":null,"service_id":["a","b"]}`),
	)
}

func TestFiltersWithOtherKeysStay(t *testing.T) {
	t.Parallel()
	cloud := testcloud.Mock(t, keystonemock.Options{Dialect: keystonemock.DialectSpec})
	id := cloud.Group("by URL", keystone.EndpointFilters{Interface: "admin", Other: map[string]json.RawMessage{"url": []byte(`"https://a"`)}})
	w := acctest.NewWorkspace(t, acctest.Provider(cloud.URL)+`resource "keystone_endpoint_group" "test" {
		name    = "by URL"
		filters = { interface = "public" }
	}`)
	w.Must("import", "keystone_endpoint_group.test", id)
	w.Apply().Has(`The server also has {"url":"https://a"}`)
	group := testcloud.Must(cloud.Client.EndpointGroups.Get(t.Context(), id))(t)
	testcloud.Equal(t, "filters", group.Filters.String(), `{"interface":"public","url":"https://a"}`)
}

func TestProjectEndpoint(t *testing.T) {
	testcloud.Each(t, func(t *testing.T, cloud *testcloud.Cloud) {
		sample, direct, ctx := cloud.Sample(), cloud.Client.ProjectEndpoints, t.Context()
		stage := func(endpointID, want string) acctest.Stage {
			return acctest.Stage{
				Arguments: fmt.Sprintf("project_id = %q\nendpoint_id = %q", sample.Web, endpointID),
				Replaces:  true,
				Want:      acctest.Attributes{"id": sample.Web + "/" + endpointID},
				Then:      func() { testcloud.Equal(t, "catalog", cloud.Catalog(sample.Web), []string{want}) },
			}
		}
		acctest.Lifecycle{
			Type: "keystone_project_endpoint", Base: acctest.Provider(cloud.URL), Key: []string{"project_id", "endpoint_id"},
			Stages: []acctest.Stage{stage(sample.ComputeNorth, "compute public north"), stage(sample.ImageSouth, "image public south")},
			Exists: func(a acctest.Attributes) (bool, error) { return direct.Has(ctx, a["project_id"], a["endpoint_id"]) },
			Delete: func(a acctest.Attributes) error {
				// The project keeps the endpoint, but only through a group.
				cloud.Group("same", keystone.EndpointFilters{ServiceID: sample.Image, RegionID: "south"}, sample.Web)
				return direct.Remove(ctx, a["project_id"], a["endpoint_id"])
			},
		}.Run(t)
	})
}

func TestProjectEndpointGroup(t *testing.T) {
	testcloud.Each(t, func(t *testing.T, cloud *testcloud.Cloud) {
		sample, groups, ctx := cloud.Sample(), cloud.Client.EndpointGroups, t.Context()
		stage := func(region string) acctest.Stage {
			return acctest.Stage{
				Arguments: fmt.Sprintf("project_id = %q\nendpoint_group_id = %q", sample.Web, cloud.Group(region, keystone.EndpointFilters{RegionID: region})),
				Replaces:  true,
				Then: func() {
					testcloud.Equal(t, "catalog", cloud.Catalog(sample.Web), []string{"compute public " + region, "image public " + region})
				},
			}
		}
		acctest.Lifecycle{
			Type: "keystone_project_endpoint_group", Base: acctest.Provider(cloud.URL), Key: []string{"project_id", "endpoint_group_id"},
			Stages: []acctest.Stage{stage("north"), stage("south")},
			Exists: func(a acctest.Attributes) (bool, error) {
				return groups.HasProject(ctx, a["endpoint_group_id"], a["project_id"])
			},
			Delete: func(a acctest.Attributes) error {
				return groups.RemoveProject(ctx, a["endpoint_group_id"], a["project_id"])
			},
		}.Run(t)
		testcloud.Equal(t, "endpoints after destroy", len(cloud.Catalog(sample.Web)), testcloud.WholeSample)
	})
}
