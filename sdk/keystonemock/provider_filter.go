package keystonemock

import (
	"net/http"
	"slices"
)

type providerGroup struct {
	ID          string   `json:"id"`
	Name        string   `json:"name"`
	Description *string  `json:"description"`
	Members     []string `json:"service_providers"`
}

func (m *Mock) serveServiceProviderFilter() {
	var members relation // of group and provider IDs
	m.providerGroups = collection[providerGroup]{
		path: "OS-EP-FILTER/service_providers_groups", member: "service_provider_group", wrapped: m.spec(), closed: true,
		schema:   schema{required: []string{"name", "service_providers"}, texts: map[string]textRule{"name": nameRule}},
		onDelete: []func(string){members.dropLeft},
		blank:    func(id string) providerGroup { return providerGroup{ID: id} },
		check: func(_, g *providerGroup) error {
			for _, id := range g.Members {
				if m.serviceProviders.get(id) == nil {
					return invalid("There is no service provider %q.", id)
				}
			}
			members.dropLeft(g.ID)
			for _, id := range g.Members {
				members.add(g.ID, id)
			}
			g.Members = orEmpty(members.rightOf(g.ID))
			return nil
		},
	}
	if !m.spec() { // The document has no filter by name.
		m.providerGroups.keys = map[string]func(*providerGroup) string{"name": func(g *providerGroup) string { return g.Name }}
	}
	m.providerGroups.serve(m)
	m.serviceProviders.onDelete = append(m.serviceProviders.onDelete, func(id string) {
		for _, groupID := range members.leftOf(id) {
			g := m.providerGroups.get(groupID)
			g.Members = slices.DeleteFunc(g.Members, func(member string) bool { return member == id })
		}
		members.dropRight(id)
	})
	m.route("GET /v3/OS-EP-FILTER/service_providers_groups/{id}/service_providers", func(r request) (reply, error) {
		if err := m.providerGroups.need(r.PathValue("id")); err != nil {
			return reply{}, err
		}
		return m.serviceProviders.many(r, m.serviceProviders.byIDs(members.rightOf(r.PathValue("id")))), nil
	})

	association[serviceProvider]{
		pairs: &m.projectProviders, targets: &m.serviceProviders, path: "projects/{project}/service_providers/{id}",
		found: func(request) (reply, error) { return reply{status: http.StatusOK}, nil },
	}.serve(m)
	association[providerGroup]{
		pairs: &m.projectProviderGroups, targets: &m.providerGroups, path: "service_providers_groups/{id}/projects/{project}",
		found: m.associatedProject,
	}.serve(m)
}
