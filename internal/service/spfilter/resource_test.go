//go:build !keystone

package spfilter_test

import (
	"fmt"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// providers makes the service providers a and b, and off, which is disabled.
func providers(t *testing.T, cloud *testcloud.Cloud) {
	for _, id := range []string{"a", "b", "off"} {
		testcloud.Must(cloud.Client.ServiceProviders.Create(t.Context(), id, keystone.ServiceProviderCreateOpts{
			AuthURL: "https://" + id + ".example.com/auth", SPURL: "https://" + id + ".example.com/ecp", Enabled: id != "off",
		}))(t)
	}
}

func newGroup(t *testing.T, cloud *testcloud.Cloud, name string, members ...string) string {
	return testcloud.Must(cloud.Client.ServiceProviderGroups.Create(t.Context(), keystone.ServiceProviderGroupCreateOpts{Name: name, ServiceProviderIDs: members}))(t).ID
}

// tokenHas returns the check that a project's token lists exactly these providers.
func tokenHas(t *testing.T, cloud *testcloud.Cloud, projectID string, want ...string) func() {
	return func() {
		var token struct {
			Providers []struct{ ID string } `json:"service_providers"`
		}
		testcloud.OK(t, cloud.Token(projectID).ExtractInto(&token))
		testcloud.Equal(t, "service providers in the token", field.Map(token.Providers, func(p struct{ ID string }) string { return p.ID }), want)
	}
}

func TestGroup(t *testing.T) {
	testcloud.EachDialect(t, func(t *testing.T, cloud *testcloud.Cloud) {
		providers(t, cloud)
		groups, ctx := cloud.Client.ServiceProviderGroups, t.Context()
		acctest.Lifecycle{
			Type: "keystone_service_provider_group", Base: acctest.Provider(cloud.URL), Key: []string{"id"},
			Stages: []acctest.Stage{
				{
					Arguments: "name = \"first\"\ndescription = \"partners\"\nservice_provider_ids = [\"b\", \"a\"]",
					Want:      acctest.Attributes{"description": "partners", "service_provider_ids.#": "2"},
				},
				{
					Arguments: "name = \"second\"\nservice_provider_ids = []",
					Want:      acctest.Attributes{"name": "second", "description": acctest.Null, "service_provider_ids.#": "0"},
				},
			},
			Exists: func(a acctest.Attributes) (bool, error) { return groups.Exists(ctx, a["id"]) },
			Delete: func(a acctest.Attributes) error { return groups.Delete(ctx, a["id"]) },
			Drift: func(a acctest.Attributes) error {
				return acctest.Err(groups.Update(ctx, a["id"], keystone.ServiceProviderGroupUpdateOpts{ServiceProviderIDs: []string{"off"}}))
			},
		}.Run(t)
	})
}

func TestProjectServiceProvider(t *testing.T) {
	testcloud.EachDialect(t, func(t *testing.T, cloud *testcloud.Cloud) {
		providers(t, cloud)
		project, direct, ctx := cloud.Project("web"), cloud.Client.ProjectServiceProviders, t.Context()
		stage := func(id string, want ...string) acctest.Stage {
			return acctest.Stage{Arguments: fmt.Sprintf("project_id = %q\nservice_provider_id = %q", project, id), Replaces: true, Then: tokenHas(t, cloud, project, want...)}
		}
		acctest.Lifecycle{
			Type: "keystone_project_service_provider", Base: acctest.Provider(cloud.URL), Key: []string{"project_id", "service_provider_id"}, Unique: true,
			Stages: []acctest.Stage{stage("off"), stage("b", "b")},
			Exists: func(a acctest.Attributes) (bool, error) { return direct.Has(ctx, project, a["service_provider_id"]) },
			Delete: func(a acctest.Attributes) error { return direct.Remove(ctx, project, a["service_provider_id"]) },
		}.Run(t)
		tokenHas(t, cloud, project, "a", "b")()
	})
}

func TestProjectServiceProviderGroup(t *testing.T) {
	testcloud.EachDialect(t, func(t *testing.T, cloud *testcloud.Cloud) {
		providers(t, cloud)
		project, groups, ctx := cloud.Project("web"), cloud.Client.ServiceProviderGroups, t.Context()
		stage := func(groupID string, want ...string) acctest.Stage {
			return acctest.Stage{Arguments: fmt.Sprintf("project_id = %q\nservice_provider_group_id = %q", project, groupID), Replaces: true, Then: tokenHas(t, cloud, project, want...)}
		}
		acctest.Lifecycle{
			Type: "keystone_project_service_provider_group", Base: acctest.Provider(cloud.URL), Key: []string{"project_id", "service_provider_group_id"}, Unique: true,
			Stages: []acctest.Stage{stage(newGroup(t, cloud, "empty")), stage(newGroup(t, cloud, "some", "a", "off"), "a")},
			Exists: func(a acctest.Attributes) (bool, error) {
				return groups.HasProject(ctx, a["service_provider_group_id"], project)
			},
			Delete: func(a acctest.Attributes) error {
				return groups.RemoveProject(ctx, a["service_provider_group_id"], project)
			},
		}.Run(t)
	})
}
