package cloud

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// CachedProject returns all of a project's endpoint and endpoint group associations.
func (m *Memberships) CachedProject(ctx context.Context, projectID string) (catalog.Project, error) {
	groupIDs, err := m.EndpointGroups.targetsOf(ctx, projectID)
	if err != nil {
		return catalog.Project{}, err
	}
	endpointIDs, err := m.Endpoints.targetsOf(ctx, projectID)
	return catalog.Project{ID: projectID, GroupIDs: groupIDs, EndpointIDs: endpointIDs}, err
}

// CachedProjects is [Memberships.CachedProject] for many. It leaves out those that are gone.
func (m *Memberships) CachedProjects(ctx context.Context, ids []string) ([]catalog.Project, error) {
	if shared := m.EndpointGroups.budget; shared != nil {
		shared.earn(len(ids)) // These questions are sure to come.
	}
	return m.readEach(ctx, ids, m.CachedProject)
}

// AskedProjects is [Memberships.CachedProjects], but asks about each of a few projects, and so lists no group for them.
func (m *Memberships) AskedProjects(ctx context.Context, ids []string) ([]catalog.Project, error) {
	if len(ids) > fewProjects {
		return m.CachedProjects(ctx, ids)
	}
	return m.readEach(ctx, ids, func(ctx context.Context, id string) (project catalog.Project, err error) {
		project.ID = id
		if project.GroupIDs, err = m.EndpointGroups.byProject.direct(ctx, id); err == nil {
			project.EndpointIDs, err = m.Endpoints.byProject.direct(ctx, id)
		}
		return project, err
	})
}

func (m *Memberships) readEach(ctx context.Context, ids []string, read func(context.Context, string) (catalog.Project, error)) ([]catalog.Project, error) {
	projects, err := inParallel(ctx, m.slots, ids, func(ctx context.Context, id string) (catalog.Project, error) {
		project, err := read(ctx, id)
		if errors.Is(err, keystone.ErrNotFound) {
			return catalog.Project{}, nil
		}
		return project, err
	})
	return slices.DeleteFunc(projects, func(deleted catalog.Project) bool { return deleted.ID == "" }), err
}

// CachedAssociated returns the projects that have any association, with all IDs in
// order. It takes a list for each group and each endpoint.
func (m *Memberships) CachedAssociated(ctx context.Context, now *Snapshot) ([]catalog.Project, error) {
	all := WithLinks("", now.links()...)
	groups, err := m.EndpointGroups.projectsOfEach(ctx, all.GroupIDs)
	if err != nil {
		return nil, err
	}
	byProject := groups.Associations()
	endpoints, err := m.projectsOfEndpoints(ctx, now, all.EndpointIDs, byProject)
	if err != nil {
		return nil, err
	}
	byProject.add(endpoints, false)
	var projects []catalog.Project
	for _, id := range slices.Sorted(maps.Keys(byProject)) {
		projects = append(projects, WithLinks(id, byProject[id]...))
	}
	return projects, nil
}

// Decisive returns a project as a move would leave it, with as many of its
// associations as decide its findings. Mostly that is one way to Keystone, which
// takes a question or two, where all of them take one for each endpoint.
func (m *Memberships) Decisive(ctx context.Context, now *Snapshot, move Move) (catalog.Project, error) {
	held, best := slices.Clone(move.Add), now.Brings(move.Add...)
	for _, l := range now.identity {
		if best >= now.needs[l] {
			break
		}
		if slices.Contains(move.Remove, l) {
			continue
		}
		has, err := m.relation(l).Has(ctx, move.ProjectID, l.ID)
		if err != nil {
			return catalog.Project{}, err
		}
		if has {
			held, best = append(held, l), now.needs[l]
		}
	}
	if best >= BringsEndpoints {
		return WithLinks(move.ProjectID, held...), nil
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
