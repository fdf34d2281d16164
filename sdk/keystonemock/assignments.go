package keystonemock

import (
	"encoding/json"
	"maps"
	"slices"
)

// assigned is a user, a role, a project or a domain, as a role assignment names it.
type assigned struct {
	ID     string    `json:"id"`
	Name   string    `json:"name,omitempty"`
	Domain *assigned `json:"domain,omitempty"`
}

type assignment struct {
	Role  *assigned `json:"role"`
	User  *assigned `json:"user"`
	Scope struct {
		Project *assigned       `json:"project,omitempty"`
		Domain  *assigned       `json:"domain,omitempty"`
		System  map[string]bool `json:"system,omitempty"`
	} `json:"scope"`
	Links map[string]string `json:"links"`
}

// listAssignments gives the grants. It knows no groups of users and no inheritance.
func (m *Mock) listAssignments(r request) (reply, error) {
	query := r.URL.Query()
	if query.Has("effective") {
		return reply{}, invalid("The mock does not work out effective roles.")
	}
	withNames := query.Has("include_names") && isTrue(query.Get("include_names"))
	fits := func(name, value string) bool { return !query.Has(name) || query.Get(name) == value }
	var items []json.RawMessage
	for _, who := range slices.Sorted(maps.Keys(m.grants.right)) {
		userID, in := splitHolder(who)
		if !fits("user.id", userID) || !fits("scope.project.id", in.project) || !fits("scope.domain.id", in.domain) ||
			query.Has("group.id") || (query.Has("scope.system") && !in.system) {
			continue
		}
		for _, roleID := range m.grants.rightOf(who) {
			if a, exists := m.assignment(r, userID, in, roleID, withNames); exists && fits("role.id", roleID) {
				items = append(items, encode(a))
			}
		}
	}
	return listing(r, "role_assignments", items, nil), nil
}

// assignment gives none for a grant whose user or scope has been deleted.
func (m *Mock) assignment(r request, userID string, in scope, roleID string, withNames bool) (a assignment, exists bool) {
	name := func(id, name, domainID string) *assigned {
		if !withNames {
			return &assigned{ID: id}
		}
		if owner := m.domains.get(domainID); owner != nil {
			return &assigned{id, name, &assigned{ID: owner.ID, Name: owner.Name}}
		}
		return &assigned{ID: id, Name: name}
	}
	u, p, d, target := m.users.get(userID), m.projects.get(in.project), m.domains.get(in.domain), "system"
	switch {
	case u == nil:
		return a, false
	case p != nil:
		a.Scope.Project, target = name(p.ID, p.Name, p.DomainID), "projects/"+p.ID
	case d != nil:
		a.Scope.Domain, target = name(d.ID, d.Name, ""), "domains/"+d.ID
	case in.system:
		a.Scope.System = map[string]bool{"all": true}
	default:
		return a, false
	}
	a.Role, a.User = name(roleID, m.roles.get(roleID).Name, ""), name(u.ID, u.Name, u.DomainID)
	a.Links = map[string]string{"assignment": r.base() + "/v3/" + target + "/users/" + userID + "/roles/" + roleID}
	return a, true
}
