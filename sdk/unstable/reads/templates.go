package reads

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Templates reads the objects of OS-KSCATALOG for a refresh, from lists that it fetches once. They miss what this run writes.
type Templates struct {
	client *keystone.Client
	batch  bool

	templates memo[map[string]keystone.EndpointTemplate]
	// endpoints has a list for each tenant.
	endpoints memos[map[string]keystone.TenantEndpoint]
}

// CachedTemplate fails with [keystone.ErrNotFound] if there is none.
func (t *Templates) CachedTemplate(ctx context.Context, id string) (*keystone.EndpointTemplate, error) {
	if t.batch {
		found, err := fromList(ctx, &t.templates, t.client.EndpointTemplates.List(ctx, keystone.EndpointTemplateListOpts{}), id, func(t keystone.EndpointTemplate) string { return t.ID })
		if !errors.Is(err, keystone.ErrForbidden) { // A user may be allowed to read one and not to list all.
			return found, err
		}
	}
	return t.client.EndpointTemplates.Get(ctx, id)
}

// CachedEndpoint fails with [keystone.ErrNotFound] if the tenant has none.
func (t *Templates) CachedEndpoint(ctx context.Context, tenantID, id string) (*keystone.TenantEndpoint, error) {
	if t.batch {
		found, err := fromList(ctx, t.endpoints.of(tenantID), t.client.TenantEndpoints.List(ctx, tenantID), id, func(e keystone.TenantEndpoint) string { return e.ID })
		if !errors.Is(err, keystone.ErrForbidden) {
			return found, err
		}
	}
	return t.client.TenantEndpoints.Get(ctx, tenantID, id)
}

func fromList[T any](ctx context.Context, kept *memo[map[string]T], list iter.Seq2[T, error], id string, idOf func(T) string) (*T, error) {
	byID, err := kept.get(ctx, func() (map[string]T, error) {
		byID := map[string]T{}
		for item, err := range list {
			if err != nil {
				return nil, err
			}
			byID[idOf(item)] = item
		}
		return byID, nil
	})
	if err != nil {
		return nil, err
	}
	if item, found := byID[id]; found {
		return &item, nil
	}
	return nil, fmt.Errorf("the list has nothing with the ID %q: %w", id, keystone.ErrNotFound)
}
