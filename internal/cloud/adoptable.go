package cloud

import (
	"context"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// Adoptable is what resources other than policies may import without contesting a policy's own groups.
type Adoptable struct {
	*reads.Snapshot
	// Groups lacks those that have a policy's mark, and Projects lacks the projects that have one of those.
	Groups   []keystone.EndpointGroup
	Projects []catalog.Project
}

// AdoptableGroups is [Session.Adoptable] without the projects.
func (s *Session) AdoptableGroups(ctx context.Context) (Adoptable, error) {
	now, err := s.Inventory.Recent(ctx, catalog.Project{})
	if err != nil {
		return Adoptable{}, err
	}
	return Adoptable{Snapshot: now, Groups: slices.DeleteFunc(slices.Clone(now.Groups), isOfPolicy)}, nil
}

// Adoptable takes a list for each group and each endpoint.
func (s *Session) Adoptable(ctx context.Context) (Adoptable, error) {
	all, err := s.AdoptableGroups(ctx)
	if err != nil {
		return all, err
	}
	all.Projects, err = s.Memberships.CachedAssociated(ctx, all.Snapshot)
	all.Projects = slices.DeleteFunc(all.Projects, func(p catalog.Project) bool {
		return slices.ContainsFunc(p.GroupIDs, func(id string) bool { return isOfPolicy(all.Group(id)) })
	})
	return all, err
}

func isOfPolicy(g keystone.EndpointGroup) bool { return policy.OwnerOf(g) != "" }
