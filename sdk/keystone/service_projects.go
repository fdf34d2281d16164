package keystone

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

// serviceUsers are the names that installers give the users of the commonest services.
var serviceUsers = []string{"nova", "glance", "neutron", "cinder", "swift"}

// roleAssignment is a role of a user, or of a group of users.
type roleAssignment struct {
	Role Named `json:"role"`
	User struct {
		Named
		Domain Named `json:"domain"`
	} `json:"user"`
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
// It takes a few requests, whatever the number of projects and domains. With domain_specific_drivers_enabled,
// Keystone searches for a user only in the token's domain. So if that finds none, it looks among all who have the role "admin".
func (c *ProjectClient) ServiceProjectIDs(ctx context.Context) ([]string, error) {
	roles, err := c.roles(ctx)
	if err != nil {
		return nil, err
	}
	byRole, err := ofRole(ctx, c.api.at("role_assignments"), roles, "service")
	if err != nil {
		return nil, err
	}
	byName, err := c.bySearchForUsers(ctx)
	if err == nil && byName == nil {
		byName, err = c.amongAdmins(ctx, roles)
	}
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, a := range slices.Concat(byRole, byName) {
		ids = append(ids, a.Scope.Project.ID)
	}
	return slices.Compact(slices.Sorted(slices.Values(ids))), nil
}

// IsServiceProject is [ProjectClient.ServiceProjectIDs] for one project, in one request. Each of those users counts here, not just the first.
func (c *ProjectClient) IsServiceProject(ctx context.Context, projectID string) (bool, error) {
	if err := ValidateID(projectID); err != nil { // An empty one would list the assignments of the whole cloud.
		return false, err
	}
	found, err := onProjects(ctx, c.assignmentsWithNames().where("scope.project.id", projectID))
	return slices.ContainsFunc(found, func(a roleAssignment) bool {
		return strings.EqualFold(a.Role.Name, "service") || (slices.Contains(serviceUsers, a.User.Name) && a.countsFor(a.User.Domain.ID))
	}), err
}

// countsFor reports whether the assignment makes a service's user of one who has such a name, and is in this domain.
func (a roleAssignment) countsFor(domainID string) bool {
	return domainID == "default" || strings.EqualFold(a.Role.Name, "admin")
}

// bySearchForUsers returns the assignments of the first service user who has any that count.
func (c *ProjectClient) bySearchForUsers(ctx context.Context) ([]roleAssignment, error) {
	for _, name := range serviceUsers {
		if found, err := c.ofUsersNamed(ctx, name); err != nil || found != nil {
			return found, err
		}
	}
	return nil, nil
}

func (c *ProjectClient) ofUsersNamed(ctx context.Context, name string) (counted []roleAssignment, err error) {
	users, err := Collect((&NamedClient{c.api, "user"}).Find(ctx, FindOpts{Name: name}))
	if err != nil {
		return nil, err
	}
	for _, user := range users {
		found, err := onProjects(ctx, c.assignmentsWithNames().where("user.id", user.ID))
		if err != nil {
			return nil, err
		}
		for _, a := range found {
			if a.countsFor(user.DomainID) {
				counted = append(counted, a)
			}
		}
	}
	return counted, nil
}

// amongAdmins returns the assignments of the role admin to the first service user who has any.
// Keystone looks up the names in each row, so this is slow where admins have a role on every project.
func (c *ProjectClient) amongAdmins(ctx context.Context, roles []Named) ([]roleAssignment, error) {
	admins, err := ofRole(transport.Slow(ctx), c.assignmentsWithNames(), roles, "admin")
	for _, name := range serviceUsers {
		isOther := func(a roleAssignment) bool { return a.User.Name != name }
		if found := slices.DeleteFunc(slices.Clone(admins), isOther); len(found) > 0 {
			return found, nil
		}
	}
	return nil, err
}

func (c *ProjectClient) assignmentsWithNames() route {
	return c.api.at("role_assignments").where("include_names", "true")
}

// roles returns the cloud's roles, or if list_limit cuts those short, just service and admin.
func (c *ProjectClient) roles(ctx context.Context) ([]Named, error) {
	named := func(name string) ([]Named, error) {
		return Collect((&NamedClient{c.api, "role"}).Find(ctx, FindOpts{Name: name}))
	}
	if all, err := named(""); !errors.Is(err, ErrTruncated) {
		return all, err
	}
	service, err := named("service")
	if err != nil {
		return nil, err
	}
	admin, err := named("admin")
	return append(service, admin...), err
}

// ofRole returns those of the assignments whose role has a name, in any letter case, as Keystone's policies compare it.
func ofRole(ctx context.Context, assignments route, roles []Named, name string) (all []roleAssignment, _ error) {
	for _, role := range roles {
		if !strings.EqualFold(role.Name, name) {
			continue
		}
		found, err := onProjects(ctx, assignments.where("role.id", role.ID))
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// onProjects returns those of the assignments that give a role on a project itself.
func onProjects(ctx context.Context, assignments route) ([]roleAssignment, error) {
	all, err := Collect(list[roleAssignment](ctx, assignments, "role_assignments"))
	return slices.DeleteFunc(all, func(a roleAssignment) bool { return a.Scope.Project.ID == "" || a.Scope.InheritedTo != "" }), err
}
