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

// Project returns all of a project's endpoint and endpoint group associations.
func (s *Session) Project(ctx context.Context, projectID string) (catalog.Project, error) {
	groupIDs, err := s.EndpointGroups.targetsOf(ctx, projectID)
	if err != nil {
		return catalog.Project{}, err
	}
	endpointIDs, err := s.Endpoints.targetsOf(ctx, projectID)
	return catalog.Project{ID: projectID, GroupIDs: groupIDs, EndpointIDs: endpointIDs}, err
}

// ProjectsByID is [Session.Project] for many. It leaves out those that are gone.
func (s *Session) ProjectsByID(ctx context.Context, ids []string) ([]catalog.Project, error) {
	if shared := s.EndpointGroups.budget; shared != nil {
		shared.earn(len(ids)) // These questions are sure to come.
	}
	projects, err := inParallel(ctx, s, ids, func(ctx context.Context, id string) (catalog.Project, error) {
		project, err := s.Project(ctx, id)
		if errors.Is(err, keystone.ErrNotFound) {
			return catalog.Project{}, nil
		}
		return project, err
	})
	return slices.DeleteFunc(projects, func(deleted catalog.Project) bool { return deleted.ID == "" }), err
}

// ProjectsOf returns a group's projects, and those that are to get it, each with all its associations.
func (s *Session) ProjectsOf(ctx context.Context, groupID string) ([]catalog.Project, error) {
	ids, err := s.EndpointGroups.Projects(ctx, groupID)
	if err != nil {
		return nil, err
	}
	ids = slices.Concat(ids, s.Ledger.Wanting(Link{Group: true, ID: groupID}))
	slices.Sort(ids)
	return s.ProjectsByID(ctx, slices.Compact(ids))
}

// Associated returns the projects that have any association, with all IDs in
// order. It takes a list for each group and each endpoint.
func (s *Session) Associated(ctx context.Context, now *Snapshot) ([]catalog.Project, error) {
	all := WithLinks("", now.links()...)
	groups, err := s.EndpointGroups.projectsOfEach(ctx, all.GroupIDs)
	if err != nil {
		return nil, err
	}
	byProject := groups.Associations()
	endpoints, err := s.projectsOfEndpoints(ctx, now, all.EndpointIDs, byProject)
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
func (s *Session) Decisive(ctx context.Context, now *Snapshot, m Move) (catalog.Project, error) {
	held, best := slices.Clone(m.Add), now.Brings(m.Add...)
	for _, l := range now.identity {
		if best >= now.needs[l] {
			break
		}
		if slices.Contains(m.Remove, l) {
			continue
		}
		has, err := s.relation(l).Has(ctx, m.ProjectID, l.ID)
		if err != nil {
			return catalog.Project{}, err
		}
		if has {
			held, best = append(held, l), now.needs[l]
		}
	}
	if best >= BringsEndpoints {
		return WithLinks(m.ProjectID, held...), nil
	}
	whole, err := s.Project(ctx, m.ProjectID)
	return m.After(whole), err
}

// ClearDangling follows a direct association that reads as gone. Deleting a
// service leaves those of its endpoints behind, unseen, and the project gets no
// token until its endpoints are listed. Being a read, that is safe in a plan.
func (s *Session) ClearDangling(ctx context.Context, projectID string) error {
	_, err := keystone.Collect(s.Client.ProjectEndpoints.List(ctx, projectID))
	if err != nil && !errors.Is(err, keystone.ErrNotFound) {
		return fmt.Errorf("clearing what a deleted service may have left: %w", err)
	}
	return nil
}
