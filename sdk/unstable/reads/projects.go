package reads

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// CachedProject returns all of a project's endpoint and endpoint group associations.
func (m *Memberships) CachedProject(ctx context.Context, projectID string) (catalog.Project, error) {
	projects, gone, err := m.readProjects(ctx, []string{projectID})
	if len(projects) == 0 {
		return catalog.Project{}, cmp.Or(err, gone)
	}
	return projects[0], nil
}

// CachedProjects is [Memberships.CachedProject] for many. It leaves out those that are gone.
func (m *Memberships) CachedProjects(ctx context.Context, ids []string) ([]catalog.Project, error) {
	projects, _, err := m.readProjects(ctx, ids)
	return projects, err
}

// readProjects also returns the server's error for one of the projects that are gone.
func (m *Memberships) readProjects(ctx context.Context, ids []string) (projects []catalog.Project, gone, err error) {
	groups, err := m.EndpointGroups.targetsOfEach(ctx, ids, 0)
	if err != nil {
		return nil, nil, err
	}
	groupIDs := set{}
	for _, a := range groups {
		groupIDs.add(a.targetIDs...)
	}
	endpoints, err := m.directEndpoints(ctx, ids, groupIDs)
	if err != nil {
		return nil, nil, err
	}
	for i, id := range ids {
		if missing := cmp.Or(groups[i].gone, endpoints[i].gone); missing != nil {
			gone = missing
		} else {
			projects = append(projects, catalog.Project{ID: id, GroupIDs: groups[i].targetIDs, EndpointIDs: endpoints[i].targetIDs})
		}
	}
	return projects, gone, nil
}

// directEndpoints returns those of each project. groupIDs are the groups that any of them is known to have. Keystone's list
// of a project's endpoints has those of its groups too, so each of these takes a further request, to tell whether it is direct.
func (m *Memberships) directEndpoints(ctx context.Context, projectIDs []string, groupIDs set) ([]answer, error) {
	followUps := 0
	if m.Endpoints.budget != nil && len(projectIDs) > 1 && len(groupIDs) > 0 {
		if now, err := m.inventory.Recent(ctx, catalog.Project{}); err == nil { // This only chooses the cheaper way.
			followUps = len(now.matchedBy(groupIDs))
		}
	}
	return m.Endpoints.targetsOfEach(ctx, projectIDs, followUps)
}

// CachedAssociated returns the projects that have any association, with all IDs in
// order. It takes a list for each group and each endpoint.
func (m *Memberships) CachedAssociated(ctx context.Context, now *Snapshot) ([]catalog.Project, error) {
	all := assoc.WithLinks("", now.links()...)
	groups, err := m.EndpointGroups.projectsOfEach(ctx, all.GroupIDs)
	if err != nil {
		return nil, err
	}
	endpoints, err := m.projectsOfEndpoints(ctx, all.EndpointIDs)
	if err != nil {
		return nil, err
	}
	byProject := groups.Associations().Add(endpoints, false)
	var projects []catalog.Project
	for _, id := range slices.Sorted(maps.Keys(byProject)) {
		projects = append(projects, assoc.WithLinks(id, byProject[id]...))
	}
	return projects, nil
}

// Decisive returns a project as a move would leave it, with as many of its
// associations as decide whether it is open or locked out. Mostly that is one way to Keystone, which
// takes a question or two, where all of them take one for each endpoint.
func (m *Memberships) Decisive(ctx context.Context, now *Snapshot, move assoc.Move) (catalog.Project, error) {
	held, best := slices.Clone(move.Add), now.Brings(move.Add...)
	for _, l := range now.identity {
		if best >= now.needs[l] {
			break
		}
		if slices.Contains(move.Remove, l) || assoc.IsPlanned(l.ID) { // No project has a group that is yet to be made.
			continue
		}
		has, err := m.Relation(l).Has(ctx, move.ProjectID, l.ID)
		if err != nil {
			return catalog.Project{}, err
		}
		if has {
			held, best = append(held, l), now.needs[l]
		}
	}
	if best >= catalog.BringsEndpoints {
		return assoc.WithLinks(move.ProjectID, held...), nil
	}
	whole, err := m.CachedProject(ctx, move.ProjectID)
	return move.After(whole), err
}

// ClearDangling follows a direct association that reads as gone. Deleting a
// service leaves those of its endpoints behind, unseen, and the project gets no
// token until its endpoints are listed. Being a read, that is safe in a plan.
func (m *Memberships) ClearDangling(ctx context.Context, projectID string) error {
	_, err := keystone.Collect(m.client.ProjectEndpoints.List(ctx, projectID))
	if err != nil && !errors.Is(err, keystone.ErrNotFound) {
		return fmt.Errorf("clearing what a deleted service may have left: %w", err)
	}
	return nil
}
