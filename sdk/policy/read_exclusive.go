package policy

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/regions"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// regionsAndEndpoints reads what hiding and trees need beside the services. It lists the regions anew,
// after the endpoints: the catalog's own list may be missing, or lack a new region or a new parent.
func (r reading) regionsAndEndpoints(ctx context.Context, now catalog.Cloud) error {
	listed, err := keystone.Collect(r.client.Regions.List(ctx))
	if err != nil {
		return fmt.Errorf("listing the regions: %w", err)
	}
	r.RegionParents = regions.ParentsOf(listed)
	var ids []string
	for _, region := range listed {
		ids = append(ids, region.ID)
	}
	for _, e := range now.Endpoints {
		r.Endpoints = append(r.Endpoints, keystone.Endpoint{ID: e.ID, ServiceID: e.ServiceID, RegionID: e.RegionID, Interface: e.Interface})
		ids = append(ids, e.RegionID) // MySQL lets an endpoint spell its region in other letter case.
	}
	// The plan's words must not depend on the order in which a server lists them.
	slices.SortFunc(r.Endpoints, func(a, b keystone.Endpoint) int { return cmp.Compare(a.ID, b.ID) })
	r.RegionIDs = sets.Except(sets.Sorted(ids), []string{""})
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
	scope, groupIDs, endpointIDs = sets.Sorted(scope), sets.Except(sets.Sorted(groupIDs), slices.Concat(r.Owned, r.GroupIDs)), sets.Sorted(endpointIDs)
	groups, err := r.Reader.MembersAmong(ctx, groupIDs, scope)
	if err != nil {
		return fmt.Errorf("listing the projects of the other groups: %w", err)
	}
	endpoints, err := r.Reader.DirectAmong(ctx, endpointIDs, scope)
	if err != nil {
		return fmt.Errorf("reading the projects' direct endpoints: %w", err)
	}

	for _, id := range groupIDs {
		if len(groups[id]) > 0 {
			r.include(now, id)
		}
	}
	others := assoc.Associations{}.Add(groups, true).Add(endpoints, false)
	for i, p := range r.Projects {
		r.Projects[i].Others = sets.Except(assoc.As[Link](others[p.ID]), linksTo(p.GroupIDs))
	}
	return nil
}
