package keystonemock

import (
	"net/http"
	"slices"
)

const defaultDomain = "default"

// core holds the objects of the Identity API proper.
type core struct {
	domains     collection[domain]
	projects    collection[project]
	users       collection[user]
	userGroups  collection[userGroup]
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

type role struct {
	ID          string  `json:"id"`
	Name        string  `json:"name"`
	DomainID    *string `json:"domain_id"`
	Description *string `json:"description"`
	Options     fields  `json:"options"`
}

func byName(rule textRule) schema {
	return schema{required: []string{"name"}, texts: map[string]textRule{"name": rule}}
}

// byNameWithEnabled is for an object that can be disabled.
func byNameWithEnabled(rule textRule) schema {
	s := byName(rule)
	s.notNull, s.looseEnabled = []string{"enabled"}, true
	return s
}

func (m *Mock) serveCore() {
	m.domains = collection[domain]{
		path: "domains", member: "domain", schema: byNameWithEnabled(shortNameRule), cut: inPages,
		keys: map[string]func(*domain) string{
			"name":    func(d *domain) string { return d.Name },
			"enabled": func(d *domain) string { return encodeBool(d.Enabled) },
		},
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
	m.roles = collection[role]{
		path: "roles", member: "role", schema: byName(nameRule), cut: atListLimit,
		keys:  map[string]func(*role) string{"name": func(r *role) string { return r.Name }},
		blank: func(id string) role { return role{ID: id, Options: fields{}} },
		check: func(_, r *role) error { return unique(&m.roles.table, r.ID, where{"name": r.Name}) },
	}
	m.domains.serve(m)
	m.roles.serve(m)
	m.serveProjects()
	m.serveUsers()
	m.serveGrants()
	m.serveCredentials()
}

func unique[T any](t *table[T], id string, named where) error {
	if t.taken(named, id) {
		return duplicate(t.noun, named["name"])
	}
	return nil
}

// adminAccount says how the admin signs in. Without a project, that is to the system.
type adminAccount struct {
	domainID, projectID string
	// isOfCopy is true if the domain and the project have a cloud's names, and not the usual ones.
	isOfCopy bool
}

func (m *Mock) addRoles() {
	for _, name := range slices.Concat(impliedRoles, []string{"service"}) {
		builtIn := role{ID: newID(), Name: name, Options: fields{"immutable": encode(true)}}
		m.roles.put(builtIn.ID, builtIn)
	}
}

func (m *Mock) addAdmin(account adminAccount) {
	m.admin = account
	admin := m.users.blank(newID())
	admin.Name, admin.Password, admin.DomainID = AdminUser, AdminPassword, account.domainID
	m.users.put(admin.ID, admin)
	adminRole := m.roles.first(where{"name": impliedRoles[0]})
	if account.projectID != "" {
		m.grants.add(holder(admin.ID, scope{project: account.projectID}), adminRole.ID)
	}
	m.grants.add(holder(admin.ID, scope{system: true}), adminRole.ID)
}

// bootstrap makes what keystone-manage bootstrap does, beside the roles.
func (m *Mock) bootstrap() {
	home := m.domains.blank(defaultDomain)
	home.Name, home.Description = "Default", new("The default domain")
	m.domains.put(home.ID, home)

	first := m.projects.blank(newID())
	first.Name, first.DomainID, first.ParentID = AdminProject, home.ID, home.ID
	m.projects.put(first.ID, first)
	m.addAdmin(adminAccount{domainID: home.ID, projectID: first.ID})

	place := m.regions.blank("RegionOne")
	m.regions.put(place.ID, place)
	identity := service{ID: IdentityServiceID, Type: "identity", Name: "keystone", Enabled: true}
	m.services.put(identity.ID, identity)
	for _, name := range []string{"public", "internal", "admin"} {
		own := endpoint{ID: newID(), ServiceID: identity.ID, Interface: name, RegionID: &place.ID, Enabled: true}
		m.endpoints.put(own.ID, own)
	}
}
