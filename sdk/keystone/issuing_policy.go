package keystone

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
)

// IssuingPolicy is what an identity provider is trusted to assert.
type IssuingPolicy struct {
	// Attributes gives the trusted values of each trusted attribute. A nil
	// list trusts every value. An empty list that is not nil trusts none here,
	// but would trust all on the wire, so Create and Update refuse it.
	Attributes map[string][]string
	// Links are never sent.
	Links Links
}

// A policy has no ID; one without its attributes is incomplete.
func (p IssuingPolicy) identity() string {
	if p.Attributes == nil {
		return ""
	}
	return "issuing_policy"
}

// Apply splits an assertion's attributes into the values that the identity
// provider is trusted to issue, and those that are dropped.
func (p IssuingPolicy) Apply(assertion map[string][]string) (trusted, dropped map[string][]string) {
	trusted, dropped = map[string][]string{}, map[string][]string{}
	for name, values := range assertion {
		allowed, listed := p.Attributes[name]
		for _, value := range values {
			if listed && (allowed == nil || slices.Contains(allowed, value)) {
				trusted[name] = append(trusted[name], value)
			} else {
				dropped[name] = append(dropped[name], value)
			}
		}
	}
	return trusted, dropped
}

type policyWire struct {
	Attributes []attributeWire `json:"attributes"`
	Links      Links           `json:"links,omitzero"`
}

type attributeWire struct {
	Type   string   `json:"type"`
	Values []string `json:"values"`
}

// MarshalJSON writes the API's form, and refuses an empty list that is not nil.
func (p IssuingPolicy) MarshalJSON() ([]byte, error) {
	wire := policyWire{Attributes: []attributeWire{}}
	for _, name := range slices.Sorted(maps.Keys(p.Attributes)) {
		values := p.Attributes[name]
		if values != nil && len(values) == 0 {
			return nil, fmt.Errorf("attribute %q has an empty list of values, which would trust every value; use nil for that, or leave the attribute out", name)
		}
		wire.Attributes = append(wire.Attributes, attributeWire{name, orEmpty(values)})
	}
	return json.Marshal(wire)
}

// UnmarshalJSON reads the API's form. An attribute that stands twice has the trust of both entries.
func (p *IssuingPolicy) UnmarshalJSON(data []byte) error {
	var wire policyWire
	if err := json.Unmarshal(data, &wire); err != nil || wire.Attributes == nil {
		return err
	}
	p.Attributes, p.Links = map[string][]string{}, wire.Links
	for _, attribute := range wire.Attributes {
		earlier, repeated := p.Attributes[attribute.Type]
		switch {
		case attribute.Type == "":
			return errors.New("an attribute has no type")
		case len(attribute.Values) == 0 || (repeated && earlier == nil):
			p.Attributes[attribute.Type] = nil
		default:
			p.Attributes[attribute.Type] = append(earlier, attribute.Values...)
		}
	}
	return nil
}

// IssuingPolicyClient manages the one policy of each identity provider. It
// needs [ExtensionIssuingPolicy].
type IssuingPolicyClient struct{ api api }

func (c *IssuingPolicyClient) policy(providerID string) route {
	return c.api.at("identity_providers/{}/issuing_policy", providerID)
}

// Create gives an identity provider its policy.
func (c *IssuingPolicyClient) Create(ctx context.Context, providerID string, policy IssuingPolicy) (*IssuingPolicy, error) {
	return createUnique(ctx, c.policy(providerID),
		func(ctx context.Context) (*IssuingPolicy, error) { return c.Get(ctx, providerID) },
		func(ctx context.Context) (*IssuingPolicy, error) {
			return send[IssuingPolicy](ctx, http.MethodPost, c.policy(providerID), "issuing_policy", policy)
		})
}

// Get returns an identity provider's policy.
func (c *IssuingPolicyClient) Get(ctx context.Context, providerID string) (*IssuingPolicy, error) {
	// The document gives this verb alone a trailing slash.
	return get[IssuingPolicy](ctx, c.api.at("identity_providers/{}/issuing_policy/", providerID), "issuing_policy")
}

// Update replaces the policy whole, and returns it.
func (c *IssuingPolicyClient) Update(ctx context.Context, providerID string, policy IssuingPolicy) (*IssuingPolicy, error) {
	return send[IssuingPolicy](ctx, http.MethodPatch, c.policy(providerID), "issuing_policy", policy)
}

// Delete removes an identity provider's policy.
func (c *IssuingPolicyClient) Delete(ctx context.Context, providerID string) error {
	return remove(ctx, c.policy(providerID))
}
