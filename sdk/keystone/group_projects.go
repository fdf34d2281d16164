package keystone

import (
	"context"
	"errors"
	"iter"
	"net/http"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

// GroupAssociation ties a project to a group.
type GroupAssociation struct {
	GroupID, ProjectID string
	// Project is nil on today's Keystone, which answers with the IDs alone.
	Project *Project
}

// groupProjects holds the calls that both kinds of group have.
type groupProjects struct {
	api        api
	collection string
}

func (g groupProjects) group(id string) route { return g.api.at(g.collection+"/{}", id) }

func (g groupProjects) association(groupID, projectID string) route {
	return g.api.at(g.collection+"/{}/projects/{}", groupID, projectID)
}

// Exists reports whether there is such a group.
func (g groupProjects) Exists(ctx context.Context, id string) (bool, error) {
	return exists(ctx, g.group(id))
}

// Delete removes a group, and its associations with it.
func (g groupProjects) Delete(ctx context.Context, id string) error {
	return remove(ctx, g.group(id))
}

// AddProject gives a project what the group holds. It fails with [ErrConflict]
// if the project has the group already.
func (g groupProjects) AddProject(ctx context.Context, groupID, projectID string) error {
	return associate(ctx, g.association(groupID, projectID))
}

// HasProject reports whether the project has the group.
func (g groupProjects) HasProject(ctx context.Context, groupID, projectID string) (bool, error) {
	return exists(ctx, g.association(groupID, projectID))
}

// GetProject returns the project's association with the group.
func (g groupProjects) GetProject(ctx context.Context, groupID, projectID string) (*GroupAssociation, error) {
	got, err := g.association(groupID, projectID).do(ctx, http.MethodGet, nil, readStatuses...)
	if err != nil {
		return nil, err
	}
	project, documentErr := decodeObject[Project](got, "project")
	if _, keystoneErr := decodeObject[projectReference](got, "project_endpoint_group"); documentErr != nil && keystoneErr != nil {
		return nil, got.unusable(errors.New("the reply holds neither a project nor an association"))
	}
	return &GroupAssociation{GroupID: groupID, ProjectID: projectID, Project: project}, nil
}

type projectReference struct {
	ProjectID string `json:"project_id"`
}

func (r projectReference) identity() string { return r.ProjectID }

// RemoveProject takes the group from a project.
func (g groupProjects) RemoveProject(ctx context.Context, groupID, projectID string) error {
	return remove(ctx, g.association(groupID, projectID))
}

// Projects returns the projects that have the group. For a group that does not
// exist, Keystone gives an empty list and no error.
//
// Keystone takes about a minute for 10,000. So this list may take 15 minutes
// unless the client has a timeout of its own, and is not retried after a time-out.
func (g groupProjects) Projects(ctx context.Context, groupID string) iter.Seq2[Project, error] {
	return associated(ctx, g.group(groupID), list[Project](transport.Slow(ctx), g.api.at(g.collection+"/{}/projects", groupID), "projects"))
}

// GroupListOpts narrow a list of groups.
type GroupListOpts struct {
	// Name keeps the groups with exactly this name.
	Name string
}

// listGroups also compares the names itself: the documents have no such filter,
// and MySQL's comparison ignores case.
func listGroups[T object](ctx context.Context, g groupProjects, wrapper string, opts GroupListOpts, name func(T) string) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for group, err := range listWrapped[T](ctx, g.api.at(g.collection).where("name", opts.Name), g.collection, wrapper) {
			if (err != nil || opts.Name == "" || name(group) == opts.Name) && !yield(group, err) {
				return
			}
		}
	}
}
