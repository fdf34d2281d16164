//go:build keystone && linux

package scale_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// BenchmarkHidingPolicyOnKeystone hides one of 15 services from 2,000 projects. All but Keystone have six endpoints.
func BenchmarkHidingPolicyOnKeystone(b *testing.B) {
	const projects, services = 2000, 15
	cloud := testcloud.Stock(b, testcloud.Settings{})
	e, domainID := estate{Cloud: cloud, proxy: cloud.Proxy()}, cloud.Make("domain", `"name": "customers"`)
	e.ServiceProject("service", "nova", "admin")
	e.Region("north", "")
	e.Region("south", "")
	for _, kind := range numbered("kind", services-1) {
		serviceID := e.Service(kind)
		for i := range 6 {
			e.Endpoint(serviceID, []string{"public", "internal", "admin"}[i%3], []string{"north", "south"}[i%2])
		}
	}
	first := e.Make("project", fmt.Sprintf(`"name": "first", "domain_id": %q`, domainID))
	e.Grant(e.AdminID, first, "member")
	w := newWorkspace(b, acctest.Provider(e.proxy.URL)+`resource "keystone_catalog_policy" "all" {
		name        = "all"
		domain_name = "customers"
		exclusive   = true
		rule {
			all_endpoints = true
			hide { service_type = "kind0" }
		}
	}`)
	w.Apply()
	var groupIDs []string
	for key, id := range w.Attributes("keystone_catalog_policy.all") {
		if strings.HasPrefix(key, "endpoint_groups.all: ") {
			groupIDs = append(groupIDs, id)
		}
	}
	e.insertCustomers(domainID, projects-1, func(int) (string, []string) { return "none", groupIDs })
	w.Apply().Has("0 changed") // It also fills Keystone's cache.

	medians := race(b, 3, map[string]func(){
		"plan":           e.planning(b, "plan", w),
		"bare-lists":     func() { testcloud.Equal(b, "rows", e.listAll(b, domainID, groupIDs), services*projects) },
		"endpoint-lists": e.listingEndpoints(b),
	})
	b.ReportMetric(medians["plan"]/(medians["bare-lists"]+medians["endpoint-lists"]), "times-the-lists")

	e.Make("project", fmt.Sprintf(`"name": "shop", "domain_id": %q`, domainID))
	b.ReportMetric(float64(strings.Count(w.Must("plan").Has("1 to change").Text, "\n")), "sign-up-lines")
	for name, projectID := range map[string]string{"filtered": first, "unfiltered": e.Project("web")} {
		var times []time.Duration
		for range 9 {
			testcloud.OK(b, e.Client.FlushCatalogCache(b.Context()))
			start := time.Now()
			e.Catalog(projectID)
			times = append(times, time.Since(start))
		}
		slices.Sort(times)
		b.ReportMetric(float64(times[len(times)/2].Milliseconds()), name+"-uncached-token-ms")
	}
}
