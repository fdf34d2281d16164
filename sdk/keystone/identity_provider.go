package keystone

import (
	"context"
	"iter"
	"net/http"
)

// IdentityProvider is an outside source of users.
type IdentityProvider struct {
	ID          string   `json:"id"`
	Description *string  `json:"description"`
	Enabled     bool     `json:"enabled"`
	DomainID    string   `json:"domain_id"`
	RemoteIDs   []string `json:"remote_ids"`
	// AuthorizationTTL is for how many minutes mapped group memberships last.
	AuthorizationTTL *int64 `json:"authorization_ttl"`
}

func (p IdentityProvider) identity() string { return p.ID }

// IdentityProviderCreateOpts describe a new identity provider.
type IdentityProviderCreateOpts struct {
	Description *string `json:"description,omitzero"`
	Enabled     bool    `json:"enabled"`
	// DomainID cannot be changed later. Without it Keystone makes a domain,
	// which outlives the provider.
	DomainID string `json:"domain_id,omitzero"`
	// RemoteIDs must be unique among all identity providers.
	RemoteIDs        []string `json:"remote_ids,omitzero"`
	AuthorizationTTL *int64   `json:"authorization_ttl,omitzero"`
}

// IdentityProviderUpdateOpts hold what changes.
type IdentityProviderUpdateOpts struct {
	Description Nullable[string] `json:"description,omitzero"`
	Enabled     *bool            `json:"enabled,omitzero"`
	// RemoteIDs replace the provider's, unless nil.
	RemoteIDs        []string        `json:"remote_ids,omitzero"`
	AuthorizationTTL Nullable[int64] `json:"authorization_ttl,omitzero"`
}

// IdentityProviderClient manages identity providers.
type IdentityProviderClient struct{ api api }

// Create makes an identity provider with the given ID.
func (c *IdentityProviderClient) Create(ctx context.Context, id string, opts IdentityProviderCreateOpts) (*IdentityProvider, error) {
	return createAt[IdentityProvider](ctx, http.MethodPut, c.api.at("identity_providers/{}", id), "identity_provider", opts)
}

// Get returns an identity provider.
func (c *IdentityProviderClient) Get(ctx context.Context, id string) (*IdentityProvider, error) {
	return get[IdentityProvider](ctx, c.api.at("identity_providers/{}", id), "identity_provider")
}

// Update changes an identity provider and returns it.
func (c *IdentityProviderClient) Update(ctx context.Context, id string, opts IdentityProviderUpdateOpts) (*IdentityProvider, error) {
	return send[IdentityProvider](ctx, http.MethodPatch, c.api.at("identity_providers/{}", id), "identity_provider", opts)
}

// Delete removes an identity provider, and its protocols with it.
func (c *IdentityProviderClient) Delete(ctx context.Context, id string) error {
	return remove(ctx, c.api.at("identity_providers/{}", id))
}

// List returns every identity provider.
func (c *IdentityProviderClient) List(ctx context.Context) iter.Seq2[IdentityProvider, error] {
	return list[IdentityProvider](ctx, c.api.at("identity_providers"), "identity_providers")
}
