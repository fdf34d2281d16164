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

func (e estate) at(level string) string {
	return acctest.Provider(e.URL, fmt.Sprintf("catalog_checks = %q", level))
}

func labelled(label string, body ...string) string {
	return strings.Replace(policy(body...), `"test"`, fmt.Sprintf("%q", label), 1)
}

func accepting(codes ...string) string { return "accepted_findings = " + acctest.List(codes...) }

func TestOnlyStrictStopsForANewCodeAndAcceptingSilencesIt(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, "")
	identity := rule("", e.Keystone)
	w.Plan(e.at("error")+policy(e.notAdmin, identity)).Has("Warning: identity_only", "Project data", `add "identity_only" to accepted_findings`)
	w.Configure(e.at("strict") + policy(e.notAdmin, identity))
	w.Fail("apply", "-auto-approve").Has("Error: identity_only")
	w.Configure(e.at("strict") + policy(e.notAdmin, identity, accepting("identity_only")))
	w.Apply().Lacks("identity_only:")
	w.Settled()

	// What stands only warns, and a disabled project has no findings.
	e.Do(http.MethodPatch, "projects/"+e.Data, `{"project": {"enabled": false}}`)
	w.Configure(e.at("strict") + policy(e.notAdmin, identity) + `
		data "keystone_catalog_audit" "all" {}
		output "found" { value = [for f in data.keystone_catalog_audit.all.findings : "${f.code} of ${f.project_id}" if f.project_id != null] }`)
	w.Apply().Has("Warning: identity_only", "Project web", "identity_only of "+e.Web).Lacks("Project data", "of "+e.Data)
}

func TestALostTagDoesNotOpenAProject(t *testing.T) {
	e := newEstate(t)
	tagged := policy(e.notAdmin, rule(`tags = ["eu"]`, e.Keystone, e.North))
	w := acctest.NewWorkspace(t, e.at("strict")+tagged)
	w.Apply()
	w.Must("plan", "-destroy").Has("will see the whole catalog").Lacks("unfiltered")
	w.Plan(e.at("strict") + strings.Replace(tagged, "]", fmt.Sprintf(", %q]", e.Web), 1)).
		Has("1 project (web, ID " + e.Web + ") will go on seeing identity; north public (2 services).").Lacks("unfiltered")

	e.Do(http.MethodPatch, "projects/"+e.Web, `{"project": {"tags": []}}`)
	w.Plan(e.at("error") + tagged).Has("Warning: unfiltered")
	w.Configure(e.at("strict") + tagged)
	w.Fail("apply", "-auto-approve").Has("Error: unfiltered", "Project web")
	testcloud.Equal(t, "endpoints after the refusal", len(e.Catalog(e.Web)), 5)
}

func TestTwoOwnersOfOneAssociationAreNamed(t *testing.T) {
	e := newEstate(t)
	all := labelled("all", e.notAdmin, rule("", e.Keystone, e.North))
	w := acctest.NewWorkspace(t, e.at("strict")+all)
	w.Apply()
	w.Must("plan", "-replace=keystone_catalog_policy.all").Lacks("contested")
	w.Plan(e.at("strict") + strings.Replace(all, `"all"`, `"renamed"`, 1)).Lacks("contested")

	after := "depends_on = [keystone_catalog_policy.all]"
	single := func(groupID string) string {
		return fmt.Sprintf("resource \"keystone_project_endpoint_group\" \"one\" {\nproject_id = %q\nendpoint_group_id = %q\n%s\n}\n", e.Web, groupID, after)
	}
	w.Plan(e.at("strict") + all + single(e.South)).Lacks("Warning")
	for _, rival := range []string{
		single(e.North),
		fmt.Sprintf("resource \"keystone_project_catalog\" \"one\" {\nproject_id = %q\nendpoint_group_ids = %s\n%s\n}\n", e.Web, acctest.List(e.Keystone, e.North), after),
	} {
		w.Configure(e.at("strict") + all + rival)
		w.Fail("plan").Has("Error: contested", "The keystone_catalog_policy of all domains, which names group identity, group north, also manages", "group north for 1 project (web")
	}

	e.Do(http.MethodPatch, "projects/"+e.Web, `{"project": {"enabled": false}}`)
	w.Plan(e.at("strict") + all + single(e.North)).Lacks("contested")
	e.Do(http.MethodPatch, "projects/"+e.Web, `{"project": {"enabled": true}}`)

	twin := labelled("twin", e.notAdmin, rule("", e.Keystone, e.North))
	w.Configure(e.at("error") + all + twin)
	w.Apply().Has("Warning: contested")
	w.Plan(e.at("strict")+all+twin).Times("Warning: contested", 1, 1).Has("for 2 projects (data, web)")
	w.Plan(e.at("strict") + all + strings.Replace(twin, "rule {", accepting("contested")+"\nrule {", 1)).Lacks("Warning")
}

func TestIDsThatNothingHas(t *testing.T) {
	e := newEstate(t)
	acme, gone := e.Make("domain", `"name": "acme"`), e.BareProject("gone")
	groups := rule("", e.Keystone, e.North)
	w := acctest.NewWorkspace(t, e.at("strict")+policy(`domain_id = "acme"`, groups))
	w.Fail("plan").Has("Error: unknown_domain", fmt.Sprintf("That is the name of the domain %q", acme))
	w.Plan(e.at("strict") + policy(fmt.Sprintf("domain_id = %q", acme), e.notAdmin, groups)).Lacks("unknown_")
	w.Configure(e.at("strict") + policy(`exclude_project_ids = ["admin"]`, groups, rule(`project_ids = ["0123"]`, e.South)))
	w.Fail("plan").Has("Error: unknown_project", `No project has the ID "0123".`, fmt.Sprintf("That is the name of the project %q", e.Client.Scope().ProjectID))
	w.Configure(e.at("strict") + fmt.Sprintf("resource \"keystone_project_endpoint\" \"one\" {\nproject_id = %q\nendpoint_id = \"0123\"\n}", e.Web))
	w.Fail("plan").Has("Error: unknown_endpoint", `There is no endpoint with the ID "0123"`).Lacks("filters")

	// An excluded project that is deleted later stops no sign-up.
	w.Configure(e.at("strict") + policy("exclude_project_ids = "+acctest.List(e.Client.Scope().ProjectID, gone), groups))
	w.Apply().Lacks("unknown_")
	e.Do(http.MethodDelete, "projects/"+gone, "")
	e.BareProject("shop")
	w.Apply().Has("Warning: unknown_project", "1 changed")
	w.Must("plan", "-replace="+address)
	e.proxy.Inject(keystonemock.Fault{PathContains: "/v3/projects/" + gone, Status: http.StatusForbidden})
	w.Plan(strings.Replace(w.Read("main.tf"), e.URL, e.proxy.URL, 2)).Has("Warning: Cannot check")

	w.Configure(e.at("strict") + `resource "keystone_project_catalog" "one" { project_id = "web" }`)
	w.Fail("plan").Has("Error: unknown_project", fmt.Sprintf("That is the name of the project %q", e.Web))
}

func TestAGroupThatHasCeasedToMatchStopsOnlyThoseWhoGetIt(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, e.at("strict")+policy(e.notAdmin, rule("", e.Keystone, e.South), rule(`tags = ["eu"]`, e.North)))
	w.Apply()
	e.Do(http.MethodDelete, "endpoints/"+e.ComputeNorth, "")
	e.Do(http.MethodDelete, "endpoints/"+e.ImageNorth, "")
	e.BareProject("shop")
	w.Apply().Has("Warning: matches_nothing", "1 changed")
	e.Tagged("blog", "eu")
	w.Fail("plan").Has("Error: matches_nothing")
}

func TestASignUpUnderTwoPoliciesIsNoAlarm(t *testing.T) {
	e := newEstate(t)
	both := labelled("identity", e.notAdmin, rule("", e.Keystone), accepting("identity_only")) +
		labelled("regions", e.notAdmin, rule("", e.North), "depends_on = [keystone_catalog_policy.identity]")
	w := acctest.NewWorkspace(t, e.at("strict")+both)
	w.Apply()
	shop := e.Project("shop")
	w.Apply().Has("2 changed").Lacks("no_identity", "gap", "identity_only:")
	testcloud.Equal(t, "endpoints of the new project", len(e.Catalog(shop)), 5)
	w.Settled()
}

func TestAResourceThatTurnsOutUnchangedInTheApplyKeepsItsGroups(t *testing.T) {
	e := newEstate(t)
	shop := e.Project("shop")
	catalogOf := func(label, projectID, groupID string) string {
		return fmt.Sprintf("resource \"keystone_project_catalog\" %q {\nproject_id = %q\nendpoint_group_ids = [%q, %s]\n}\n", label, projectID, e.Keystone, groupID)
	}
	late := func(trigger string) string {
		return e.at("strict") + catalogOf("data", e.Data, "terraform_data.late.output") +
			fmt.Sprintf("resource \"terraform_data\" \"late\" {\ninput = %q\ntriggers_replace = %q\n}\n", e.South, trigger)
	}
	w := acctest.NewWorkspace(t, late("a"))
	w.Apply()
	w.Configure(late("b") + catalogOf("shop", shop, fmt.Sprintf("%q", e.North)) + policy("depends_on = [keystone_project_catalog.data, keystone_project_catalog.shop]",
		"exclude_project_ids = "+acctest.List(e.Client.Scope().ProjectID, shop), accepting("contested"), rule(`tags = ["eu"]`, e.Keystone, e.South)))
	w.Apply()
	testcloud.Equal(t, "regions", e.region(e.Data), "south")
}
