package plancheck

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Policy is a catalog policy, as it meets the cloud.
type Policy struct {
	catalog.Policy
	catalog.Selection
	// Projects are those of the policy's domain, or of the cloud.
	Projects []keystone.TaggedProject
	// Moves bring the cloud in line.
	Moves []cloud.Move
}

func (c *Checker) policySubject(ctx context.Context, p Policy, deleted bool) subject {
	return subject{class: "policies", deleted: deleted, name: func() string {
		if p.DomainID == "" {
			return "the catalog policy"
		}
		return "the catalog policy of domain " + c.cloud.Directory.DomainName(ctx, p.DomainID)
	}}
}

// ChecksCatalogs reports whether it is worth reading anything for a check.
func (c *Checker) ChecksCatalogs() bool { return c.mode != Off }

// ChangedPolicy says what a policy's moves do, and what is wrong with it. With no
// move it says only what stands.
func (c *Checker) ChangedPolicy(ctx context.Context, diags *diag.Diagnostics, p Policy, deleted bool) {
	about, named := c.policySubject(ctx, p, deleted), p.named()
	if c.ledger.Undecided(named.GroupIDs) && p.Moves != nil {
		c.UndecidedPolicy(ctx, diags, p)
		return
	}
	if p.Moves != nil {
		result, err := c.judgeMoves(ctx, diags, about, p.Moves, named)
		if c.announce(ctx, diags, about, result, err); err != nil {
			return
		}
	}
	if deleted {
		return
	}
	c.idleRules(diags, about, p)
	if err := cmp.Or(c.unselected(ctx, diags, about, p), c.unmoved(ctx, diags, about, p)); err != nil {
		c.cannotCheck(diags, Warn, about, err)
	}
}

// UndecidedPolicy says what it can of a policy whose groups are not known yet.
func (c *Checker) UndecidedPolicy(ctx context.Context, diags *diag.Diagnostics, p Policy) {
	about, selected := c.policySubject(ctx, p, false), p.selected()
	c.warn(diags, "Projects selected by ", about, func() string {
		return "The rules select " + c.sample(ctx, selected) + ". What they will see is worked out and checked once the groups are known, before any of them is changed."
	})
	c.idleRules(diags, about, p)
	err := c.unselected(ctx, diags, about, p)
	if own := c.cloud.Client.Scope().ProjectID; err == nil && slices.Contains(selected, own) {
		var project catalog.Project
		if project, err = c.cloud.Memberships.CachedProject(ctx, own); err == nil && len(cloud.Links(project)) == 0 {
			c.ownProject(ctx, diags, own)
		}
	}
	if err != nil {
		c.cannotCheck(diags, Warn, about, err)
	}
}

// TaintedPolicy warns of what a new policy removes if it replaces a tainted one.
func (c *Checker) TaintedPolicy(ctx context.Context, diags *diag.Diagnostics, givenUp cloud.Associations) {
	projectIDs, groupIDs := slices.Collect(maps.Keys(givenUp)), givenUp.Members().Groups()
	if c.mode != Off {
		diags.AddWarning("A tainted catalog policy has groups that its successor takes away",
			fmt.Sprintf("If this policy replaces a tainted one, %s will lose these groups: %s. Terraform does not show a provider what it replaces, "+
				"so the effect is checked in the apply, before any write. To see it in the plan, run terraform untaint first.", c.sample(ctx, projectIDs), Some(groupIDs)))
	}
}

// named returns a project that has every group of the policy.
func (p Policy) named() catalog.Project {
	return catalog.Project{GroupIDs: cloud.Members(p.Assignments).Groups()}
}

func (p Policy) selected() []string {
	return slices.DeleteFunc(slices.Clone(p.Scope), func(id string) bool {
		_, unselected := slices.BinarySearch(p.Unselected, id)
		return unselected
	})
}

func (c *Checker) ownProject(ctx context.Context, diags *diag.Diagnostics, projectID string) {
	diags.AddWarning("The catalog policy starts to filter the provider's own project",
		"The provider is signed in to project "+c.name(ctx, projectID).String()+". Whoever works there, with the CLI or with other providers, "+
			"will find only the endpoints that the rules give it. To leave it alone, add it to exclude_project_ids.")
}

func (c *Checker) idleRules(diags *diag.Diagnostics, about subject, p Policy) {
	var idle []string
	for i, n := range p.Selected {
		if n == 0 {
			idle = append(idle, strconv.Itoa(i+1))
		}
	}
	if idle != nil {
		c.warn(diags, "A rule selects no project in ", about, func() string {
			return fmt.Sprintf("Of %s in scope, none is selected by rule %s. Check domain_id and the selectors, which must all hold and which heed case.",
				Count(len(p.Scope), "project"), Some(idle))
		})
	}
}

// unselected warns of the enabled projects that neither a rule nor anything else filters.
func (c *Checker) unselected(ctx context.Context, diags *diag.Diagnostics, about subject, p Policy) error {
	var enabled []string
	for _, project := range p.Projects {
		if _, found := slices.BinarySearch(p.Unselected, project.ID); found && project.Enabled {
			enabled = append(enabled, project.ID)
		}
	}
	if enabled == nil {
		return nil
	}
	now, err := c.cloud.Inventory.Recent(ctx, catalog.Project{})
	if err != nil {
		return err
	}
	projects, err := c.cloud.Memberships.CachedProjects(ctx, enabled)
	if err != nil {
		return err
	}
	moves, planned := byProject(p.Moves), c.ledger.AsPlanned(now)
	var open []string
	for _, project := range projects {
		own := moves[project.ID]
		own.ProjectID = project.ID
		if all := c.ledger.Joined(own); !all.Undecided() && !planned.Catalog(all.After(project)).Filtered {
			open = append(open, project.ID)
		}
	}
	if open != nil {
		c.warn(diags, "Projects that no rule selects in ", about, func() string {
			return fmt.Sprintf("No rule selects %s, and nothing else filters them, so they see %s. Add a rule without a selector, or exclude them.",
				c.sample(ctx, open), extent(now.Catalog(catalog.Project{})))
		})
	}
	return nil
}

// unmoved warns of the findings that stand against the selected projects which are in line.
func (c *Checker) unmoved(ctx context.Context, diags *diag.Diagnostics, about subject, p Policy) error {
	now, err := c.cloud.Inventory.Recent(ctx, catalog.Project{})
	if err != nil {
		return err
	}
	var findings []catalog.Finding
	if p.Moves == nil { // Else they come with the moves.
		findings = ofGroups(c.lasting(now, p.named()))
	}
	// Only where the policy's own groups leave something wrong can other associations matter.
	var doubtful []string
	moves := byProject(p.Moves)
	for projectID, links := range cloud.Members(p.Assignments).Associations() {
		if moves[projectID].Empty() && now.CheckProject(cloud.WithLinks(projectID, links...)) != nil {
			doubtful = append(doubtful, projectID)
		}
	}
	projects, err := c.cloud.Memberships.CachedProjects(ctx, c.cloud.Directory.SortByName(doubtful))
	for _, project := range projects {
		findings = append(findings, slices.DeleteFunc(c.lasting(now, project), func(f catalog.Finding) bool { return f.GroupID != "" })...)
	}
	c.list(ctx, diags, Warn, about, asItStands, c.unsaid(findings))
	return err
}

func byProject(moves []cloud.Move) map[string]cloud.Move {
	found := make(map[string]cloud.Move, len(moves))
	for _, move := range moves {
		found[move.ProjectID] = move
	}
	return found
}
