package cloud

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Members gives groups their projects, by ID and in order.
type Members map[string][]string

// fewProjects are asked about one by one, without a look at the size of the cloud.
const fewProjects = 16

// Members returns those of the projects that have each of the groups. wholeCloud
// says that there are hardly any other projects.
func (s *Session) Members(ctx context.Context, groupIDs, projectIDs []string, wholeCloud bool) (Members, error) {
	groups := s.EndpointGroups
	if len(groupIDs) > 0 && !wholeCloud && !s.listsPay(ctx, len(groupIDs), len(projectIDs)) {
		return groups.askEach(ctx, groupIDs, projectIDs, groups.byProject.direct)
	}
	members := Members{}
	// One list at a time, since each may occupy a worker of the server for a minute.
	for _, groupID := range groupIDs {
		listed, unlisted, err := groups.listEach(ctx, []string{groupID})
		if err != nil {
			return nil, err
		}
		if unlisted != nil {
			return groups.askEach(ctx, groupIDs, projectIDs, groups.targetsOf)
		}
		members[groupID] = slices.DeleteFunc(listed[groupID], func(id string) bool { return !holds(projectIDs, id) })
	}
	return members, nil
}

// listsPay reports whether the groups' lists cost less than a request for each
// project, even if each list held the whole cloud.
func (s *Session) listsPay(ctx context.Context, groups, projects int) bool {
	even := projects + projects*requestCost/groups
	return projects > fewProjects && s.cloudSize(ctx, even) <= even
}

func holds(sorted []string, id string) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}

// Groups returns the IDs of the groups, in order.
func (m Members) Groups() []string { return slices.Sorted(maps.Keys(m)) }

// Associations returns the same by project.
func (m Members) Associations() Associations { return Associations{}.add(m, true) }

// Of returns each of the projects with its groups.
func (m Members) Of(projectIDs []string) []catalog.Project {
	groupIDs, projects := m.Groups(), make([]catalog.Project, len(projectIDs))
	for i, projectID := range projectIDs {
		projects[i].ID = projectID
		for _, groupID := range groupIDs {
			if holds(m[groupID], projectID) {
				projects[i].GroupIDs = append(projects[i].GroupIDs, groupID)
			}
		}
	}
	return projects
}

// MovesTo returns what takes the projects from these memberships to the wanted ones.
func (m Members) MovesTo(wanted Members, projectIDs []string) (moves []Move) {
	goals := wanted.Of(projectIDs)
	for i, current := range m.Of(projectIDs) {
		if move := MoveBetween(current, goals[i]); !move.Empty() {
			moves = append(moves, move)
		}
	}
	return moves
}

// After returns the memberships as moves leave them.
func (m Members) After(moves []Move, projectIDs []string) Members {
	byProject, after := map[string]Move{}, Members{}
	for _, move := range moves {
		byProject[move.ProjectID] = move
	}
	for groupID := range m {
		after[groupID] = nil
	}
	for _, project := range m.Of(projectIDs) {
		for _, groupID := range byProject[project.ID].After(project).GroupIDs {
			after[groupID] = append(after[groupID], project.ID)
		}
	}
	return after
}

// MakeAll makes many moves, several at a time, and returns what is surely done.
// A project that has been deleted meanwhile is no failure.
func (s *Session) MakeAll(ctx context.Context, moves []Move, progress func(finished int)) ([]Move, error) {
	if len(moves) == 0 {
		return nil, nil
	}
	now, err := s.Inventory.Fresh(ctx)
	if err != nil {
		return nil, fmt.Errorf("finding the identity endpoints, which must come first: %w", err)
	}
	for _, move := range moves {
		if err := now.Missing(WithLinks("", move.Add...)); err != nil {
			return nil, err
		}
		now.Order(move)
	}
	var finished atomic.Int64
	return inParallel(ctx, s, moves, func(ctx context.Context, move Move) (Move, error) {
		done, err := s.Make(ctx, move)
		if errors.Is(err, keystone.ErrNotFound) {
			if _, lookErr := s.Client.Projects.Get(ctx, move.ProjectID); errors.Is(lookErr, keystone.ErrNotFound) {
				err = nil
			}
		}
		if err != nil {
			return done, fmt.Errorf("project %s: %w", s.Name(ctx, move.ProjectID), err)
		}
		progress(int(finished.Add(1)))
		return done, nil
	})
}
