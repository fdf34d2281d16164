package mapping

import (
	"cmp"
	"fmt"
	"slices"
)

// checkReach holds each field that grants something to the law of [Rules.Check]. isLast is true for the rule's last local.
func (c *ruleCheck) checkReach(local Local, isLast bool) {
	ofGroups := c.domainName(local.Domain, "")
	if _, anyDomain := c.whyFree(local.Groups, use{list: true}); anyDomain {
		ofGroups = "any domain, the admins' too"
	}
	c.bound(AssertsAnyGroup, local.Groups, use{list: true}, "put its users into any group of "+ofGroups)
	c.bound(AssertsAnyGroup, local.GroupIDs, use{list: true, id: true}, "put its users into any group, the admins' too")
	if g := local.Group; g != nil {
		c.bound(AssertsAnyGroup, g.ID, use{id: true}, "put its users into any group, the admins' too")
		c.bound(AssertsAnyGroup, g.Name, use{}, "put its users into any group of "+c.domainName(g.Domain, ""))
		c.boundDomain(g.Domain, fmt.Sprintf("the group %.100q", text(g.Name)))
	}
	if local.Groups != nil {
		c.boundDomain(local.Domain, "its groups")
	}
	for _, project := range local.Projects {
		domain := project.Domain.or(local.Domain, c.version)
		c.bound(AssertsAnyProject, &project.Name, use{},
			"give its users roles on any project of "+c.domainName(domain, "the identity provider's domain")+", existing ones too")
		c.boundDomain(domain, fmt.Sprintf("the project %.100q", project.Name))
		for _, role := range project.Roles {
			c.bound(AssertsAnyRole, &role.Name, use{}, anyRole)
		}
	}
	if local.ProjectsJSON != nil {
		c.boundProjectsJSON(local)
	}
	if local.User != nil {
		c.boundUser(local.User)
	}
	// That of the last local that applies is also for the user, if that has none.
	lacksDomain := func(r Rule) bool { return r.user() != nil && !r.user().hasDomain() }
	if c.version.heedsDomains() && isLast && (c.user() == nil || slices.ContainsFunc(c.all[:c.index+1], lacksDomain)) {
		c.boundDomain(local.Domain, "the user")
	}
}

const anyRole = "give its users any role, and the role admin on any project makes an admin of the cloud"

func (c *ruleCheck) bound(code Code, given *string, u use, reach string) {
	if why, _ := c.whyFree(given, u); why != "" {
		c.report(code, "the identity provider can %s. %s%s", reach, why, c.jsonAdvice(given))
	}
}

func (c *ruleCheck) boundDomain(domain *LocalDomain, of string) {
	if domain != nil {
		c.bound(AssertsAnyDomain, domain.ID, use{id: true}, "choose any domain for "+of)
		c.bound(AssertsAnyDomain, domain.Name, use{}, "choose any domain for "+of)
	}
}

// domainName words a domain for a message.
func (c *ruleCheck) domainName(domain *LocalDomain, ifNone string) string {
	if domain == nil || *domain == (LocalDomain{}) {
		return cmp.Or(ifNone, "the domain that the rules give")
	}
	byID, _ := c.whyFree(domain.ID, use{id: true})
	if byName, _ := c.whyFree(domain.Name, use{}); byID+byName != "" {
		return "any domain"
	}
	return fmt.Sprintf("domain %.100q", text(cmp.Or(domain.Name, domain.ID)))
}

func (c *ruleCheck) boundUser(u *LocalUser) {
	c.boundDomain(u.Domain, "the user")
	if !u.isLocal() {
		return
	}
	c.bound(AssertsLocalUser, u.Name, use{}, "sign in as any user of "+c.domainName(u.Domain.or(c.Local[len(c.Local)-1].Domain, c.version), ""))
	if c.mayBeEmpty(u.Name) { // Keystone heeds the ID only then.
		c.bound(AssertsLocalUser, u.ID, use{id: true}, "sign in as any user whose ID it knows, admin included")
	}
}

// boundProjectsJSON takes only whole texts for a bound.
func (c *ruleCheck) boundProjectsJSON(local Local) {
	n, err := local.jsonSource(len(c.giving))
	if err != nil || !c.supply(segment{value: n, item: -1}, use{}).vary {
		return
	}
	why := fmt.Sprintf("projects_json takes them from %.100q. To limit that, list each whole JSON text that it may have; or give roles through groups.", c.giving[n].Type)
	c.report(AssertsAnyProject, "the identity provider can give its users roles on any project, existing ones too. %s", why)
	c.report(AssertsAnyRole, "the identity provider can %s. %s", anyRole, why)
	c.report(AssertsAnyDomain, "the identity provider can choose any domain for the projects. %s", why)
}
