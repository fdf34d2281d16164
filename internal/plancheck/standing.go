package plancheck

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// These checks are of what a plan leaves unchanged, where harm has come from
// outside. They only warn, since the plan is not at fault.

const asItStands = "As the cloud stands:"

// StandingGroup warns of a group that matches nothing.
func (c *Checker) StandingGroup(ctx context.Context, diags *diag.Diagnostics, groupID string) {
	c.standing(ctx, diags, func(now *cloud.Snapshot) ([]catalog.Finding, error) {
		return ofGroups(now.Check(catalog.Project{GroupIDs: []string{groupID}})), nil
	})
}

// ofGroups keeps the findings that are about a group.
func ofGroups(findings []catalog.Finding) []catalog.Finding {
	return slices.DeleteFunc(findings, func(f catalog.Finding) bool { return f.GroupID == "" })
}

// StandingProject warns of what is wrong with a project, all of whose associations are given.
func (c *Checker) StandingProject(ctx context.Context, diags *diag.Diagnostics, project catalog.Project) {
	c.standing(ctx, diags, func(now *cloud.Snapshot) ([]catalog.Finding, error) { return c.lasting(now, project), nil })
}

// StandingAssociation warns of what is wrong with the project of one association.
func (c *Checker) StandingAssociation(ctx context.Context, diags *diag.Diagnostics, projectID string, link cloud.Link) {
	c.standing(ctx, diags, func(now *cloud.Snapshot) ([]catalog.Finding, error) {
		project, err := c.cloud.Memberships.Decisive(ctx, now, cloud.Move{ProjectID: projectID, Add: []cloud.Link{link}})
		if err != nil {
			return nil, err
		}
		return c.lasting(now, project), nil
	})
}

// lasting returns a project's findings, but for those that new filters in this plan end.
func (c *Checker) lasting(now *cloud.Snapshot, project catalog.Project) []catalog.Finding {
	findings := now.Check(project)
	if findings == nil || c.ledger.Undecided(project.GroupIDs) {
		return nil
	}
	planned := c.ledger.AsPlanned(now).Check(project)
	return slices.DeleteFunc(findings, func(f catalog.Finding) bool { return !slices.Contains(planned, f) })
}

func (c *Checker) standing(ctx context.Context, diags *diag.Diagnostics, find func(*cloud.Snapshot) ([]catalog.Finding, error)) {
	if c.mode == Off {
		return
	}
	var findings []catalog.Finding
	now, err := c.cloud.Inventory.Recent(ctx, catalog.Project{})
	if err == nil {
		findings, err = find(now)
	}
	if err != nil && c.nth("standing") == 1 {
		diags.AddWarning("Cannot check the catalogs as they stand", err.Error()+"\n\n"+whatChecksRead)
	}
	for _, finding := range c.unsaid(findings) {
		about := c.projectSubject(ctx, finding.ProjectID, false)
		if i := slices.IndexFunc(now.Groups, func(g keystone.EndpointGroup) bool { return g.ID == finding.GroupID }); i >= 0 {
			about = groupSubject(now.Groups[i].Name)
		}
		c.list(ctx, diags, Warn, about, asItStands, []catalog.Finding{finding})
	}
}

// unsaid drops the findings that another resource has reported.
func (c *Checker) unsaid(findings []catalog.Finding) []catalog.Finding {
	return slices.DeleteFunc(findings, func(f catalog.Finding) bool { return c.nth("standing", string(f.Code), f.GroupID, f.ProjectID) > 1 })
}
