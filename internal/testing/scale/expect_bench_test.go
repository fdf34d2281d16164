//go:build keystone && linux

package scale_test

import (
	"fmt"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// BenchmarkExpectingPolicyOnKeystone is [BenchmarkPolicyOnKeystone]'s policy, exclusive and with ten expect blocks.
func BenchmarkExpectingPolicyOnKeystone(b *testing.B) {
	e := stockEstate(b)
	domainID, regions := e.Make("domain", `"name": "customers"`), numbered("r", groupCount-1)
	body := `
		name        = "all"
		domain_name = "customers"
		exclusive   = true
		rule {
			endpoints { service_type = "identity" }
		}
		expect {
			sees { service_type = "identity" }
		}
		expect {
			name_pattern = "customer-*"
			sees { interface = "public" }
		}`
	for _, region := range regions {
		body += fmt.Sprintf(`
			rule {
				tags = [%[1]q]
				endpoints { region_id = %[1]q }
			}
			expect {
				tags = [%[1]q]
				sees { region_tree = %[1]q }
			}
			expect {
				without_tags = [%[1]q]
				never { region_tree = %[1]q }
			}`, region)
	}
	w := newWorkspace(b, acctest.Provider(e.proxy.URL, "max_changed_projects = 10")+"resource \"keystone_catalog_policy\" \"all\" {"+body+"\n}")
	w.Apply()
	groupIDs := e.insertRegionalCustomers(w, domainID, regions)
	w.Apply().Has("0 changed").Lacks("Warning") // It also fills Keystone's cache.

	medians := race(b, 3, map[string]func(){
		"plan":           e.planning(b, "plan", w),
		"bare-lists":     func() { testcloud.Equal(b, "rows", e.listAll(b, domainID, groupIDs), 3*manyProjects) },
		"endpoint-lists": e.listingEndpoints(b),
	})
	b.ReportMetric(medians["plan"]/(medians["bare-lists"]+medians["endpoint-lists"]), "times-the-lists")
}
