//go:build !keystone

package kscatalog_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gophercloud/gophercloud/v2"
	tokens "github.com/gophercloud/gophercloud/v2/openstack/identity/v2/tokens"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// eachFormat runs a test in each format, with the provider block for it. The document's JSON
// lacks the name. The SDK's tests have the other two pairs of format and dialect.
func eachFormat(t *testing.T, test func(t *testing.T, cloud *testcloud.Cloud, base string, showsName bool)) {
	t.Parallel()
	for format, dialect := range map[string]keystonemock.Dialect{"json": keystonemock.DialectSpec, "xml": keystonemock.DialectKeystone} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			cloud := testcloud.Mock(t, keystonemock.Options{Dialect: dialect})
			test(t, cloud, acctest.Provider(cloud.URL, fmt.Sprintf("v2_format = %q", format)), !cloud.Spec)
		})
	}
}

func newTemplate(t *testing.T, cloud *testcloud.Cloud, kind, region string, global, enabled bool) string {
	return testcloud.Must(cloud.Client.EndpointTemplates.Create(t.Context(), keystone.EndpointTemplateCreateOpts{
		Type: kind, Name: kind, Region: region, PublicURL: "https://" + region + ".example.com/%tenant_id%",
		Global: global, Enabled: enabled,
	}))(t).ID
}

// tokenURLs returns the public URLs in a v2.0 token for the tenant.
func tokenURLs(t *testing.T, cloud *testcloud.Cloud, tenantID string) (urls []string) {
	v2 := &gophercloud.ServiceClient{ProviderClient: new(gophercloud.ProviderClient), Endpoint: cloud.URL + "/v2.0/"}
	result := tokens.Create(t.Context(), v2, tokens.AuthOptions{Username: keystonemock.AdminUser, Password: keystonemock.AdminPassword, TenantID: tenantID})
	for _, service := range testcloud.Must(result.ExtractServiceCatalog())(t).Entries {
		for _, endpoint := range service.Endpoints {
			urls = append(urls, endpoint.PublicURL)
		}
	}
	return urls
}

func TestTemplate(t *testing.T) {
	eachFormat(t, func(t *testing.T, cloud *testcloud.Cloud, base string, showsName bool) {
		cloud.Service("compute")
		templates, ctx := cloud.Client.EndpointTemplates, t.Context()
		test := acctest.Lifecycle{
			Type: "keystone_endpoint_template", Base: base, Key: []string{"id"},
			Stages: []acctest.Stage{
				{
					Arguments: `type = "compute"
						name         = "compute"
						region       = "<\"north\"> & 'co'\n"
						public_url   = "https://a.example.com/%tenant_id%?a=1&b=2"
						internal_url = "https://b.example.com"
						admin_url    = "https://c.example.com"
						global       = true
						version      = { id = "2.1", info = "https://a.example.com/v2.1", list = "https://a.example.com" }`,
					Want: acctest.Attributes{"region": "<\"north\"> & 'co'\n", "enabled": "true", "global": "true", "version.id": "2.1"},
				},
				{
					Arguments: "type = \"compute\"\nname = \"compute\"\nenabled = false", Replaces: true,
					Want: acctest.Attributes{"region": acctest.Null, "enabled": "false", "global": "false", "version.id": acctest.Null},
				},
			},
			Exists: func(a acctest.Attributes) (bool, error) { return acctest.Found(templates.Get(ctx, a["id"])) },
			Delete: func(a acctest.Attributes) error { return templates.Delete(ctx, a["id"]) },
		}
		if !showsName {
			test.NotImported = []string{"name"}
		}
		test.Run(t)
	})
}

func TestImportDoesNotReplaceForWhatTheServerOmits(t *testing.T) {
	t.Parallel()
	cloud := testcloud.Mock(t, keystonemock.Options{Dialect: keystonemock.DialectSpec})
	id := newTemplate(t, cloud, "compute", "north", false, true)
	step := func(name string, action plancheck.ResourceActionType) resource.TestStep {
		return resource.TestStep{
			Config: acctest.Provider(cloud.URL) + fmt.Sprintf(`
				import {
					to = keystone_endpoint_template.test
					id = %q
				}
				resource "keystone_endpoint_template" "test" {
					type       = "compute"
					name       = %q
					region     = "north"
					public_url = "https://north.example.com/%%tenant_id%%"
					admin_url  = ""
				}`, id, name),
			ConfigPlanChecks: acctest.Plans("keystone_endpoint_template.test", action),
		}
	}
	acctest.Run(t, step("compute", plancheck.ResourceActionUpdate), step("nova", plancheck.ResourceActionDestroyBeforeCreate))
}

func TestTenantEndpoint(t *testing.T) {
	eachFormat(t, func(t *testing.T, cloud *testcloud.Cloud, base string, _ bool) {
		cloud.Service("compute")
		tenant, endpoints, ctx := cloud.Project("web"), cloud.Client.TenantEndpoints, t.Context()
		newTemplate(t, cloud, "compute", "everywhere", true, true)
		newTemplate(t, cloud, "compute", "disabled", true, false)
		stage := func(region string) acctest.Stage {
			return acctest.Stage{
				Arguments: fmt.Sprintf("tenant_id = %q\nendpoint_template_id = %q", tenant, newTemplate(t, cloud, "compute", region, false, true)),
				Replaces:  true,
				Then: func() {
					testcloud.Equal(t, "token", tokenURLs(t, cloud, tenant), []string{"https://everywhere.example.com/" + tenant, "https://" + region + ".example.com/" + tenant})
				},
			}
		}
		acctest.Lifecycle{
			Type: "keystone_tenant_endpoint", Base: base, Key: []string{"tenant_id", "id", "endpoint_template_id"}, Unique: true,
			Stages: []acctest.Stage{stage("north"), stage("south")},
			Exists: func(a acctest.Attributes) (bool, error) { return acctest.Found(endpoints.Get(ctx, tenant, a["id"])) },
			Delete: func(a acctest.Attributes) error { return endpoints.Delete(ctx, tenant, a["id"]) },
		}.Run(t)
	})
}

func TestEndpointsFollowTheirTemplateOnACloudWithOnlyV2(t *testing.T) {
	t.Parallel()
	server := keystonemock.Start(t, keystonemock.Options{V2Only: true, Fixture: []byte("services: [{type: compute}]\nprojects: [{id: '7', name: web}]")})
	step := func(region string) resource.TestStep {
		return resource.TestStep{
			Config: fmt.Sprintf(`
				provider "keystone" {
					v2_format   = "xml"
					auth_url    = %q
					user_name   = "admin"
					password    = "secret"
					tenant_name = "admin"
				}
				resource "keystone_endpoint_template" "test" {
					type   = "compute"
					name   = "compute"
					region = %q
					version = { id = "2" }
				}
				resource "keystone_tenant_endpoint" "test" {
					tenant_id            = "7"
					endpoint_template_id = keystone_endpoint_template.test.id
				}
				data "keystone_tenant_endpoints" "test" {
					tenant_id  = "7"
					depends_on = [keystone_tenant_endpoint.test]
				}`, server.URL, region),
			Check: acctest.Has("data.keystone_tenant_endpoints.test", acctest.Attributes{"endpoints.#": "1", "endpoints.0.id": "1", "endpoints.0.region": region}),
		}
	}
	acctest.Run(t, step("north"), step("south"), resource.TestStep{
		ResourceName: "keystone_tenant_endpoint.test", ImportState: true, ImportStateId: "7/2/1",
		ExpectError: acctest.Error(`those that match the template are ["1"]`),
	})
}

func TestAnotherEndpointWithTheSameIDIsNotTakenForOurs(t *testing.T) {
	t.Parallel()
	server := keystonemock.Start(t, keystonemock.Options{V2Only: true, Fixture: []byte("services: [{type: compute}]\nprojects: [{id: '7', name: web}]")})
	config := testcloud.AdminConfig(server.URL)
	config.AuthURL = server.URL
	cloud := &testcloud.Cloud{Client: testcloud.Must(keystone.Connect(t.Context(), config))(t)}
	north, south := newTemplate(t, cloud, "compute", "north", false, true), newTemplate(t, cloud, "compute", "south", false, true)
	w := acctest.NewWorkspace(t, strings.Replace(acctest.Provider(server.URL), "/v3", "", 2)+
		fmt.Sprintf("resource \"keystone_tenant_endpoint\" \"test\" {\ntenant_id = 7\nendpoint_template_id = %q\n}", north))
	w.Apply()
	testcloud.OK(t, cloud.Client.TenantEndpoints.Delete(t.Context(), "7", "1"))
	testcloud.Equal(t, "the other's ID", testcloud.Must(cloud.Client.TenantEndpoints.Create(t.Context(), "7", south))(t).ID, "1")
	w.Must("plan").Has("1 to add, 0 to change, 0 to destroy")
	w.Must("destroy", "-auto-approve", "-refresh=false")
	testcloud.Must(cloud.Client.TenantEndpoints.Get(t.Context(), "7", "1"))(t)
}
