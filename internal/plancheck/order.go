package plancheck

import (
	"context"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// OrderOf warns if the order of a change and of those before it can harm a project on the way.
func (c Checks) OrderOf(ctx context.Context, claim cloud.Claim) {
	if !c.OfCatalogs() || c.ledger.Applying() { // By then the order is settled.
		return
	}
	touchesGroups := c.ledger.TouchesGroups()
	ids := slices.DeleteFunc(claim.ProjectIDs(), func(id string) bool {
		steps := verdict.Steps(c.ledger.Stakes(id))
		return steps == 0 || (steps == 1 && !touchesGroups) || (claim.Owner.Kind == cloud.Single && c.singles.has(id))
	})
	if len(ids) == 0 {
		return
	}
	way, err := c.way(ctx)
	var projects []catalog.Project
	if err == nil {
		ids = slices.DeleteFunc(ids, func(id string) bool { return !touchesGroups && !c.mayShowNewGap(way, c.ledger.Stakes(id)) })
		projects, err = c.cloud.Memberships.CachedProjects(ctx, ids)
	}
	if err == nil {
		c.warnOfGaps(ctx, projects)
	} else if c.failed.add("order") {
		c.catalogs.onlyWarning().cannotCheck(Error, named("projects that several resources change", ""), err)
	}
}

// mayShowNewGap spares reading a project if each of its steps leads to Keystone,
// or if the gap that its resources alone would leave has been reported for another.
func (c *Checker) mayShowNewGap(way verdict.Way, stakes []cloud.Stake) bool {
	var owned []cloud.Link
	for _, s := range stakes {
		owned = append(owned, s.Has()...)
	}
	return !way.EachLeadsToKeystone(stakes) && !c.gaps.has(verdict.Gap{}.And(way.Gap(owned, stakes)).Advice())
}

func (c Checks) warnOfGaps(ctx context.Context, projects []catalog.Project) {
	way, err := c.way(ctx)
	if err != nil || c.ledger.Applying() {
		return // The change's own check has reported the failure.
	}
	var projectIDs []string
	var all verdict.Gap
	for _, project := range projects {
		if found := way.Gap(cloud.Links(project), c.ledger.Stakes(project.ID)); found.Cures != nil && !c.cloud.Directory.IsDisabled(ctx, project.ID) {
			projectIDs, all = append(projectIDs, project.ID), all.And(found)
		}
	}
	// A project of single associations gets one warning: this, or that of an association, which names the cures too.
	alone := len(projects) == 1
	if projectIDs == nil || (alone && c.singles.has(projectIDs[0])) {
		return
	}
	if cures := all.Advice(); c.gaps.add(cures) && (!alone || c.singles.add(projectIDs[0])) {
		c.diags.AddWarning("Terraform's order may leave a gap",
			"Several resources change "+c.sample(ctx, projectIDs)+". Until the last is applied, a project may "+all.Harm()+
				". The same holds for any others that this plan changes alike. If a check stops the apply midway, the gap lasts.\n"+cures)
	}
}

func (c *Checker) way(ctx context.Context) (verdict.Way, error) {
	clouds, err := c.clouds(ctx, catalog.Project{})
	return verdict.Way{Clouds: clouds, GroupGoes: c.ledger.GroupGoes, NewGroupsLeadToKeystone: c.ledger.NewGroupsLeadToKeystone()}, err
}
