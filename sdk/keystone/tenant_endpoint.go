package keystone

import (
	"context"
	"encoding/xml"
	"errors"
	"iter"
	"net/http"
	"strings"
)

// TenantEndpoint is a template as one tenant has it. It has its own ID, and
// does not name the template.
type TenantEndpoint struct {
	ID, TenantID string
	ServiceEntry
}

func (e TenantEndpoint) identity() string { return e.ID }

// Matches reports whether the endpoint could have been made from the template.
func (e TenantEndpoint) Matches(template EndpointTemplate) bool {
	filled := func(entry ServiceEntry) ServiceEntry {
		for _, url := range []*string{&entry.PublicURL, &entry.InternalURL, &entry.AdminURL} {
			*url = strings.ReplaceAll(*url, "%tenant_id%", e.TenantID)
		}
		return entry
	}
	return filled(e.ServiceEntry).answers(filled(template.ServiceEntry))
}

func (r v2Record) tenantEndpoint() TenantEndpoint {
	return TenantEndpoint{ID: string(r.ID), TenantID: string(r.TenantID), ServiceEntry: r.entry()}
}

// onlyID marks the XML of a template that stands for itself by its ID.
var onlyID = []xml.Attr{
	{Name: xml.Name{Local: "xmlns:xsi"}, Value: "http://www.w3.org/2001/XMLSchema-instance"},
	{Name: xml.Name{Local: "xsi:type"}, Value: "EndpointTemplateWithOnlyId"},
}

// TenantEndpointClient manages the endpoints of tenants. It needs [ExtensionCatalog].
type TenantEndpointClient struct{ api api }

// Create gives a tenant an endpoint from a template. It fails with
// [ErrConflict] if the tenant has one from that template already.
func (c *TenantEndpointClient) Create(ctx context.Context, tenantID, templateID string) (*TenantEndpoint, error) {
	r := c.api.at("tenants/{}/OS-KSCATALOG/endpoints", tenantID)
	if r.err != nil {
		return nil, r.err
	}
	template, err := (&EndpointTemplateClient{c.api}).Get(ctx, templateID)
	if err != nil {
		return nil, err
	}
	return creation[TenantEndpoint]{
		lock: r.url,
		send: func(ctx context.Context) (*TenantEndpoint, error) {
			made, err := postV2(ctx, r, v2Record{ID: v2ID(templateID), XSI: onlyID}, tenantEndpointKind, v2Record.tenantEndpoint)
			// The 2011 server leaves the refusal to its database.
			if e, ok := errors.AsType[*Error](err); ok && e.StatusCode == http.StatusInternalServerError && isDuplicate(e.Message) {
				e.Message, e.cause = "The tenant has an endpoint from this template already.", ErrConflict
			}
			return made, err
		},
		lookalikes: func(ctx context.Context) ([]TenantEndpoint, error) {
			return matching(c.List(ctx, tenantID), func(e TenantEndpoint) bool { return e.Matches(*template) })
		},
		remove: func(ctx context.Context, id string) error { return c.Delete(ctx, tenantID, id) },
	}.run(ctx, c.api.connection)
}

func isDuplicate(message string) bool {
	return strings.Contains(message, "IntegrityError") && !strings.Contains(strings.ToLower(message), "foreign key")
}

// Get returns one of a tenant's endpoints. The 2011 server lacks this route, so
// there it reads the list.
func (c *TenantEndpointClient) Get(ctx context.Context, tenantID, id string) (*TenantEndpoint, error) {
	r := c.api.at("tenants/{}/OS-KSCATALOG/endpoints/{}", tenantID, id)
	found, err := getV2(ctx, r, tenantEndpointKind, v2Record.tenantEndpoint)
	if !errors.Is(err, ErrUnsupported) && status(err) != http.StatusMethodNotAllowed {
		return found, err
	}
	for endpoint, err := range c.List(ctx, tenantID) {
		if err != nil {
			return nil, err
		}
		if endpoint.ID == id {
			return &endpoint, nil
		}
	}
	return nil, &Error{Method: http.MethodGet, URL: r.url, StatusCode: http.StatusNotFound, Message: "The tenant's list has no such endpoint.", cause: ErrNotFound}
}

// Delete takes an endpoint from a tenant.
func (c *TenantEndpointClient) Delete(ctx context.Context, tenantID, id string) error {
	// The 2011 server deletes the endpoint with that ID whichever tenant has it.
	if _, err := c.Get(ctx, tenantID, id); err != nil && status(err) != http.StatusForbidden {
		return err
	}
	return remove(ctx, c.api.at("tenants/{}/OS-KSCATALOG/endpoints/{}", tenantID, id))
}

// List returns a tenant's own endpoints, without the global templates.
func (c *TenantEndpointClient) List(ctx context.Context, tenantID string) iter.Seq2[TenantEndpoint, error] {
	return listV2(ctx, c.api.at("tenants/{}/OS-KSCATALOG/endpoints", tenantID), tenantEndpointKind, v2Record.tenantEndpoint)
}
