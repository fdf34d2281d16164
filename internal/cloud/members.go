package cloud

import (
	"context"
	"maps"
	"slices"
)

// Members gives groups their projects, by ID and in order.
type Members map[string][]string

// fewProjects are asked about one by one, without a look at the size of the cloud.
const fewProjects = 16

// CachedMembers returns those of the projects that have each of the groups. wholeCloud
// says that there are hardly any other projects.
func (m *Memberships) CachedMembers(ctx context.Context, groupIDs, projectIDs []string, wholeCloud bool) (Members, error) {
	groups := m.EndpointGroups
	if len(groupIDs) > 0 && !wholeCloud && !m.listsPay(ctx, len(groupIDs), len(projectIDs)) {
		answers, err := m.askEach(ctx, projectIDs, groups.byProject.direct)
		return membersOf(groupIDs, answers), err
	}
	members := Members{}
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
		members[groupID] = slices.DeleteFunc(listed[groupID], func(id string) bool { return !Holds(projectIDs, id) })
	}
	return members, nil
}

// listsPay reports whether the groups' lists cost less than a request for each
// project, even if each list held the whole cloud.
func (m *Memberships) listsPay(ctx context.Context, groups, projects int) bool {
	even := projects + projects*requestCost/groups
	return projects > fewProjects && m.directory.cloudSize(ctx, even) <= even
}

// Holds reports whether a sorted list has an ID.
func Holds(sorted []string, id string) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}

// Has reports whether a group has a project.
func (m Members) Has(groupID, projectID string) bool { return Holds(m[groupID], projectID) }

// Groups returns the IDs of the groups, in order.
func (m Members) Groups() []string { return slices.Sorted(maps.Keys(m)) }

// Associations returns the same by project.
func (m Members) Associations() Associations { return Associations{}.add(m, true) }
