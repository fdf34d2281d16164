package keystone

import (
	"context"
	"errors"
)

// V2Client finds the objects of Identity v2.0 to which templates and tenants' endpoints refer.
type V2Client struct{ api api }

// TenantNamed returns the tenant with a name, or fails with [ErrNotFound].
func (c *V2Client) TenantNamed(ctx context.Context, name string) (*Named, error) {
	return getV2(ctx, c.named("tenants", name), v2Kind{element: "tenant", member: "tenant"}, func(r v2Record) Named {
		return Named{ID: string(r.ID), Name: r.Name}
	})
}

// ServiceNamed returns the service with a name, or fails with [ErrNotFound]. If several have it, the server chooses one.
// Identity v2.0 cannot disable one.
func (c *V2Client) ServiceNamed(ctx context.Context, name string) (*Service, error) {
	return getV2(ctx, c.named("OS-KSADM/services", name), v2Kind{element: "service", member: "OS-KSADM:service"}, func(r v2Record) Service {
		return Service{ID: string(r.ID), Type: r.Type, Name: r.Name, Enabled: true}
	})
}

// named gives a route whose answer is one object, where without a name it would be a list.
func (c *V2Client) named(path, name string) route {
	if name == "" {
		return route{api: c.api, err: errors.New("a name must not be empty")}
	}
	return c.api.at(path).where("name", name)
}
