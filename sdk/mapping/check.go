package mapping

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Check returns what is wrong with the rules themselves, rule by rule. For the
// objects that they name, see [Rules.References].
//
// If no code begins with asserts_ and none is [Unchecked], then no assertion gets a group, a role, a project,
// a domain or a local user that the rules do not spell out, or bound by fixed text or an anchored pattern.
func (r Rules) Check(version SchemaVersion) (findings []Finding) {
	known, projects := patterns{}, make([][][]string, len(r))
	for i, rule := range r {
		projects[i] = rule.projectLists()
	}
	for i, rule := range r {
		c := ruleCheck{Rule: rule, all: r, index: i, version: version, giving: rule.giving(), known: known, projects: projects, supplies: map[supplyKey]supply{}}
		if i == 0 {
			c.fault(Unchecked, version.check())
		}
		if err := rule.fit(version); err != nil && version.check() == nil {
			c.report(Refused, "%v, so Keystone will refuse the mapping.", err)
		}
		c.checkPatterns()
		c.checkLists()
		for j, local := range rule.Local {
			c.checkPlaceholders(local)
			c.checkReach(local, j == len(rule.Local)-1)
			c.checkGroups(local)
			c.checkNames(local)
			c.checkProjectDomains(local)
		}
		c.checkUserDomain()
		c.checkSharedUser()
		c.checkLocalUser()
		c.checkProjectsLast()
		findings = append(findings, c.findings...)
	}
	return findings
}

type ruleCheck struct {
	Rule
	all     Rules
	index   int
	version SchemaVersion
	// giving are the remotes that give a value.
	giving []Remote
	known  patterns
	// projects holds the project lists of all the rules.
	projects [][][]string
	supplies map[supplyKey]supply
	findings []Finding
}

func (c *ruleCheck) report(code Code, format string, args ...any) {
	if found := finding(code, c.index+1, fmt.Sprintf(format, args...)); !slices.Contains(c.findings, found) {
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
			compiled, err := c.known.compiled(source)
			if c.fault(BadPattern, err); err == nil && !compiled.whole && (remote.AnyOneOf != nil || remote.Whitelist != nil) {
				c.report(UnanchoredPattern, "the pattern %.100q also admits any longer value of %.100q that holds a match. "+
					"Say between ^ and $ what the whole value may be, as in ^[a-z]+-dev$ or ^(ops|dev)$.", source, remote.Type)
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
	if local.ProjectsJSON != nil {
		_, err := local.jsonSource(len(c.giving))
		c.fault(BadPlaceholder, err)
	}
}

// template returns nothing for a text that fails logins, which has its own finding.
func (c *ruleCheck) template(optional *string) template {
	parsed, err := parseTemplate(text(optional))
	if err != nil || parsed.within(len(c.giving)) != nil {
		return nil
	}
	return parsed
}

// sources returns the remotes whose values go into a text.
func (c *ruleCheck) sources(optional *string) (remotes []Remote) {
	for _, n := range slices.Compact(slices.Sorted(slices.Values(c.template(optional).values()))) {
		remotes = append(remotes, c.giving[n])
	}
	return remotes
}

func (c *ruleCheck) checkGroups(local Local) {
	if local.Groups == nil {
		return
	}
	// Groups that are written as JSON bring their own domain, as those from another Keystone do.
	written, fromKeystone := []string{*local.Groups}, false
	for _, remote := range c.sources(local.Groups) {
		written = append(written, remote.Whitelist...)
		fromKeystone = fromKeystone || (remote.hasJSONGroups() && (remote.Whitelist == nil || c.admitted(remote, use{}).leads(atStart, asJSON)))
	}
	isJSON := func(group string) bool { return strings.Contains(group, "JSON:") }
	if local.Domain == nil && !fromKeystone && !slices.ContainsFunc(written, isJSON) {
		c.report(GroupsWithoutDomain, "groups has no domain beside it, so each login that the rule applies to gets 401. Add a domain to the same local.%s", c.jsonAdvice(local.Groups))
	}
	for _, group := range written {
		if strings.Contains(group, "name") && !isJSON(group) && !isJSON(*local.Groups) {
			c.report(NameInGroups, `%.100q has the letters "name". Keystone then reads all the groups as JSON, so its members get 401. `+
				"Give that group a rule of its own, with any_one_of and group.", group)
		}
	}
}

// hasJSONGroups reports whether the attribute is that in which another Keystone sends groups.
func (r Remote) hasJSONGroups() bool {
	return strings.HasSuffix(strings.ToLower(r.Type), "openstack_groups")
}

// jsonAdvice is for a text that takes its groups from another Keystone, and else empty.
func (c *ruleCheck) jsonAdvice(groups *string) string {
	if !slices.ContainsFunc(c.sources(groups), Remote.hasJSONGroups) {
		return ""
	}
	return ` Another Keystone sends each group as JSON:{"name": "staff", "domain": {"name": "Default"}}, so list such whole texts.`
}

const needsDomain = "under schema version %s %s has no domain, and Keystone then fails the login, where 1.0 takes the identity provider's. Put a domain in it."

func (c *ruleCheck) checkProjectDomains(local Local) {
	for _, project := range local.Projects {
		if c.version.heedsDomains() && project.Domain.or(local.Domain, c.version) == nil {
			c.report(MissingDomain, needsDomain, c.version, fmt.Sprintf("project %.100q", project.Name))
		}
	}
	servesNothing := func(other Local) bool { return other.Domain != nil && other.Groups == nil }
	if !c.version.heedsDomains() && len(local.Projects) > 0 && (local.Domain != nil || slices.ContainsFunc(c.Local, servesNothing)) {
		c.report(IgnoredDomain, "under schema version 1.0 its domain does not hold for its projects, which are made in the identity provider's. "+
			`Use version 2.0, with the domain in the same local as the projects; or keep it apart from them.`)
	}
}

// checkUserDomain heeds that from version 2.0 on, a user without a domain gets that of the last local of all the rules that apply.
func (c *ruleCheck) checkUserDomain() {
	u := c.user()
	if u == nil || u.hasDomain() || (u.isLocal() && u.Name == nil) || (!u.isLocal() && !c.version.heedsDomains()) {
		return
	}
	giver := slices.IndexFunc(c.all[c.index:], Rule.endsWithDomain)
	switch {
	case u.isLocal() && (giver < 0 || !c.version.heedsDomains()):
		c.report(MissingDomain, "the local user has a name and no domain, so each login gets 400. Give the user a domain.")
	case giver < 0:
		c.report(MissingDomain, needsDomain, c.version, "the user")
	default:
		// A rule with a user of its own, for other values of an attribute, is taken to be for other people.
		takesAway := func(i int) bool {
			later := c.all[i]
			return len(later.Local) > 0 && !later.endsWithDomain() && (later.user() == nil || !c.testsAlike(later))
		}
		if taker, found := c.lastWord(c.index+giver+1, takesAway, func(i int) bool { return c.all[i].endsWithDomain() }); found {
			c.report(MissingDomain, "the user gets the domain of the last local that applies, and rule %d has none there, so a login "+
				"to which both apply gets 400. Put the domain in the user.", taker+1)
		}
	}
}

func (u *LocalUser) hasDomain() bool { return u.Domain != nil && *u.Domain != LocalDomain{} }

func (r Rule) endsWithDomain() bool { return len(r.Local) > 0 && r.Local[len(r.Local)-1].Domain != nil }
