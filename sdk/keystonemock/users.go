package keystonemock

import (
	"cmp"
	"net/url"
	"slices"
)

type user struct {
	ID                string        `json:"id"`
	Name              string        `json:"name"`
	DomainID          string        `json:"domain_id"`
	Enabled           bool          `json:"enabled"`
	DefaultProjectID  string        `json:"default_project_id,omitempty"`
	Password          string        `json:"password,omitempty"`
	PasswordExpiresAt *string       `json:"password_expires_at"`
	Federated         []federatedAt `json:"federated,omitempty"`
	Options           fields        `json:"options"`
}

// federatedAt says how a user signs in through an identity provider.
type federatedAt struct {
	ProviderID string `json:"idp_id"`
	Protocols  []struct {
		ProtocolID string `json:"protocol_id"`
		UniqueID   string `json:"unique_id"`
	} `json:"protocols"`
}

type userGroup struct {
	ID          string  `json:"id"`
	Name        string  `json:"name"`
	DomainID    string  `json:"domain_id"`
	Description *string `json:"description"`
}

func (m *Mock) serveUsers() {
	m.users = collection[user]{
		path: "users", member: "user", schema: byNameWithEnabled(nameRule), narrow: federatedUsers,
		keys: map[string]func(*user) string{
			"name":      func(u *user) string { return u.Name },
			"domain_id": func(u *user) string { return u.DomainID },
		},
		blank: func(id string) user { return user{ID: id, Enabled: true, Options: fields{}} },
		check: func(_, u *user) error {
			u.DomainID = cmp.Or(u.DomainID, defaultDomain)
			return cmp.Or(m.domains.need(u.DomainID), unique(&m.users.table, u.ID, where{"name": u.Name, "domain_id": u.DomainID}))
		},
		present: func(_ request, u *user, _ map[string]string) { u.Password = "" },
	}
	m.userGroups = collection[userGroup]{
		path: "groups", member: "group", schema: byName(shortNameRule), cut: inPages,
		keys: map[string]func(*userGroup) string{
			"name":      func(g *userGroup) string { return g.Name },
			"domain_id": func(g *userGroup) string { return g.DomainID },
		},
		blank: func(id string) userGroup { return userGroup{ID: id, Description: new("")} },
		check: func(_, g *userGroup) error {
			g.DomainID = cmp.Or(g.DomainID, defaultDomain)
			return cmp.Or(m.domains.need(g.DomainID), unique(&m.userGroups.table, g.ID, where{"name": g.Name, "domain_id": g.DomainID}))
		},
	}
	m.users.serve(m)
	m.userGroups.serve(m)
	deleteWith(&m.users.table, "domain_id", &m.domains.table)
	deleteWith(&m.userGroups.table, "domain_id", &m.domains.table)
}

// federatedUsers applies idp_id and protocol_id, with which Keystone does not page.
func federatedUsers(query url.Values, rows []*row[user]) ([]*row[user], cutting) {
	if !query.Has("idp_id") && !query.Has("protocol_id") {
		return rows, inPages
	}
	fits := func(name, value string) bool { return !query.Has(name) || query.Get(name) == value }
	return slices.DeleteFunc(rows, func(stored *row[user]) bool {
		for _, at := range stored.value.Federated {
			for _, by := range at.Protocols {
				if fits("idp_id", at.ProviderID) && fits("protocol_id", by.ProtocolID) {
					return false
				}
			}
		}
		return true
	}), atListLimit
}
