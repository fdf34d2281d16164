package mapping_test

import (
	"encoding/json"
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
		{rule(plain, `{"project": "{0}"}`), "no key of schema versions", true},
		{rule(plain, strings.Repeat("[", 20)+strings.Repeat("]", 20)), "16 levels", true},
		{rule(plain, strings.Repeat(" ", 1<<20)), "1 MiB", true},
	} {
		_, err := mapping.Parse(c.text)
		if stored := strings.Contains(c.text, "[true]") || strings.Contains(fmt.Sprint(err), "limit"); errors.Is(err, mapping.ErrRefused) != (c.unsupported && !stored) {
			t.Errorf("%.80s: whether Keystone refuses it is wrong: %v", c.text, err)
		}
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

func TestProjectsFromJSON(t *testing.T) {
	const lab = `[{"name": "lab", "roles": [{"name": "member"}]}, {"name": "own", "roles": [], "domain": {"name": "E"}}]`
	rules := parse(t, rule(`{"type": "a"}`, `{"projects": [{"name": "all", "roles": []}], "projects_json": "{0}", "domain": {"id": "d"}}`))
	for asserted, want := range map[string]string{
		lab: "[{all [] {d }} {lab [member] {d }} {own [] { E}}] <nil>", "[]": "[{all [] {d }}] <nil>",
		`[{"name": "lab"}]`: "not a JSON list", `[{"Name": "lab", "roles": []}]`: "not a JSON list", "null": "not a JSON list", "[];[]": "several values",
	} {
		if login, err := rules.Evaluate(mapping.Assertion{"a": {asserted}}, mapping.Version3); !strings.Contains(fmt.Sprintln(login.Projects, err), want) {
			t.Errorf("%s: got %v and %v, want %s", asserted, login.Projects, err, want)
		}
	}
	if _, err := rules.Evaluate(nil, mapping.Version2); !strings.Contains(fmt.Sprint(err), "needs schema version 3.0") {
		t.Errorf("under 2.0: got %v", err)
	}

	trusting := func(value string) keystone.IssuingPolicy {
		return keystone.IssuingPolicy{Attributes: map[string][]string{"a": {value}}}
	}
	if _, err := rules.Restrict(trusting("lab")); !strings.Contains(fmt.Sprint(err), "cannot look inside") {
		t.Errorf("trusting a project's name: got %v", err)
	}
	if restricted, err := rules.Restrict(trusting(lab)); err != nil || restricted.Check(mapping.Version3) != nil {
		t.Errorf("trusting a whole value: got %v and %v", restricted.Check(mapping.Version3), err)
	}
}

// FuzzRules requires that rules survive printing, and that a trusted value is text.
func FuzzRules(f *testing.F) {
	f.Add(anyGroup, "a.*\\Z\n")
	f.Add(rule(`{"type": "groups", "whitelist": ["(?i)^[\\w-]{1,3}(?<!x)$"], "regex": true}`, `{"group_ids": "{0[0]}", "projects": [{"name": "{}", "roles": []}]}`), "['é', \"'\"]")
	f.Add(`[{}, {"remote": [{"any_one_of": [], "regex": true}], "local": [{"group": {}, "user": {"type": "local"}, "projects": [{}], "projects_json": "7", "domain": {}}]}]`, "")
	f.Add(rule(`{"type": "groups"}`, `{"projects_json": "{0}"}`), `[{"name": "a", "roles": []}]`)
	f.Fuzz(func(t *testing.T, text, value string) {
		// No function may panic on rules that have not passed Parse.
		var loose mapping.Rules
		_ = json.Unmarshal([]byte(text), &loose)
		for _, version := range []mapping.SchemaVersion{mapping.Version1, mapping.Version3, "9"} {
			loose.Check(version)
			loose.References(version)
			_, _ = loose.Evaluate(mapping.Assertion{"groups": {value}}, version)
		}
		_, _ = loose.Restrict(keystone.IssuingPolicy{Attributes: map[string][]string{"groups": {value}}})

		rules, err := mapping.Parse(text)
		if err != nil || !utf8.ValidString(value) || strings.Contains(value, ";") {
			return
		}
		if again := parse(t, rules.String()); !reflect.DeepEqual(again, rules) {
			t.Fatalf("%s became %s", text, again)
		}
		restricted, err := rules.Restrict(keystone.IssuingPolicy{Attributes: map[string][]string{"email": nil, "groups": {value}}})
		if err != nil {
			return
		}
		want, wantErr := rules.Evaluate(mapping.Assertion{"email": {"e"}, "groups": {value}}, mapping.Version3)
		got, gotErr := restricted.Evaluate(mapping.Assertion{"email": {"e"}, "groups": {value + "\n", value, "x" + value}, "other": {value}}, mapping.Version3)
		if !errors.Is(errors.Join(wantErr, gotErr), mapping.ErrUnsupported) && (!reflect.DeepEqual(got, want) || (gotErr == nil) != (wantErr == nil)) {
			t.Fatalf("got %+v and %v, want %+v and %v", got, gotErr, want, wantErr)
		}
	})
}
