package keystonemock

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
)

// impliedRoles each imply those after them.
var impliedRoles = []string{"admin", "manager", "member", "reader"}

// scope is what a token is for. The zero value is unscoped.
type scope struct {
	project, domain string
	system          bool
}

// grants pairs holders with role IDs.
type grants struct{ relation }

// holder names a user in a scope.
func holder(userID string, in scope) string {
	return userID + "/" + in.project + "/" + in.domain + "/" + encodeBool(in.system)
}

// splitHolder undoes [holder]. No ID has a slash.
func splitHolder(who string) (userID string, in scope) {
	parts := strings.Split(who, "/")
	return parts[0], scope{project: parts[1], domain: parts[2], system: isTrue(parts[3])}
}

// rolesOf returns a user's roles in a scope, with those that they imply.
func (m *Mock) rolesOf(userID string, in scope) []*role {
	var roles []*role
	add := func(r *role) {
		if r != nil && !slices.Contains(roles, r) {
			roles = append(roles, r)
		}
	}
	for _, id := range m.grants.rightOf(holder(userID, in)) {
		granted := m.roles.get(id)
		add(granted)
		if at := slices.Index(impliedRoles, granted.Name); at >= 0 {
			for _, name := range impliedRoles[at+1:] {
				add(m.roles.first(where{"name": name}))
			}
		}
	}
	return roles
}

func (m *Mock) holds(t *token, name string) bool {
	return slices.ContainsFunc(m.rolesOf(t.userID, t.scope), func(r *role) bool { return r.Name == name })
}

func (m *Mock) isAdmin(t *token) bool { return m.holds(t, "admin") }

// serveScopes lists the projects and the domains on which a token's user has a role.
func serveScopes[T any](m *Mock, c *collection[T], in func(id string) scope) {
	for _, prefix := range []string{"auth", "OS-FEDERATION"} {
		m.routeFor(anyToken, "GET /v3/"+prefix+"/"+c.plural(), func(r request) (reply, error) {
			return c.many(r, slices.DeleteFunc(c.find(nil), func(stored *row[T]) bool { return len(m.rolesOf(r.token.userID, in(stored.id))) == 0 })), nil
		})
	}
}

func (m *Mock) serveGrants() {
	serveScopes(m, &m.projects, func(id string) scope { return scope{project: id} })
	serveScopes(m, &m.domains, func(id string) scope { return scope{domain: id} })
	m.route("GET /v3/role_assignments", m.listAssignments)
	m.roles.onDelete = append(m.roles.onDelete, m.grants.dropRight)
	for _, target := range []string{"projects/{project}", "domains/{domain}", "system"} {
		path := "/v3/" + target + "/users/{user}/roles/{role}"
		for _, method := range []string{http.MethodPut, http.MethodGet, http.MethodDelete} {
			m.route(method+" "+path, m.grant)
		}
	}
}

// grant makes, checks or revokes a grant.
func (m *Mock) grant(r request) (reply, error) {
	in := scope{project: r.PathValue("project"), domain: r.PathValue("domain")}
	var noScope error
	switch {
	case in.project != "":
		noScope = m.projects.need(in.project)
	case in.domain != "":
		noScope = m.domains.need(in.domain)
	default:
		in.system = true
	}
	who, roleID := holder(r.PathValue("user"), in), r.PathValue("role")
	if err := cmp.Or(noScope, m.users.need(r.PathValue("user")), m.roles.need(roleID)); err != nil {
		return reply{}, err
	}
	switch {
	case r.Method == http.MethodPut:
		m.grants.add(who, roleID)
	case !m.grants.has(who, roleID):
		return reply{}, missing("grant of the role", roleID)
	case r.Method == http.MethodDelete:
		m.grants.remove(who, roleID)
	}
	return noContent, nil
}
