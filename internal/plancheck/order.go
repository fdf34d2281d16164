package plancheck

import (
	"context"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// curesForGap names them all, since a provider sees neither Terraform's order, nor depends_on and create_before_destroy.
const curesForGap = `To prevent that, if this plan
  renames a resource: add a moved block.
  swaps one resource for another: terraform state rm the old one.
  replaces a group or a single association: give it create_before_destroy.
  deletes a group, edits its filters or reuses a policy's name: do that later.
  does none of these: name the one that gives identity in the others' depends_on.`

// OrderOf warns if the order of a change and of those before it can harm a project on the way.
func (c Checks) OrderOf(ctx context.Context, claim ledger.Claim) {
	if !c.OfCatalogs() || c.ledger.Applying() || c.gapTold.Load() {
		return
	}
	clouds, err := c.clouds(ctx, catalog.Project{})
	if err != nil {
		return // The change's own check has reported the failure.
	}
	// Other associations can only spare a project the harm, unless their groups change.
	changesGroups := c.ledger.ChangesGroups()
	doubtful := slices.DeleteFunc(claim.ProjectIDs(), func(id string) bool {
		var owned []assoc.Link
		for _, i := range c.ledger.Intents(id) {
			owned = append(owned, i.Has()...)
		}
		return c.singles.has(id) || (!changesGroups && !c.mayLeaveGap(clouds, assoc.WithLinks(id, owned...)))
	})
	if projects, err := c.cloud.Memberships.CachedProjects(ctx, doubtful); err == nil {
		c.warnOfGap(ctx, projects, claim.Owner.Kind == ledger.Single)
	} else if c.failed.add("order") {
		c.catalogs.onlyWarning().cannotCheck(codes.Error, named("projects that several resources change", ""), err)
	}
}

func (c *Checker) mayLeaveGap(clouds verdict.Clouds, project catalog.Project) bool {
	newGroups := catalog.BringsEndpoints
	if c.ledger.NewGroupsLeadToKeystone() {
		newGroups = catalog.BringsPublicIdentity
	}
	return clouds.MayLeaveGap(assoc.Links(project), c.ledger.Intents(project.ID), newGroups)
}

// warnOfGap warns once in a plan. The warning that a single association may harm its project names
// the cures too, so one that is added gives its project this warning or that one, whichever comes first.
func (c Checks) warnOfGap(ctx context.Context, projects []catalog.Project, addsSingle bool) {
	clouds, err := c.clouds(ctx, catalog.Project{})
	if err != nil || c.ledger.Applying() {
		return // The change's own check has reported the failure.
	}
	var projectIDs []string
	for _, project := range projects {
		if !c.singles.has(project.ID) && c.mayLeaveGap(clouds, project) && !c.cloud.Directory.IsDisabled(ctx, project.ID) {
			projectIDs = append(projectIDs, project.ID)
		}
	}
	if projectIDs != nil && (!addsSingle || c.singles.add(projectIDs[0])) && !c.gapTold.Swap(true) {
		c.diags.AddWarning("Terraform's order may leave a gap",
			"Several resources change "+c.sample(ctx, projectIDs)+", and maybe others. Until the last is applied, a project may see the whole catalog, "+
				"or lack an identity endpoint. If the apply stops midway, it stays that way.\n"+curesForGap)
	}
}
