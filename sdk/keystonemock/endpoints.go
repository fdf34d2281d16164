package keystonemock

import (
	"cmp"
	"encoding/json"
	"net/http"
	"regexp"
)

type region struct {
	ID          string  `json:"id"`
	Description string  `json:"description"`
	ParentID    *string `json:"parent_region_id"`
}

type service struct {
	ID      string `json:"id"`
	Type    string `json:"type"`
	Name    string `json:"name"`
	Enabled bool   `json:"enabled"`
}

type endpoint struct {
	ID        string  `json:"id"`
	ServiceID string  `json:"service_id"`
	Interface string  `json:"interface"`
	RegionID  *string `json:"region_id"`
	// Region is the older name of RegionID. In a request it also makes the region.
	Region *string `json:"region"`
	// URL is empty for the mock's own endpoints, since it depends on how the mock is reached.
	URL     string `json:"url"`
	Enabled bool   `json:"enabled"`
}

func (e *endpoint) url(r request) string { return cmp.Or(e.URL, r.base()+"/v3") }

func text(optional *string) string {
	if optional == nil {
		return ""
	}
	return *optional
}

// serveCatalog serves regions, services and endpoints.
func (m *Mock) serveCatalog() {
	m.regions = collection[region]{
		path: "regions", member: "region", ids: idInBody,
		keys:  map[string]func(*region) string{"parent_region_id": func(r *region) string { return text(r.ParentID) }},
		blank: func(id string) region { return region{ID: id} },
		check: m.checkRegion, checkDelete: m.checkRegionUnused,
	}
	m.services = collection[service]{
		path: "services", member: "service", cut: atListLimit,
		schema: schema{
			required: []string{"type"}, notNull: []string{"enabled"},
			texts: map[string]textRule{"name": nameRule, "type": {regexp.MustCompile(`(?s).`), 255, "1 to 255 characters"}},
		},
		keys: map[string]func(*service) string{
			"type": func(s *service) string { return s.Type },
			"name": func(s *service) string { return s.Name },
		},
		blank: func(id string) service { return service{ID: id, Enabled: true} },
	}
	m.endpoints = collection[endpoint]{
		path: "endpoints", member: "endpoint", cut: atListLimitStrict,
		schema: schema{
			required: []string{"interface", "service_id", "url"}, notNull: []string{"enabled", "region_id", "region"},
			texts: map[string]textRule{"interface": interfaceRule, "url": urlRule},
			more:  checkEndpointFields,
		},
		keys: map[string]func(*endpoint) string{
			"interface":  func(e *endpoint) string { return e.Interface },
			"service_id": func(e *endpoint) string { return e.ServiceID },
			"region_id":  func(e *endpoint) string { return text(e.RegionID) },
		},
		blank:   func(id string) endpoint { return endpoint{ID: id, Enabled: true} },
		check:   m.checkEndpoint,
		present: func(r request, e *endpoint, _ map[string]string) { e.URL, e.Region = e.url(r), e.RegionID },
	}
	m.regions.serve(m)
	m.services.serve(m)
	m.endpoints.serve(m)
	deleteWith(&m.regions.table, "parent_region_id", &m.regions.table)
	deleteWith(&m.endpoints.table, "service_id", &m.services.table)
}

func (m *Mock) checkRegion(_, r *region) error {
	for above := text(r.ParentID); above != ""; above = text(m.regions.get(above).ParentID) {
		if err := m.regions.need(above); err != nil {
			return err
		}
		if above == r.ID {
			return invalid("The region %q cannot be its own ancestor.", r.ID)
		}
	}
	return nil
}

func (m *Mock) checkRegionUnused(r *region) error {
	if m.endpoints.first(where{"region_id": r.ID}) != nil {
		return refuse(http.StatusForbidden, "The region %q still has endpoints.", r.ID)
	}
	for _, child := range m.regions.find(where{"parent_region_id": r.ID}) {
		if err := m.checkRegionUnused(&child.value); err != nil {
			return err
		}
	}
	return nil
}

// checkEndpointFields checks the placeholders of new endpoints only, as Keystone does.
func checkEndpointFields(given fields, creating bool) error {
	if name := given["name"]; name != nil && json.Unmarshal(name, new(string)) != nil {
		return invalid("The name has the wrong type.")
	}
	var url string
	_ = json.Unmarshal(given["url"], &url) // The schema has checked it.
	if _, ok := fillURL(url, allowedPlaceholders()); creating && !ok {
		return invalid("The URL %q has a placeholder that cannot be filled.", url)
	}
	return nil
}

func (m *Mock) checkEndpoint(old, e *endpoint) error {
	if e.Region != nil && (e.RegionID == nil || (old != nil && e.RegionID == old.RegionID)) {
		if e.RegionID = e.Region; m.regions.get(*e.Region) == nil {
			m.regions.put(*e.Region, m.regions.blank(*e.Region))
		}
	}
	e.Region = nil
	switch {
	case e.RegionID != nil && m.regions.get(*e.RegionID) == nil:
		return invalid("There is no region %q.", *e.RegionID)
	case m.services.get(e.ServiceID) == nil:
		return invalid("There is no service %q.", e.ServiceID)
	}
	return nil
}
