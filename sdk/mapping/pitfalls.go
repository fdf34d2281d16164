package mapping

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// These checks are of rules that do not do what they seem to.

// plainlyPattern leaves out what real values have: dots, the \ of a Windows account, the $ of a machine's, a lone |.
var plainlyPattern = regexp.MustCompile(`^\^|\.[*+]|\\\.|\\[dws][*+{]|\[[^\]]*\w-\w[^\]]*\][*+{]|\[(a-z|A-Z|0-9)|\([^()]*\|[^()]*\)|^\*(@|$)|[@.].*\$$`)

func (c *ruleCheck) checkLists() {
	for _, remote := range c.Remote {
		if i := slices.IndexFunc(remote.list(), plainlyPattern.MatchString); i >= 0 && !remote.hasPatterns() {
			effect := "admits"
			if remote.NotAnyOf != nil || remote.Blacklist != nil {
				effect = "excludes"
			}
			c.report(PatternAsText, `%.100q is compared with %.100q as text, and so this entry %s nobody. For a pattern, in which .* stands for any text, add "regex": true.`,
				remote.list()[i], remote.Type, effect)
		}
	}
}

func (c *ruleCheck) checkNames(local Local) {
	check := func(what, instead string, names ...*string) {
		for _, name := range names {
			for _, part := range c.template(name) {
				if part.value >= 0 && part.item < 0 && c.giving[part.value].expectsSeveral() {
					c.report(ManyValuesOneName, "%.100q names one %s, but for several values of %.100q it holds them all, as in ['a', 'b'], and for none, []. %s",
						*name, what, c.giving[part.value].Type, instead)
				}
			}
		}
	}
	if g := local.Group; g != nil {
		check("group", "Write groups or group_ids.", g.ID, g.Name)
	}
	if u := local.User; u != nil {
		check("user", "Take it from a remote without a list, and add another with any_one_of or not_any_of.", u.ID, u.Name)
	}
	for _, project := range local.Projects {
		check("project", "Take it from an attribute that has one value, and limit that by any_one_of.", &project.Name)
	}
}

// expectsSeveral reports whether a remote is written as for an attribute with several values.
// What [Rules.Restrict] makes of a plain remote is not.
func (r Remote) expectsSeveral() bool {
	restricted := r.hasPatterns() && !slices.ContainsFunc(r.Whitelist, func(source string) bool { return !strings.HasSuffix(source, `\Z`) })
	return r.Blacklist != nil || (len(asSet(r.Whitelist)) > 1 && !restricted)
}

func (c *ruleCheck) checkSharedUser() {
	u := c.user()
	if u == nil {
		return
	}
	account := cmp.Or(text(u.ID), text(u.Name))
	if u.isLocal() {
		account = cmp.Or(text(u.Name), text(u.ID))
	}
	onePerson := func(r Remote) bool {
		return c.pins(r) && (isPersonal(r.Type) || (r.AnyOneOf[0] == account && !ofMany.MatchString(r.Type)))
	}
	// A local user's name that is the same in each of several domains is another account in each.
	if u.Domain != nil && u.isLocal() && c.sources(cmp.Or(u.Domain.Name, u.Domain.ID)) != nil {
		return
	}
	if parsed := c.template(&account); parsed != nil && parsed.values() == nil && !slices.ContainsFunc(c.Remote, onePerson) {
		c.report(SharedUser, "everyone to whom it applies signs in as the one user %.100q, with that user's roles and credentials. "+
			"Take the name from an attribute, as in {0}.", account)
	}
	sources := c.sources(&account)
	all := func(holds func(Remote) bool) bool {
		return sources != nil && !slices.ContainsFunc(sources, func(r Remote) bool { return !holds(r) })
	}
	switch {
	case all(c.isSameForAll) && !slices.ContainsFunc(c.Remote, onePerson):
		c.report(SharedUser, "the user is named by %.100q, which names the provider or is pinned to one value, so everyone who matches the rule signs in as one user. "+
			"Take the name from an attribute that names the person. If this one does, the finding can be accepted.", sources[0].Type)
	case all(c.letsOthersBy) && !u.isLocal():
		c.report(SharedUser, "the rule applies even if the whitelist of %.100q admits none of a person's values. All such people sign in as one user, named by []. "+
			"Take the name from a remote without a list, and add another with any_one_of.", sources[0].Type)
	}
}

// pins reports whether a remote demands one value, and no other will do.
func (c *ruleCheck) pins(r Remote) bool {
	return len(asSet(r.AnyOneOf)) == 1 && (!r.hasPatterns() || (!c.admitted(r, use{}).vary && !strings.Contains(r.AnyOneOf[0], "|")))
}

// ofProvider matches the attributes that name the identity provider, its client, or a tenant or a domain there.
var ofProvider = regexp.MustCompile(`(?i)(^|[^a-z])(iss|issuer|aud|audience|azp|idp|identity.provider|entity.?id|i_dn(_\w+)?|tid|hd|(user|project)_domain)$`)

// isSameForAll reports whether an attribute names the provider, or the rule pins it to one value.
func (c *ruleCheck) isSameForAll(remote Remote) bool {
	return ofProvider.MatchString(remote.Type) || slices.ContainsFunc(c.Remote, func(other Remote) bool { return other.Type == remote.Type && c.pins(other) })
}

// letsOthersBy reports whether the rule applies though a remote's whitelist leaves no value, unless that has another finding.
func (c *ruleCheck) letsOthersBy(remote Remote) bool {
	guards := func(other Remote) bool { return other.Type == remote.Type && other.AnyOneOf != nil }
	return remote.Whitelist != nil && !remote.expectsSeveral() && c.admitted(remote, use{}).free == "" && !slices.ContainsFunc(c.Remote, guards)
}

// checkLocalUser also reports a rule without a user, if each user that the mapping has is local.
func (c *ruleCheck) checkLocalUser() {
	isLocal := c.user().isLocal()
	if c.user() == nil {
		isLocal = slices.ContainsFunc(c.all, func(r Rule) bool { return r.user().isLocal() && !c.excludes(r) }) &&
			!slices.ContainsFunc(c.all, func(r Rule) bool { return r.user() != nil && !r.user().isLocal() })
	}
	gives := func(l Local) bool {
		return l.Group != nil || l.Groups != nil || l.GroupIDs != nil || len(l.Projects) > 0 || l.ProjectsJSON != nil
	}
	if isLocal && slices.ContainsFunc(c.Local, gives) {
		c.report(IgnoredForLocalUser, "Keystone gives a local user neither groups nor projects from a mapping. Grant them to the user, or make the user ephemeral.")
	}
}

func (c *ruleCheck) checkProjectsLast() {
	lists := c.projects[c.index]
	if len(lists) == 0 {
		return
	}
	own := lists[len(lists)-1]
	if !within(slices.Concat(lists...), own) {
		c.report(ProjectsOverridden, "several of its locals have projects, of which only the last count. Put them in one list.")
	}
	repeats := func(i int) bool { return len(c.projects[i]) > 0 && within(own, c.projects[i][len(c.projects[i])-1]) }
	overrides := func(i int) bool { return len(c.projects[i]) > 0 && !repeats(i) }
	if later, found := c.lastWord(c.index+1, overrides, repeats); found {
		c.report(ProjectsOverridden, "someone who matches rule %d too gets only that rule's projects. "+
			"Give the roles through groups, which add up; or end with a rule that has the remotes and the projects of both.", later+1)
	}
}

// projectLists returns, for each local that has projects, a text for each role on each of them. Attributes stand for the placeholders.
func (r Rule) projectLists() (lists [][]string) {
	if !slices.ContainsFunc(r.Local, Local.hasProjects) {
		return nil
	}
	var attributes [][]string
	for _, remote := range r.giving() {
		attributes = append(attributes, []string{"{" + remote.Type + "}"})
	}
	for _, local := range r.Local {
		if !local.hasProjects() {
			continue
		}
		var grants []string
		if n, err := local.jsonSource(len(attributes)); err == nil {
			grants = append(grants, attributes[n][0])
		}
		filled, _ := local.fill(attributes) // A failure has its own finding.
		for _, project := range filled.Projects {
			for _, role := range project.Roles {
				grants = append(grants, fmt.Sprintf("%q %q %q", project.Name, project.Domain.or(filled.Domain, Version2).value(), role.Name))
			}
		}
		lists = append(lists, grants)
	}
	return lists
}
