package keystonemock

import "net/http"

type issuingPolicy struct {
	Attributes []struct {
		Type   string   `json:"type"`
		Values []string `json:"values"`
	} `json:"attributes"`
}

func (m *Mock) serveIssuingPolicies() {
	m.policies = map[string]issuingPolicy{}
	m.identityProviders.onDelete = append(m.identityProviders.onDelete, func(id string) { delete(m.policies, id) })
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPatch, http.MethodDelete} {
		m.route(method+" /v3/OS-IDP/identity_providers/{id}/issuing_policy", m.issuingPolicy)
	}
}

func (m *Mock) issuingPolicy(r request) (reply, error) {
	id, status := r.PathValue("id"), http.StatusOK
	if err := m.identityProviders.need(id); err != nil {
		return reply{}, err
	}
	_, exists := m.policies[id]
	switch {
	case r.Method == http.MethodPost && exists:
		return reply{}, duplicate("issuing policy of", id)
	case r.Method == http.MethodPost:
		status = http.StatusCreated
	case !exists:
		return reply{}, missing("issuing policy of", id)
	case r.Method == http.MethodDelete:
		delete(m.policies, id)
		return noContent, nil
	}
	if r.Method == http.MethodPost || r.Method == http.MethodPatch {
		policy, err := readPolicy(r)
		if err != nil {
			return reply{}, err
		}
		m.policies[id] = policy
	}
	links := fields{"links": encode(map[string]string{"self": r.base() + r.URL.Path})}
	return named(status, "issuing_policy", join(encode(m.policies[id]), links)), nil
}

func readPolicy(r request) (policy issuingPolicy, err error) {
	given, err := schema{required: []string{"attributes"}, only: []string{"attributes"}}.read(r, "issuing_policy", true)
	if err != nil {
		return policy, err
	}
	if _, err := overlay(&policy, given); err != nil {
		return policy, err
	}
	for i, attribute := range policy.Attributes {
		if attribute.Type == "" {
			return policy, invalid("Attribute %d has no type.", i)
		}
		policy.Attributes[i].Values = orEmpty(attribute.Values)
	}
	return policy, nil
}
