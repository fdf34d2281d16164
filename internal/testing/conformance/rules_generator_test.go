//go:build keystone

package conformance_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

// ruleMaker makes random rules, assertions and policies, over few enough values that they meet.
type ruleMaker struct {
	generator
	version mapping.SchemaVersion
}

var (
	attributeNames = []string{"a", "b", "c"}
	usualValues    = []string{"staff", "admins", "Staff", "ab", "a.b"}
	oddValues      = []string{
		"", " ", "staff\n", "a\nb", "ſtaﬀ", "İı", "K", "é", "e\u0301", "٣", "²", "\x1c", "\u00a0", "😀", "a+", "(", "^a$", `\`, `\Z`, "{0}", "it's", `"'`, "7", "a_b-c",
		"name", "\name", "domain name", "['admins']", `["a", 'b',]`, "[x]", "[]", "[1]", `JSON:{"name": "g", "domain": {"name": "D"}}`, "a;b", "{{}}",
	}
	patternAtoms = []string{
		"a", "b", "s", "taff", "S", "k", "i", "é", ".", `\.`, `\w`, `\W`, `\d`, `\D`, `\s`, `\S`, `\n`, `\x61`, `\141`, `\u00e9`, " ", "-", "]", "}", "{",
		"[a-f]", "[^a]", `[\w.]`, `[^\W\d]`, `[\S\n]`, "[]a]", "[a-]", "[R-T]", `[^\x00-\x7f]`, `[\b\-]`,
	}
	patternAnchors = []string{"^", "$", `\A`, `\Z`, `\b`, `\B`}
	// patternScraps make patterns that are mostly wrong.
	patternScraps = slices.Concat(patternAtoms, patternAnchors, strings.Fields(
		`( ( ) ) [ ] [^ | * + ? {2} {,1} {2,1} {,} \ \8 \0 \400 \z \e \p \x6 # (? (?: (?= (?! (?<= (?<! (?P<n> (?<n> (?# (?i) (?x) (?L) (?-i: (?i-i: (?s-m:`))
)

func (m ruleMaker) value() string { return m.mostly(m.pick(usualValues...), oddValues...) }

func (m ruleMaker) several(most int, one func() string) []string {
	all := []string{}
	for range m.IntN(most + 1) {
		all = append(all, one())
	}
	return all
}

func (m ruleMaker) pattern(depth int) string {
	return strings.Join(m.several(3, func() string {
		switch kind := m.IntN(10); {
		case kind < 2:
			return m.pick(patternAnchors...)
		case kind < 4 && depth < 2:
			return m.pick("(", "(?:", "(?=", "(?!", "(?i:", "(?s:", "(?m:") + m.pattern(depth+1) + m.pick("", "|"+m.pattern(depth+1)) + ")" + m.pick("", "", "?", "*", "{2}")
		case kind == 4:
			return m.pick("(?<=", "(?<!") + m.pick(patternAtoms...) + ")"
		}
		return m.pick(patternAtoms...) + m.pick("", "", "", "*", "+", "?", "*?", "{1,2}", "{,2}")
	}), "")
}

func (m ruleMaker) remote() mapping.Remote {
	remote, list := mapping.Remote{Type: m.pick(attributeNames...)}, m.several(3, m.value)
	kind := m.IntN(7)
	if kind < 4 && m.IntN(2) == 0 {
		remote.Regex = new(true)
		list = m.several(2, func() string { return m.mostly("", "(?i)", "(?m)", "(?s)") + m.pattern(0) })
		// A bad pattern stands alone: after one that matches, Keystone 22 compiles it and 27 does not.
		if m.IntN(5) == 0 {
			list = []string{strings.Join(m.several(5, func() string { return m.pick(patternScraps...) }), "")}
		}
	}
	if kind < 4 {
		*[]*[]string{&remote.AnyOneOf, &remote.NotAnyOf, &remote.Whitelist, &remote.Blacklist}[kind] = list
	}
	return remote
}

// text has placeholders for the values that there are, and now and then one that is wrong.
func (m ruleMaker) text(values int) *string {
	if m.IntN(50) == 0 {
		return new(m.pick("{3}", "{", "a}", "{x}", "{}{0}", "{0[1]}", "{}", "{00}"))
	}
	if values == 0 || m.IntN(3) == 0 {
		return new(m.mostly(m.pick(usualValues...), "", "{{0}}", "['a', 'b']"))
	}
	return new(fmt.Sprintf(m.mostly("{%d}", "x-{%d}", "{%d}@y", "{%d[0]}"), m.IntN(values)))
}

func maybe[T any](m ruleMaker, oneIn int, value T) (none T) {
	if m.IntN(oneIn) == 0 {
		return value
	}
	return none
}

func (m ruleMaker) local(values int) mapping.Local {
	text := func() *string { return m.text(values) }
	domain := func() *mapping.LocalDomain {
		return &mapping.LocalDomain{ID: maybe(m, 2, new("d")), Name: maybe(m, 2, text())}
	}
	local := mapping.Local{
		User:     maybe(m, 2, &mapping.LocalUser{Name: maybe(m, 2, text()), ID: maybe(m, 4, text()), Email: maybe(m, 4, text()), Type: maybe(m, 4, new(m.pick("local", "ephemeral"))), Domain: maybe(m, 4, domain())}),
		Group:    maybe(m, 3, []*mapping.LocalGroup{{ID: text()}, {Name: text(), Domain: domain()}}[m.IntN(2)]),
		Groups:   maybe(m, 3, text()),
		GroupIDs: maybe(m, 5, text()),
		Projects: maybe(m, 4, []mapping.LocalProject{{Name: *text(), Roles: []mapping.LocalRole{{Name: *text()}}}}[:m.IntN(2)]),
	}
	if m.IntN(3) == 0 || (local.Groups != nil && m.IntN(10) > 0) {
		local.Domain = domain()
	}
	if len(local.Projects) > 0 && m.version == mapping.Version2 {
		local.Projects[0].Domain = maybe(m, 2, domain())
	}
	return local
}

func (m ruleMaker) rules() (rules mapping.Rules) {
	for range 1 + m.IntN(3) {
		rule, values := mapping.Rule{Local: []mapping.Local{}}, 0
		for range 1 + m.IntN(2) {
			remote := m.remote()
			if rule.Remote = append(rule.Remote, remote); remote.AnyOneOf == nil && remote.NotAnyOf == nil {
				values++
			}
		}
		for range (2 + m.IntN(7)) / 3 {
			rule.Local = append(rule.Local, m.local(values))
		}
		rules = append(rules, rule)
	}
	return rules
}

func (m ruleMaker) assertion() mapping.Assertion {
	assertion := mapping.Assertion{}
	for _, name := range attributeNames {
		if m.IntN(8) > 0 {
			assertion[name] = strings.Split(strings.Join(append(m.several(3, m.value), m.value()), ";"), ";")
		}
	}
	return assertion
}

// policy trusts some of what is asserted, so that the odd values are among it.
func (m ruleMaker) policy(assertion mapping.Assertion) keystone.IssuingPolicy {
	policy := keystone.IssuingPolicy{Attributes: map[string][]string{}}
	for _, name := range attributeNames {
		switch kind := m.IntN(8); {
		case kind < 2:
			policy.Attributes[name] = nil
		case kind < 7:
			policy.Attributes[name] = append(m.several(3, m.value), slices.DeleteFunc(slices.Clone(assertion[name]), func(string) bool { return m.IntN(2) == 0 })...)
		}
	}
	return policy
}
