package policy

import (
	"context"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// places reads what hiding needs beside the services.
func (r reading) places(ctx context.Context, now catalog.Cloud) error {
	r.setEndpoints(now.Endpoints)
	var ids []string
	for region, err := range r.client.Regions.List(ctx) {
		if err != nil {
			return fmt.Errorf("listing the regions: %w", err)
		}
		ids = append(ids, region.ID)
	}
	for _, e := range now.Endpoints { // MySQL lets an endpoint spell its region in other letter case.
		ids = append(ids, e.RegionID)
	}
	r.RegionIDs = except(sorted(ids), []string{""})
	return nil
}

// others reads the associations of the projects in scope that are not the policy's.
func (r reading) others(ctx context.Context, now catalog.Cloud) error {
	var scope, groupIDs, endpointIDs []string
	for _, p := range r.Projects {
		if !p.Outside {
			scope = append(scope, p.ID)
		}
	}
	for _, g := range now.Groups {
		groupIDs = append(groupIDs, g.ID)
	}
	for _, e := range now.Endpoints {
		endpointIDs = append(endpointIDs, e.ID)
	}
	scope, groupIDs, endpointIDs = sorted(scope), except(sorted(groupIDs), slices.Concat(r.Owned, r.GroupIDs)), sorted(endpointIDs)
	groups, err := r.Reader.MembersAmong(ctx, groupIDs, scope)
	if err != nil {
		return fmt.Errorf("listing the projects of the other groups: %w", err)
	}
	endpoints, err := r.Reader.DirectAmong(ctx, endpointIDs, scope)
	if err != nil {
		return fmt.Errorf("reading the projects' direct endpoints: %w", err)
	}

	others := map[string][]Link{}
	for _, id := range groupIDs {
		for _, projectID := range groups[id] {
			others[projectID] = append(others[projectID], Link{Group: true, ID: id})
		}
		if len(groups[id]) > 0 {
			r.include(now, id)
		}
	}
	for _, id := range endpointIDs {
		for _, projectID := range endpoints[id] {
			others[projectID] = append(others[projectID], Link{ID: id})
		}
	}
	for i, p := range r.Projects {
		r.Projects[i].Others = except(others[p.ID], linksTo(p.GroupIDs))
	}
	return nil
}
