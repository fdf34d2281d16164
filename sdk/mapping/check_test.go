package mapping_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

const (
	plain  = `{"type": "a"}`
	domain = `"domain": {"id": "d"}`
	groups = `{"groups": "{0}", ` + domain + `}`
	group  = `{"group": {"name": "{0}", ` + domain + `}}`
)

func listing(kind string, values ...string) string {
	return fmt.Sprintf(`{"type": "a", %q: %s}`, kind, strings.ReplaceAll(fmt.Sprintf("%q", values), `" "`, `", "`))
}

func patterns(kind string, sources ...string) string {
	return strings.TrimSuffix(listing(kind, sources...), "}") + `, "regex": true}`
}

func project(name, role string) string {
	return fmt.Sprintf(`{"projects": [{"name": %q, "roles": [{"name": %q}]}]}`, name, role)
}

func codes(t *testing.T, rules mapping.Rules, version mapping.SchemaVersion) string {
	var all []string
	for _, finding := range rules.Check(version) {
		if all = append(all, string(finding.Code)); !strings.HasPrefix(finding.Message, fmt.Sprintf("Rule %d: ", finding.Rule)) {
			t.Errorf("%q does not name its rule", finding.Message)
		}
	}
	return strings.Join(all, " ")
}

func TestCheckOfOneRule(t *testing.T) {
	localUser := func(fields string) string { return `{"user": {"type": "local", ` + fields + `}}` }
	for _, c := range []struct{ remotes, locals, want string }{
		{plain, `{"user": {"name": "{0} {{x}}"}}`, ""},
		{listing("any_one_of", "x"), `{"user": {"name": "{0}"}}`, "bad_placeholder"},
		{plain, project("a", "{role}"), "bad_placeholder"},
		{plain, `{"user": {"name": "{0!r}"}}`, "unchecked"},
		{patterns("not_any_of", "*a"), "", "bad_pattern"},
		{patterns("any_one_of", `^(a)\1$`), "", "unchecked"},
		{patterns("any_one_of", "staff"), "", "unanchored_pattern"},
		{patterns("whitelist", "^a|b$"), "", "unanchored_pattern"},
		{patterns("any_one_of", `^.*@example\.org`), "", "unanchored_pattern"},
		{patterns("any_one_of", `.*@example\.org$`), "", ""},
		{patterns("whitelist", `(?i)(^a$|^b-.*)`), "", ""},
		{patterns("blacklist", "admin"), "", ""},
		{listing("whitelist", "x"), `{"groups": "{0}"}`, "groups_without_domain"},
		{plain, `{"projects": [{"name": "a", "roles": [], ` + domain + `}]}`, "refused"},

		{`{"type": "openstack_groups"}`, `{"groups": "{0}"}`, "asserts_any_group"},
		{plain + "," + listing("any_one_of", "x"), groups, "asserts_any_group"},
		{plain + "," + listing("any_one_of", "x"), group, ""},
		{plain + "," + listing("any_one_of", "x"), `{"group": {"id": "{0[0]}"}}`, "asserts_any_group"},
		{listing("blacklist", "admins"), `{"group_ids": "{0}"}`, "asserts_any_group"},
		{patterns("whitelist", ".*"), groups, "asserts_any_group"},
		{patterns("whitelist", "^(?!admins$).*$"), group, "asserts_any_group"},
		{patterns("whitelist", "^[0-9a-f]{32}$"), `{"group_ids": "{0}"}`, "asserts_any_group"},
		{patterns("whitelist", "dmi"), group, "unanchored_pattern asserts_any_group"},
		{patterns("whitelist", "^.*-dev$"), groups, "asserts_any_group"},
		{patterns("whitelist", "^.*-dev$"), group, ""},
		{patterns("whitelist", "^dev-.*$", `^[\w .-]+-dev$`, "^Java-.*", `^[A-Z]+-.*$`), groups, ""},
		{patterns("whitelist", "^#team-.*$"), groups, "asserts_any_group"}, // A carriage return ends the comment.
		{patterns("whitelist", `^JSON:.*"staff".*$`), groups, "asserts_any_group"},
		{patterns("whitelist", `^JSON:\{"name": "dev-\w+", "domain": \{"id": "d"\}\}$`), groups, ""},
		{plain, `{"group": {"name": "{0}-group", ` + domain + `}}`, ""},
		{plain, `{"groups": "{0}-group", ` + domain + `}`, "asserts_any_group"},
		{plain, `{"groups": "team-{0}", ` + domain + `}`, ""},
		{plain, `{"groups": "['team-{0}']", ` + domain + `}`, "asserts_any_group"},
		{patterns("whitelist", "^[a-z]+$"), `{"groups": "{0}#dev", ` + domain + `}`, "asserts_any_group"},
		{patterns("whitelist", "^[a-z]+$"), `{"groups": "{0}-dev", ` + domain + `}`, ""},
		{patterns("whitelist", "^[a-z]+$"), `{"groups": "JSON:{{\"name\": \"{0}\", \"domain\": {{\"id\": \"d\"}}}}"}`, "asserts_any_group"},
		{patterns("whitelist", "^dev-"), groups, "unanchored_pattern"},
		{listing("not_any_of", "@example.org$"), "", "pattern_as_text"},
		{`{"type": "SSL_CLIENT_S_DN", "any_one_of": ["CN=nova"]}`, `{"user": {"name": "nova"}}`, ""},
		{plain, project("lab", "{0}"), "asserts_any_role"},
		{listing("whitelist", "member", "reader"), project("lab", "{0}"), ""},
		{plain, project("{0}", "member"), "asserts_any_project"},
		{plain, project("{0} ", "member"), "asserts_any_project"},
		{plain, project("home of {0}", "member"), ""},
		{plain, `{"user": {"name": "{0}", "domain": {"name": "{0}"}}}`, "asserts_any_domain"},
		{plain, `{"groups": "staff", "domain": {"id": "{0}"}}`, "asserts_any_domain"},
		{plain, `{"user": {"name": "{0}"}, "domain": {"id": "{0}"}}`, ""},
		{plain, localUser(`"name": "{0}", ` + domain), "asserts_local_user"},
		{plain, localUser(`"id": "{0}"`), "asserts_local_user"},
		{plain, localUser(`"id": "{0}", "name": "{0}@college", ` + domain), ""},
		{listing("whitelist", "ann"), localUser(`"name": "{0}", ` + domain), ""},
		{plain, localUser(`"name": "{0}@college"`), "missing_domain"},

		{listing("not_any_of", `.*@example\.org`), "", "pattern_as_text"},
		{listing("whitelist", "staff", "^dev"), "", "pattern_as_text"},
		{listing("any_one_of", "a.b@example.org", "urn:mace:a.b:c#d.e", `CORP\dev`, "host$", "auth0|7", "[dev] x", "Ops (old)", "*.example.org"), "", ""},
		{listing("whitelist", "x", "y"), group, "many_values_one_name"},
		{listing("blacklist", "x"), `{"user": {"name": "{0}"}}`, "many_values_one_name"},
		{listing("whitelist", "x", "y"), project("{0}", "member"), "many_values_one_name"},
		{listing("whitelist", "x", "y"), groups, ""},
		{plain, project("a", "member") + "," + project("b", "member"), "projects_overridden"},
		{listing("any_one_of", "staff"), `{"user": {"name": "guest"}}`, "shared_user"},
		{`{"type": "email", "any_one_of": ["ann@example.org"]}`, `{"user": {"name": "ann"}}`, ""},
		{plain, `{"user": {"name": "guest", "id": "{0}"}}`, ""},
		{`{"type": "HTTP_OIDC_ISS"}`, `{"user": {"name": "{0}"}}`, "shared_user"},
		{`{"type": "OIDC_CLAIM_aud"}, {"type": "Shib-Identity-Provider"}`, `{"user": {"name": "{0}@{1}"}}`, "shared_user"},
		{`{"type": "HTTP_OIDC_ISS"}, {"type": "sub"}`, `{"user": {"name": "{1}@{0}"}}`, ""},
		{`{"type": "HTTP_OIDC_ISS"}, {"type": "email", "any_one_of": ["ann@example.org"]}`, `{"user": {"name": "{0}"}}`, ""},
		{`{"type": "SSL_CLIENT_I_DN_CN"}, {"type": "azp"}, {"type": "openstack_user_domain"}`, `{"user": {"name": "{0}{1}{2}"}}`, "shared_user"},
		{`{"type": "employeeNumber"}, {"type": "employeeNumber", "any_one_of": ["7"]}`, `{"user": {"name": "{0}"}}`, ""},
		{`{"type": "swiss"}`, `{"user": {"name": "{0}"}}`, ""},
		{plain + "," + listing("any_one_of", "staff"), `{"user": {"name": "{0}"}}`, "shared_user"},
		{plain + "," + listing("any_one_of", "ann", "bob"), `{"user": {"name": "{0}"}}`, ""},
		{`{"type": "uid"}, {"type": "uid", "any_one_of": ["ann"]}`, `{"user": {"name": "{0}"}}`, ""},
		{patterns("whitelist", "^.*@a$"), `{"user": {"name": "{0}"}}`, "shared_user"},
		{plain + "," + patterns("any_one_of", "^.*@a$"), `{"user": {"name": "{0}"}}`, ""},
		{`{"type": "openstack_groups", "whitelist": ["staff"]}`, `{"groups": "{0}"}`, "groups_without_domain"},
		{plain, localUser(`"name": "x-{0}", `+domain) + `, {"group": {"id": "g"}}`, "ignored_for_local_user"},
		{listing("whitelist", "staff", "nameservers"), groups, "name_in_groups"},
		{listing("whitelist", "nameservers"), group, ""},
		{plain, `{` + domain + `},` + project("a", "member"), "ignored_domain"},
		{plain, `{"groups": "staff", ` + domain + `},` + project("a", "member"), ""},
	} {
		if got := codes(t, parse(t, rule(c.remotes, c.locals)), mapping.Version1); got != c.want {
			t.Errorf("%s giving %s: got %q, want %q", c.remotes, c.locals, got, c.want)
		}
	}
}

func TestCheckOfRulesTogether(t *testing.T) {
	both := func(all ...string) string { return strings.ReplaceAll(strings.Join(all, ""), "}][{", "},{") }
	staff, dev, user := listing("any_one_of", "staff"), listing("any_one_of", "dev"), `{"user": {"name": "{0}"}, `+domain+`}`
	a, b := project("a", "member"), project("b", "member")
	ab := `{"projects": [{"name": "a", "roles": [{"name": "member"}]}, {"name": "b", "roles": [{"name": "member"}]}]}`
	for _, c := range []struct {
		version     mapping.SchemaVersion
		rules, want string
	}{
		{"1.0", both(rule(staff, a), rule(dev, b)), "projects_overridden"},
		{"1.0", both(rule(staff, a), rule(dev, ab)), ""},
		{"1.0", both(rule(staff, a), rule(dev, b), rule(staff+","+dev, ab)), ""},
		{"1.0", both(rule(staff, a), rule(dev+","+listing("not_any_of", "staff"), b)), ""},
		{"1.0", strings.ReplaceAll(both(rule(staff, a), rule(dev, b)), `"type": "a"`, `"type": "mail"`), ""},
		{"1.0", both(rule(plain, `{"user": {"type": "local", "id": "x{0}"}}`), rule(dev, `{"group": {"id": "g"}}`)), "ignored_for_local_user"},
		{"2.0", rule(plain, `{"user": {"name": "{0}"}}`), "missing_domain"},
		{"2.0", both(rule(plain, user), rule(dev, `{"group": {"id": "g"}}`)), "missing_domain"},
		{"2.0", both(rule(plain, user), rule(dev, `{"group": {"id": "g"}, `+domain+`}`)), ""},
		{"2.0", both(rule(plain, user), rule(dev, `{"group": {"id": "g"}}`), rule(plain, `{`+domain+`}`)), ""},
		{"2.0", both(rule(plain, user), rule(plain, `{"domain": {"name": "{0}"}}`)), "asserts_any_domain"},
		{"2.0", both(rule(`{"type": "uid"},`+staff, user), rule(`{"type": "uid"},`+dev, `{"user": {"name": "{0}", `+domain+`}}`)), ""},
		{"1.0", strings.ReplaceAll(both(rule(patterns("any_one_of", "^.*@a$"), a), rule(patterns("any_one_of", "^.*@b$"), b)), `"type": "a"`, `"type": "mail"`), ""},
		{"3.0", rule(patterns("whitelist", `^\[\{"name":"\w+","roles":\[\]\}\]$`), `{"projects_json": "{0}"}`), "asserts_any_project asserts_any_role asserts_any_domain"},
		{"2.0", rule(plain, `{"projects_json": "{0}"}`), "refused asserts_any_project asserts_any_role asserts_any_domain"},
		{"3.0", rule(plain, `{"projects_json": "{0}"}`), "asserts_any_project asserts_any_role asserts_any_domain"},
		{"3.0", rule(plain, `{"projects_json": "{1}"}`), "bad_placeholder"},
		{"4.0", rule(plain, user), "unchecked"},
	} {
		if got := codes(t, parse(t, c.rules), c.version); got != c.want {
			t.Errorf("%s under %s: got %q, want %q", c.rules, c.version, got, c.want)
		}
	}
}

func TestMessagesGiveTheTrueReach(t *testing.T) {
	for locals, want := range map[string]string{
		`{"user": {"type": "local", "name": "{0}", "domain": {"name": "Staff"}}}`: `as any user of domain "Staff".`,
		`{"user": {"type": "local", "id": "{0}"}}`:                                "admin included",
		group: `any group of domain "d".`, groups: "any group of any domain",
		project("{0}", "member"): "any project of the identity provider's domain",
	} {
		if got := parse(t, rule(plain, locals)).Check(mapping.Version1)[0].Message; !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", locals, got, want)
		}
	}
}

func TestARestrictedMappingIsQuiet(t *testing.T) {
	rules := parse(t, rule(plain, `{"user": {"name": "{0}", "domain": {"name": "{0}"}}},`+groups+","+group+","+project("{0}", "{0}")))
	restricted, err := rules.Restrict(keystone.IssuingPolicy{Attributes: map[string][]string{"a": {"staff", "[dev] x", "a.b"}}})
	if got := codes(t, restricted, mapping.Version1); err != nil || got != "" {
		t.Errorf("got %q and %v", got, err)
	}
}

// BenchmarkCheck has 1,000 rules with a project each, and a last one that repeats them all.
func BenchmarkCheck(b *testing.B) {
	var rules mapping.Rules
	last := mapping.Rule{Remote: []mapping.Remote{{Type: "a"}}, Local: []mapping.Local{{}}}
	for i := range 1000 {
		one := parse(b, rule(listing("any_one_of", fmt.Sprint(i)), project(fmt.Sprint(i), "member")))[0]
		rules, last.Local[0].Projects = append(rules, one), append(last.Local[0].Projects, one.Local[0].Projects...)
	}
	rules = append(rules, last)
	for b.Loop() {
		if findings := rules.Check(mapping.Version1); findings != nil {
			b.Fatal(findings[0])
		}
	}
}
