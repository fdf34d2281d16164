package keystonemock

import (
	"cmp"
	"encoding/json"
	"net/http"
	"slices"
)

// federation holds the objects of OS-FEDERATION, and the issuing policies.
type federation struct {
	identityProviders collection[identityProvider]
	serviceProviders  collection[serviceProvider]
	mappings          collection[mapping]
	protocols         table[protocol]
	policies          map[string]issuingPolicy
	remoteIDs         relation // of identity provider and remote IDs
}

type identityProvider struct {
	ID               string   `json:"id"`
	Description      *string  `json:"description"`
	Enabled          bool     `json:"enabled"`
	DomainID         string   `json:"domain_id"`
	RemoteIDs        []string `json:"remote_ids"`
	AuthorizationTTL *uint    `json:"authorization_ttl"`
}

type serviceProvider struct {
	ID               string  `json:"id"`
	Description      *string `json:"description"`
	Enabled          bool    `json:"enabled"`
	AuthURL          string  `json:"auth_url"`
	SPURL            string  `json:"sp_url"`
	RelayStatePrefix string  `json:"relay_state_prefix"`
}

type mapping struct {
	ID            string          `json:"id"`
	Rules         json.RawMessage `json:"rules"`
	SchemaVersion string          `json:"schema_version"`
}

func (m *Mock) serveFederation() {
	m.identityProviders = collection[identityProvider]{
		path: "OS-FEDERATION/identity_providers", member: "identity_provider", ids: idInPath, cut: atListLimit,
		schema: schema{
			notNull: []string{"enabled"}, looseEnabled: true, more: checkRemoteIDs,
			only: []string{"description", "enabled", "remote_ids", "authorization_ttl"}, onlyAtCreate: []string{"domain_id"},
		},
		onDelete: []func(string){m.remoteIDs.dropLeft}, keys: map[string]func(*identityProvider) string{
			"id":      func(p *identityProvider) string { return p.ID },
			"enabled": func(p *identityProvider) string { return encodeBool(p.Enabled) },
		},
		blank:    func(id string) identityProvider { return identityProvider{ID: id} },
		check:    m.checkIdentityProvider,
		checkNew: func(p *identityProvider) error { return m.domains.need(cmp.Or(p.DomainID, defaultDomain)) },
		present: func(r request, _ *identityProvider, links map[string]string) {
			if r.PathValue("id") == "" { // Only the list has this link.
				links["protocols"] = links["self"] + "/protocols"
			}
		},
	}
	m.serviceProviders = collection[serviceProvider]{
		path: "OS-FEDERATION/service_providers", member: "service_provider", ids: idInPath, cut: atListLimitStrict,
		schema: schema{
			required: []string{"auth_url", "sp_url"}, notNull: []string{"enabled", "relay_state_prefix"}, looseEnabled: true,
			texts: map[string]textRule{"auth_url": urlRule, "sp_url": urlRule},
			only:  []string{"auth_url", "sp_url", "description", "enabled", "relay_state_prefix"},
		},
		keys: map[string]func(*serviceProvider) string{
			"id":      func(p *serviceProvider) string { return p.ID },
			"enabled": func(p *serviceProvider) string { return encodeBool(p.Enabled) },
		},
		blank: func(id string) serviceProvider { return serviceProvider{ID: id, RelayStatePrefix: "ss:mem:"} },
	}
	m.mappings = collection[mapping]{
		path: "OS-FEDERATION/mappings", member: "mapping", ids: idInPath,
		schema: schema{more: checkRules},
		blank:  func(id string) mapping { return mapping{ID: id} },
	}
	m.identityProviders.serve(m)
	m.serviceProviders.serve(m)
	m.mappings.serve(m)
	m.serveProtocols()
}

func checkRemoteIDs(given fields, _ bool) error {
	var ids []string
	_ = json.Unmarshal(given["remote_ids"], &ids) // The type is checked later.
	if slices.Sort(ids); len(slices.Compact(ids)) < len(ids) {
		return invalid("The remote_ids must not repeat.")
	}
	return nil
}

func (m *Mock) checkIdentityProvider(_, p *identityProvider) error {
	for _, remoteID := range p.RemoteIDs {
		if owners := m.remoteIDs.leftOf(remoteID); len(owners) > 0 && owners[0] != p.ID {
			return duplicate("remote ID", remoteID)
		}
	}
	m.remoteIDs.dropLeft(p.ID)
	for _, remoteID := range p.RemoteIDs {
		m.remoteIDs.add(p.ID, remoteID)
	}
	p.RemoteIDs = orEmpty(m.remoteIDs.rightOf(p.ID))
	if p.DomainID == "" {
		own := m.domains.blank(newID())
		own.Name, own.Description = own.ID, new("Made for the identity provider "+p.ID)
		m.domains.put(own.ID, own)
		p.DomainID = own.ID
	}
	return nil
}

// checkRules checks the outline of the rules, which is less than Keystone does.
// Like Keystone, it fills a missing version with the default, in an update too.
func checkRules(given fields, _ bool) error {
	var version string
	_ = json.Unmarshal(given["schema_version"], &version) // What is no text counts as missing.
	version = cmp.Or(version, "1.0")
	if given["schema_version"] = encode(version); version != "1.0" && version != "2.0" {
		return refuse(http.StatusInternalServerError, "There is no schema version %q.", version)
	}
	var rules []map[string][]fields
	if json.Unmarshal(given["rules"], &rules) != nil || len(rules) == 0 {
		return invalid("The rules must be a list that is not empty.")
	}
	for i, rule := range rules {
		typeless := func(remote fields) bool { return remote["type"] == nil }
		if len(rule) != 2 || rule["local"] == nil || len(rule["remote"]) == 0 || slices.ContainsFunc(rule["remote"], typeless) {
			return invalid("Rule %d must have just a list local, and a list remote whose entries each have a type.", i)
		}
		for _, local := range rule["local"] {
			if local["projects_json"] != nil {
				return invalid("In rule %d, 'projects_json' was unexpected.", i)
			}
			var projects []fields
			_ = json.Unmarshal(local["projects"], &projects) // The outline does not cover their type.
			if version == "1.0" && slices.ContainsFunc(projects, func(project fields) bool { return project["domain"] != nil }) {
				return invalid("In a project of rule %d, 'domain' was unexpected.", i)
			}
		}
	}
	return nil
}
