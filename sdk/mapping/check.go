package mapping

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Code names a kind of finding. Codes never change; messages may.
type Code string

// The codes of mappings that fail logins.
const (
	// BadPlaceholder is a {n} past the remotes that give a value, or a stray brace.
	BadPlaceholder Code = "bad_placeholder"
	// BadPattern is a pattern that Python does not compile.
	BadPattern Code = "bad_pattern"
	// GroupsWithoutDomain is groups with no domain beside it.
	GroupsWithoutDomain Code = "groups_without_domain"
	// MissingDomain is a user or a project to which schema version 2.0 gives no domain.
	MissingDomain Code = "missing_domain"

	// UnknownGroup, UnknownRole and UnknownDomain come from a [Reference] that the cloud lacks.
	UnknownGroup  Code = "unknown_group"
	UnknownRole   Code = "unknown_role"
	UnknownDomain Code = "unknown_domain"
)

// The codes of mappings that hand out much, which may be meant.
const (
	// AssertsAnyGroup takes groups from the assertion with no whitelist.
	AssertsAnyGroup Code = "asserts_any_group"
	// AssertsLocalUser lets the assertion name any local user.
	AssertsLocalUser Code = "asserts_local_user"
	// UnanchoredPattern admits by a pattern that also matches inside a longer value.
	UnanchoredPattern Code = "unanchored_pattern"
)

// Unchecked is a pattern or a placeholder whose meaning this package cannot reproduce. It may be sound.
const Unchecked Code = "unchecked"

// Finding is something wrong with one rule.
type Finding struct {
	Code Code
	// Rule counts from 1.
	Rule int
	// Message names the rule, and says what is wrong and what to do about it.
	Message string
}

func finding(code Code, rule int, problem string) Finding {
	return Finding{Code: code, Rule: rule, Message: fmt.Sprintf("Rule %d: %s", rule, problem)}
}

// Check returns what is wrong with the rules themselves, rule by rule. For the
// objects that they name, see [Rules.References].
func (r Rules) Check(version SchemaVersion) (findings []Finding) {
	lastDomain := -1 // The last rule that can give a user of an earlier one a domain.
	for i, rule := range r {
		if len(rule.Local) > 0 && rule.Local[len(rule.Local)-1].Domain != nil {
			lastDomain = i
		}
	}
	for i, rule := range r {
		c := ruleCheck{Rule: rule, number: i + 1, known: patterns{}}
		c.giving = slices.DeleteFunc(slices.Clone(rule.Remote), func(remote Remote) bool { return !remote.givesValue() })
		c.checkPatterns()
		for _, local := range rule.Local {
			c.checkPlaceholders(local)
			c.checkGroups(local)
			c.checkUser(local.User)
			if version == Version2 {
				c.checkDomains(local, i <= lastDomain)
			}
		}
		findings = append(findings, c.findings...)
	}
	return findings
}

type ruleCheck struct {
	Rule
	number int
	// giving are the remotes that give a value.
	giving   []Remote
	known    patterns
	findings []Finding
}

func (c *ruleCheck) report(code Code, format string, args ...any) {
	if found := finding(code, c.number, fmt.Sprintf(format, args...)); !slices.Contains(c.findings, found) {
		c.findings = append(c.findings, found)
	}
}

// fault reports an error, if there is one, under a code or as unchecked.
func (c *ruleCheck) fault(code Code, err error) {
	if errors.Is(err, ErrUnsupported) {
		c.report(Unchecked, "%v. Try it with a real login.", err)
	} else if err != nil {
		c.report(code, "%v. Correct it, or the logins that reach it fail.", err)
	}
}

func (c *ruleCheck) checkPatterns() {
	for _, remote := range c.Remote {
		for _, source := range remote.patterns() {
			compiled, err := compile(source)
			if c.fault(BadPattern, err); err == nil && !compiled.whole && (remote.AnyOneOf != nil || remote.Whitelist != nil) {
				c.report(UnanchoredPattern, "the pattern %.100q also admits any longer value of %.100q that holds a match. "+
					"Put ^ and $ around it, or .* where anything may stand.", source, remote.Type)
			}
		}
	}
}

func (c *ruleCheck) checkPlaceholders(local Local) {
	_, _ = local.mapTexts(func(text string) (string, error) {
		parsed, err := parseTemplate(text)
		c.fault(BadPlaceholder, cmp.Or(err, parsed.within(len(c.giving))))
		return text, nil
	})
}

// sources returns the remotes whose values go into a text.
func (c *ruleCheck) sources(optional *string) (remotes []Remote) {
	parsed, _ := parseTemplate(text(optional)) // A failure has its own finding.
	for _, n := range parsed.values() {
		if n < len(c.giving) {
			remotes = append(remotes, c.giving[n])
		}
	}
	return remotes
}

// admitsAll reports whether a list is of patterns that exclude nothing in particular.
func (c *ruleCheck) admitsAll(remote Remote) bool {
	_, others, err := c.known.split(remote, []string{"admin", "qzjxkvwy"})
	return err == nil && len(others) == 0
}

// open returns an attribute of which any value can go into a text. A text that
// is one name is also limited by any_one_of: with a further value it names nothing.
func (c *ruleCheck) open(optional *string, oneName bool) (attribute string, found bool) {
	indexed := strings.Contains(text(optional), "]}")
	for _, source := range c.sources(optional) {
		guards := func(other Remote) bool {
			return other.Type == source.Type && other.AnyOneOf != nil && !c.admitsAll(other)
		}
		guarded := oneName && !indexed && source.list() == nil && slices.ContainsFunc(c.Remote, guards)
		if !guarded && (source.Whitelist == nil || c.admitsAll(source)) {
			return source.Type, true
		}
	}
	return "", false
}

func (c *ruleCheck) checkGroups(local Local) {
	one := cmp.Or(local.Group, &LocalGroup{})
	for i, given := range []*string{local.Groups, local.GroupIDs, one.ID, one.Name} {
		if attribute, found := c.open(given, i >= 2); found {
			c.report(AssertsAnyGroup, "the identity provider can put its users into any group, the admins' too, by asserting it in %.100q. "+
				"Give that remote a whitelist, or restrict the mapping by a policy.", attribute)
		}
	}
	// Groups that are written as JSON bring their own domain, as those from another Keystone do.
	asJSON := func(remote Remote) bool {
		return strings.HasSuffix(strings.ToLower(remote.Type), "openstack_groups") || strings.Contains(strings.Join(remote.Whitelist, ""), "JSON:")
	}
	if local.Groups != nil && local.Domain == nil && !strings.Contains(*local.Groups, "JSON:") && !slices.ContainsFunc(c.sources(local.Groups), asJSON) {
		c.report(GroupsWithoutDomain, "groups has no domain beside it, so each login that the rule applies to gets 401. Add a domain to the same local.")
	}
}

func (c *ruleCheck) checkUser(user *LocalUser) {
	if user == nil || text(user.Type) != "local" {
		return
	}
	for _, given := range []*string{user.ID, user.Name} {
		parsed, _ := parseTemplate(text(given))
		if attribute, found := c.open(given, true); found && len(parsed.values()) == len(parsed) {
			c.report(AssertsLocalUser, "the identity provider can sign in as any local user, admin included, by asserting it in %.100q. "+
				"Give that remote a whitelist, or make the user ephemeral.", attribute)
		}
	}
}

func (c *ruleCheck) checkDomains(local Local, userMayGetOne bool) {
	const why = "under schema version 2.0 %s has no domain, and Keystone then fails the login, where 1.0 takes the identity provider's. Give it a domain."
	if u := local.User; u != nil && text(u.Type) != "local" && u.Domain.or(nil, Version2) == nil && !userMayGetOne {
		c.report(MissingDomain, why, "the user")
	}
	for _, project := range local.Projects {
		if project.Domain.or(local.Domain, Version2) == nil {
			c.report(MissingDomain, why, fmt.Sprintf("project %.100q", project.Name))
		}
	}
}
