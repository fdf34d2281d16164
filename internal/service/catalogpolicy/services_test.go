package catalogpolicy_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func TestTheFindingsAboutServicesStopOnlyStrict(t *testing.T) {
	e := newEstate(t)
	e.Endpoint(e.Compute, "internal", "north")
	e.Endpoint(e.IdentityServiceID, "public", "north")
	e.ServiceProject("service", "nova", "admin")
	e.Project("services")
	codes := []string{"no_internal", "no_regional_identity", "missing_dependency", "service_project"}
	narrow := func(more ...string) string {
		return policy(append(more, `name = "all"`, e.notAdmin, seeing("", `region_id = "RegionOne"`, north+"\nservice_type = \"compute\""))...)
	}
	w := acctest.NewWorkspace(t, e.at("strict")+narrow())
	stopped, warned := w.Fail("plan"), w.Plan(e.at("error")+narrow())
	for _, code := range codes {
		stopped.Has("Error: " + code)
		warned.Has("Warning: " + code)
	}
	stopped.Times("is where the cloud's services sign in", 1, 1)

	w.Configure(e.at("strict") + narrow(accepting(codes...)))
	w.Apply()
	w.Settled()
	testcloud.Equal(t, "Nova finds itself", slices.Contains(e.Catalog(e.Web), "compute internal north"), false)
	w.Configure(e.at("strict") + narrow() + `
		data "keystone_catalog_audit" "all" {}
		output "found" { value = join(" ", sort(distinct(data.keystone_catalog_audit.all.findings[*].code))) }`)
	w.Apply().Has("Warning: service_project", "As the cloud stands", `"matches_nothing missing_dependency no_internal no_regional_identity service_project"`)
}

func TestRefusedRoleAssignmentsStopOnlyStrict(t *testing.T) {
	e := newEstate(t)
	e.ServiceProject("service", "nova", "admin")
	e.proxy.Inject(keystonemock.Fault{PathContains: "role_assignments", Status: http.StatusForbidden})
	at := func(level string) string { return strings.ReplaceAll(e.at(level), e.URL, e.proxy.URL) }
	w := acctest.NewWorkspace(t, at("strict")+e.inOnePiece())
	w.Fail("plan").Has("Error: Cannot check", "services sign in", `add "service_project" to accepted_findings`).Lacks(`"off"`)
	w.Plan(at("strict") + e.inOnePiece(accepting("service_project"))).Lacks("Cannot check")
	w.Configure(at("error") + e.inOnePiece())
	w.Apply().Has("Warning: Cannot check")
	w.Configure(at("strict") + e.inOnePiece())
	w.Settled()
	w.Plan(at("strict")+e.inOnePiece()+`
		data "keystone_catalog_audit" "all" {}
		output "report" { value = data.keystone_catalog_audit.all.report }`).Has("Warning: Cannot find the projects", "`service_project`: not checked")
}

func TestOnlyANewRuleIsToldToSelectNobody(t *testing.T) {
	e := newEstate(t)
	e.Do(http.MethodPatch, "projects/"+e.Data, `{"project": {"tags": ["eu"]}}`)
	const idle = "A rule selects no project"
	gold := seeing(`tags = ["gold"]`, south)
	w := acctest.NewWorkspace(t, e.at("strict")+e.inOnePiece())
	w.Apply().Lacks(idle)
	w.Configure(e.at("strict") + e.inOnePiece(gold))
	w.Apply().Has(idle, "by rule 1.")
	w.Settled()
	e.Tagged("shop", "eu")
	w.Plan(e.at("strict") + e.inOnePiece(seeing("", south), gold)).Lacks(idle)
	w.Must("plan", "-replace="+address).Lacks(idle)
	w.Plan(e.at("strict") + e.inOnePiece(seeing(`tags = ["gold"]`, north))).Has(idle)
	w.Plan(e.at("strict") + e.inOnePiece(seeing("without_tags = [\"eu\"]\nname_pattern = \"*\"", south))).Has(idle)
}

func TestExcludingByIDIsAnEffectAndByNameAFinding(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, e.at("strict")+e.inOnePiece())
	w.Apply()
	w.Configure(e.at("strict") + strings.Replace(e.inOnePiece(), `"]`, `", "`+e.Data+`"]`, 1))
	w.Apply().Has("(data, ID "+e.Data+") will see the whole catalog", "will gain north public (compute, image)").Lacks("unfiltered")
	w.Configure(e.at("strict") + e.inOnePiece(`exclude_domain_names = ["Default"]`))
	w.Fail("plan").Has("Error: unfiltered", "Project web", "depends_on")
}

func TestAPolicySaysOnlyWhatItKnowsOfLaterOnes(t *testing.T) {
	e := newEstate(t)
	after := func(label string) string { return fmt.Sprintf("depends_on = [keystone_catalog_policy.%s]", label) }
	everybody := func(more string) string { return labelled("all", more, e.notAdmin, rule("", e.Keystone, e.South)) }
	exceptions := func(more string, groupIDs ...string) string {
		return labelled("eu", more, e.notAdmin, rule(`tags = ["eu"]`, groupIDs...))
	}
	w := acctest.NewWorkspace(t, e.at("strict")+everybody(after("eu"))+exceptions("", e.North))
	w.Fail("plan").Has("Error: no_identity", "If another resource gives what is missing, name it in this one's depends_on", "Unless another resource filters them").
		Lacks("nothing else filters")
	w.Plan(e.base + everybody(after("eu")) + exceptions("", e.North)).Has("Warning: no_identity").Lacks("If another resource gives what is missing")
	w.Configure(e.at("strict") + everybody("") + exceptions(after("all"), e.North))
	w.Apply()
	e.Project("shop")
	w.Apply().Has("1 changed").Lacks("No rule selects")
}
