package keystonemock

import (
	"encoding/json"
	"net/http"
	"slices"
)

// filtering holds the objects of OS-EP-FILTER. The relations pair project IDs with others.
type filtering struct {
	endpointGroups collection[endpointGroup]
	providerGroups collection[providerGroup]

	projectEndpoints, projectEndpointGroups relation
	projectProviders, projectProviderGroups relation
	dangling                                dangling
}

type endpointGroup struct {
	ID          string  `json:"id"`
	Name        string  `json:"name"`
	Description *string `json:"description"`
	// Filters are kept as given, since Keystone does not check their values.
	Filters fields `json:"filters"`
}

func (m *Mock) serveEndpointFilter() {
	m.endpointGroups = collection[endpointGroup]{
		path: "OS-EP-FILTER/endpoint_groups", member: "endpoint_group", wrapped: m.spec(),
		schema: schema{required: []string{"name", "filters"}, texts: map[string]textRule{"name": nameRule}, more: m.checkFilters},
		keys:   map[string]func(*endpointGroup) string{"name": func(g *endpointGroup) string { return g.Name }},
		blank:  func(id string) endpointGroup { return endpointGroup{ID: id} },
		closed: true,
	}
	m.endpointGroups.serve(m)
	m.route("GET /v3/OS-EP-FILTER/endpoint_groups/{id}/endpoints", func(r request) (reply, error) {
		if err := m.endpointGroups.need(r.PathValue("id")); err != nil {
			return reply{}, err
		}
		return m.endpoints.many(r, m.matches(m.endpointGroups.get(r.PathValue("id")))), nil
	})

	direct := association[endpoint]{
		pairs: &m.projectEndpoints, targets: &m.endpoints, path: "projects/{project}/endpoints/{id}",
		found: func(request) (reply, error) { return noContent, nil },
	}
	grouped := association[endpointGroup]{
		pairs: &m.projectEndpointGroups, targets: &m.endpointGroups, path: "endpoint_groups/{id}/projects/{project}",
		found: m.associatedProject,
	}
	if !m.spec() {
		m.leaveDangling(&direct)
		grouped.found = func(r request) (reply, error) {
			return named(http.StatusOK, "project_endpoint_group", fields{
				"endpoint_group_id": encode(r.PathValue("id")),
				"project_id":        encode(r.PathValue("project")),
				"links":             encode(map[string]string{"self": r.URL.Path[len("/v3"):]}),
			}), nil
		}
	}
	direct.serve(m)
	grouped.serve(m)
}

func (m *Mock) checkFilters(given fields, creating bool) error {
	var filters fields
	if given["filters"] != nil && json.Unmarshal(given["filters"], &filters) != nil {
		return invalid("The filters must be an object.")
	}
	if creating && len(filters) == 0 {
		return invalid("The filters must not be empty.")
	}
	allowed := []string{"interface", "service_id", "region_id"}
	if m.spec() {
		allowed = append(allowed, "enabled", "id", "url", "region")
	}
	for name := range filters {
		if !slices.Contains(allowed, name) {
			return invalid("A filter must be one of %q, not %q.", allowed, name)
		}
	}
	if m.spec() {
		return schema{texts: map[string]textRule{"interface": interfaceRule}}.check(filters, false)
	}
	return nil
}

// matches returns the endpoints whose values equal all a group's filters.
func (m *Mock) matches(g *endpointGroup) []*row[endpoint] {
	indexed := where{}
	for name, raw := range g.Filters {
		var value string
		if m.endpoints.keys[name] != nil && json.Unmarshal(raw, &value) == nil {
			indexed[name] = value
		}
	}
	return slices.DeleteFunc(m.endpoints.find(indexed), func(candidate *row[endpoint]) bool {
		for name, raw := range g.Filters {
			if !candidate.value.has(name, raw) {
				return true
			}
		}
		return false
	})
}

func (e *endpoint) has(property string, raw json.RawMessage) bool {
	var own *string
	switch property {
	case "enabled":
		return string(raw) == encodeBool(e.Enabled)
	case "region_id", "region":
		own = e.RegionID
	case "interface":
		own = &e.Interface
	case "service_id":
		own = &e.ServiceID
	case "id":
		own = &e.ID
	case "url":
		own = &e.URL
	}
	var wanted *string
	return json.Unmarshal(raw, &wanted) == nil && (wanted == nil) == (own == nil) && text(wanted) == text(own)
}

// endpointsOf returns a project's direct endpoints and those of its groups.
func (m *Mock) endpointsOf(projectID string) []*row[endpoint] {
	rows := m.endpoints.byIDs(m.projectEndpoints.rightOf(projectID))
	for _, groupID := range m.projectEndpointGroups.rightOf(projectID) {
		rows = append(rows, m.matches(m.endpointGroups.get(groupID))...)
	}
	return slices.Compact(oldestFirst(rows))
}
