package catalog

import (
	"context"
	"fmt"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Load reads all of a [Cloud] but EmptyIfNoFilter, which the API does not reveal.
func Load(ctx context.Context, client *keystone.Client) (Cloud, error) {
	cloud, err := LoadLists(ctx, client)
	if err != nil {
		return Cloud{}, err
	}
	if cloud.Regions, err = keystone.Collect(client.Regions.List(ctx)); err != nil {
		return Cloud{}, fmt.Errorf("listing the regions: %w", err)
	}
	if cloud.ServiceProjectIDs, err = client.Projects.ServiceProjectIDs(ctx); err != nil {
		return Cloud{}, fmt.Errorf("finding the projects to which the cloud's services sign in: %w", err)
	}
	return cloud, nil
}

// LoadLists reads only the services, endpoints and groups. Those are enough for catalogs, and for all findings but [ServiceProject].
func LoadLists(ctx context.Context, client *keystone.Client) (cloud Cloud, err error) {
	if cloud.Services, err = keystone.Collect(client.Services.List(ctx)); err != nil {
		return Cloud{}, err
	}
	if cloud.Endpoints, err = keystone.Collect(client.Endpoints.List(ctx)); err != nil {
		return Cloud{}, err
	}
	if cloud.Groups, err = keystone.Collect(client.EndpointGroups.List(ctx, keystone.GroupListOpts{})); err != nil {
		return Cloud{}, err
	}
	return cloud, nil
}

// LoadProject reads a project's associations, with a request for each endpoint that they bring.
func LoadProject(ctx context.Context, client *keystone.Client, projectID string) (Project, error) {
	project := Project{ID: projectID}
	if err := project.readAssociations(ctx, client); err != nil {
		return Project{}, fmt.Errorf("reading the associations of the project %q: %w", projectID, err)
	}
	return project, nil
}

func (p *Project) readAssociations(ctx context.Context, client *keystone.Client) error {
	for group, err := range client.EndpointGroups.ListForProject(ctx, p.ID) {
		if err != nil {
			return err
		}
		p.GroupIDs = append(p.GroupIDs, group.ID)
	}
	for endpoint, err := range client.ProjectEndpoints.List(ctx, p.ID) { // That has the endpoints of its groups too.
		direct := false
		if err == nil {
			direct, err = client.ProjectEndpoints.Has(ctx, p.ID, endpoint.ID)
		}
		if err != nil {
			return err
		}
		if direct {
			p.EndpointIDs = append(p.EndpointIDs, endpoint.ID)
		}
	}
	return nil
}

// SeenBy says what a token for a project carries, under Keystone's default for return_all_endpoints_if_no_filter.
// Under the other, a catalog that is not Filtered is empty.
func SeenBy(ctx context.Context, client *keystone.Client, projectID string) (Catalog, error) {
	project, err := LoadProject(ctx, client, projectID)
	if err != nil {
		return Catalog{}, err
	}
	cloud, err := LoadLists(ctx, client)
	if err != nil {
		return Catalog{}, err
	}
	return New(cloud).Catalog(project), nil
}
