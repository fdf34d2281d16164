package keystone

import (
	"context"
	"iter"
	"net/http"
)

// EndpointGroup stands for the endpoints that its filters match.
type EndpointGroup struct {
	ID string `json:"id"`
	// Name need not be unique.
	Name        string          `json:"name"`
	Description *string         `json:"description"`
	Filters     EndpointFilters `json:"filters"`
	Links       Links           `json:"links,omitzero"`
}

func (g EndpointGroup) identity() string { return g.ID }

// EndpointGroupCreateOpts describe a new group, which needs a name and at least one filter.
type EndpointGroupCreateOpts struct {
	Name        string          `json:"name"`
	Description *string         `json:"description,omitzero"`
	Filters     EndpointFilters `json:"filters"`
}

// EndpointGroupUpdateOpts hold what changes.
type EndpointGroupUpdateOpts struct {
	Name        string           `json:"name,omitzero"`
	Description Nullable[string] `json:"description,omitzero"`
	// Filters replace the group's filters whole. Empty ones match every endpoint.
	Filters *EndpointFilters `json:"filters,omitzero"`
}

// EndpointGroupClient manages endpoint groups and their projects.
type EndpointGroupClient struct{ groupProjects }

// Create makes a group.
func (c *EndpointGroupClient) Create(ctx context.Context, opts EndpointGroupCreateOpts) (*EndpointGroup, error) {
	return creation[EndpointGroup]{
		lock: "endpoint group " + opts.Name,
		send: func(ctx context.Context) (*EndpointGroup, error) {
			return send[EndpointGroup](ctx, http.MethodPost, c.api.at("endpoint_groups"), "endpoint_group", opts)
		},
		lookalikes: func(ctx context.Context) ([]EndpointGroup, error) {
			return matching(c.List(ctx, GroupListOpts{Name: opts.Name}), func(g EndpointGroup) bool {
				return sameText(g.Description, opts.Description) && g.Filters.String() == opts.Filters.String()
			})
		},
		remove: c.Delete,
	}.run(ctx, c.api.connection)
}

// Get returns a group.
func (c *EndpointGroupClient) Get(ctx context.Context, id string) (*EndpointGroup, error) {
	return get[EndpointGroup](ctx, c.group(id), "endpoint_group")
}

// Update changes a group and returns it.
func (c *EndpointGroupClient) Update(ctx context.Context, id string, opts EndpointGroupUpdateOpts) (*EndpointGroup, error) {
	return send[EndpointGroup](ctx, http.MethodPatch, c.group(id), "endpoint_group", opts)
}

// List returns the cloud's groups.
func (c *EndpointGroupClient) List(ctx context.Context, opts GroupListOpts) iter.Seq2[EndpointGroup, error] {
	return listGroups(ctx, c.groupProjects, "endpoint_group", opts, func(g EndpointGroup) string { return g.Name })
}

// ListForProject returns the groups that a project has.
func (c *EndpointGroupClient) ListForProject(ctx context.Context, projectID string) iter.Seq2[EndpointGroup, error] {
	return listWrapped[EndpointGroup](ctx, c.api.at("projects/{}/endpoint_groups", projectID), "endpoint_groups", "endpoint_group")
}

// Endpoints returns the endpoints that a group matches, disabled ones included.
func (c *EndpointGroupClient) Endpoints(ctx context.Context, id string) iter.Seq2[Endpoint, error] {
	return list[Endpoint](ctx, c.api.at("endpoint_groups/{}/endpoints", id), "endpoints")
}
