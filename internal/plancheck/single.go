package plancheck

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// ChangedAssociation warns if a project, as it stands, is harmed by the move and
// those planned for it before. More may follow, so the warning is conditional,
// stops nothing, and comes once for a project. An ID that is not known yet is empty.
func (c *Checker) ChangedAssociation(ctx context.Context, diags *diag.Diagnostics, own cloud.Move) {
	if c.mode == Off {
		return
	}
	own.ProjectID = cmp.Or(own.ProjectID, unknownProject)
	undecided := slices.ContainsFunc(own.Add, func(l cloud.Link) bool { return l.ID == "" || c.ledger.Undecided([]string{l.ID}) })
	all := own
	if own.ProjectID != unknownProject { // That may be another project each time.
		all = c.ledger.Joined(own)
	}
	// A group without an ID is one of the new ones, all of which may lead to Keystone.
	if slices.Contains(all.Add, cloud.Link{Group: true}) && c.ledger.NewGroupsLeadToKeystone() {
		return
	}
	all.Add = slices.DeleteFunc(slices.Clone(all.Add), func(l cloud.Link) bool { return l.ID == "" })
	findings, err := c.harm(ctx, all, undecided)
	deleted := own.Add == nil
	if err != nil && !errors.Is(err, keystone.ErrNotFound) && c.nth("single") == 1 {
		c.cannotCheck(diags, Warn, named("associations", "a single association"), err)
	}
	if len(findings) == 0 || c.nth("single", own.ProjectID) > 1 {
		return
	}

	finding, summary := findings[0], string(findings[0].Code)+": a single association may harm its project"
	// Terraform folds warnings with one summary, but not those of what has left the configuration.
	if deleted {
		if n := c.nth("deleted", summary); n > ownSummaries {
			if n == ownSummaries+1 {
				diags.AddWarning(summary, "The same holds for further projects, which are not shown.")
			}
			return
		}
	}
	detail := "Unless this plan also gives project " + c.name(ctx, own.ProjectID).Short + " " + remedies[finding.Code] + "\n"
	if deleted && finding.Code != catalog.FallsOpen {
		finding.Problem += " If the plan takes its other associations too, it is no longer filtered at all."
	}
	detail += c.message(ctx, finding) + "\nIf the plan does give it that, Terraform's order may leave a gap. "
	if all.Remove == nil && own.Remove == nil {
		detail += cureForChanges
	} else {
		detail += cureForDeletion + " " + cureForReplacement
	}
	diags.AddWarning(summary, detail)
}

var remedies = map[catalog.Code]string{
	catalog.FallsOpen:        "an association that matches an endpoint, it will see the whole catalog.",
	catalog.EmptyCatalog:     "an identity endpoint, its catalog will be empty.",
	catalog.NoIdentity:       "an identity endpoint, its users will be locked out of the openstack CLI.",
	catalog.NoPublicIdentity: "a public identity endpoint, those who use the CLI's default interface will be locked out.",
}

// harm returns what is wrong with a project after a move. If what the move adds
// is undecided, it is wrong to have no other way to Keystone.
func (c *Checker) harm(ctx context.Context, move cloud.Move, undecided bool) ([]catalog.Finding, error) {
	after := move.After(catalog.Project{})
	now, err := c.cloud.Inventory.Recent(ctx, after)
	if err != nil {
		return nil, err
	}
	planned := c.ledger.AsPlanned(now)
	if move.ProjectID != unknownProject {
		if after, err = c.cloud.Memberships.Decisive(ctx, planned, move); err != nil {
			return nil, err
		}
	}
	findings, bare := planned.CheckProject(after), len(cloud.Links(after)) == 0
	switch {
	case undecided && (bare || findings != nil):
		return []catalog.Finding{{
			Code: catalog.NoIdentity, ProjectID: move.ProjectID,
			Problem: "has none so far, and what this association brings is known only after apply.",
		}}, nil
	case findings == nil && bare && now.Catalog(cloud.WithLinks("", move.Remove...)).Filtered:
		return []catalog.Finding{opened(move.ProjectID)}, nil
	}
	return findings, nil
}
