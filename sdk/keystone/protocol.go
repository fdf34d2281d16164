package keystone

import (
	"context"
	"iter"
	"net/http"
)

// Protocol says which mapping applies when users of an identity provider sign
// in by one method. Its ID is the method's name, such as "saml2" or "openid".
type Protocol struct {
	ID        string `json:"id"`
	MappingID string `json:"mapping_id"`
}

func (p Protocol) identity() string { return p.ID }

// ProtocolOpts describe a protocol.
type ProtocolOpts struct {
	MappingID string `json:"mapping_id"`
}

// ProtocolClient manages the protocols of identity providers.
type ProtocolClient struct{ api api }

func (c *ProtocolClient) protocol(providerID, id string) route {
	return c.api.at("identity_providers/{}/protocols/{}", providerID, id)
}

// Create gives an identity provider a protocol.
func (c *ProtocolClient) Create(ctx context.Context, providerID, id string, opts ProtocolOpts) (*Protocol, error) {
	return createAt[Protocol](ctx, http.MethodPut, c.protocol(providerID, id), "protocol", opts)
}

// Get returns a protocol.
func (c *ProtocolClient) Get(ctx context.Context, providerID, id string) (*Protocol, error) {
	return get[Protocol](ctx, c.protocol(providerID, id), "protocol")
}

// Update changes a protocol and returns it.
func (c *ProtocolClient) Update(ctx context.Context, providerID, id string, opts ProtocolOpts) (*Protocol, error) {
	return send[Protocol](ctx, http.MethodPatch, c.protocol(providerID, id), "protocol", opts)
}

// Delete removes a protocol.
func (c *ProtocolClient) Delete(ctx context.Context, providerID, id string) error {
	return remove(ctx, c.protocol(providerID, id))
}

// List returns an identity provider's protocols.
func (c *ProtocolClient) List(ctx context.Context, providerID string) iter.Seq2[Protocol, error] {
	return list[Protocol](ctx, c.api.at("identity_providers/{}/protocols", providerID), "protocols")
}
