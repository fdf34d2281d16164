package catalogpolicy_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

const (
	notEU      = `without_tags = ["eu"]`
	northTree  = `region_tree = "north"`
	neverNorth = "never { " + northTree + " }"
)

func expecting(lines ...string) string { return "expect {\n" + strings.Join(lines, "\n") + "\n}\n" }

// northForEU hides it from the projects that some selectors choose.
func (e estate) northForEU(selectors string, more ...string) string {
	return e.exclusive(append(more, seeing(everything), hiding(selectors, northTree))...)
}

func TestABreachStopsEveryLevelAndAnUnchangedPlan(t *testing.T) {
	e := newEstate(t)
	duty := expecting(notEU, neverNorth)
	w := acctest.NewWorkspace(t, e.base+e.northForEU(notEU))
	w.Apply()
	e.proxy.Take()
	w.Settled()
	without, _ := e.proxy.Take()
	w.Configure(e.base + e.northForEU(notEU, duty))
	w.Apply().Has("1 changed").Lacks("Warning", "known after apply")
	e.proxy.Take()
	w.Settled()
	with, _ := e.proxy.Take()
	testcloud.Equal(t, "requests of a plan", len(with), len(without))

	for _, level := range []string{"off", "strict"} {
		w.Configure(e.at(level) + e.northForEU(`tags = ["EU"]`, duty))
		out := w.Fail("apply", "-auto-approve").Has(`Error: unexpected: catalog policy "all"`,
			`Expect block 1 has never { region_tree = "north" }, but 1 project (data, ID `+e.Data+") sees compute (public, north), image (public, north).")
		if level == "strict" {
			out.Has(`No project has the tag "EU"; did you mean "eu"?`, "1 project (data, ID "+e.Data+") will gain north public (compute, image).")
		}
	}
	testcloud.Equal(t, "regions", e.region(e.Data), "south")

	// An endpoint that the groups match already changes no association.
	w.Configure(e.at("off") + e.northForEU(notEU, expecting(`never { service_type = "dns" }`)))
	w.Apply()
	e.Endpoint(e.Service("dns"), "public", "south")
	w.Fail("plan").Has("Error: unexpected", "2 projects (data, web) see dns (public, south)")
	w.Must("destroy", "-auto-approve", "-refresh=false")
}

func TestAnExpectationThatCannotFailIsReported(t *testing.T) {
	e := newEstate(t)
	e.DropAdminEndpoints()
	w := acctest.NewWorkspace(t, e.at("error")+e.northForEU(notEU, expecting(notEU, `never { region_tree = "nroth" }`)))
	w.Fail("plan").Has("Error: matches_nothing", "cannot fail", `did you mean "north"?`, "may_match_nothing = true")
	w.Configure(e.at("strict") + e.northForEU(notEU, expecting(`project_ids = ["web"]`, `domain_name = "default"`, neverNorth)))
	w.Fail("plan").Has("Error: unknown_project", "That is the name of the project", "Error: unknown_domain", `an expect block selects nobody. Did you mean "Default"?`)
	w.Plan(e.base+e.northForEU(`without_tags = ["EU"]`)).Has("A tag may be mistyped", `did you mean "eu"?`)

	w.Configure(e.at("strict") + e.northForEU(notEU,
		expecting(`never { interface = "admin" }`, "never {\nservice_type = \"dns\"\nmay_match_nothing = true\n}"),
		expecting(`tags = ["eu"]`, `domain_name = "Default"`, "sees { "+northTree+" }")))
	w.Apply().Lacks("matches_nothing", "selects no project", "mistyped")
	e.tag(e.Web, "EU")
	w.Apply().Has(`none is selected by expect block 2, so the block checks nothing. No project has the tag "eu"; did you mean "EU"?`)
	w.Must("plan").Has("No changes", "An expect block selects no project")
}

func TestExpectationsAreValidated(t *testing.T) {
	t.Parallel()
	w := acctest.NewWorkspace(t, policy(`name = "x"`, seeing(everything), expecting(notEU), expecting("never {}")))
	w.Fail("validate").Has("expect needs exclusive = true", "keystone_catalog_audit", "Give expect[0] a never block", "Empty never")
	w.Configure(policy(`name = "x"`, "exclusive = true", accepting("unexpected"), seeing(everything), expecting("sees {", northTree, south, "}")))
	w.Fail("validate").Has(`got: "unexpected"`, `region_id" cannot be specified when "expect[0].sees[0].region_tree"`)
}

func TestValuesThatAreNotKnownAreJudgedBeforeTheFirstWrite(t *testing.T) {
	e := newEstate(t)
	const late = "terraform_data.late.output"
	w := acctest.NewWorkspace(t, "")
	for value, body := range map[string]string{
		"us":    e.northForEU("tags = ["+late+"]", expecting(notEU, neverNorth)),
		"south": e.northForEU(notEU, expecting("never { region_id = "+late+" }")),
	} {
		w.Configure(acctest.Provider(e.proxy.URL, `catalog_checks = "off"`) + fmt.Sprintf("resource \"terraform_data\" \"late\" { input = %q }\n", value) + body)
		w.Fail("apply", "-auto-approve").Has("Plan: ", "Error: unexpected")
		testcloud.Equal(t, "writes and groups", len(e.proxy.Writes())+len(e.groups(t)), 0)
	}
}

func groupOf(filter string) string {
	return fmt.Sprintf("resource \"keystone_endpoint_group\" \"region\" {\nname = \"region\"\nfilters = {\n%s\n}\n}\n", filter)
}

func TestAGroupByIDIsJudgedWithItsPlannedFilters(t *testing.T) {
	e := newEstate(t)
	config := func(filter string) string {
		return e.at("off") + groupOf(filter) + e.exclusive(expecting(neverNorth),
			fmt.Sprintf("rule { endpoint_group_ids = [%q, keystone_endpoint_group.region.id] }", e.Keystone))
	}
	w := acctest.NewWorkspace(t, config(south))
	w.Apply()
	w.Configure(config(north))
	w.Fail("apply", "-auto-approve").Has("Error: unexpected")
	testcloud.Equal(t, "regions", e.region(e.Data), "south")

	// The plan that mends a change by hand is not stopped for it.
	e.Do(http.MethodPatch, "OS-EP-FILTER/endpoint_groups/"+w.Attributes("keystone_endpoint_group.region")["id"], `{"endpoint_group": {"filters": {"region_id": "north"}}}`)
	e.Project("shop")
	w.Configure(config(south))
	w.Apply().Has("2 changed")
}

func TestABreachOnlyWarnsInASignUpRun(t *testing.T) {
	e := newEstate(t)
	rules := seeing(everything) + hiding(notEU, `region_id = "north"`)
	w := e.scheduled(t, e.exclusive(rules, expecting(notEU, neverNorth)))
	e.Region("north-2", "north")
	e.Endpoint(e.Compute, "public", "north-2")
	shop := e.Project("shop")
	signUps(w).Has("Warning: unexpected", "1 project (shop, ID "+shop+") sees compute (public, north-2)", "Warning: partly_hidden", "1 changed")
	w.Fail("plan").Has("Error: unexpected", "2 projects (data, shop)", "Error: partly_hidden", "put region_tree in the place of region_id")
	w.Configure(e.exclusive(rules))
	w.Fail("plan", onlyNew).Has("its arguments differ")
}

func TestATreeOfRegions(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, e.at("strict")+policy(`name = "all"`, e.notAdmin, seeing("", identity, south)))
	w.Apply()
	e.Region("europe", "")
	e.Do(http.MethodPatch, "regions/north", `{"region": {"parent_region_id": "europe"}}`)
	w.Configure(e.at("strict") + policy(`name = "all"`, e.notAdmin, seeing("", identity, `region_tree = "europe"`)))
	w.Apply().Lacks("matches_nothing")
	testcloud.Equal(t, "regions and groups", fmt.Sprint(e.region(e.Data), " ", len(e.groups(t))), "north 2")
	w.Settled()

	w.Configure(e.at("strict") + e.exclusive(hiding(everything, `region_tree = "euorpe"`)))
	w.Fail("plan").Has("Error: matches_nothing", `did you mean "europe"?`)
	e.Region("west", "")
	e.Endpoint(e.Image, "public", "west")
	w.Configure(e.at("strict") + e.exclusive(hiding(everything, `region_tree = "europe"`)))
	w.Apply()
	e.Do(http.MethodPatch, "regions/west", `{"region": {"parent_region_id": "north"}}`)
	w.Apply().Has(`"all but europe; plus west" -> "all but europe"`)
	testcloud.Equal(t, "regions once the west is in the tree", e.region(e.Data), "south")
}

func TestAPilot(t *testing.T) {
	e := newEstate(t)
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.Keystone, e.Web))
	pilot := func(ids ...string) string {
		return e.at("strict") + e.exclusive("only_project_ids = "+acctest.List(ids...), hiding(everything, northTree))
	}
	w := acctest.NewWorkspace(t, pilot(e.Data))
	w.Apply().Lacks("web")
	testcloud.Equal(t, "endpoints", []int{len(e.Catalog(e.Data)), len(e.Catalog(e.Web))}, []int{5, 3})
	w.Settled()
	w.Configure(pilot(e.Data, "web"))
	w.Fail("plan").Has("Error: unknown_project")
	w.Configure(pilot())
	w.Fail("plan").Has("Error: unfiltered", "Project data", "leaves the policy's scope", "for this one apply").Lacks("web", "hide block")
	guest := e.Make("project", fmt.Sprintf(`"name": "guest", "domain_id": %q`, e.Make("domain", `"name": "trial"`)))
	w.Plan(strings.Replace(pilot(e.Data, guest), "only_project_ids", "domain_name = \"Default\"\nonly_project_ids", 1)).Has("only_project_ids has 1 project (guest")
	w.Configure(pilot(e.Data, e.Web))
	w.Apply()
	testcloud.Equal(t, "regions once it is wider", e.region(e.Web), "south")
}
