package keystone

import (
	"context"
	"iter"
	"net/http"
)

// ServiceProvider is another cloud that accepts this one's users.
type ServiceProvider struct {
	ID               string  `json:"id"`
	AuthURL          string  `json:"auth_url"`
	SPURL            string  `json:"sp_url"`
	Description      *string `json:"description"`
	Enabled          bool    `json:"enabled"`
	RelayStatePrefix string  `json:"relay_state_prefix"`
	Links            Links   `json:"links,omitzero"`
}

func (p ServiceProvider) identity() string { return p.ID }

// ServiceProviderCreateOpts describe a new service provider, which needs both URLs.
type ServiceProviderCreateOpts struct {
	AuthURL     string  `json:"auth_url"`
	SPURL       string  `json:"sp_url"`
	Description *string `json:"description,omitzero"`
	Enabled     bool    `json:"enabled"`
	// RelayStatePrefix is the server's, usually "ss:mem:", if nil.
	RelayStatePrefix *string `json:"relay_state_prefix,omitzero"`
}

// ServiceProviderUpdateOpts hold what changes.
type ServiceProviderUpdateOpts struct {
	AuthURL          string           `json:"auth_url,omitzero"`
	SPURL            string           `json:"sp_url,omitzero"`
	Description      Nullable[string] `json:"description,omitzero"`
	Enabled          *bool            `json:"enabled,omitzero"`
	RelayStatePrefix *string          `json:"relay_state_prefix,omitzero"`
}

// ServiceProviderClient manages service providers.
type ServiceProviderClient struct{ api api }

// Create makes a service provider with the given ID.
func (c *ServiceProviderClient) Create(ctx context.Context, id string, opts ServiceProviderCreateOpts) (*ServiceProvider, error) {
	return createAt[ServiceProvider](ctx, http.MethodPut, c.api.at("service_providers/{}", id), "service_provider", opts)
}

// Get returns a service provider.
func (c *ServiceProviderClient) Get(ctx context.Context, id string) (*ServiceProvider, error) {
	return get[ServiceProvider](ctx, c.api.at("service_providers/{}", id), "service_provider")
}

// Update changes a service provider and returns it.
func (c *ServiceProviderClient) Update(ctx context.Context, id string, opts ServiceProviderUpdateOpts) (*ServiceProvider, error) {
	return send[ServiceProvider](ctx, http.MethodPatch, c.api.at("service_providers/{}", id), "service_provider", opts)
}

// Delete removes a service provider.
func (c *ServiceProviderClient) Delete(ctx context.Context, id string) error {
	return remove(ctx, c.api.at("service_providers/{}", id))
}

// List returns every service provider.
func (c *ServiceProviderClient) List(ctx context.Context) iter.Seq2[ServiceProvider, error] {
	return list[ServiceProvider](ctx, c.api.at("service_providers"), "service_providers")
}
