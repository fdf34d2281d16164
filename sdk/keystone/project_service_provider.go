package keystone

import (
	"context"
	"iter"
)

// ProjectServiceProviderClient manages the direct associations of projects and
// service providers. It needs [ExtensionServiceProviderFilter].
type ProjectServiceProviderClient struct{ api api }

// Add gives a project a service provider.
func (c *ProjectServiceProviderClient) Add(ctx context.Context, projectID, providerID string) error {
	return associate(ctx, c.api.at("projects/{}/service_providers/{}", projectID, providerID))
}

// Has reports whether the project has the provider directly, not through a group.
func (c *ProjectServiceProviderClient) Has(ctx context.Context, projectID, providerID string) (bool, error) {
	return exists(ctx, c.api.at("projects/{}/service_providers/{}", projectID, providerID))
}

// Remove ends a direct association.
func (c *ProjectServiceProviderClient) Remove(ctx context.Context, projectID, providerID string) error {
	return remove(ctx, c.api.at("projects/{}/service_providers/{}", projectID, providerID))
}

// List returns a project's service providers, disabled ones included. A server
// may include those of the project's groups.
func (c *ProjectServiceProviderClient) List(ctx context.Context, projectID string) iter.Seq2[ServiceProvider, error] {
	return list[ServiceProvider](ctx, c.api.at("projects/{}/service_providers", projectID), "service_providers")
}

// Projects returns the projects that have the provider directly.
func (c *ProjectServiceProviderClient) Projects(ctx context.Context, providerID string) iter.Seq2[Project, error] {
	return list[Project](ctx, c.api.at("service_providers/{}/projects", providerID), "projects")
}
