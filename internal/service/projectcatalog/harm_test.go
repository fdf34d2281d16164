package projectcatalog_test

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func single(name, projectID, groupID string) string {
	return fmt.Sprintf("resource \"keystone_project_endpoint_group\" %q {\nproject_id = %q\nendpoint_group_id = %s\n}\n", name, projectID, groupID)
}

func TestSingleAssociationsWarnOfWhatTheyAloneWouldDo(t *testing.T) {
	e := stockEstate(t)
	base := acctest.Provider(e.URL, stopping)
	north, identity := single("north", e.Web, strconv.Quote(e.North)), single("identity", e.Web, strconv.Quote(e.Keystone))
	const lockOut, opening = "Unless this plan also gives project web an identity endpoint", "it will see the whole catalog"
	w := acctest.NewWorkspace(t, "")
	w.Plan(base+north).Has("Warning: no_identity", lockOut, e.Web)
	w.Plan(base + identity).Lacks("Warning")
	w.Plan(base+single("typo", e.Web, strconv.Quote(e.Typo))).Has("Warning: falls_open", opening)
	w.Plan(base+group("new", `region_id = "south"`)+single("new", e.Web, "keystone_endpoint_group.new.id")).Has(lockOut, "known only after apply")
	w.Plan(acctest.Provider(e.URL, `catalog_checks = "off"`) + north).Lacks("Warning")
	w.Plan(base+north+identity).Times("Warning", 0, 1)
	w.Apply()
	w.Settled()

	w.Plan(base + north + identity + single("south", e.Web, strconv.Quote(e.South))).Lacks("Warning")
	w.Plan(base + north).Has(lockOut)
	w.Plan(base).Times("a single association may harm", 1, 1).Times("Warning", 1, 2) // The order of two deletions may leave a gap too.
	w.Plan(base + identity).Lacks("Warning")
	w.Apply()
	w.Plan(base).Has("Warning: falls_open", opening)

	// Each alone is harmless, and together they open the project.
	second := single("second", e.Web, strconv.Quote(e.Group("public", keystone.EndpointFilters{Interface: "public"})))
	w.Configure(base + identity + second)
	w.Apply().Lacks("Warning")
	w.Plan(base).Has(opening)
}

func TestHarmFromOutsideShowsInAnUnchangedPlan(t *testing.T) {
	e := stockEstate(t)
	lab := e.Make("project", `"name": "web", "domain_id": "`+e.Make("domain", `"name": "staff"`)+`"`)
	own := e.Service("identity")
	endpoint := e.Endpoint(own, "public", "north")
	resources := group("test", fmt.Sprintf("service_id = %q", own)) + single("test", lab, "keystone_endpoint_group.test.id") +
		strings.Replace(owning(e.Web, "ID"), `"ID"]`, "keystone_endpoint_group.test.id]\naccepted_findings = [\"identity_only\"]", 1)
	w := acctest.NewWorkspace(t, acctest.Provider(e.URL, stopping)+resources)
	w.Apply()
	w.Settled()

	e.Do(http.MethodDelete, "endpoints/"+endpoint, "")
	w.Must("plan", "-detailed-exitcode").Times("Warning", 3, 3).Has(`matches_nothing: endpoint group "test"`,
		"falls_open: the catalog of project web in domain Default ("+e.Web, "falls_open: the catalog of project web in domain staff ("+lab)
	w.Plan(acctest.Provider(e.URL, `catalog_checks = "off"`) + resources).Lacks("Warning")
	// The plan that mends it does not repeat it.
	w.Plan(acctest.Provider(e.URL, stopping) + strings.Replace(resources, own, e.IdentityServiceID, 1)).Lacks(codes...)
}

func TestAChangeReachesTokensThoughKeystoneCaches(t *testing.T) {
	t.Parallel()
	e := testcloud.Stock(t, testcloud.Settings{CacheCatalogs: true}).Estate()
	w := acctest.NewWorkspace(t, "")
	const byDefault, never = "", "flush_catalog_cache = false"
	apply := func(flush, config string) int {
		w.Configure(acctest.Provider(e.URL, flush) + config)
		w.Apply().Lacks("Cannot flush")
		return len(e.Catalog(e.Web))
	}
	apply(never, group("test", `region_id = "north"`))
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), w.Attributes("keystone_endpoint_group.test")["id"], e.Web))
	testcloud.Equal(t, "endpoints at first", len(e.Catalog(e.Web)), 2)
	if testcloud.Real {
		testcloud.Equal(t, "endpoints without the flush", apply(never, group("test", `region_id = "RegionOne"`)), 2)
	}
	_, before := e.Call(http.MethodGet, "endpoints", "")
	testcloud.Equal(t, "endpoints after new filters", apply(byDefault, group("test", `interface = "public"`)), 5)
	testcloud.Equal(t, "endpoints after the deletion", apply(byDefault, ""), testcloud.WholeSample)
	_, after := e.Call(http.MethodGet, "endpoints", "")
	testcloud.Equal(t, "the endpoints", string(after), string(before))
}

func TestAFlushThatIsRefusedOnlyWarns(t *testing.T) {
	proxy := stockEstate(t).Proxy()
	proxy.Inject(keystonemock.Fault{Method: http.MethodPatch, PathContains: "/v3/endpoints/", Status: http.StatusForbidden})
	w := acctest.NewWorkspace(t, acctest.Provider(proxy.URL)+group("test", `region_id = "north"`))
	w.Apply().Lacks("Cannot flush")
	w.Configure(acctest.Provider(proxy.URL) + group("test", `region_id = "south"`))
	w.Apply().Has("Warning: Cannot flush", "set flush_catalog_cache = false", "1 changed")
}
