package reads

import (
	"context"
	"errors"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
)

// BeforeMoves returns the projects that some moves change, as they are now, without those that are gone.
// As with [BeforeMove], each may lack direct endpoints that make no difference.
func (s *Session) BeforeMoves(ctx context.Context, now *Snapshot, moves []assoc.Move) ([]catalog.Project, error) {
	if s.Options.Batch && len(moves) > fewProjects {
		var projectIDs []string
		for _, move := range moves {
			projectIDs = append(projectIDs, move.ProjectID)
		}
		return s.Memberships.CachedProjects(ctx, projectIDs)
	}
	projects, err := parallel.Map(ctx, s.Slots, moves, func(ctx context.Context, move assoc.Move) (catalog.Project, error) {
		project, err := BeforeMove(ctx, s.Client, now, move)
		if errors.Is(err, keystone.ErrNotFound) {
			return catalog.Project{}, nil
		}
		return project, err
	})
	return slices.DeleteFunc(projects, func(gone catalog.Project) bool { return gone.ID == "" }), err
}

// BeforeMove reads a project's associations in two requests, and one more for each endpoint that its groups cease to bring.
// It leaves out a direct association with an endpoint that they bring both before and after the move.
func BeforeMove(ctx context.Context, client *keystone.Client, now *Snapshot, move assoc.Move) (project catalog.Project, err error) {
	project.ID = move.ProjectID
	if project.GroupIDs, err = ids(client.EndpointGroups.ListForProject(ctx, project.ID), groupID); err != nil {
		return project, err
	}
	listed, err := ids(client.ProjectEndpoints.List(ctx, project.ID), endpointID)
	before, after := now.matchedBy(set{}.add(project.GroupIDs...)), now.matchedBy(set{}.add(move.After(project).GroupIDs...))
	for _, id := range listed {
		direct := !before.has(id)
		if !direct && !after.has(id) {
			if direct, err = client.ProjectEndpoints.Has(ctx, project.ID, id); err != nil {
				break
			}
		}
		if direct {
			project.EndpointIDs = append(project.EndpointIDs, id)
		}
	}
	return project, err
}
