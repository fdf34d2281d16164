package keystone

import (
	"context"
	"iter"
	"net/http"
	"slices"
)

// ServiceProviderGroup is a named list of service providers.
type ServiceProviderGroup struct {
	ID string `json:"id"`
	// Name need not be unique.
	Name               string   `json:"name"`
	Description        *string  `json:"description"`
	ServiceProviderIDs []string `json:"service_providers"`
	Links              Links    `json:"links,omitzero"`
}

func (g ServiceProviderGroup) identity() string { return g.ID }

// ServiceProviderGroupCreateOpts describe a new group.
type ServiceProviderGroupCreateOpts struct {
	Name               string   `json:"name"`
	Description        *string  `json:"description,omitzero"`
	ServiceProviderIDs []string `json:"service_providers"`
}

// ServiceProviderGroupUpdateOpts hold what changes.
type ServiceProviderGroupUpdateOpts struct {
	Name        string           `json:"name,omitzero"`
	Description Nullable[string] `json:"description,omitzero"`
	// ServiceProviderIDs replace the members, unless nil.
	ServiceProviderIDs []string `json:"service_providers,omitzero"`
}

// ServiceProviderGroupClient manages service provider groups and their projects.
// It needs [ExtensionServiceProviderFilter].
type ServiceProviderGroupClient struct{ groupProjects }

// Create makes a group.
func (c *ServiceProviderGroupClient) Create(ctx context.Context, opts ServiceProviderGroupCreateOpts) (*ServiceProviderGroup, error) {
	opts.ServiceProviderIDs = orEmpty(opts.ServiceProviderIDs)
	members := func(ids []string) []string { return slices.Compact(slices.Sorted(slices.Values(ids))) }
	return creation[ServiceProviderGroup]{
		lock: "service provider group " + opts.Name,
		send: func(ctx context.Context) (*ServiceProviderGroup, error) {
			return send[ServiceProviderGroup](ctx, http.MethodPost, c.api.at("service_providers_groups"), "service_provider_group", opts)
		},
		lookalikes: func(ctx context.Context) ([]ServiceProviderGroup, error) {
			return matching(c.List(ctx, GroupListOpts{Name: opts.Name}), func(g ServiceProviderGroup) bool {
				return sameText(g.Description, opts.Description) && slices.Equal(members(g.ServiceProviderIDs), members(opts.ServiceProviderIDs))
			})
		},
		remove: c.Delete,
	}.run(ctx, c.api.connection)
}

// Get returns a group.
func (c *ServiceProviderGroupClient) Get(ctx context.Context, id string) (*ServiceProviderGroup, error) {
	return get[ServiceProviderGroup](ctx, c.group(id), "service_provider_group")
}

// Update changes a group and returns it.
func (c *ServiceProviderGroupClient) Update(ctx context.Context, id string, opts ServiceProviderGroupUpdateOpts) (*ServiceProviderGroup, error) {
	return send[ServiceProviderGroup](ctx, http.MethodPatch, c.group(id), "service_provider_group", opts)
}

// List returns the cloud's groups.
func (c *ServiceProviderGroupClient) List(ctx context.Context, opts GroupListOpts) iter.Seq2[ServiceProviderGroup, error] {
	return listGroups(ctx, c.groupProjects, "service_provider_group", opts, func(g ServiceProviderGroup) string { return g.Name })
}

// ListForProject returns the groups that a project has.
func (c *ServiceProviderGroupClient) ListForProject(ctx context.Context, projectID string) iter.Seq2[ServiceProviderGroup, error] {
	r := c.api.at("projects/{}/service_providers_groups", projectID)
	return listWrapped[ServiceProviderGroup](ctx, r, "service_providers_groups", "service_provider_group")
}

// ServiceProviders returns a group's members, disabled ones included.
func (c *ServiceProviderGroupClient) ServiceProviders(ctx context.Context, id string) iter.Seq2[ServiceProvider, error] {
	return list[ServiceProvider](ctx, c.api.at("service_providers_groups/{}/service_providers", id), "service_providers")
}
