package plancheck

import (
	"context"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

func groupSubject(name string) subject {
	return named(fmt.Sprintf("endpoint group %q", name), "further endpoint groups")
}

// NewGroup checks a group that is to be created, and says what it matches.
func (c Checks) NewGroup(ctx context.Context, group keystone.EndpointGroup) {
	if !c.OfCatalogs() {
		return
	}
	leadsToKeystone := false
	v, err := c.judge(ctx, group.Filters.String(), catalog.Project{}, func(clouds verdict.Clouds) verdict.Verdict {
		leadsToKeystone = clouds.LeadsToKeystone(group)
		return clouds.NewGroup(group)
	})
	c.ledger.NewGroup(leadsToKeystone)
	if v.Effect != "" {
		c.catalogs.warn("Endpoints matched by ", groupSubject(group.Name), func() string { return v.Effect })
	}
	c.announce(ctx, groupSubject(group.Name), verdict.Verdict{Findings: v.Findings}, err)
}

// UndecidedGroup notes a group whose filters are not known yet. It is checked once they are.
// The ID is empty for a new one, which has no effect so far.
func (c Checks) UndecidedGroup(groupID string) {
	if groupID == "" {
		c.ledger.NewGroup(false)
		return
	}
	c.ledger.JudgeGroup(groupID, nil, func(ledger.GroupPlan) bool { return true })
	c.Postpone()
}

// ChangedGroup checks a group that gets new filters.
func (c Checks) ChangedGroup(ctx context.Context, group keystone.EndpointGroup) {
	if !c.OfCatalogs() {
		return
	}
	var projects []catalog.Project
	c.ledger.JudgeGroup(group.ID, &group.Filters, func(earlier ledger.GroupPlan) bool {
		var v verdict.Verdict
		var err error
		if projects, err = c.projectsOf(ctx, group.ID); err == nil {
			v, err = c.judge(ctx, group.ID+group.Filters.String(), catalog.Project{GroupIDs: []string{group.ID}}, func(clouds verdict.Clouds) verdict.Verdict {
				clouds.Planned = afterPlan(clouds.Now, earlier)
				return clouds.GroupChange(group, c.asPlanned(projects))
			})
		}
		if c.announce(ctx, groupSubject(group.Name), v, err); len(projects) > 0 {
			c.needServiceProjects(groupSubject(group.Name), v.ServiceProjectsErr)
		}
		return !c.diags.HasError()
	})
	if !c.diags.HasError() {
		c.warnOfGap(ctx, projects, false)
	}
}

// DestroyedGroup says what a group's projects will see without it.
func (c Checks) DestroyedGroup(ctx context.Context, group keystone.EndpointGroup) {
	if !c.OfCatalogs() {
		return
	}
	earlier := c.ledger.DeleteGroup(group.ID)
	var v verdict.Verdict
	projects, err := c.projectsOf(ctx, group.ID)
	if err == nil && len(projects) > 0 {
		v, err = c.judge(ctx, group.ID, catalog.Project{}, func(clouds verdict.Clouds) verdict.Verdict {
			clouds.Planned = afterPlan(clouds.Now, earlier)
			return clouds.GroupDeletion(group.ID, projects)
		})
	}
	about := groupSubject(group.Name)
	about.deleted = true
	c.announce(ctx, about, v, err)
	c.warnOfGap(ctx, projects, false)
}

// LastMembers names, in an apply, the projects that a group has just before it is deleted. Some may have got it since the plan.
func (c Checks) LastMembers(ctx context.Context, group keystone.EndpointGroup) {
	if !c.OfCatalogs() {
		return
	}
	about := groupSubject(group.Name)
	about.deleted = true
	members, err := c.cloud.CurrentMembers(ctx, group.ID)
	if err != nil {
		c.catalogs.cannotCheck(codes.Error, about, err)
	} else if members != nil {
		c.catalogs.warn("Projects lose ", about, func() string {
			return "At its deletion it still had " + c.sample(ctx, field.Map(members, func(p keystone.Project) string { return p.ID })) +
				". A project that has no other association then sees the whole catalog, until it gets one."
		})
	}
}

// projectsOf returns a group's projects, and those that are to get it, each with all its associations.
func (c *Checker) projectsOf(ctx context.Context, groupID string) ([]catalog.Project, error) {
	ids, err := c.cloud.Memberships.EndpointGroups.Projects(ctx, groupID)
	if err != nil {
		return nil, err
	}
	ids = slices.Concat(ids, c.ledger.Wanting(assoc.Link{Group: true, ID: groupID}))
	slices.Sort(ids)
	return c.cloud.Memberships.CachedProjects(ctx, slices.Compact(ids))
}

// asPlanned returns the projects as the changes so far leave them. One that gets
// a group which is not known yet stays as it is.
func (c *Checker) asPlanned(projects []catalog.Project) []catalog.Project {
	planned := slices.Clone(projects)
	for i, project := range projects {
		if all := c.ledger.Joined(assoc.Move{ProjectID: project.ID}); !all.Undecided() {
			planned[i] = all.After(project)
		}
	}
	return planned
}
