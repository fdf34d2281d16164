//go:build !keystone

package kscatalog_test

import (
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonetest"
)

// start2011 returns a cloud with the tenants 1 to 3, and the provider block for it.
func start2011(t *testing.T) (*testcloud.Cloud, string) {
	t.Parallel()
	client, server := keystonetest.Start(t, keystonemock.Options{V2Only: true, Fixture: []byte(`
services: [{type: compute}, {type: image}]
projects: [{id: "1", name: a}, {id: "2", name: b}, {id: "3", name: c}]`)})
	return &testcloud.Cloud{Client: client, Mock: server.Mock}, strings.Replace(acctest.Provider(server.URL), "/v3", "", 2)
}

func TestAnotherServicesObjectsWithOurIDsAreLeftAlone(t *testing.T) {
	t.Parallel()
	for _, refresh := range []string{"-refresh=true", "-refresh=false"} {
		t.Run(refresh, func(t *testing.T) {
			cloud, base := start2011(t)
			w := acctest.NewWorkspace(t, base+`
				resource "keystone_endpoint_template" "test" {
					type = "compute"
					name = "compute"
				}
				resource "keystone_tenant_endpoint" "test" {
					tenant_id            = 1
					endpoint_template_id = keystone_endpoint_template.test.id
				}`)
			w.Apply()
			testcloud.OK(t, cloud.Client.EndpointTemplates.Delete(t.Context(), "1"))
			theirs := testcloud.Must(cloud.Client.TenantEndpoints.Create(t.Context(), "1", newTemplate(t, cloud, "image", "north", false, true)))(t)
			testcloud.Equal(t, "the other's ID", theirs.ID, "1")

			w.Must("plan").Has("2 to add, 0 to change, 0 to destroy")
			w.Must("destroy", "-auto-approve", refresh)
			testcloud.Equal(t, "the tenant's endpoints", testcloud.Must(keystone.Collect(cloud.Client.TenantEndpoints.List(t.Context(), "1")))(t), []keystone.TenantEndpoint{*theirs})
		})
	}
}

func TestAPlanReadsEachListOnce(t *testing.T) {
	cloud, base := start2011(t)
	w := acctest.NewWorkspace(t, base+`
		resource "keystone_endpoint_template" "test" {
			count  = 10
			type   = "compute"
			name   = "compute"
			region = "r${count.index}"
		}
		resource "keystone_tenant_endpoint" "test" {
			count                = 30
			tenant_id            = count.index % 3 + 1
			endpoint_template_id = keystone_endpoint_template.test[floor(count.index / 3)].id
		}`)
	w.Apply()
	before := cloud.Mock.Requests()
	w.Settled()
	if requests, most := cloud.Mock.Requests()-before, 2+1+3*2; requests > most { // That server ends each list of endpoints with a second page.
		t.Errorf("the plan took %d requests, where signing in, the templates and three tenants take %d", requests, most)
	}
}
