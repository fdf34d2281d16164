package keystonemock

import (
	"cmp"
	"encoding/json"
	"net/http"
)

type protocol struct {
	ID                string  `json:"id"`
	ProviderID        string  `json:"idp_id"`
	MappingID         string  `json:"mapping_id"`
	RemoteIDAttribute *string `json:"remote_id_attribute"`
}

var protocolSchema = schema{
	required: []string{"mapping_id"},
	only:     []string{"mapping_id", "remote_id_attribute"},
	texts:    map[string]textRule{"mapping_id": mappingIDRule},
}

func (m *Mock) serveProtocols() {
	m.protocols = table[protocol]{noun: "protocol", keys: map[string]func(*protocol) string{"idp_id": func(p *protocol) string { return p.ProviderID }}}
	deleteWith(&m.protocols, "idp_id", &m.identityProviders.table)

	const all = "/v3/OS-FEDERATION/identity_providers/{idp}/protocols"
	m.route("GET "+all, func(r request) (reply, error) {
		var items []json.RawMessage
		for _, stored := range m.protocols.find(where{"idp_id": r.PathValue("idp")}) {
			items = append(items, join(encode(stored.value), stored.value.links(r)))
		}
		return listing(r, "protocols", items, nil), nil
	})
	m.route("PUT "+all+"/{id}", m.writeProtocol)
	m.route("PATCH "+all+"/{id}", m.writeProtocol)
	m.route("GET "+all+"/{id}", func(r request) (reply, error) {
		if err := m.protocols.need(protocolKey(r)); err != nil {
			return reply{}, err
		}
		return m.protocols.get(protocolKey(r)).reply(r, http.StatusOK), nil
	})
	m.route("DELETE "+all+"/{id}", func(r request) (reply, error) {
		if err := m.protocols.need(protocolKey(r)); err != nil {
			return reply{}, err
		}
		m.protocols.delete(protocolKey(r))
		return noContent, nil
	})
}

func protocolKey(r request) string { return r.PathValue("idp") + "/" + r.PathValue("id") }

func (m *Mock) writeProtocol(r request) (reply, error) {
	creating, key := r.Method == http.MethodPut, protocolKey(r)
	old := m.protocols.get(key)
	next := *cmp.Or(old, &protocol{ID: r.PathValue("id"), ProviderID: r.PathValue("idp")})
	given, err := protocolSchema.read(r, "protocol", true) // No Keystone can update one without its mapping_id.
	if err == nil {
		_, err = overlay(&next, given)
	}
	status := http.StatusOK
	switch {
	case err != nil:
	case m.mappings.get(next.MappingID) == nil:
		err = invalid("There is no mapping %q.", next.MappingID)
	case creating && old != nil:
		err = duplicate("protocol", key)
	case creating:
		status, err = http.StatusCreated, m.identityProviders.need(next.ProviderID)
	default:
		err = m.protocols.need(key)
	}
	if err != nil {
		return reply{}, err
	}
	m.protocols.put(key, next)
	return next.reply(r, status), nil
}

// links are wrong in just the way that Keystone's are.
func (p *protocol) links(r request) fields {
	return fields{"links": encode(map[string]string{
		"self":              r.base() + "/v3/protocols/" + p.ID,
		"identity_provider": r.base() + "/v3/" + p.ProviderID,
	})}
}

// reply lacks remote_id_attribute, which Keystone gives only in the list.
func (p *protocol) reply(r request, status int) reply {
	return named(status, "protocol", merged(p.links(r), fields{"id": encode(p.ID), "mapping_id": encode(p.MappingID)}))
}
