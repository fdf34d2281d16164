package federation_test

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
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

// TestEachFindingIsAHarm requires each code in a plan, and on real Keystone, its harm in a login.
func TestEachFindingIsAHarm(t *testing.T) {
	cloud := stock(t)
	admins := cloud.Make("group", `"name": "admins"`)
	fails := func(status int) func(testcloud.Login) bool {
		return func(l testcloud.Login) bool { return l.Status == status }
	}
	isAdmin := func(l testcloud.Login) bool { return slices.Contains(l.GroupIDs, admins) }
	cases := []struct {
		code, rules, version string
		harm                 func(testcloud.Login) bool
	}{
		{"bad_placeholder", ruleOf(`, {"type": "HTTP_TEAMS", "any_one_of": ["admins"]}`, `{"user": {"name": "{1}"}}`), "", fails(500)},
		{"bad_pattern", ruleOf(`, {"type": "HTTP_TEAMS", "any_one_of": ["*"], "regex": true}`, aUser), "", fails(500)},
		{"groups_without_domain", ruleOf("", aUser+`, {"groups": "admins"}`), "", fails(401)},
		{"unknown_group", ruleOf("", aUser+`, {"group": {"id": "absent"}}`), "", fails(500)},
		{"unknown_group", ruleOf("", aUser+`, {"group": {"name": "admns", "domain": {"name": "Default"}}}`), "", func(l testcloud.Login) bool { return l.Status == 201 && l.GroupIDs == nil }},
		{"unknown_role", ruleOf("", aUser+`, {"projects": [{"name": "lab", "roles": [{"name": "Membre"}]}]}`), "", fails(404)},
		{"unknown_domain", ruleOf("", aUser+`, {"group": {"name": "admins", "domain": {"name": "absent"}}}`), "", fails(404)},
		{"asserts_any_group", ruleOf(teams, anyGroup), "", isAdmin},
		{"asserts_local_user", ruleOf("", `{"user": {"name": "{0}", "type": "local", "domain": {"id": "default"}}}`), "", func(l testcloud.Login) bool { return l.UserID == cloud.AdminID }},
		{"unanchored_pattern", ruleOf(`, {"type": "HTTP_TEAMS", "any_one_of": ["ops"], "regex": true}`, aUser+`, {"group": {"id": "`+admins+`"}}`), "", isAdmin},
		{"missing_domain", ruleOf("", aUser), "2.0", fails(400)},
	}
	var config string
	var want []string
	for i, c := range cases {
		if c.version != "" && testcloud.Release() == 22 {
			continue
		}
		name := fmt.Sprint("m", i)
		config += fmt.Sprintf("resource \"keystone_federation_mapping\" %[1]q {\nname = %[1]q\nrules = %q\nschema_version = %q\n}\n", name, c.rules, cmp.Or(c.version, "1.0"))
		want = append(want, fmt.Sprintf("%s: mapping %q", c.code, name))
		if testcloud.Real {
			cloud.Federate("real-"+name, c.rules, c.version)
			// Keystone makes a user's ID from the domain and this name, so each case has its own.
			user := map[bool]string{true: "admin", false: name}[c.code == "asserts_local_user"]
			if login := cloud.Login("real-"+name, "Uid", user, "Teams", "admins;workshops"); !c.harm(login) {
				t.Errorf("%s did no harm: %+v", c.code, login)
			}
		}
	}
	w := acctest.NewWorkspace(t, "")
	w.Plan(acctest.Provider(cloud.URL)+config).Has(want...).Times("Warning", len(want), len(want))
	w.Plan(acctest.Provider(cloud.URL, `mapping_checks = "off"`) + config).Lacks("Warning")
	w.Configure(acctest.Provider(cloud.URL, `mapping_checks = "error"`) + config)
	w.Fail("plan").Times("Error:", len(want), len(want))
}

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
