package cloud

import (
	"context"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
)

// fewProjects are asked about one by one, without a look at the size of the cloud.
const fewProjects = 16

// CachedMembers returns those of the projects that have each of the groups. wholeCloud
// says that there are hardly any other projects.
func (m *Memberships) CachedMembers(ctx context.Context, groupIDs, projectIDs []string, wholeCloud bool) (ledger.Members, error) {
	groups := m.EndpointGroups
	if len(groupIDs) > 0 && !wholeCloud && !m.listsPay(ctx, len(groupIDs), len(projectIDs)) {
		answers, err := m.askEach(ctx, projectIDs, groups.byProject.direct)
		return membersOf(groupIDs, answers), err
	}
	members := ledger.Members{}
	// One list at a time, since each may occupy a worker of the server for a minute.
	for _, groupID := range groupIDs {
		listed, unlisted, err := groups.listEach(ctx, []string{groupID})
		if err != nil {
			return nil, err
		}
		if unlisted != nil {
			answers, err := groups.targetsOfEach(ctx, projectIDs)
			return membersOf(groupIDs, answers), err
		}
		members[groupID] = slices.DeleteFunc(listed[groupID], func(id string) bool { return !ledger.Holds(projectIDs, id) })
	}
	return members, nil
}

// CachedDirect is [Memberships.CachedMembers] for endpoints, and their direct associations.
func (m *Memberships) CachedDirect(ctx context.Context, endpointIDs, projectIDs []string) (ledger.Members, error) {
	answers, err := m.Endpoints.targetsOfEach(ctx, projectIDs)
	return membersOf(endpointIDs, answers), err
}

// listsPay reports whether the groups' lists cost less than a request for each
// project, even if each list held the whole cloud.
func (m *Memberships) listsPay(ctx context.Context, groups, projects int) bool {
	even := projects + projects*requestCost/groups
	return projects > fewProjects && m.directory.cloudSize(ctx, even) <= even
}
