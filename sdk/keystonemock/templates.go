package keystonemock

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

// templates holds the objects of OS-KSCATALOG. Their IDs are counters, and
// tenants are the v3 projects.
type templates struct {
	endpointTemplates table[template]
	tenantEndpoints   table[tenantEndpoint]
}

type template struct {
	Type, Name, Region                  string
	PublicURL, InternalURL, AdminURL    string
	VersionID, VersionInfo, VersionList string
	Global, Enabled                     bool
	serviceID                           string
}

type tenantEndpoint struct{ tenantID, templateID string }

// forTenant fills in the template's URLs.
func (t template) forTenant(tenantID string) template {
	for _, url := range []*string{&t.PublicURL, &t.InternalURL, &t.AdminURL} {
		*url = strings.ReplaceAll(*url, "%tenant_id%", tenantID)
	}
	return t
}

func (m *Mock) serveTemplates() {
	m.endpointTemplates = table[template]{noun: "endpoint template", keys: map[string]func(*template) string{
		"service": func(t *template) string { return t.serviceID },
		"global":  func(t *template) string { return encodeBool(t.Global) },
	}}
	m.tenantEndpoints = table[tenantEndpoint]{noun: "tenant endpoint", keys: map[string]func(*tenantEndpoint) string{
		"tenant":   func(e *tenantEndpoint) string { return e.tenantID },
		"template": func(e *tenantEndpoint) string { return e.templateID },
	}}
	deleteWith(&m.endpointTemplates, "service", &m.services.table)
	deleteWith(&m.tenantEndpoints, "template", &m.endpointTemplates)
	if !m.is2011() { // There they stay, for the next tenant that gets the ID.
		deleteWith(&m.tenantEndpoints, "tenant", &m.projects.table)
	}

	const all, ofTenant = "/v2.0/OS-KSCATALOG/endpointTemplates", "/v2.0/tenants/{tenant}/OS-KSCATALOG/endpoints"
	m.route("GET "+all, m.listTemplates)
	m.route("POST "+all, m.addTemplate)
	m.route("GET "+all+"/{id}", m.oneTemplate)
	m.route("DELETE "+all+"/{id}", m.oneTemplate)
	m.route("GET "+ofTenant, m.listTenantEndpoints)
	m.route("POST "+ofTenant, m.addTenantEndpoint)
	m.route("DELETE "+ofTenant+"/{id}", m.oneTenantEndpoint)
	if m.spec() {
		m.route("GET "+ofTenant+"/{id}", m.oneTenantEndpoint)
	} else {
		m.route("PUT "+all+"/{id}", m.replaceTemplate)
	}
}

// nextID counts on. The 2011 server, on SQLite, counts from the highest that exists, and so uses a deleted one again.
func nextID[T any](m *Mock, t *table[T]) string {
	if !m.is2011() {
		return strconv.Itoa(t.inserted + 1)
	}
	highest := 0
	for id := range t.rows {
		highest = max(highest, number(id))
	}
	return strconv.Itoa(highest + 1)
}

func number(id string) int {
	n, _ := strconv.Atoi(id) // Any other ID counts as 0.
	return n
}

func (m *Mock) listTemplates(r request) (reply, error) {
	wanted := where{}
	if serviceID := r.URL.Query().Get("serviceId"); serviceID != "" {
		if err := m.services.need(serviceID); err != nil {
			return reply{}, err
		}
		wanted["service"] = serviceID
	}
	return pageV2(m, r, templateNames(m), m.endpointTemplates.find(wanted), m.templateRecord, templatePage2011)
}

func (m *Mock) addTemplate(r request) (reply, error) {
	_, t, err := m.readTemplate(r)
	if err != nil {
		return reply{}, err
	}
	wanted := where{"type": t.Type, "name": t.Name}
	if m.spec() && t.Name == "" {
		delete(wanted, "name")
	}
	owner := m.services.first(wanted)
	switch {
	case t.Type == "":
		return reply{}, invalid("A template needs a type.")
	case !m.spec() && t.Name == "":
		return reply{}, invalid("A template needs a name.")
	case !m.spec() && owner == nil:
		return reply{}, invalid("There is no service of type %q named %q.", t.Type, t.Name)
	case owner != nil:
		t.serviceID = owner.ID
	}
	stored := m.endpointTemplates.put(nextID(m, &m.endpointTemplates), t)
	return m.oneV2(r, http.StatusCreated, templateNames(m), m.templateRecord(stored)), nil
}

// replaceTemplate keeps the template's service, whichever the request names.
func (m *Mock) replaceTemplate(r request) (reply, error) {
	_, t, err := m.readTemplate(r)
	id := r.PathValue("id")
	if err = cmp.Or(err, m.endpointTemplates.need(id)); err != nil {
		return reply{}, err
	}
	if t.Type == "" || t.Name == "" {
		return reply{}, invalid("A template needs a type and a name.")
	}
	old := m.endpointTemplates.get(id)
	t.Type, t.Name, t.serviceID = old.Type, old.Name, old.serviceID
	return m.oneV2(r, http.StatusCreated, templateNames(m), m.templateRecord(m.endpointTemplates.put(id, t))), nil
}

func (m *Mock) oneTemplate(r request) (reply, error) {
	return readOrDeleteV2(m, r, &m.endpointTemplates, templateNames(m), m.templateRecord)
}

func (m *Mock) listTenantEndpoints(r request) (reply, error) {
	if err := m.projects.need(r.PathValue("tenant")); err != nil {
		return reply{}, err
	}
	return pageV2(m, r, endpointNames, m.tenantEndpoints.find(where{"tenant": r.PathValue("tenant")}), m.endpointRecord, endpointPage2011)
}

func (m *Mock) addTenantEndpoint(r request) (reply, error) {
	templateID, _, err := m.readTemplate(r)
	tenantID := r.PathValue("tenant")
	if err = cmp.Or(err, m.projects.need(tenantID), m.endpointTemplates.need(templateID)); err != nil {
		return reply{}, err
	}
	if m.tenantEndpoints.first(where{"tenant": tenantID, "template": templateID}) != nil {
		if m.is2011() {
			return brokenConstraint2011(r.Request), nil
		}
		return reply{}, duplicate("tenant's endpoint from the template", templateID)
	}
	stored := m.tenantEndpoints.put(nextID(m, &m.tenantEndpoints), tenantEndpoint{tenantID, templateID})
	return m.oneV2(r, http.StatusCreated, endpointNames, m.endpointRecord(stored)), nil
}

func (m *Mock) oneTenantEndpoint(r request) (reply, error) {
	if found := m.tenantEndpoints.get(r.PathValue("id")); found != nil && found.tenantID != r.PathValue("tenant") && !m.is2011() {
		return reply{}, missing("tenant endpoint", r.PathValue("id"))
	}
	return readOrDeleteV2(m, r, &m.tenantEndpoints, endpointNames, m.endpointRecord)
}

func readOrDeleteV2[T any](m *Mock, r request, t *table[T], names v2Names, render func(*row[T]) record) (reply, error) {
	id := r.PathValue("id")
	if err := t.need(id); err != nil {
		return reply{}, err
	}
	if r.Method == http.MethodDelete {
		t.delete(id)
		return noContent, nil
	}
	return m.oneV2(r, m.readStatusV2(), names, render(t.rows[id])), nil
}

type serviceV2 struct {
	Type      string   `json:"type"`
	Name      string   `json:"name"`
	Endpoints []record `json:"endpoints"`
}

// catalogV2 holds the global templates and the tenant's own. The 2011 server includes those that are disabled.
func (m *Mock) catalogV2(tenantID string) []serviceV2 {
	catalog := []serviceV2{}
	if tenantID == "" {
		return catalog
	}
	rows := m.endpointTemplates.find(where{"global": "true"})
	for _, own := range m.tenantEndpoints.find(where{"tenant": tenantID}) {
		rows = append(rows, m.endpointTemplates.rows[own.value.templateID])
	}
	for _, stored := range slices.Compact(oldestFirst(rows)) {
		t := stored.value.forTenant(tenantID)
		if !t.Enabled && !m.is2011() {
			continue
		}
		at := slices.IndexFunc(catalog, func(s serviceV2) bool { return s.Type == t.Type && s.Name == t.Name })
		if at < 0 {
			at, catalog = len(catalog), append(catalog, serviceV2{Type: t.Type, Name: t.Name})
		}
		t.Type, t.Name = "", ""
		catalog[at].Endpoints = append(catalog[at].Endpoints, m.record(stored.id, false, t))
	}
	return catalog
}
