package keystonemock

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"
)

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

func (m *Mock) serveProjects() {
	m.projects = collection[project]{
		path: "projects", member: "project", schema: byNameWithEnabled(shortNameRule), cut: inPages,
		keys: map[string]func(*project) string{
			"name":      func(p *project) string { return p.Name },
			"domain_id": func(p *project) string { return p.DomainID },
			"parent_id": func(p *project) string { return p.ParentID },
			"enabled":   func(p *project) string { return encodeBool(p.Enabled) },
		},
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
	m.projects.schema.emptyUpdate = true
	m.projects.serve(m)
	deleteWith(&m.projects.table, "domain_id", &m.domains.table)
	m.serveDomainsAsProjects()
	m.serveTags()
}

func (m *Mock) checkProject(_, p *project) error {
	for _, tag := range p.Tags {
		if err := tagRule.check("tag", tag); err != nil {
			return err
		}
	}
	if parent := m.projects.get(p.ParentID); parent != nil {
		if p.DomainID = cmp.Or(p.DomainID, parent.DomainID); p.DomainID != parent.DomainID {
			return invalid("The parent %q is in another domain.", parent.ID)
		}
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

// serveDomainsAsProjects passes on to the domains the calls that treat one as a project.
func (m *Mock) serveDomainsAsProjects() {
	asProject := func(r request, stored *row[domain]) json.RawMessage {
		return join(encode(stored.value), fields{
			"is_domain": encode(true), "domain_id": encode[*string](nil), "parent_id": encode[*string](nil),
			"links": encode(map[string]string{"self": r.base() + "/v3/projects/" + stored.id}),
		})
	}
	divert := func(pattern string, ordinary, onDomain handler) {
		m.route(pattern, func(r request) (reply, error) {
			var body struct{ Project fields }
			_ = json.Unmarshal(r.body, &body) // The ordinary route refuses what this cannot read.
			if m.domains.get(r.PathValue("id")) == nil && (r.Method != http.MethodPost || string(body.Project["is_domain"]) != "true") {
				return ordinary(r)
			}
			for _, name := range []string{"is_domain", "domain_id", "parent_id"} {
				delete(body.Project, name)
			}
			r.body = encode(fields{"domain": encode(body.Project)})
			answer, err := onDomain(r)
			var result struct{ Domain domain }
			if err != nil || json.Unmarshal(answer.body, &result) != nil {
				return answer, err
			}
			return named(answer.status, "project", asProject(r, m.domains.rows[result.Domain.ID])), nil
		})
	}
	divert("POST /v3/projects", m.projects.create, m.domains.create)
	divert("GET /v3/projects/{id}", m.projects.read, m.domains.read)
	divert("PATCH /v3/projects/{id}", m.projects.update, m.domains.update)
	divert("DELETE /v3/projects/{id}", m.projects.remove, m.domains.remove)
	m.route("GET /v3/projects", func(r request) (reply, error) {
		query := r.URL.Query()
		if !query.Has("is_domain") || !isTrue(query.Get("is_domain")) {
			return m.projects.list(r, m.opts.ListLimit)
		}
		var items []json.RawMessage
		for _, stored := range m.domains.find(nil) {
			if !query.Has("name") || stored.value.Name == query.Get("name") {
				items = append(items, asProject(r, stored))
			}
		}
		return listing(r, "projects", items, nil), nil
	})
}
