package catalogpolicy_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

const mayMatchNothing = "\nmay_match_nothing = true"

func TestOneAbsentThingLeavesTheOtherBlocksChecked(t *testing.T) {
	e := newEstate(t)
	e.DropAdminEndpoints()
	const admin, dns, east, typo = `interface = "admin"`, `service_type = "dns"`, `region_id = "east"`, `region_id = "nroth"`
	w := acctest.NewWorkspace(t, "")
	for _, rules := range []func(blocks ...string) string{
		func(blocks ...string) string { return hiding(everything, blocks...) },
		func(blocks ...string) string { return seeing("", append(blocks, identity, south)...) },
	} {
		w.Configure(e.at("strict") + e.exclusive(rules(admin, dns, east)))
		w.Fail("plan").Has("Error: matches_nothing", `"dns"`, `"east"`, "set may_match_nothing = true in that block").Lacks("accepted_findings", "s admin, which")
		w.Configure(e.at("strict") + e.exclusive(rules(admin, dns+mayMatchNothing, east+mayMatchNothing, typo)))
		w.Fail("plan").Has("Error: matches_nothing", `did you mean "north"?`).Lacks(`type "dns"`, `region "east"`)

		w.Configure(e.at("strict") + e.exclusive(rules(admin, dns+mayMatchNothing, east+mayMatchNothing)) + `
			data "keystone_catalog_audit" "all" { depends_on = [keystone_catalog_policy.test] }
			output "findings" { value = [for f in data.keystone_catalog_audit.all.findings : f.message] }`)
		w.Apply().Lacks("matches_nothing", `group \"all:`).Has(`group \"typo`)
		w.Settled()
	}
}

func TestMayMatchNothingHoldsForAGroupThatExists(t *testing.T) {
	e := newEstate(t)
	config := func(more string) string {
		return policy(`name = "all"`, e.notAdmin, seeing("", identity, north, south+more))
	}
	w := e.scheduled(t, config(""))
	e.Do(http.MethodDelete, "endpoints/"+e.ComputeSouth, "")
	e.Do(http.MethodDelete, "endpoints/"+e.ImageSouth, "")
	w.Must("plan").Has("Warning: matches_nothing", "set may_match_nothing = true").Lacks("accepted_findings")
	w.Configure(config(mayMatchNothing))
	e.proxy.Take()
	w.Apply().Lacks("matches_nothing")
	testcloud.Equal(t, "writes", e.writes(), nil)
	w.Settled()
	e.Project("shop")
	signUps(w).Has("1 changed").Lacks("matches_nothing")
	e.Project("blog")
	w.Apply().Has("1 changed").Lacks("matches_nothing")

	w.Configure(policy(`name = "all"`, seeing("", mayMatchNothing)))
	w.Fail("validate").Has("Empty endpoints")
}

func TestAnIDInOtherLetterCaseOrOfADomainIsUnknown(t *testing.T) {
	e := newEstate(t)
	acme := e.Make("domain", `"name": "acme"`)
	w := acctest.NewWorkspace(t, "")
	for id, says := range map[string]string{
		strings.ToUpper(e.Web): fmt.Sprintf("Case counts: the project web has the ID %q.", e.Web),
		acme:                   fmt.Sprintf("give a policy domain_id = %q.", acme),
	} {
		for _, config := range []string{
			policy("exclude_project_ids = "+acctest.List(id), rule("", e.Keystone, e.North)),
			policy(rule("project_ids = "+acctest.List(id), e.Keystone, e.North)),
			policy(rule("without_project_ids = "+acctest.List(id), e.Keystone, e.North)),
			fmt.Sprintf("resource \"keystone_project_catalog\" \"one\" {\nproject_id = %q\nendpoint_group_ids = %s\n}", id, acctest.List(e.Keystone, e.North)),
			fmt.Sprintf("resource \"keystone_project_endpoint_group\" \"one\" {\nproject_id = %q\nendpoint_group_id = %q\n}", id, e.Keystone),
		} {
			w.Configure(e.at("strict") + config)
			w.Fail("plan").Has("Error: unknown_project", says).Lacks(`project ""`)
		}
		w.Fail("import", "keystone_project_endpoint_group.one", id+"/"+e.Keystone).Has("Error: unknown_project", says)
		w.Plan(e.base + fmt.Sprintf(`
			data "keystone_project_catalog" "one" {
				project_id         = %q
				endpoint_group_ids = []
			}
			output "findings" { value = data.keystone_project_catalog.one.findings[*].code }`, id)).Has(`"unknown_project"`)
	}
	w.Configure(e.at("strict") + policy(fmt.Sprintf("domain_id = %q", strings.ToUpper(acme)), rule("", e.Keystone, e.North)))
	w.Fail("plan").Has("Error: unknown_domain")
}

func TestCorrectingTheLetterCaseOfAnIDRemovesNothing(t *testing.T) {
	if !testcloud.Production() {
		t.Skip("only MariaDB takes an ID in other letter case")
	}
	e := newEstate(t)
	config := func(id string) string {
		return e.base + fmt.Sprintf(`resource "keystone_project_catalog" "one" {
			project_id         = %q
			endpoint_group_ids = %s
			lifecycle { create_before_destroy = true }
		}`, id, acctest.List(e.Keystone, e.North))
	}
	w := acctest.NewWorkspace(t, config(strings.ToUpper(e.Web)))
	w.Apply().Has("Warning: unknown_project")
	w.Configure(config(e.Web))
	w.Apply()
	testcloud.Equal(t, "regions", e.region(e.Web), "north")
	w.Settled()
}

func TestAPolicyWorksWithMoreEndpointsThanListLimit(t *testing.T) {
	t.Parallel()
	e := estate{Estate: testcloud.Stock(t, testcloud.Settings{ListLimit: 5}).Estate()}
	e.proxy, e.notAdmin = e.Proxy(), "exclude_project_ids = "+acctest.List(e.Client.Scope().ProjectID)
	w := e.scheduled(t, e.exclusive(hiding(everything, `region_id = "north"`)))
	w.Settled()
	shop := e.Project("shop")
	signUps(w)
	testcloud.Equal(t, "regions", e.region(shop), "south")
	w.Destroy()
	testcloud.Equal(t, "groups", e.groups(t), nil)
}

func TestAGroupsNameMayBeTooLongToStandWhole(t *testing.T) {
	e := newEstate(t)
	long := strings.Repeat("é", 250)
	var blocks []string
	for _, kind := range []string{long + "1", long + "2"} {
		e.Endpoint(e.Service(kind), "public", "")
		blocks = append(blocks, fmt.Sprintf("service_type = %q", kind))
	}
	w := acctest.NewWorkspace(t, e.at("strict")+policy(`name = "a long name"`, e.notAdmin, seeing("", append(blocks, identity)...)))
	w.Apply()
	w.Settled()
	testcloud.Equal(t, "groups, and endpoints", []int{len(e.groups(t)), len(e.Catalog(e.Web))}, []int{3, 5})
}

func TestAServerThatFailsDuringADestroyGivesErrors(t *testing.T) {
	e := newEstate(t)
	e.crowd()
	group := func(label, filter string) string {
		return fmt.Sprintf("resource \"keystone_endpoint_group\" %q {\nname = %[1]q\nfilters = { %s }\n}\n", label, filter)
	}
	w := acctest.NewWorkspace(t, acctest.Provider(e.proxy.URL, "max_retries = 0")+group("a", identity)+group("b", south)+
		labelled("by_id", e.notAdmin, "rule { endpoint_group_ids = [keystone_endpoint_group.a.id] }")+
		labelled("named", `name = "all"`, e.notAdmin, seeing("", identity, north)))
	w.Apply()
	failing := false
	e.proxy.Faults(func(r *http.Request) (fault keystonemock.Fault) {
		if failing = failing || r.Method == http.MethodDelete; failing && strings.Contains(r.URL.Path, "/projects") {
			fault.Status = http.StatusInternalServerError
		}
		return fault
	})
	w.Fail("destroy", "-auto-approve").Has("Cannot delete catalog policy", "500 Internal Server Error")
	e.proxy.Faults(nil)
	w.Destroy()
	testcloud.Equal(t, "groups", e.groups(t), nil)
}
