package keystone

import (
	"cmp"
	"context"
	"encoding/json"
	"iter"
)

// Endpoint is one URL of a service.
type Endpoint struct {
	ID        string `json:"id"`
	ServiceID string `json:"service_id"`
	// Interface is "public", "internal" or "admin".
	Interface string `json:"interface"`
	// RegionID is empty for an endpoint that has no region.
	RegionID string `json:"region_id"`
	URL      string `json:"url"`
	Enabled  bool   `json:"enabled"`
	// LegacyEndpointID is set for an endpoint that was made through Identity v2.0.
	LegacyEndpointID string `json:"legacy_endpoint_id,omitzero"`
	Links            Links  `json:"links,omitzero"`
}

// UnmarshalJSON also reads the documents' endpoints, which have "region" for
// "region_id" and may leave out "enabled".
func (e *Endpoint) UnmarshalJSON(data []byte) error {
	type plain Endpoint
	wire := struct {
		plain
		Region string `json:"region"`
	}{plain: plain{Enabled: true}}
	err := json.Unmarshal(data, &wire)
	*e = Endpoint(wire.plain)
	e.RegionID = cmp.Or(e.RegionID, wire.Region)
	return err
}

// Service is an entry of the catalog, such as compute or identity.
type Service struct {
	ID      string `json:"id"`
	Type    string `json:"type"`
	Name    string `json:"name"`
	Enabled bool   `json:"enabled"`
}

// Region is a place where endpoints are.
type Region struct {
	ID       string `json:"id"`
	ParentID string `json:"parent_region_id"`
}

func (e Endpoint) identity() string { return e.ID }
func (s Service) identity() string  { return s.ID }
func (r Region) identity() string   { return r.ID }

// EndpointClient reads endpoints. To write core objects, use gophercloud; these
// lists are here because its own do not notice when Keystone cuts them short.
type EndpointClient struct{ api api }

// List returns every endpoint.
func (c *EndpointClient) List(ctx context.Context) iter.Seq2[Endpoint, error] {
	return list[Endpoint](ctx, c.api.at("endpoints"), "endpoints")
}

// ServiceClient reads services.
type ServiceClient struct{ api api }

// List returns every service.
func (c *ServiceClient) List(ctx context.Context) iter.Seq2[Service, error] {
	return list[Service](ctx, c.api.at("services"), "services")
}

// RegionClient reads regions.
type RegionClient struct{ api api }

// List returns every region.
func (c *RegionClient) List(ctx context.Context) iter.Seq2[Region, error] {
	return list[Region](ctx, c.api.at("regions"), "regions")
}
