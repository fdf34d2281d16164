package projectcatalog_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

const stopping = `catalog_checks = "error"`

var codes = []string{"matches_nothing", "falls_open", "empty_catalog", "no_identity", "no_public_identity", "Cannot check"}

func group(name, filters string) string {
	return fmt.Sprintf("resource \"keystone_endpoint_group\" %[1]q {\nname = %[1]q\nfilters = { %s }\n}\n", name, filters)
}

func TestPlansOfAProjectsCatalog(t *testing.T) {
	e := stockEstate(t)
	w := acctest.NewWorkspace(t, acctest.Provider(e.URL)+owning(e.Web, e.Keystone, e.North))
	w.Apply().Has("The project will see 5 endpoints. Lost: - compute (public, south)").Lacks(codes...)
	w.Settled()
	w.Must("apply", "-auto-approve", "-replace=keystone_project_catalog.test").Lacks("Lost", "taken over")

	plan := func(config string, arguments ...string) acctest.Output {
		w.Configure(acctest.Provider(e.URL, arguments...) + config)
		return w.Must("plan")
	}
	plan(owning(e.Web, e.Keystone, e.South)).
		Has("Gained: + compute (public, south) + image (public, south) Lost: - compute (public, north) - image (public, north)").Lacks(codes...)
	plan(owning(e.Web, e.North)).Has("Warning: no_identity: the catalog of project web (" + e.Web + ")")
	internal := e.Group("internal", keystone.EndpointFilters{Interface: "internal"})
	plan(owning(e.Web, e.North, internal), stopping).Has("Warning: no_public_identity")
	plan(owning(e.Web, e.Typo)).Has("matches_nothing", `did you mean "north"?`, "falls_open", "will see the whole catalog, of 7 endpoints")
	plan(owning(e.Web, e.Typo), "return_all_endpoints_if_no_filter = false").Has("empty_catalog", "will see an empty catalog").Lacks("falls_open")
	plan(owning(e.Web, e.Typo), `catalog_checks = "off"`).Lacks("Warning")
	plan(owning(e.Web, "absent")).Has("Cannot check", `there is no endpoint group with the ID "absent"`)
	plan(owning(e.Data, e.Keystone)).Has("project web ("+e.Web, "the whole catalog", "project data ("+e.Data, "will see 3 endpoints.")
	plan("", stopping).Has("The project will see the whole catalog, of 7 endpoints.")
}

func TestPlansOfAGroup(t *testing.T) {
	e := stockEstate(t)
	config := func(filters string, arguments ...string) string {
		return acctest.Provider(e.URL, arguments...) + group("test", filters) + fmt.Sprintf(`
			resource "keystone_project_endpoint_group" "test" {
				for_each          = toset(%s)
				project_id        = each.key
				endpoint_group_id = keystone_endpoint_group.test.id
			}`, list(e.Web, e.Data))
	}
	w := acctest.NewWorkspace(t, config(`interface = "public"`, stopping))
	w.Apply().Has("The group matches 5 endpoints. Services: compute, identity, image Interfaces: public Regions: RegionOne, north, south").Lacks(codes...)
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.Keystone, e.Data))

	w.Configure(config(`region_id = "north"`))
	w.Must("plan").Has("The catalog changes for 2 of its 2 projects.", "- compute (public, south): 2 projects", "- identity (public, RegionOne): 1 project",
		"no_identity", "Project web ("+e.Web).Lacks("Project data")
	w.Configure(config(`region_id = "nroth"`, stopping))
	w.Fail("apply", "-auto-approve").Has("Error: matches_nothing", "Error: falls_open", "+ identity (admin, RegionOne): 1 project")
	testcloud.Equal(t, "endpoints after the refusal", len(e.Catalog(e.Web)), 5)

	w.Configure(acctest.Provider(e.URL, stopping))
	w.Must("plan").Has("Not counting the rest of this plan: The catalog changes for 2", "falls_open: endpoint group", "Project web")
}

func TestLongEffectsAreCutShort(t *testing.T) {
	e := stockEstate(t)
	for i := range 10 {
		e.Region(fmt.Sprint("r", i), "")
		e.Endpoint(e.Compute, "admin", fmt.Sprint("r", i))
	}
	acctest.NewWorkspace(t, acctest.Provider(e.URL)+owning(e.Web, e.Keystone)).Must("plan").Has("… and 4 more")
}

func TestValuesThatComeOnlyDuringApplyAreCheckedBeforeAnyWrite(t *testing.T) {
	e := stockEstate(t)
	config := func(region, groups string) string {
		return acctest.Provider(e.URL, stopping) + fmt.Sprintf(`
			resource "terraform_data" "region" { input = %q }
			resource "keystone_project_catalog" "test" {
				project_id         = %q
				endpoint_group_ids = [%s]
			}
			`, region, e.Web, groups) + group("region", "region_id = terraform_data.region.output") + group("identity", `region_id = "RegionOne"`)
	}
	const both = "keystone_endpoint_group.region.id, keystone_endpoint_group.identity.id"
	w := acctest.NewWorkspace(t, config("north", "keystone_endpoint_group.region.id"))
	w.Must("plan").Has("known only after apply").Lacks(codes...)
	w.Fail("apply", "-auto-approve").Has("Error: no_identity")
	testcloud.Equal(t, "endpoints after the refusal", len(e.Catalog(e.Web)), testcloud.WholeSample)

	w.Configure(config("north", both))
	w.Apply().Has("The project will see 5 endpoints").Lacks(codes...)
	w.Configure(config("nroth", both))
	w.Must("plan").Has("known only after apply").Lacks(codes...)
	w.Fail("apply", "-auto-approve").Has("Error: matches_nothing")
	testcloud.Equal(t, "endpoints after the refusal", len(e.Catalog(e.Web)), 5)
	w.Configure(config("south", both))
	w.Apply().Has("known only after apply", "The catalog changes for 1 of its 1 project.")
}

func TestAProjectIsJudgedByItsGroupsPlannedFilters(t *testing.T) {
	e := stockEstate(t)
	w := acctest.NewWorkspace(t, acctest.Provider(e.URL, stopping)+group("test", `region_id = "north"`))
	w.Apply()
	w.Configure(acctest.Provider(e.URL, stopping) + group("test", `interface = "public"`) +
		strings.Replace(owning(e.Web, "ID"), `"ID"`, "keystone_endpoint_group.test.id", 1))
	w.Apply().Has("will see 5 endpoints")
}

func TestAnEndpointAddedInMidApplyCounts(t *testing.T) {
	e := stockEstate(t)
	e.Region("east", "")
	proxy := e.Proxy()
	// The group waits for the project's catalog, during whose creation the endpoint appears.
	var once sync.Once
	proxy.Faults(func(r *http.Request) keystonemock.Fault {
		if r.Method == http.MethodPut {
			once.Do(func() { e.Endpoint(e.Compute, "public", "east") })
		}
		return keystonemock.Fault{}
	})
	acctest.NewWorkspace(t, acctest.Provider(proxy.URL, stopping)+owning(e.Web, e.Keystone)+
		group("east", `region_id = keystone_project_catalog.test.id == "" ? "" : "east"`)).Apply().Lacks(codes...)
}

func TestACheckThatCannotBeMadeSaysSo(t *testing.T) {
	t.Parallel()
	cloud := testcloud.Stock(t, testcloud.Settings{ListLimit: 2})
	cloud.Sample() // Then there are too many services too.
	proxy := cloud.Proxy()
	w := acctest.NewWorkspace(t, acctest.Provider(proxy.URL)+group("test", `interface = "public"`))
	w.Must("plan").Has("Warning: Cannot check", "cut the list short")

	// Of two lists that fail either may be reported, so both fail alike.
	proxy.Faults(func(r *http.Request) (fault keystonemock.Fault) {
		if r.URL.Path == "/v3/endpoints" || r.URL.Path == "/v3/services" {
			fault.Status = http.StatusForbidden
		}
		return fault
	})
	w.Configure(acctest.Provider(proxy.URL, stopping) + group("test", `interface = "public"`))
	w.Fail("plan").Has("Error: Cannot check", "403 Forbidden")
}

func TestAnErrorThatStopsADestroyNamesTheWayOut(t *testing.T) {
	e := stockEstate(t)
	w := acctest.NewWorkspace(t, acctest.Provider(e.URL, stopping)+group("sound", `region_id = "north"`))
	w.Apply()
	w.Write("faulty.tf", group("faulty", `region_id = "nroth"`))
	w.Fail("destroy", "-auto-approve").Has("matches_nothing", "add -refresh=false")
	w.Must("destroy", "-auto-approve", "-refresh=false").Has("1 destroyed")
}

func TestAGroupAndACatalogAcceptFindingsUnderStrict(t *testing.T) {
	e := stockEstate(t)
	accepting := func(resource string, codes ...string) string {
		return strings.Replace(resource, "{\n", "{\naccepted_findings = "+list(codes...)+"\n", 1)
	}
	base, later := acctest.Provider(e.URL, `catalog_checks = "strict"`), group("later", `region_id = "east"`)
	internal := owning(e.Web, e.North, e.Group("internal", keystone.EndpointFilters{Interface: "internal"}))
	w := acctest.NewWorkspace(t, base+later+internal)
	w.Fail("plan").Has("Error: matches_nothing", "Error: no_public_identity")
	later = accepting(later, "matches_nothing")
	w.Configure(base + later + accepting(internal, "no_public_identity"))
	w.Apply().Lacks("matches_nothing:", "no_public_identity:")
	w.Settled()
	w.Configure(base + later + owning(e.Web))
	w.Fail("plan").Has("Error: unfiltered")
	w.Plan(base).Has("the whole catalog").Lacks("unfiltered")
}
