package catalogpolicy_test

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

const everything = "all_endpoints = true"

func hiding(arguments string, filters ...string) string {
	return strings.ReplaceAll(seeing(arguments, filters...), "\nendpoints {", "\nhide {")
}

func (e estate) exclusive(body ...string) string {
	return policy(append(body, `name = "all"`, "exclusive = true", e.notAdmin)...)
}

func TestEverythingButTheAdminInterfaceAndTheNorthOnlyForEU(t *testing.T) {
	e := newEstate(t)
	config := e.at("strict") + e.exclusive(hiding(everything, `interface = "admin"`), hiding(`without_tags = ["eu"]`, `region_id = "north"`))
	w := acctest.NewWorkspace(t, config)
	w.Apply().Lacks("matches_nothing", "Many groups", "Other associations")
	w.Holds(address, acctest.Attributes{"projects.Default/web": "all but admin", "projects.Default/data": "all but admin, north"})
	testcloud.Equal(t, "a token", e.Catalog(e.Data), []string{"compute public south", "identity internal RegionOne", "identity public RegionOne", "image public south"})
	w.Settled()

	// What is new and not hidden is seen at once, unless it takes a new group.
	e.Endpoint(e.Service("dns"), "public", "")
	e.Region("east", "")
	e.Endpoint(e.Compute, "public", "east")
	testcloud.Equal(t, "endpoints before the apply", []int{len(e.Catalog(e.Web)), len(e.Catalog(e.Data))}, []int{8, 4})
	e.Project("shop")
	w.Apply().Has(`"all but dns, admin, east, north" -> "all but admin, north"`, `+ "Default/shop" = "all but admin, north"`).Lacks("matches_nothing", "projects = (known after apply)")
	testcloud.Equal(t, "endpoints after it", len(e.Catalog(e.Data)), 6)

	w.Configure(config + `
		data "keystone_catalog_audit" "all" {}
		output "empty" { value = [for f in data.keystone_catalog_audit.all.findings : f.endpoint_group_id if f.code == "matches_nothing"] }`)
	w.Apply().Has(`empty = [ "` + e.Typo + `", ]`)
	w.Destroy()
	testcloud.Equal(t, "groups after a destroy", e.groups(t), nil)
}

func TestHidingNeverOpens(t *testing.T) {
	e := newEstate(t)
	accepted := accepting("falls_open", "matches_nothing")
	w := acctest.NewWorkspace(t, e.at("off")+e.exclusive(accepted, seeing(`tags = ["eu"]`, identity), hiding("", `interface = "admin"`)))
	w.Fail("plan").Has("Error: falls_open", "the rules leave no endpoint to data,", "cannot be accepted").Times("Error", 1, 1)

	// The same for a policy that stands, and whose last endpoint has gone.
	w.Configure(e.at("off") + e.exclusive(accepted, seeing("", south), hiding("", `service_type = "image"`)))
	w.Apply()
	e.Do(http.MethodDelete, "endpoints/"+e.ComputeSouth, "")
	w.Fail("plan").Has("Error: falls_open", "-refresh=false")
	w.Must("destroy", "-auto-approve", "-refresh=false")

	w.Plan(e.base+e.exclusive(hiding(everything, identity))).Has("Warning: no_identity", "If a hide block is the cause")

	w.Configure(policy(hiding("", `interface = "admin"`, ""), rule("", e.North), seeing("all_endpoints = false")))
	w.Fail("validate").Has("hide needs exclusive = true", "cannot have both hide and endpoint_group_ids", "Empty hide", "needs a name", "Give rule[2] an endpoints block")
}

func TestAHideThatIsKnownOnlyInTheApply(t *testing.T) {
	e := newEstate(t)
	config := func(region string) string {
		return e.at("error") + fmt.Sprintf("resource \"terraform_data\" \"late\" { input = %q }\n", region) + e.exclusive(hiding(everything, "region_id = terraform_data.late.output"))
	}
	w := acctest.NewWorkspace(t, config("north"))
	w.Apply().Has("The rules select 2 projects")
	testcloud.Equal(t, "regions", e.region(e.Web), "south")
	w.Configure(config("nroth"))
	w.Fail("apply", "-auto-approve").Has("Error: matches_nothing", "Rule 1 hides nroth", `did you mean "north"?`).Lacks("gap")
	testcloud.Equal(t, "regions after a typing error", e.region(e.Web), "south")
}

func TestAnExclusivePolicyOwnsEveryAssociation(t *testing.T) {
	e := newEstate(t)
	groups, ctx := e.Client.EndpointGroups, t.Context()
	old := acctest.NewWorkspace(t, e.base+policy(`name = "old"`, e.notAdmin, seeing("", identity, `region_id = "north"`)))
	old.Apply()
	testcloud.OK(t, e.Client.ProjectEndpoints.Add(ctx, e.Web, e.ImageNorth))

	rules := seeing("", identity, south)
	w := acctest.NewWorkspace(t, e.base+policy(`name = "all"`, e.notAdmin, rules))
	w.Apply().Has(`Each of 2 projects (data, web) also sees north public (compute, image), by the group "old: north" of the policy "old".`,
		"also sees north public (image), by a direct association").Lacks(`"old: identity"`)
	w.Configure(e.base + e.exclusive(rules))
	w.Apply().Has(`It takes the group "old: north" of the policy "old" from 2 projects (data, web).`, "It takes the direct endpoint image (public, north) from 1 project (web").Lacks("also sees")
	testcloud.Equal(t, "regions", []string{e.region(e.Web), e.region(e.Data)}, []string{"south", "south"})
	w.Settled()

	widen := func() {
		testcloud.OK(t, errors.Join(groups.AddProject(ctx, e.North, e.Web), e.Client.ProjectEndpoints.Add(ctx, e.Data, e.ImageSouth)))
	}
	widen()
	w.Apply().Has(`"identity; north; south" -> "identity; south"`, `"identity; south (has associations that add nothing)" -> "identity; south"`)
	w.Settled()

	// What comes after a plan waits for the next, and the apply names it.
	shop := e.Project("shop")
	w.Must("plan", "-out=saved")
	testcloud.OK(t, groups.AddProject(ctx, e.North, shop))
	w.Must("apply", "saved").Has(`also sees north public (compute, image), by the group "north"`)
	widen()
	w.Destroy().Lacks("whole catalog", "Other associations")
	testcloud.Equal(t, "what a destroy leaves", []int{len(e.Catalog(e.Web)), len(e.Catalog(e.Data))}, []int{2, 1})
}

func TestAnExclusivePolicyLeavesWhatAnotherResourceWants(t *testing.T) {
	t.Parallel()
	for name, order := range map[string][2]string{
		"the policy first": {"", "depends_on = [keystone_catalog_policy.test]"},
		"the policy last":  {"depends_on = [keystone_project_endpoint.one]", ""},
	} {
		t.Run(name, func(t *testing.T) {
			e := newEstate(t)
			own := e.exclusive(order[0], seeing("", identity, south))
			single := fmt.Sprintf("resource \"keystone_project_endpoint\" \"one\" {\nproject_id = %q\nendpoint_id = %q\n%s\n}\n", e.Web, e.ImageNorth, order[1])
			w := acctest.NewWorkspace(t, e.at("strict")+own+single)
			w.Fail("plan").Has("Error: contested")
			w.Configure(e.base + own + single)
			for range 3 {
				w.Apply().Has("Warning: contested")
				testcloud.Equal(t, "regions", e.region(e.Web), "north south")
			}
			w.Destroy()
			testcloud.Equal(t, "endpoints after a destroy", len(e.Catalog(e.Web)), testcloud.WholeSample)
		})
	}
}

func TestAnExclusivePolicyContestsOnlyWhatOthersWant(t *testing.T) {
	e := newEstate(t)
	other := func(projectID string) string {
		return e.at("strict") + e.exclusive(seeing("", identity, south)) +
			labelled("other", `name = "other"`, accepting("identity_only"), seeing("project_ids = "+acctest.List(projectID), identity))
	}
	w := acctest.NewWorkspace(t, "")
	w.Plan(other(e.Client.Scope().ProjectID)).Lacks("contested")
	w.Configure(other(e.Web))
	w.Fail("plan").Has("Error: contested", "for 1 project (web")
}

func TestAServiceTypeIsEveryServiceOfThatType(t *testing.T) {
	e := newEstate(t)
	config := func(level string, more ...string) string {
		return e.at(level) + policy(append(more, `name = "all"`, e.notAdmin, seeing("", identity, south),
			seeing("without_project_ids = "+acctest.List(e.Data), `service_type = "object-store"`))...)
	}
	w := acctest.NewWorkspace(t, config("error"))
	w.Fail("plan").Has("Error: matches_nothing", `Rule 2 gives object-store`, `No service has the type "object-store"`)
	w.Configure(config("strict", accepting("matches_nothing")))
	w.Apply()
	w.Settled()

	e.Endpoint(e.Service("object-store"), "public", "north")
	w.Configure(config("strict"))
	w.Apply().Has(`"identity; south" -> "identity; object-store; south"`)
	before, second := e.groups(t), e.Service("object-store")
	w.Apply().Lacks("matches_nothing")
	e.Endpoint(second, "public", "north")
	after := e.groups(t)
	testcloud.Equal(t, "new groups", without(slices.Collect(maps.Keys(after)), slices.Collect(maps.Keys(before))), []string{"all: object-store (" + second + ")"})
	testcloud.Equal(t, "the first one's", after["all: object-store"], before["all: object-store"])
	testcloud.Equal(t, "endpoints", []int{len(e.Catalog(e.Web)), len(e.Catalog(e.Data))}, []int{7, 5})
	w.Settled()

	w.Configure(strings.Replace(config("strict"), e.Data, "data", 1))
	w.Fail("plan").Has("Error: unknown_project")
}

func TestManyGroupsAreToldWhenTheRulesChange(t *testing.T) {
	e := newEstate(t)
	for i := range 9 {
		e.Endpoint(e.Service(fmt.Sprint("kind", i)), "public", "south")
	}
	w := acctest.NewWorkspace(t, e.base+e.exclusive(hiding(everything, `service_type = "image"`)))
	w.Apply().Has("The rules give 2 projects (data, web) more than 10 endpoint groups, and at most 11", "330 ms", "Hiding a service takes groups for each other service, 11 here")
	e.BareProject("shop")
	w.Apply().Has("1 changed").Lacks("Many groups")
}

func TestANewExclusivePolicyShowsWhatItTakesFromAnUnchangedResource(t *testing.T) {
	e := newEstate(t)
	own := fmt.Sprintf("resource \"keystone_project_catalog\" \"one\" {\nproject_id = %q\nendpoint_group_ids = %s\n}\n", e.Data, acctest.List(e.Keystone, e.South))
	w := acctest.NewWorkspace(t, e.base+own)
	w.Apply()
	w.Plan(e.base+own+e.exclusive("depends_on = [keystone_project_catalog.one]", seeing(`tags = ["eu"]`, identity, north))).
		Has("Warning: contested", "This policy is exclusive", "Warning: unfiltered", `It takes the group "south" from 1 project (data`)
}

func TestAServiceThatTheSameApplyMakesIsGiven(t *testing.T) {
	e := newEstate(t)
	config := func(more ...string) string {
		return e.at("error") + `resource "terraform_data" "late" { input = "dns" }` + "\n" + e.exclusive(append(more, seeing("", identity, south), hiding("", `service_type = "compute"`))...)
	}
	w := acctest.NewWorkspace(t, strings.Replace(config(), `"dns"`, `"none"`, 1))
	w.Apply()
	testcloud.OK(t, e.Client.ProjectEndpoints.Add(t.Context(), e.Web, e.ImageNorth))
	w.Plan(config(seeing("", "service_type = terraform_data.late.output")), "-out=saved").Has("It takes the direct endpoint image (public, north)")
	e.Endpoint(e.Service("dns"), "public", "north")
	w.Must("apply", "saved")
	testcloud.Equal(t, "regions", e.region(e.Data), "north south")
	w.Settled()
}

func TestARuleThatGivesNothingThatExistsOpensNoProjectInSilence(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, e.at("error")+policy(`name = "all"`, e.notAdmin, accepting("matches_nothing"), seeing("", `service_type = "dns"`)))
	w.Fail("plan").Has("Error: falls_open", "The rules that select 2 projects (data, web) give nothing that exists").Lacks("No rule selects")
	w.Configure(acctest.Provider(e.URL, `catalog_checks = "error"`, "return_all_endpoints_if_no_filter = false") + e.exclusive(hiding("", south)))
	w.Fail("plan").Has("Error: empty_catalog").Lacks("falls_open")
}

func TestASavedPlanTakesAwayNoEndpointThatHasComeSince(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, e.base+e.exclusive(hiding(everything, `interface = "admin"`)))
	w.Apply()
	next := e.exclusive(hiding(everything, `region_id = "north"`))
	w.Plan(e.base+next, "-out=lenient")
	w.Plan(e.at("strict")+next, "-out=strict")
	e.Region("global", "")
	e.Endpoint(e.IdentityServiceID, "public", "global")
	for _, endpoint := range testcloud.Must(keystone.Collect(e.Client.Endpoints.List(t.Context())))(t) {
		if endpoint.RegionID == "RegionOne" {
			e.Do(http.MethodPatch, "endpoints/"+endpoint.ID, `{"endpoint": {"region_id": "global"}}`)
		}
	}
	state, before := w.Read("terraform.tfstate"), e.Catalog(e.Web)
	w.Fail("apply", "strict").Has("Error: no_identity", "Plan again, with a refresh").Lacks("accepted_findings")
	w.Write("terraform.tfstate", state)
	w.Fail("apply", "lenient").Has(`the endpoint "identity global`, "has been registered since", "Nothing was written; plan again")
	testcloud.Equal(t, "the token", e.Catalog(e.Web), before)
	w.Apply().Lacks("no_identity")
}

func TestEmptyGroupsAreNamedAsACureAndNotMissed(t *testing.T) {
	e := newEstate(t)
	var endpointIDs []string
	for i := range 9 {
		endpointIDs = append(endpointIDs, e.Endpoint(e.Service(fmt.Sprint("kind", i)), "public", "south"))
	}
	rules := accepting("missing_dependency") + "\n" + hiding(everything, `service_type = "image"`)
	w := e.scheduled(t, e.exclusive(rules))
	for _, id := range endpointIDs[:2] {
		e.Do(http.MethodDelete, "endpoints/"+id, "")
	}
	w.Settled()
	w.Plan(e.exclusive(rules, seeing("", identity))).Has("2 of these groups match no endpoint", "a new name")
	w.Plan(renamed(e.exclusive(rules, seeing("", identity)), "next")).Lacks("Many groups")

	w.Configure(e.exclusive(rules))
	made := e.groups(t)
	testcloud.OK(t, e.Client.EndpointGroups.Delete(t.Context(), made["all: kind0"]))
	signUps(w).Has("No changes")
	testcloud.OK(t, e.Client.EndpointGroups.Delete(t.Context(), made["all: compute"]))
	w.Fail("apply", "-auto-approve", onlyNew).Has("2 projects may be open")
}
