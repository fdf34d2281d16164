package keystone

import (
	"context"
	"slices"
	"strings"
)

// serviceUsers are the names that installers give the users of the commonest services.
var serviceUsers = []string{"nova", "glance", "neutron", "cinder", "swift"}

// roleAssignment is a role of a user, or of a group of users.
type roleAssignment struct {
	Role  Named `json:"role"`
	Scope struct {
		Project Named `json:"project"`
		// InheritedTo is set for a role on what is below the project, and not on itself.
		InheritedTo string `json:"OS-INHERIT:inherited_to"`
	} `json:"scope"`
	Links struct {
		Assignment string `json:"assignment"`
	} `json:"links"`
}

func (a roleAssignment) identity() string { return a.Links.Assignment }

// ServiceProjectIDs returns, in order, the projects to which the cloud's services
// sign in. Keystone does not mark those, so it goes by who has roles in them:
//
//   - whoever has the role "service";
//   - the first of the users nova, glance, neutron, cinder and swift who has a role on a project.
//     Outside the default domain only the role "admin" counts, since a customer may choose such a name.
//
// It takes a few requests, whatever the number of projects.
func (c *ProjectClient) ServiceProjectIDs(ctx context.Context) ([]string, error) {
	byRole, err := c.ofServiceRole(ctx)
	if err != nil {
		return nil, err
	}
	var byName []string
	for _, name := range serviceUsers {
		if byName, err = c.ofServiceUser(ctx, name); err != nil {
			return nil, err
		}
		if byName != nil {
			break
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(byRole, byName)))), nil
}

func (c *ProjectClient) ofServiceRole(ctx context.Context) ([]string, error) {
	roles, err := Collect((&NamedClient{c.api, "role"}).Find(ctx, FindOpts{Name: "service"}))
	if err != nil || len(roles) == 0 {
		return nil, err
	}
	return assignedProjects(ctx, c.api.at("role_assignments").where("role.id", roles[0].ID), func(Named) bool { return true })
}

func (c *ProjectClient) ofServiceUser(ctx context.Context, name string) (projectIDs []string, err error) {
	users, err := Collect((&NamedClient{c.api, "user"}).Find(ctx, FindOpts{Name: name}))
	if err != nil {
		return nil, err
	}
	for _, user := range users {
		found, err := assignedProjects(ctx, c.api.at("role_assignments").where("user.id", user.ID).where("include_names", "true"), func(role Named) bool {
			return user.DomainID == "default" || strings.EqualFold(role.Name, "admin")
		})
		if err != nil {
			return nil, err
		}
		projectIDs = append(projectIDs, found...)
	}
	return projectIDs, nil
}

// assignedProjects returns the projects of those assignments whose roles count.
func assignedProjects(ctx context.Context, assignments route, counts func(role Named) bool) (projectIDs []string, err error) {
	for a, err := range list[roleAssignment](ctx, assignments, "role_assignments") {
		if err != nil {
			return nil, err
		}
		if a.Scope.Project.ID != "" && a.Scope.InheritedTo == "" && counts(a.Role) {
			projectIDs = append(projectIDs, a.Scope.Project.ID)
		}
	}
	return projectIDs, nil
}
