package mapping

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Reference is a group, a role or a domain that a rule names outright, by its ID or else its name.
type Reference struct {
	// Code is that of the finding if the cloud lacks it, and so tells its kind.
	Code     Code
	Rule     int
	ID, Name string
	// Domain is that of a group that has a name.
	Domain Domain
}

// References returns what must exist in the cloud, whatever is asserted.
func (r Rules) References(version SchemaVersion) (all []Reference) {
	for i, rule := range r {
		seen := map[Reference]bool{}
		for _, local := range rule.Local {
			for _, found := range local.references(version) {
				if found.Rule = i + 1; !seen[found] {
					all, seen[found] = append(all, found), true
				}
			}
		}
	}
	return all
}

func (l Local) references(version SchemaVersion) []Reference {
	// A text with a placeholder becomes this, and so names nothing.
	const varies = "\x00"
	l, _ = l.mapTexts(func(text string) (string, error) {
		if parsed, err := parseTemplate(text); err == nil && parsed.values() == nil {
			return parsed.fill(nil)
		}
		return varies, nil
	})
	var given Result
	_ = given.add(l, version) // What cannot be read names nothing.

	var found []Reference
	domains := []Domain{cmp.Or(l.User, &LocalUser{}).Domain.or(l.Domain, version).value()}
	for _, id := range given.GroupIDs {
		found = append(found, Reference{Code: UnknownGroup, ID: id})
	}
	for _, group := range given.Groups {
		if domains = append(domains, group.Domain); group.Domain != (Domain{}) {
			found = append(found, Reference{Code: UnknownGroup, Name: group.Name, Domain: group.Domain})
		}
	}
	for _, project := range given.Projects {
		domains = append(domains, project.Domain)
		for _, role := range project.Roles {
			found = append(found, Reference{Code: UnknownRole, Name: role})
		}
	}
	for _, domain := range domains {
		found = append(found, Reference{Code: UnknownDomain, ID: domain.ID, Name: domain.Name})
	}
	return slices.DeleteFunc(found, func(r Reference) bool {
		return r.ID+r.Name == "" || slices.Contains([]string{cmp.Or(r.ID, r.Name), cmp.Or(r.Domain.ID, r.Domain.Name)}, varies)
	})
}

// Finding is that for a reference which the cloud lacks.
func (r Reference) Finding() Finding {
	how := fmt.Sprintf("named %.100q", r.Name)
	if r.ID != "" {
		how = fmt.Sprintf("with the ID %.100q", r.ID)
	}
	problem := "there is no " + strings.TrimPrefix(string(r.Code), "unknown_") + " " + how + ", so the logins that reach it fail."
	if r.Code == UnknownRole {
		problem += " A login heeds the case of its letters."
	}
	if r.Domain != (Domain{}) {
		problem = fmt.Sprintf("domain %.100q has no group %s, so Keystone skips it without a word.", cmp.Or(r.Domain.ID, r.Domain.Name), how)
	}
	return finding(r.Code, r.Rule, problem+" Make it, or correct the rule.")
}
