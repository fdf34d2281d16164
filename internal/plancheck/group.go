package plancheck

import (
	"context"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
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
	c.ledger.JudgeGroup(groupID, nil, func() bool { return true })
	c.Postpone()
}

// ChangedGroup checks a group that gets new filters.
func (c Checks) ChangedGroup(ctx context.Context, group keystone.EndpointGroup) {
	if !c.OfCatalogs() { // A policy's expectations are judged all the same, on the new filters.
		c.ledger.JudgeGroup(group.ID, &group.Filters, func() bool { return true })
		return
	}
	about := groupSubject(group.Name)
	projects, v, err := c.judgeGroup(ctx, groupChange{
		about: about, id: group.ID, needs: catalog.Project{GroupIDs: []string{group.ID}},
		rule: func(clouds verdict.Clouds, projects []catalog.Project) verdict.Verdict {
			return clouds.GroupChange(group, c.asPlanned(projects))
		},
		record: func(passes func() bool) { c.ledger.JudgeGroup(group.ID, &group.Filters, passes) },
	})
	c.announce(ctx, about, v, err)
	c.needServiceProjects(about, v.ServiceProjectsErr)
	if !c.diags.HasError() {
		c.warnOfGap(ctx, projects, false)
	}
}

// DestroyedGroup says what a group's projects will see without it.
func (c Checks) DestroyedGroup(ctx context.Context, group keystone.EndpointGroup) {
	if !c.OfCatalogs() {
		return
	}
	about := groupSubject(group.Name)
	about.deleted = true
	projects, v, err := c.judgeGroup(ctx, groupChange{
		about: about, id: group.ID,
		rule: func(clouds verdict.Clouds, projects []catalog.Project) verdict.Verdict {
			if len(projects) == 0 {
				return verdict.Verdict{}
			}
			return clouds.GroupDeletion(group.ID, projects)
		},
		record: func(passes func() bool) { c.ledger.JudgeGroupDeletion(group.ID, passes) },
	})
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
