package federation_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// harm is a mapping with a finding, and a neighbour without it.
type harm struct {
	code, rules, sound string
	// version is "1.0" unless set, and teams what the login asserts beside its own name.
	version, teams string
	// done reports whether a login shows the harm.
	done func(testcloud.Login) bool
}

// grants returns a user's roles, as "role on project in domain".
func grants(t *testing.T, cloud *testcloud.Cloud, userID string) (all []string) {
	var reply struct {
		Assignments []struct {
			Role  keystone.Named
			Scope struct {
				Project struct {
					Name   string
					Domain keystone.Named
				}
			}
		} `json:"role_assignments"`
	}
	_, body := cloud.Call(http.MethodGet, "role_assignments?include_names=true&user.id="+cmp.Or(userID, "nobody"), "")
	testcloud.OK(t, json.Unmarshal(body, &reply))
	for _, a := range reply.Assignments {
		all = append(all, a.Role.Name+" on "+a.Scope.Project.Name+" in "+a.Scope.Project.Domain.Name)
	}
	return all
}

func harms(t *testing.T, cloud *testcloud.Cloud) []harm {
	admins, staff := cloud.Make("group", `"name": "admins"`), cloud.Make("domain", `"name": "staff"`)
	cloud.Make("group", `"name": "nameservers"`)
	cloud.Make("group", fmt.Sprintf(`"name": "admins", "domain_id": %q`, staff))
	ann := cloud.Make("user", `"name": "ann"`)

	fails := func(status int) func(testcloud.Login) bool {
		return func(l testcloud.Login) bool { return l.Status == status }
	}
	isAdmin := func(l testcloud.Login) bool { return slices.Contains(l.GroupIDs, admins) }
	noGroup := func(l testcloud.Login) bool { return l.Status == http.StatusCreated && l.GroupIDs == nil }
	gets := func(grant string) func(testcloud.Login) bool {
		return func(l testcloud.Login) bool { return slices.Contains(grants(t, cloud, l.UserID), grant) }
	}
	lacks := func(grant string) func(testcloud.Login) bool {
		return func(l testcloud.Login) bool { return l.Status == http.StatusCreated && !gets(grant)(l) }
	}
	accounts := map[string]int{}
	shared := func(l testcloud.Login) bool { accounts[l.UserID]++; return l.UserID != "" && accounts[l.UserID] > 1 }

	// ADMINS is a group's ID, and the domain's place is marked by HERE.
	fill := strings.NewReplacer("ADMINS", admins, "HERE", `"domain": {"id": "default"}`).Replace
	of := func(list, locals string) string { return fill(ruleOf(`, {"type": "HTTP_TEAMS"`+list+`}`, locals)) }
	user := func(list, more string) string { return of(list, aUser+", "+more) }
	project := func(name, role string) string {
		return fmt.Sprintf(`"projects": [{"name": %q, "roles": [{"name": %q}]}]`, name, role)
	}
	two := func(first, second string) string { return first[:len(first)-1] + ", " + second[1:] }
	const (
		groups, byID, byName = `{"groups": "{1}", HERE}`, `{"group": {"id": "ADMINS"}}`, `{"group": {"name": "{1}", HERE}}`
		localAnn             = `{"user": {"name": "{1}", "type": "local", HERE}}`
		onlyAnn              = `, "whitelist": ["ann"]`
		inStaff              = `"domain": {"name": "staff"}`
	)
	lab := user("", "{"+project("lab", "member")+"}")
	return []harm{
		{code: "bad_placeholder", rules: of(`, "any_one_of": ["ops"]`, `{"user": {"name": "{1}"}}`), sound: of(`, "any_one_of": ["ops"]`, aUser), teams: "ops", done: fails(500)},
		{code: "bad_pattern", rules: of(`, "any_one_of": ["*"], "regex": true`, aUser), sound: of(`, "any_one_of": [".*"], "regex": true`, aUser), teams: "ops", done: fails(500)},
		{code: "groups_without_domain", rules: user("", `{"groups": "admins"}`), sound: user("", `{"groups": "admins", HERE}`), teams: "ops", done: fails(401)},
		{code: "unknown_group", rules: user("", `{"group": {"id": "absent"}}`), sound: user("", byID), teams: "ops", done: fails(500)},
		{code: "unknown_group", rules: user("", `{"group": {"name": "admns", HERE}}`), sound: user("", `{"group": {"name": "admins", HERE}}`), teams: "ops", done: noGroup},
		{code: "unknown_role", rules: user("", "{"+project("lab", "Member")+"}"), sound: lab, teams: "ops", done: fails(404)},
		{code: "unknown_domain", rules: user("", `{"groups": "admins", "domain": {"name": "absent"}}`), sound: user("", `{"groups": "admins", `+inStaff+`}`), teams: "ops", done: fails(404)},
		{code: "missing_domain", version: "2.0", rules: of("", aUser), sound: user("", "{HERE}"), teams: "ops", done: fails(400)},
		{code: "missing_domain", version: "2.0", rules: two(user("", "{HERE}"), of("", byID)), sound: two(of("", `{"user": {"name": "{0}", HERE}}`), of("", byID)), teams: "ops", done: fails(400)},
		{code: "missing_domain", rules: of(onlyAnn, `{"user": {"name": "{1}", "type": "local"}}`), sound: of(onlyAnn, localAnn), teams: "ann", done: fails(400)},
		{code: "name_in_groups", rules: user(`, "whitelist": ["admins", "nameservers"]`, groups), sound: user(`, "whitelist": ["admins"]`, groups), teams: "nameservers", done: fails(401)},

		{code: "asserts_any_group", rules: user("", groups), sound: user(`, "whitelist": ["ops"]`, groups), teams: "admins", done: isAdmin},
		{code: "asserts_any_group", rules: user(`, "whitelist": ["^.*-dev$"], "regex": true`, groups), sound: user(`, "whitelist": ["^[a-z]+-dev$"], "regex": true`, groups), teams: "['admins'] #-dev", done: isAdmin},
		{code: "asserts_local_user", rules: of("", localAnn), sound: of(onlyAnn, localAnn), teams: "admin", done: func(l testcloud.Login) bool { return l.UserID == cloud.AdminID }},
		{code: "asserts_any_role", rules: user("", "{"+project("lab", "{1}")+"}"), sound: user(`, "whitelist": ["member"]`, "{"+project("lab", "{1}")+"}"), teams: "admin", done: gets("admin on lab in Default")},
		{code: "asserts_any_project", rules: user("", "{"+project("{1}", "member")+"}"), sound: user("", "{"+project("home of {1}", "member")+"}"), teams: "admin", done: gets("member on admin in Default")},
		{code: "asserts_any_domain", rules: user("", `{"groups": "admins", "domain": {"name": "{1}"}}`), sound: user("", `{"groups": "admins", `+inStaff+`}`), teams: "Default", done: isAdmin},
		{code: "unanchored_pattern", rules: user(`, "any_one_of": ["ops"], "regex": true`, byID), sound: user(`, "any_one_of": ["^ops$"], "regex": true`, byID), teams: "workshops", done: isAdmin},

		{code: "pattern_as_text", rules: user(`, "not_any_of": ["^guest.*"]`, byID), sound: user(`, "not_any_of": ["guest.a@example.org"]`, byID), teams: "guest.a@example.org", done: isAdmin},
		{code: "many_values_one_name", rules: user(`, "whitelist": ["admins", "ops"]`, byName), sound: user(`, "whitelist": ["admins", "ops"]`, groups), teams: "admins;ops", done: noGroup},
		{
			code: "projects_overridden", rules: two(lab, of("", "{"+project("shop", "member")+"}")), sound: two(of("", "{"+project("lab", "member")+"}"), lab),
			teams: "ops", done: lacks("member on lab in Default"),
		},
		{code: "shared_user", rules: of(onlyAnn, `{"user": {"name": "{1}"}}`), sound: of(`, "any_one_of": ["ann"]`, aUser), teams: "bob", done: shared},
		{code: "shared_user", rules: of("", `{"user": {"name": "guest"}}`), sound: of("", `{"user": {"name": "guest-{0}"}}`), teams: "ops", done: shared},
		{
			code: "ignored_for_local_user", rules: of(onlyAnn, localAnn+", "+byID), sound: user(onlyAnn, byID), teams: "ann",
			done: func(l testcloud.Login) bool { return l.UserID == ann && l.GroupIDs == nil },
		},
		{code: "ignored_domain", rules: user("", "{"+project("own", "member")+", "+inStaff+"}"), sound: lab, teams: "ops", done: gets("member on own in Default")},
	}
}

// TestEachFindingIsAHarm requires each code in a plan, and on real Keystone, its harm in a login. Its neighbour has neither.
func TestEachFindingIsAHarm(t *testing.T) {
	cloud := stock(t)
	var harmful, sound string
	var want []string
	for i, c := range harms(t, cloud) {
		if c.version != "" && testcloud.Release() == 22 {
			continue
		}
		name := fmt.Sprint("m", i)
		resource := func(rules string) string {
			return fmt.Sprintf("resource \"keystone_federation_mapping\" %[1]q {\nname = %[1]q\nrules = %q\nschema_version = %q\n}\n", name, rules, cmp.Or(c.version, "1.0"))
		}
		harmful, sound, want = harmful+resource(c.rules), sound+resource(c.sound), append(want, fmt.Sprintf("%s: mapping %q", c.code, name))
		if !testcloud.Real {
			continue
		}
		// Keystone makes a user's ID from the domain and the name, so each login has its own.
		login := func(provider, person string) testcloud.Login {
			return cloud.Login(provider, "Uid", provider+person, "Teams", c.teams)
		}
		cloud.Federate("harmful-"+name, c.rules, c.version)
		cloud.Federate("sound-"+name, c.sound, c.version)
		if !c.done(login("harmful-"+name, "a")) && !c.done(login("harmful-"+name, "b")) {
			t.Errorf("%s did no harm: %+v", want[len(want)-1], login("harmful-"+name, "a"))
		}
		if got := login("sound-"+name, "a"); c.done(got) {
			t.Errorf("the neighbour of %s did harm: %+v", want[len(want)-1], got)
		}
	}
	w := acctest.NewWorkspace(t, "")
	w.Plan(acctest.Provider(cloud.URL, `mapping_checks = "strict"`) + sound).Lacks("Warning")
	w.Plan(acctest.Provider(cloud.URL, `mapping_checks = "off"`) + harmful).Lacks("Warning")
	w.Configure(acctest.Provider(cloud.URL, `mapping_checks = "strict"`) + harmful)
	w.Fail("plan").Has(want...).Times("Error:", len(want), len(want))

	// The level error stops what it always has.
	w.Configure(acctest.Provider(cloud.URL, `mapping_checks = "error"`) + harmful)
	w.Fail("plan").Has("Error: unknown_role", "Error: asserts_any_group", "Warning: asserts_any_role", "Warning: shared_user").Times("Warning:", 11, 11)
}

func TestWhatTheServerWillNotStore(t *testing.T) {
	cloud := stock(t)
	w, strict := acctest.NewWorkspace(t, ""), acctest.Provider(cloud.URL, `mapping_checks = "strict"`)
	misspelt := ruleOf("", `{"usr": {"name": "{0}"}}`)
	w.Configure(strict + mappingOf(misspelt))
	w.Fail("plan").Has("Error: refused", `"local[0].usr" is no key`).Lacks("Cannot check", `"off"`)
	if testcloud.Real {
		status, _ := cloud.Call(http.MethodPut, "OS-FEDERATION/mappings/m", `{"mapping": {"rules": `+misspelt+`}}`)
		testcloud.Equal(t, "Keystone's answer", status, http.StatusBadRequest)
	}

	want := "seems to lack schema version 3.0"
	if testcloud.Release() == 22 {
		want = `needs schema_version = "3.0", and Keystone 29`
	}
	w.Configure(acctest.Provider(cloud.URL) + mappingOf(ruleOf(teams, `{"user": {"name": "{0}"}, "projects_json": "{1}", "domain": {"id": "default"}}`), `schema_version = "3.0"`))
	w.Fail("apply", "-auto-approve").Has("Warning: asserts_any_role", want).Lacks("Try again")
}

// TestTheRecipeForServiceProviders gives Keystone the example's rules, with the attributes as headers bring them.
func TestTheRecipeForServiceProviders(t *testing.T) {
	cloud := stock(t)
	cloud.Make("group", `"name": "visitors"`)
	w := acctest.Example(t, "service-provider", cloud.URL)
	w.Apply().Lacks("Warning")
	if !testcloud.Real {
		return
	}
	rules := w.Attributes("keystone_federation_mapping.home")["rules"]
	cloud.Federate("real", strings.NewReplacer("openstack_user_domain", "HTTP_HOME", "openstack_user", "HTTP_UID",
		"openstack_project_domain", "HTTP_DOMAIN", "openstack_project", "HTTP_PROJECT").Replace(rules), "")
	for from, want := range map[[2]string]int{{"shop", "customers"}: 201, {"blog", "customers"}: 401, {"shop", "staff"}: 401} {
		testcloud.Equal(t, fmt.Sprint("a login from ", from), cloud.Login("real", "Uid", "ann", "Home", "people", "Project", from[0], "Domain", from[1]).Status, want)
	}
}
