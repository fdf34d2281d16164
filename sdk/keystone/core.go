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

// Project is what a token is scoped to. Identity v2.0 calls it a tenant.
type Project struct {
	ID          string `json:"id"`
	Name        string `json:"name"`
	DomainID    string `json:"domain_id"`
	Description string `json:"description"`
	Enabled     bool   `json:"enabled"`
}

func (e Endpoint) identity() string { return e.ID }
func (s Service) identity() string  { return s.ID }
func (r Region) identity() string   { return r.ID }
func (p Project) identity() string  { return p.ID }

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

// ProjectClient reads projects.
type ProjectClient struct{ api api }

// List returns every project.
func (c *ProjectClient) List(ctx context.Context) iter.Seq2[Project, error] {
	return list[Project](ctx, c.api.at("projects"), "projects")
}
