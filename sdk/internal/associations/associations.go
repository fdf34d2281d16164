// Package associations reads those of one project.
package associations

import (
	"context"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// GroupIDs returns the project's endpoint groups.
func GroupIDs(ctx context.Context, client *keystone.Client, projectID string) (ids []string, err error) {
	for group, err := range client.EndpointGroups.ListForProject(ctx, projectID) {
		if err != nil {
			return nil, err
		}
		ids = append(ids, group.ID)
	}
	return ids, nil
}

// EndpointIDs returns its direct endpoints, but for the skipped ones. It takes a request
// for each of the others, since Keystone's list has those of the project's groups too.
func EndpointIDs(ctx context.Context, client *keystone.Client, projectID string, skipped map[string]bool) (ids []string, err error) {
	for endpoint, err := range client.ProjectEndpoints.List(ctx, projectID) {
		direct := false
		if err == nil && !skipped[endpoint.ID] {
			direct, err = client.ProjectEndpoints.Has(ctx, projectID, endpoint.ID)
		}
		if err != nil {
			return nil, err
		}
		if direct {
			ids = append(ids, endpoint.ID)
		}
	}
	return ids, nil
}
