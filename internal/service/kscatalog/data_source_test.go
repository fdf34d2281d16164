//go:build !keystone

package kscatalog_test

import (
	"fmt"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

func TestDataSourcesReadEveryPage(t *testing.T) {
	eachFormat(t, func(t *testing.T, cloud *testcloud.Cloud, base string, showsName bool) {
		compute, tenant := cloud.Service("compute"), cloud.Project("web")
		cloud.Service("image")
		for i := range 12 {
			id := newTemplate(t, cloud, "compute", fmt.Sprint("r", i), false, true)
			newTemplate(t, cloud, "image", fmt.Sprint("r", i), true, false)
			testcloud.Must(cloud.Client.TenantEndpoints.Create(t.Context(), tenant, id))(t)
		}
		name := acctest.Null
		if showsName {
			name = "image"
		}
		acctest.Gives(t, base+fmt.Sprintf(`
				data "keystone_endpoint_template" "one" { id = "2" }
				data "keystone_endpoint_templates" "all" {}
				data "keystone_endpoint_templates" "compute" { service_id = %q }
				data "keystone_tenant_endpoints" "web" { tenant_id = %q }`, compute, tenant), map[string]acctest.Attributes{
			"data.keystone_endpoint_template.one":      {"type": "image", "name": name, "region": "r0", "global": "true", "enabled": "false"},
			"data.keystone_endpoint_templates.all":     {"endpoint_templates.#": "24"},
			"data.keystone_endpoint_templates.compute": {"endpoint_templates.#": "12"},
			"data.keystone_tenant_endpoints.web":       {"endpoints.#": "12", "endpoints.0.public_url": "https://r0.example.com/" + tenant},
		})
	})
}
