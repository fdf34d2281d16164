package plancheck

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// One resource orders its own writes. Where several change one project, the order
// is Terraform's, and a provider sees neither that nor depends_on and
// create_before_destroy. So these warnings say what may happen, and name the cure.
const (
	cureForDeletion = "If a resource is only renamed, add a moved block. If another takes over its associations, " +
		"put a removed block with destroy = false in its place; any but a policy must then be imported."
	cureForReplacement  = "A single association that is replaced needs create_before_destroy."
	cureForDeletedGroup = "Terraform deletes a group before it updates the resources that named it, unless the group has create_before_destroy. " +
		"Apply that first, or delete the group in a later apply."
	cureForChangedGroup = "Terraform changes a group before the resources that name it. Give the group its new filters in a later apply."
	cureForChanges      = "The resource that gives the project identity must come first: name it in the others' depends_on. " +
		"Policies that hand projects to each other have no safe order, and belong in one."
)

// OrderOf warns if the order of a change and of those before it can harm a project on the way.
func (c *Checker) OrderOf(ctx context.Context, diags *diag.Diagnostics, claim cloud.Claim) {
	if c.mode == Off || c.ledger.Applying() { // By then the order is settled.
		return
	}
	touchesGroups := c.ledger.TouchesGroups()
	ids := slices.DeleteFunc(claim.ProjectIDs(), func(id string) bool {
		steps := stepsOf(c.ledger.Stakes(id))
		return len(steps) == 0 || (len(steps) == 1 && !touchesGroups)
	})
	if len(ids) == 0 {
		return
	}
	now, err := c.cloud.Inventory.Recent(ctx, catalog.Project{})
	var projects []catalog.Project
	if err == nil {
		w := c.way(now)
		// Reading the projects is spared where every step leads to Keystone.
		projects, err = c.cloud.Memberships.CachedProjects(ctx, slices.DeleteFunc(ids, func(id string) bool {
			return !touchesGroups && !slices.ContainsFunc(stepsOf(c.ledger.Stakes(id)), func(s step) bool { return w.surelyGives(s) < cloud.BringsIdentity })
		}))
	}
	if err == nil {
		c.warnOfGaps(ctx, diags, projects)
	} else if c.nth("order") == 1 {
		c.cannotCheck(diags, Warn, named("orders", "projects that several resources change"), err)
	}
}

func (c *Checker) warnOfGaps(ctx context.Context, diags *diag.Diagnostics, projects []catalog.Project) {
	if c.ledger.Applying() {
		return
	}
	now, err := c.cloud.Inventory.Recent(ctx, catalog.Project{})
	if err != nil {
		return // The change's own check has said so.
	}
	var projectIDs []string
	var all gap
	w := c.way(now)
	for _, project := range projects {
		if found := w.gap(cloud.Links(project), c.ledger.Stakes(project.ID)); found.cures != nil {
			projectIDs, all = append(projectIDs, project.ID), all.and(found)
		}
	}
	if projectIDs == nil {
		return
	}
	cures := strings.Join(all.cures, "\n")
	// A project of single associations gets one warning: this, or that of an association, which names the cures too.
	alone := len(projects) == 1
	if alone && c.count("single", projectIDs[0]) > 0 {
		return
	}
	if c.nth("order", cures) == 1 && (!alone || c.nth("single", projectIDs[0]) == 1) {
		diags.AddWarning("Terraform's order may leave a gap",
			"Several resources change "+c.sample(ctx, projectIDs)+". Until the last is applied, a project may "+all.harm()+
				". The same holds for any others that this plan changes alike.\n"+cures)
	}
}

func (c *Checker) way(now *cloud.Snapshot) way {
	return way{now: now, planned: c.ledger.AsPlanned(now), groupGoes: c.ledger.GroupGoes, newGroupsLeadToKeystone: c.ledger.NewGroupsLeadToKeystone()}
}
