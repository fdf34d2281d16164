package keystonemock

import (
	"cmp"
	"net/http"
	"strings"
)

const defaultDomain = "default"

// core holds the objects of the Identity API proper.
type core struct {
	domains     collection[domain]
	projects    collection[project]
	users       collection[user]
	roles       collection[role]
	credentials table[credential]
	grants      grants

	regions   collection[region]
	services  collection[service]
	endpoints collection[endpoint]
}

type domain struct {
	ID          string   `json:"id"`
	Name        string   `json:"name"`
	Description *string  `json:"description"`
	Enabled     bool     `json:"enabled"`
	Tags        []string `json:"tags"`
	Options     fields   `json:"options"`
}

type project struct {
	ID          string   `json:"id"`
	Name        string   `json:"name"`
	DomainID    string   `json:"domain_id"`
	Description *string  `json:"description"`
	Enabled     bool     `json:"enabled"`
	ParentID    string   `json:"parent_id"`
	IsDomain    bool     `json:"is_domain"`
	Tags        []string `json:"tags"`
	Options     fields   `json:"options"`
}

type user struct {
	ID                string  `json:"id"`
	Name              string  `json:"name"`
	DomainID          string  `json:"domain_id"`
	Enabled           bool    `json:"enabled"`
	DefaultProjectID  string  `json:"default_project_id,omitempty"`
	Password          string  `json:"password,omitempty"`
	PasswordExpiresAt *string `json:"password_expires_at"`
	Options           fields  `json:"options"`
}

type role struct {
	ID          string  `json:"id"`
	Name        string  `json:"name"`
	DomainID    *string `json:"domain_id"`
	Description *string `json:"description"`
	Options     fields  `json:"options"`
}

func (m *Mock) serveCore() {
	byName := schema{required: []string{"name"}, notNull: []string{"enabled"}, texts: map[string]textRule{"name": shortNameRule}}
	m.domains = collection[domain]{
		path: "domains", member: "domain", schema: byName, limited: true, foundFirst: true,
		table: table[domain]{keys: map[string]func(*domain) string{
			"name":    func(d *domain) string { return d.Name },
			"enabled": func(d *domain) string { return encodeBool(d.Enabled) },
		}},
		blank: func(id string) domain {
			return domain{ID: id, Description: new(""), Enabled: true, Tags: []string{}, Options: fields{}}
		},
		check: func(_, d *domain) error { return unique(&m.domains.table, d.ID, where{"name": d.Name}) },
		checkDelete: func(d *domain) error {
			if d.Enabled {
				return refuse(http.StatusForbidden, "Disable the domain %q before you delete it.", d.ID)
			}
			return nil
		},
	}
	m.projects = collection[project]{
		path: "projects", member: "project", schema: byName, limited: true, foundFirst: true,
		table: table[project]{keys: map[string]func(*project) string{
			"name":      func(p *project) string { return p.Name },
			"domain_id": func(p *project) string { return p.DomainID },
			"parent_id": func(p *project) string { return p.ParentID },
			"enabled":   func(p *project) string { return encodeBool(p.Enabled) },
		}},
		blank: func(id string) project {
			return project{ID: id, Description: new(""), Enabled: true, Tags: []string{}, Options: fields{}}
		},
		check: m.checkProject,
		checkDelete: func(p *project) error {
			if m.projects.first(where{"parent_id": p.ID}) != nil {
				return refuse(http.StatusForbidden, "The project %q still has children.", p.ID)
			}
			return nil
		},
	}
	byName.texts = map[string]textRule{"name": nameRule}
	m.users = collection[user]{
		path: "users", member: "user", schema: byName, limited: true, foundFirst: true,
		table: table[user]{keys: map[string]func(*user) string{
			"name":      func(u *user) string { return u.Name },
			"domain_id": func(u *user) string { return u.DomainID },
		}},
		blank: func(id string) user { return user{ID: id, Enabled: true, Options: fields{}} },
		check: func(_, u *user) error {
			u.DomainID = cmp.Or(u.DomainID, defaultDomain)
			return cmp.Or(m.domains.need(u.DomainID), unique(&m.users.table, u.ID, where{"name": u.Name, "domain_id": u.DomainID}))
		},
		present: func(_ request, u *user, _ map[string]string) { u.Password = "" },
	}
	m.roles = collection[role]{
		path: "roles", member: "role", schema: byName, limited: true, foundFirst: true,
		table: table[role]{keys: map[string]func(*role) string{"name": func(r *role) string { return r.Name }}},
		blank: func(id string) role { return role{ID: id, Options: fields{}} },
		check: func(_, r *role) error { return unique(&m.roles.table, r.ID, where{"name": r.Name}) },
	}
	m.domains.serve(m)
	m.projects.serve(m)
	m.users.serve(m)
	m.roles.serve(m)
	deleteWith(&m.projects.table, "domain_id", &m.domains.table)
	deleteWith(&m.users.table, "domain_id", &m.domains.table)
	m.serveGrants()
	m.serveCredentials()
}

func (m *Mock) checkProject(_, p *project) error {
	if parent := m.projects.get(p.ParentID); parent != nil {
		p.DomainID = cmp.Or(p.DomainID, parent.DomainID)
	} else if p.ParentID != "" && m.domains.get(p.ParentID) == nil {
		return missing("project", p.ParentID)
	}
	p.Name, p.DomainID = strings.TrimSpace(p.Name), cmp.Or(p.DomainID, p.ParentID, defaultDomain)
	p.ParentID = cmp.Or(p.ParentID, p.DomainID)
	if m.domains.get(p.DomainID) == nil {
		return invalid("There is no domain %q.", p.DomainID)
	}
	return unique(&m.projects.table, p.ID, where{"name": p.Name, "domain_id": p.DomainID})
}

func unique[T any](t *table[T], id string, named where) error {
	if t.taken(named, id) {
		return duplicate(t.noun, named["name"])
	}
	return nil
}

// bootstrap makes what keystone-manage bootstrap does.
func (m *Mock) bootstrap() {
	home := m.domains.blank(defaultDomain)
	home.Name = "Default"
	m.domains.put(home.ID, home)

	first := m.projects.blank(newID())
	first.Name, first.DomainID, first.ParentID = AdminProject, home.ID, home.ID
	m.projects.put(first.ID, first)

	admin := m.users.blank(newID())
	admin.Name, admin.Password, admin.DomainID = AdminUser, AdminPassword, home.ID
	m.users.put(admin.ID, admin)

	for _, name := range impliedRoles {
		builtIn := role{ID: newID(), Name: name, Options: fields{"immutable": encode(true)}}
		m.roles.put(builtIn.ID, builtIn)
	}
	adminRole := m.roles.first(where{"name": impliedRoles[0]})
	m.grants.add(holder(admin.ID, scope{project: first.ID}), adminRole.ID)
	m.grants.add(holder(admin.ID, scope{system: true}), adminRole.ID)

	place := m.regions.blank("RegionOne")
	m.regions.put(place.ID, place)
	identity := service{ID: IdentityServiceID, Type: "identity", Name: "keystone", Enabled: true}
	m.services.put(identity.ID, identity)
	for _, name := range []string{"public", "internal", "admin"} {
		own := endpoint{ID: newID(), ServiceID: identity.ID, Interface: name, RegionID: &place.ID, Enabled: true}
		m.endpoints.put(own.ID, own)
	}
}
