package keystonemock

import (
	"maps"
	"slices"
	"strings"
)

// placeholders are those that Keystone fills in a URL. Those that are empty depend on the token, or are never set.
var placeholders = map[string]string{"project_id": "", "tenant_id": "", "user_id": "", "compute_host": "", "public_endpoint": "None"}

// allowedPlaceholders adds those that Keystone 22 took in a new endpoint. As
// after an upgrade, such an endpoint is in no catalog.
func allowedPlaceholders() map[string]string {
	allowed := map[string]string{"public_bind_host": "", "admin_bind_host": "", "public_port": "", "admin_port": ""}
	maps.Copy(allowed, placeholders)
	return allowed
}

// fillURL replaces $(name)s and %(name)s as Python's % operator does.
func fillURL(url string, values map[string]string) (filled string, ok bool) {
	rest := strings.ReplaceAll(url, "$(", "%(")
	for {
		before, after, found := strings.Cut(rest, "%")
		if filled += before; !found {
			return filled, true
		}
		if rest, found = strings.CutPrefix(after, "%"); found {
			filled += "%"
			continue
		}
		name, after, closed := strings.Cut(after, ")s")
		value, known := values[strings.TrimPrefix(name, "(")]
		if !closed || !known || !strings.HasPrefix(name, "(") {
			return "", false
		}
		filled, rest = filled+value, after
	}
}

type catalogService struct {
	ID        string            `json:"id"`
	Type      string            `json:"type"`
	Name      string            `json:"name"`
	Endpoints []catalogEndpoint `json:"endpoints"`
}

type catalogEndpoint struct {
	ID        string  `json:"id"`
	Interface string  `json:"interface"`
	RegionID  *string `json:"region_id"`
	Region    *string `json:"region"`
	URL       string  `json:"url"`
}

// catalogOf builds a token's catalog.
func (m *Mock) catalogOf(r request, t *token) []catalogService {
	catalog := []catalogService{}
	positions := map[string]int{}
	entry := func(s *service) *catalogService {
		if _, listed := positions[s.ID]; !listed {
			positions[s.ID] = len(catalog)
			catalog = append(catalog, catalogService{ID: s.ID, Type: s.Type, Name: s.Name, Endpoints: []catalogEndpoint{}})
		}
		return &catalog[positions[s.ID]]
	}

	chosen := m.endpointsOf(t.scope.project)
	if len(chosen) == 0 && !m.opts.EmptyCatalogIfNoFilter {
		chosen = m.endpoints.find(nil)
		// Only the whole catalog has services without endpoints.
		for _, s := range m.services.find(nil) {
			if s.value.Enabled {
				entry(&s.value)
			}
		}
	}

	values := maps.Clone(placeholders)
	values["user_id"], values["project_id"], values["tenant_id"] = t.userID, t.scope.project, t.scope.project
	maps.DeleteFunc(values, func(_, value string) bool { return value == "" })
	for _, stored := range chosen {
		e, owner := stored.value, m.services.get(stored.value.ServiceID)
		if url, ok := fillURL(e.url(r), values); ok && e.Enabled && owner.Enabled {
			in := entry(owner)
			in.Endpoints = append(in.Endpoints, catalogEndpoint{e.ID, e.Interface, e.RegionID, e.RegionID, url})
		}
	}
	return catalog
}

type tokenProvider struct {
	ID      string `json:"id"`
	AuthURL string `json:"auth_url"`
	SPURL   string `json:"sp_url"`
}

// providersOf lists the service providers in a project's token.
func (m *Mock) providersOf(projectID string) []tokenProvider {
	ids := m.projectProviders.rightOf(projectID)
	groups := m.projectProviderGroups.rightOf(projectID)
	for _, groupID := range groups {
		ids = append(ids, m.providerGroups.get(groupID).Members...)
	}
	slices.Sort(ids)
	chosen := m.serviceProviders.byIDs(slices.Compact(ids))
	if len(ids) == 0 && len(groups) == 0 {
		chosen = m.serviceProviders.find(where{"enabled": "true"})
	}
	var providers []tokenProvider
	for _, stored := range chosen {
		if p := stored.value; p.Enabled {
			providers = append(providers, tokenProvider{p.ID, p.AuthURL, p.SPURL})
		}
	}
	return providers
}
