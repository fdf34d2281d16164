package mapping_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

func parse(t testing.TB, text string) mapping.Rules {
	t.Helper()
	rules, err := mapping.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return rules
}

func rule(remotes, locals string) string {
	return `[{"remote": [` + remotes + `], "local": [` + locals + `]}]`
}

const anyGroup = `[{"remote": [{"type": "email"}, {"type": "groups"}],
	"local": [{"user": {"name": "{0}"}}, {"groups": "{1}", "domain": {"id": "default"}}]}]`

func Example() {
	rules, _ := mapping.Parse(anyGroup)
	fmt.Println(rules.Check(mapping.Version1)[0].Code)

	restricted, _ := rules.Restrict(keystone.IssuingPolicy{Attributes: map[string][]string{"email": nil, "groups": {"staff", "students"}}})
	for _, those := range []mapping.Rules{rules, restricted} {
		login, _ := those.Evaluate(mapping.Assertion{"email": {"ann@example.org"}, "groups": {"staff", "admins"}}, mapping.Version1)
		fmt.Println(login.User.Name, login.Groups)
	}
	// Output:
	// asserts_any_group
	// ann@example.org [{admins {default }} {staff {default }}]
	// ann@example.org [{staff {default }}]
}

func TestParseRefusals(t *testing.T) {
	const plain = `{"type": "a"}`
	for _, c := range []struct {
		text, want  string
		unsupported bool
	}{
		{"[\n  {\"é\": 1,}\n]", "line 2, column 11", false},
		{"", "line 1, column 1", false},
		{`{"mapping": {"rules": []}}`, ")).mapping.rules)", false},
		{`[{"Local": [], "remote": [{}]}]`, "rule 1 needs", false},
		{rule(`{"type": "a", "Whitelist": []}`, ""), `"remote[0].Whitelist" is no key`, true},
		{rule(`{"type": "a", "whitelist": null}`, ""), "must not be null", true},
		{rule(`{"type": "a", "any_one_of": [true]}`, ""), "wrong type", true},
		{rule(`{"type": "a", "whitelist": [], "blacklist": []}`, ""), "may have one of", true},
		{rule(`{}`, ""), `needs "type"`, true},
		{rule(plain, `{"group": {"name": "a"}}`), "a name and a domain", true},
		{rule(plain, `{"projects_json": "{0}"}`), "no key of schema versions", true},
		{rule(plain, strings.Repeat("[", 20)+strings.Repeat("]", 20)), "16 levels", true},
		{rule(plain, strings.Repeat(" ", 1<<20)), "1 MiB", true},
	} {
		_, err := mapping.Parse(c.text)
		if !strings.Contains(fmt.Sprint(err), c.want) || errors.Is(err, mapping.ErrUnsupported) != c.unsupported {
			t.Errorf("%.80s: got %v, want %q and unsupported %t", c.text, err, c.want, c.unsupported)
		}
	}
}

func search(t testing.TB, pattern, value string) string {
	rules := mapping.Rules{{Local: []mapping.Local{{}}, Remote: []mapping.Remote{{Type: "a", AnyOneOf: []string{pattern}, Regex: new(true)}}}}
	switch result, err := parse(t, rules.String()).Evaluate(mapping.Assertion{"a": {value}}, ""); {
	case errors.Is(err, mapping.ErrUnsupported):
		return "unsupported"
	case err != nil:
		return "refused"
	default:
		return fmt.Sprint(result.Matched)
	}
}

// These are where Python differs from other dialects.
func TestPatternsArePythons(t *testing.T) {
	for _, c := range [][3]string{
		{`^a$`, "a\n", "true"}, {`^a\Z`, "a\n", "false"}, {`a{,2}b`, "b", "true"}, {`^a{}$`, "a{}", "true"}, {`^[]a]$`, "]", "true"},
		{`^[[:alpha:]]$`, "a]", "true"}, {`^[a-z-[e]]$`, "e]", "true"}, {`^\w$`, "²", "true"}, {`\w`, "\u0301", "false"}, {`\s`, "\x1c", "true"},
		{`(?i)admin`, "ADMıN", "true"}, {`(?P<n>a)(?<!b)`, "a", "true"}, {`\B`, "", "false"}, {`(?x) a b # c`, "ab", "true"}, {`[^\W\d]`, "7", "false"},
		{`\p{L}`, "a", "refused"}, {`(?<n>a)`, "a", "refused"}, {`\z`, "", "refused"}, {`(?<=a+)b`, "ab", "refused"}, {`a(?i)`, "a", "refused"}, {`*`, "", "refused"},
		{`(a)\1`, "aa", "unsupported"}, {`a++`, "a", "unsupported"}, {strings.Repeat("(", 60) + strings.Repeat(")", 60), "", "unsupported"},
		{`^(a|aa)+(?=b)`, strings.Repeat("a", 80), "unsupported"},
	} {
		if got := search(t, c[0], c[1]); got != c[2] {
			t.Errorf("%s in %q: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestCheck(t *testing.T) {
	const plain, domain = `{"type": "a"}`, `"domain": {"id": "d"}`
	patterns := func(kind, pattern string) string {
		return fmt.Sprintf(`{"type": "a", %q: [%q], "regex": true}`, kind, pattern)
	}
	for _, c := range []struct{ remotes, locals, want string }{
		{plain, `{"user": {"name": "{0} {{x}}"}}`, ""},
		{`{"type": "a", "any_one_of": ["x"]}`, `{"user": {"name": "{0}"}}`, "bad_placeholder"},
		{plain, `{"projects": [{"name": "a", "roles": [{"name": "{role}"}]}]}`, "bad_placeholder"},
		{plain, `{"user": {"name": "{0!r}"}}`, "unchecked"},
		{patterns("not_any_of", "*a"), "", "bad_pattern"},
		{`{"type": "a", "any_one_of": ["*a"]}`, "", ""},
		{patterns("any_one_of", `^(a)\1$`), "", "unchecked"},
		{patterns("any_one_of", "staff"), "", "unanchored_pattern"},
		{patterns("whitelist", "^a|b$"), "", "unanchored_pattern"},
		{patterns("any_one_of", `^.*@example\.org`), "", "unanchored_pattern"},
		{patterns("any_one_of", `.*@example\.org$`), "", ""},
		{patterns("whitelist", `(?i)(^a$|^b-.*)`), "", ""},
		{patterns("blacklist", "admin"), "", ""},
		{`{"type": "a", "whitelist": ["x"]}`, `{"groups": "{0}"}`, "groups_without_domain"},
		{`{"type": "openstack_groups"}`, `{"groups": "{0}"}`, "asserts_any_group"},
		{plain + `, {"type": "a", "any_one_of": ["x"]}`, `{"groups": "{0}", ` + domain + `}`, "asserts_any_group"},
		{plain + `, {"type": "a", "any_one_of": ["x"]}`, `{"group": {"name": "{0}", ` + domain + `}}`, ""},
		{`{"type": "a", "blacklist": ["admins"]}`, `{"group_ids": "{0}"}`, "asserts_any_group"},
		{patterns("whitelist", ".*"), `{"groups": "{0}", ` + domain + `}`, "asserts_any_group"},
		{plain, `{"user": {"name": "{0}", "type": "local"}}`, "asserts_local_user"},
		{plain, `{"user": {"name": "{0}@college", "type": "local"}}`, ""},
		{`{"type": "a", "whitelist": ["ann"]}`, `{"user": {"name": "{0}", "type": "local"}}`, ""},
	} {
		var codes []string
		for _, finding := range parse(t, rule(c.remotes, c.locals)).Check(mapping.Version1) {
			if codes = append(codes, string(finding.Code)); !strings.HasPrefix(finding.Message, "Rule 1: ") {
				t.Errorf("%q does not name its rule", finding.Message)
			}
		}
		if got := strings.Join(codes, " "); got != c.want {
			t.Errorf("%s giving %s: got %q, want %q", c.remotes, c.locals, got, c.want)
		}
	}
}

func TestReferencesAreWhatNoAssertionChanges(t *testing.T) {
	rules := parse(t, rule(`{"type": "a"}`, `{"group": {"id": "g1"}, "groups": "['a', 'b']", "domain": {"name": "D"}}, {"groups": "{0}", "domain": {"id": "e"}},
		{"group": {"name": "c", "domain": {"name": "{0}"}}, "projects": [{"name": "{0}", "roles": [{"name": "r"}, {"name": "{0}"}]}], "domain": {"id": "unused"}}`))
	const want = "[{unknown_group 1 g1  { }} {unknown_group 1  a { D}} {unknown_group 1  b { D}} {unknown_domain 1  D { }} {unknown_domain 1 e  { }} {unknown_role 1  r { }}]"
	if got := fmt.Sprint(rules.References(mapping.Version1)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestRestrictRefusesWhatItCannotKeepExact(t *testing.T) {
	for want, remote := range map[string]string{
		"leaves no rule":           `{"type": "other"}`,
		"the rules read":           `{"type": "a", "any_one_of": ["y"]}`,
		"does not compile":         `{"type": "other", "any_one_of": ["("], "regex": true}`,
		"cannot be evaluated here": `{"type": "a", "blacklist": ["(x)\\1"], "regex": true}`,
	} {
		if _, err := parse(t, rule(remote, "")).Restrict(keystone.IssuingPolicy{Attributes: map[string][]string{"a": {"x"}}}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", remote, err, want)
		}
	}
}

// FuzzRules requires that rules survive printing, and that a trusted value is text.
func FuzzRules(f *testing.F) {
	f.Add(anyGroup, "a.*\\Z\n")
	f.Add(rule(`{"type": "groups", "whitelist": ["(?i)^[\\w-]{1,3}(?<!x)$"], "regex": true}`, `{"group_ids": "{0[0]}", "projects": [{"name": "{}", "roles": []}]}`), "['é', \"'\"]")
	f.Fuzz(func(t *testing.T, text, value string) {
		rules, err := mapping.Parse(text)
		if err != nil || !utf8.ValidString(value) || strings.Contains(value, ";") {
			return
		}
		if again := parse(t, rules.String()); !reflect.DeepEqual(again, rules) {
			t.Fatalf("%s became %s", text, again)
		}
		rules.Check(mapping.Version2)
		rules.References(mapping.Version2)
		restricted, err := rules.Restrict(keystone.IssuingPolicy{Attributes: map[string][]string{"email": nil, "groups": {value}}})
		if err != nil {
			return
		}
		want, wantErr := rules.Evaluate(mapping.Assertion{"email": {"e"}, "groups": {value}}, mapping.Version2)
		got, gotErr := restricted.Evaluate(mapping.Assertion{"email": {"e"}, "groups": {value + "\n", value, "x" + value}, "other": {value}}, mapping.Version2)
		if !errors.Is(errors.Join(wantErr, gotErr), mapping.ErrUnsupported) && (!reflect.DeepEqual(got, want) || (gotErr == nil) != (wantErr == nil)) {
			t.Fatalf("got %+v and %v, want %+v and %v", got, gotErr, want, wantErr)
		}
	})
}
