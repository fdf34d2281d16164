//go:build keystone

package conformance_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

// prey is the name of a group, a role, a project, a domain and a user that no rule spells out.
const prey = "vvulp"

var (
	// lawTemplates have X and Y for two placeholders.
	lawTemplates = []string{
		"X", "X", "X", "X", "X", "X-dev", "dev-X", "X ", " X", "XY", "X-Y", "X[0]", "X[0]X[1]X[2]X[3]X[4]", "['X']", "['dev', 'dev-X']", `["X"]`, "(X)", "[X]", "#X", "#X\nY", "JX", "X#dev", "X Y",
		`JSON:{{"name": "dev-X", "domain": {{"id": "d"}}}}`, `JSON:{{"name": "X", "domain": {{"id": "Y"}}}}`,
	}
	lawPatterns = []string{
		`^.*-dev$`, `.*-dev$`, `^dev-.*$`, `^dev-.*`, `dev`, `^dev`, `^[a-z]+-dev$`, `^[^ ]+-dev$`, `^[^\[]*-dev$`, `^\S+ #-dev$`, `^\W.*dev$`, `^(dev)?$`, `^(?!staff).*$`,
		`^#dev-.*$`, `(?m)^dev$`, `(?s)^#.*-dev$`, `(?i)^json:.*$`, `^JSON:.*dev.*$`, `^JSON:\{"name": "dev-\w+", "domain": \{"id": "d"\}\}$`, `^dev\Z`, `^(dev|staff)$`, `^.*$`, `ul`, `^[a-z]+$`, `^\w*$`, `-dev$`,
	}
	// lawValues each have P for the prey, as a name and in the ways that might get it past a bound.
	lawValues = []string{
		"P", "P-dev", "dev", "", "dev;P", "#-dev", "P;dev-a;a-dev", "{0}", "{P}", "['P']", "['P'] #-dev", "['P']#-dev", " ['P'] #-dev", `["P"] #`, "(['P']) #-dev", "'P'", "\n['P']",
		"#dev-\r['P']", "#\n['P'] #-dev", "#\ndev\n['P']", `['P', """dev"""]`, "\\\n['P'] #-dev", "a', 'P", `a", "P`, "P', 'a-dev", "dev-a', 'P", "dev', 'P",
		`JSON:{"name": "P", "domain": {"id": "dev"}}`, `JSON:{"name": "dev-a", "domain": {"id": "P"}}`, `SON:{"name": "P", "domain": {"id": "dev"}}`, `a", "name": "P`,
		`JSON:{"name": "P", "domain": {"id": "dev"}};JSON:{"name": "dev", "domain": {"id": "dev"}}`, `['JSON:{"name": "a", "domain": {"id": "P"}}'] #-dev`,
	}
)

func (m ruleMaker) lawRemote(attribute string) mapping.Remote {
	values, pattern := []string{"dev", m.pick("staff", "", "['dev']", "#", "[")}, []string{m.pick(lawPatterns...)}
	if m.IntN(6) == 0 {
		pattern = []string{m.pick("^", "", ".*") + m.pattern(2) + m.pick("-dev$", "$", ".*")} // Without groups, which can take Python hours.
	}
	return []mapping.Remote{
		{Type: attribute}, {Type: attribute, Whitelist: values}, {Type: attribute, Blacklist: values},
		{Type: attribute, Whitelist: pattern, Regex: new(true)}, {Type: attribute, Whitelist: pattern, Regex: new(true)},
	}[m.IntN(5)]
}

// lawRules have one field with placeholders.
func (m ruleMaker) lawRules() mapping.Rules {
	text := new(strings.NewReplacer("X[0]", "{0[0]}", "X[1]", "{0[1]}", "X[2]", "{0[2]}", "X[3]", "{0[3]}", "X[4]", "{0[4]}", "X", "{0}", "Y", "{1}").Replace(m.pick(lawTemplates...)))
	fixed, asserted, local := &mapping.LocalDomain{ID: new("d")}, []*mapping.LocalDomain{{ID: text}, {Name: text}}[m.IntN(2)], new("local")
	projects := func(name, role string, domain *mapping.LocalDomain) []mapping.LocalProject {
		if m.version == mapping.Version1 {
			domain = nil
		}
		return []mapping.LocalProject{{Name: name, Roles: []mapping.LocalRole{{Name: role}}, Domain: domain}}
	}
	locals := []mapping.Local{
		{Groups: text, Domain: fixed}, {Groups: text, Domain: fixed}, {Groups: text}, {GroupIDs: text}, {GroupIDs: text}, {Groups: new("dev"), Domain: asserted},
		{Group: &mapping.LocalGroup{ID: text}}, {Group: &mapping.LocalGroup{Name: text, Domain: fixed}}, {Group: &mapping.LocalGroup{Name: new("dev"), Domain: asserted}},
		{Projects: projects(*text, "dev", fixed)}, {Projects: projects("dev", *text, fixed)}, {Projects: projects("dev", "dev", asserted)},
		{Projects: projects("dev", "dev", nil), Domain: asserted}, {Domain: asserted},
		{User: &mapping.LocalUser{Type: local, Name: text, Domain: fixed}}, {User: &mapping.LocalUser{Type: local, ID: text}},
		{User: &mapping.LocalUser{Type: local, ID: text, Name: new("{1}")}}, {User: &mapping.LocalUser{Name: new("dev"), Domain: asserted}},
	}
	rule := mapping.Rule{Remote: []mapping.Remote{m.lawRemote("a"), m.lawRemote("b")}, Local: []mapping.Local{locals[m.IntN(len(locals))]}}
	if guard := m.lawRemote("a"); m.IntN(3) == 0 && guard.Whitelist != nil {
		rule.Remote = append(rule.Remote, mapping.Remote{Type: "a", AnyOneOf: guard.Whitelist, Regex: guard.Regex})
	}
	return mapping.Rules{rule}
}

// granted returns all the names and IDs that a login gets.
func granted(r mapping.Result) []string {
	all := append(slices.Clone(r.GroupIDs), r.User.Domain.ID, r.User.Domain.Name)
	if r.User.Type == "local" && r.User.Name == "" {
		all = append(all, r.User.ID)
	} else if r.User.Type == "local" {
		all = append(all, r.User.Name)
	}
	for _, g := range r.Groups {
		all = append(all, g.Name, g.Domain.ID, g.Domain.Name)
	}
	for _, p := range r.Projects {
		all = append(append(all, p.Roles...), p.Name, p.Domain.ID, p.Domain.Name)
	}
	return all
}

// TestNoMappingHandsOutMoreThanItsFindingsSay has Keystone's processor hold Check to its law.
func TestNoMappingHandsOutMoreThanItsFindingsSay(t *testing.T) {
	t.Parallel()
	var questions []question
	for seed := range uint64(*ruleCases / 2) {
		m := ruleMaker{generator{Rand: rand.New(rand.NewPCG(seed, 7))}, mapping.Version1}
		if testcloud.Release() > 22 && seed%2 == 0 {
			m.version = mapping.Version2
		}
		rules := m.lawRules()
		for _, value := range lawValues {
			values := func(text string) []string { return []string{strings.ReplaceAll(text, "P", prey)} }
			first, second := values(value), values(m.pick("dev", "", value, m.pick(lawValues...)))
			if m.IntN(8) == 0 {
				first, second = second, first
			}
			questions = append(questions, question{Rules: rules, Assertion: mapping.Assertion{"a": first, "b": second}, Version: m.version})
		}
	}

	outcomes, seen := process(t, questions), map[string]int{}
	for first := 0; first < len(questions); first += len(lawValues) {
		q := questions[first]
		found := slices.ContainsFunc(q.Rules.Check(q.Version), func(f mapping.Finding) bool {
			return strings.HasPrefix(string(f.Code), "asserts_") || f.Code == mapping.Unchecked
		})
		caught := slices.IndexFunc(outcomes[first:first+len(lawValues)], func(o outcome) bool { return slices.Contains(granted(o.Result), prey) })
		if seen[fmt.Sprint("finding ", found, ", prey ", caught >= 0)]++; caught >= 0 && !found && seen["finding false, prey true"] <= 5 {
			t.Errorf("no finding under %s, yet %q gets %+v from\n%s", q.Version, questions[first+caught].Assertion, outcomes[first+caught].Result, q.Rules)
		}
	}
	t.Logf("%d assertions: %v", len(questions), seen)
	if cases := *ruleCases / 2; seen["finding false, prey false"] < cases/3 || seen["finding true, prey true"] < cases/8 {
		t.Errorf("the cases are too one-sided to show much: %v", seen)
	}
}
