package plancheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// unknownProject stands for the ID of a project that the same apply makes.
const unknownProject = "(known after apply)"

func (c *Checker) name(ctx context.Context, projectID string) cloud.Name {
	if projectID == unknownProject {
		return cloud.Name{Short: projectID, ID: projectID}
	}
	return c.cloud.Directory.ProjectName(ctx, projectID)
}

func (c *Checker) message(ctx context.Context, finding catalog.Finding) string {
	if finding.ProjectID == unknownProject {
		return "Project " + unknownProject + " " + finding.Problem
	}
	return c.cloud.Directory.Sentence(ctx, finding)
}

func (c *Checker) projectSubject(ctx context.Context, id string, deleted bool) subject {
	return subject{class: "projects", name: func() string { return "the catalog of project " + c.name(ctx, id).String() }, deleted: deleted}
}

// ChangedProject checks a change of a project's associations. The ID is empty
// if it is not known yet.
func (c *Checker) ChangedProject(ctx context.Context, diags *diag.Diagnostics, before, after catalog.Project) {
	if c.mode == Off || c.ledger.Undecided(after.GroupIDs) {
		c.Postpone(diags)
		return
	}
	if before.ID == "" && after.ID != "" { // A new resource may replace another, or take over from one.
		var err error
		if before, err = c.cloud.Memberships.CachedProject(ctx, after.ID); err != nil && !errors.Is(err, keystone.ErrNotFound) {
			c.cannotCheck(diags, Warn, c.projectSubject(ctx, after.ID, false), err)
		}
	}
	after.ID = cmp.Or(after.ID, unknownProject)
	result, err := c.judge(ctx, fmt.Sprint(after.GroupIDs, after.EndpointIDs), after, func(now *cloud.Snapshot) verdict {
		planned := c.ledger.AsPlanned(now)
		return verdict{effect: describe(now.Catalog(before), planned.Catalog(after)), findings: planned.Check(after)}
	})
	c.announce(ctx, diags, c.projectSubject(ctx, after.ID, false), result, err)
}

// DestroyedProject says what a project will see without its associations, but for those that are shared.
func (c *Checker) DestroyedProject(ctx context.Context, diags *diag.Diagnostics, before catalog.Project, shared []cloud.Link) {
	if c.mode == Off {
		return
	}
	result, err := c.judge(ctx, before.ID, catalog.Project{}, func(now *cloud.Snapshot) verdict {
		after := c.ledger.Joined(cloud.Move{ProjectID: before.ID, Add: shared}).After(catalog.Project{})
		return verdict{effect: describe(now.Catalog(before), now.Catalog(after))}
	})
	c.announce(ctx, diags, c.projectSubject(ctx, before.ID, true), result, err)
}

func describe(before, after catalog.Catalog) string {
	sees := extent(after)
	if !after.Filtered && len(after.Entries) > 0 {
		sees += ", of " + Count(len(after.Entries), "endpoint")
	}
	var changes tally
	if changes.add(catalog.Diff(before, after), 1); changes.changed == 0 {
		return "The project will see " + sees + ", as it does now."
	}
	return "The project will see " + sees + "." + changes.lines(false)
}
