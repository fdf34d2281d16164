package keystone

import (
	"context"
	"iter"
)

// ProjectEndpointClient manages the direct associations of projects and endpoints.
type ProjectEndpointClient struct{ api api }

// Add gives a project an endpoint. It fails with [ErrConflict] if the project
// has it directly already.
func (c *ProjectEndpointClient) Add(ctx context.Context, projectID, endpointID string) error {
	return associate(ctx, c.api.at("projects/{}/endpoints/{}", projectID, endpointID))
}

// Has reports whether the project has the endpoint directly, not through a group.
func (c *ProjectEndpointClient) Has(ctx context.Context, projectID, endpointID string) (bool, error) {
	return exists(ctx, c.api.at("projects/{}/endpoints/{}", projectID, endpointID))
}

// Remove ends a direct association.
func (c *ProjectEndpointClient) Remove(ctx context.Context, projectID, endpointID string) error {
	return remove(ctx, c.api.at("projects/{}/endpoints/{}", projectID, endpointID))
}

// List returns a project's endpoints. Keystone includes those of the project's
// groups, and disabled ones.
func (c *ProjectEndpointClient) List(ctx context.Context, projectID string) iter.Seq2[Endpoint, error] {
	project := c.api.api(coreAPI).at("projects/{}", projectID)
	return associated(ctx, project, list[Endpoint](ctx, c.api.at("projects/{}/endpoints", projectID), "endpoints"))
}

// Projects returns the projects that have the endpoint directly.
func (c *ProjectEndpointClient) Projects(ctx context.Context, endpointID string) iter.Seq2[Project, error] {
	endpoint := c.api.api(coreAPI).at("endpoints/{}", endpointID)
	return associated(ctx, endpoint, list[Project](ctx, c.api.at("endpoints/{}/projects", endpointID), "projects"))
}
