package keystone

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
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
	}{Enabled: true}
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

// List returns every endpoint. Keystone cannot page them, so if its list_limit cuts the list short, this asks for
// each service's endpoints, and if need be for each interface. It fails if such a part, or the list of services, is cut too.
func (c *EndpointClient) List(ctx context.Context) iter.Seq2[Endpoint, error] {
	return func(yield func(Endpoint, error) bool) {
		all, err := readEndpoints(ctx, c.api.at("endpoints"))
		if errors.Is(err, errListLimit) {
			all, err = c.byService(ctx)
		}
		if err != nil {
			yield(Endpoint{}, err)
			return
		}
		for _, endpoint := range all {
			if !yield(endpoint, nil) {
				return
			}
		}
	}
}

func (c *EndpointClient) byService(ctx context.Context) (all []Endpoint, _ error) {
	services, err := Collect((&ServiceClient{c.api}).List(ctx))
	if err != nil {
		return nil, err
	}
	for _, service := range services {
		ofService := c.api.at("endpoints").where("service_id", service.ID)
		part, err := readEndpoints(ctx, ofService)
		if errors.Is(err, errListLimit) {
			part, err = byInterface(ctx, ofService)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, part...)
	}
	return all, nil
}

func byInterface(ctx context.Context, r route) (all []Endpoint, _ error) {
	for _, name := range []string{"public", "internal", "admin"} {
		part, err := readEndpoints(ctx, r.where("interface", name))
		if err != nil {
			return nil, err
		}
		all = append(all, part...)
	}
	return all, nil
}

func readEndpoints(ctx context.Context, r route) ([]Endpoint, error) {
	return Collect(list[Endpoint](ctx, r, "endpoints"))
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
