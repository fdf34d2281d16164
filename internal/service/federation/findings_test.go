package federation_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func ruleOf(remotes, locals string) string {
	return `[{"remote": [{"type": "HTTP_UID"}` + remotes + `], "local": [` + locals + `]}]`
}

const (
	aUser    = `{"user": {"name": "{0}"}}`
	teams    = `, {"type": "HTTP_TEAMS"}`
	anyGroup = aUser + `, {"groups": "{1}", "domain": {"id": "default"}}`
)

func TestFindingsCanBeAcceptedAndComeFromOutside(t *testing.T) {
	cloud := stock(t)
	staff := cloud.Make("group", `"name": "staff"`)
	base, text := acctest.Provider(cloud.URL, `mapping_checks = "error"`), ruleOf(teams, anyGroup+`, {"group": {"id": "`+staff+`"}}`)
	w := acctest.NewWorkspace(t, base+mappingOf(text, `accepted_findings = ["asserts_any_group"]`))
	w.Apply().Lacks("Warning")
	w.Settled()
	cloud.Do(http.MethodDelete, "groups/"+staff, "")
	w.Must("plan", "-detailed-exitcode").Has("Warning: unknown_group")

	w.Plan(base).Lacks("Warning")
	cloud.Federate("campus", testcloud.Rules, "")
	testcloud.Must(cloud.Client.Protocols.Create(t.Context(), "campus", "saml2", keystone.ProtocolOpts{MappingID: "m"}))(t)
	w.Plan(base).Has(`A protocol uses mapping "m"`, "protocols: campus/saml2.")
	w.Configure(base + mappingOf(text, `accepted_findings = ["bad_pattern"]`))
	w.Fail("validate").Has("must be one of")
}

func TestStrictStopsAMappingThatIsNotChecked(t *testing.T) {
	cloud := stock(t)
	const backreference = `[{"remote": [{"type": "uid"}, {"type": "team", "any_one_of": ["^(a)\\1$"], "regex": true}], "local": [{"user": {"name": "{0}"}}]}]`
	w, strict := acctest.NewWorkspace(t, ""), acctest.Provider(cloud.URL, `mapping_checks = "strict"`)
	w.Plan(acctest.Provider(cloud.URL, `mapping_checks = "error"`) + mappingOf(backreference)).Has("Warning: unchecked")
	w.Configure(strict + mappingOf(backreference))
	w.Fail("plan").Has("Error: unchecked")
	w.Plan(strict + mappingOf(backreference, `accepted_findings = ["unchecked"]`)).Lacks("Warning")
}

func TestARestrictedMappingGrantsOnlyWhatIsTrusted(t *testing.T) {
	cloud := stock(t)
	staff := cloud.Make("group", `"name": "staff"`)
	cloud.Make("group", `"name": "admins"`)
	cloud.Federate("campus", testcloud.Rules, "")
	w := acctest.NewWorkspace(t, acctest.Provider(cloud.URL, `mapping_checks = "error"`)+importing(aMapping, "campus")+fmt.Sprintf(`
		resource "keystone_federation_mapping" "test" {
			name  = "campus"
			rules = provider::keystone::restrict_mapping(%q, { HTTP_UID = {}, HTTP_TEAMS = { values = ["staff", "students"] } })
		}
		output "groups" {
			value = join(" ", provider::keystone::map_assertion(keystone_federation_mapping.test.rules, { HTTP_UID = "ann", HTTP_TEAMS = ["admins", "staff"] }).groups[*].name)
		}`, ruleOf(teams, anyGroup)))
	w.Apply().Has(`groups = "staff"`).Lacks("Warning")
	w.Settled()
	if testcloud.Real {
		testcloud.Equal(t, "the groups", cloud.Login("campus", "Uid", "ann", "Teams", "admins;staff").GroupIDs, []string{staff})
		testcloud.Equal(t, "a login with no trusted group", cloud.Login("campus", "Uid", "ann", "Teams", "admins").Status, http.StatusUnauthorized)
	}
}
