package keystone

import (
	"context"
	"iter"
)

// FindOpts narrow a list of core objects. An empty field narrows nothing.
type FindOpts struct {
	// Name is compared by the server's database; MySQL ignores case.
	Name     string
	DomainID string
}

func (o FindOpts) narrow(r route) route {
	return r.where("name", o.Name).where("domain_id", o.DomainID)
}

// Named is a domain, a user, a group of users or a role: what this SDK's objects refer to.
type Named struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// DomainID is empty for a domain, and for a role of the whole cloud.
	DomainID string `json:"domain_id"`
}

func (n Named) identity() string { return n.ID }

// NamedClient looks up one kind of [Named].
type NamedClient struct {
	api  api
	kind string
}

// Get returns the object with an ID.
func (c *NamedClient) Get(ctx context.Context, id string) (*Named, error) {
	return get[Named](ctx, c.api.at(c.kind+"s/{}", id), c.kind)
}

// Find returns the objects that the options choose. Of roles, it gives a
// domain's own only when asked for that domain.
func (c *NamedClient) Find(ctx context.Context, opts FindOpts) iter.Seq2[Named, error] {
	r := opts.narrow(c.api.at(c.kind + "s"))
	if c.kind != "role" { // Keystone does not page roles, and a limit would cut them.
		r = r.paged()
	}
	return list[Named](ctx, r, c.kind+"s")
}
