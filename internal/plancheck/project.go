package plancheck

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// unknownProject stands for the ID of a project that the same apply makes.
const unknownProject = "(known after apply)"

func projectSubject(id string) string { return "the catalog of project " + id }

// ChangedProject checks a change of a project's associations. The ID is empty
// if it is not known yet.
func (c *Checker) ChangedProject(ctx context.Context, diags *diag.Diagnostics, before, after catalog.Project) {
	if c.Mode == Off || c.undecided(after.GroupIDs) {
		c.Postpone(diags)
		return
	}
	after.ID = cmp.Or(after.ID, unknownProject)
	result, err := c.judge(ctx, fmt.Sprint(after.GroupIDs, after.EndpointIDs), after, func(cloud catalog.Cloud) verdict {
		cloud = narrowed(cloud, slices.Concat(before.GroupIDs, after.GroupIDs))
		planned := catalog.New(c.asPlanned(cloud))
		return verdict{effect: describe(catalog.New(cloud).Catalog(before), planned.Catalog(after)), findings: planned.Check(after)}
	})
	announce(diags, c.Mode, projectSubject(after.ID), result, err)
}

// DestroyedProject says what a project will see without its associations. That
// stops nothing, or the resource could never be destroyed.
func (c *Checker) DestroyedProject(ctx context.Context, diags *diag.Diagnostics, before catalog.Project) {
	if c.Mode == Off {
		return
	}
	result, err := c.judge(ctx, before.ID, catalog.Project{}, func(cloud catalog.Cloud) verdict {
		rules := catalog.New(narrowed(cloud, before.GroupIDs))
		return verdict{effect: describe(rules.Catalog(before), rules.Catalog(catalog.Project{ID: before.ID}))}
	})
	announce(diags, Warn, projectSubject(before.ID), result, err)
}

// narrowed drops the groups that a question is not about, to spare matching them.
func narrowed(cloud catalog.Cloud, groupIDs []string) catalog.Cloud {
	cloud.Groups = slices.DeleteFunc(slices.Clone(cloud.Groups), func(g keystone.EndpointGroup) bool { return !slices.Contains(groupIDs, g.ID) })
	return cloud
}

func describe(before, after catalog.Catalog) string {
	sees := count(len(after.Entries), "endpoint")
	switch {
	case len(after.Entries) == 0:
		sees = "an empty catalog"
	case !after.Filtered:
		sees = "the whole catalog, of " + sees
	}
	var changes tally
	if changes.add(catalog.Diff(before, after)); changes.changed == 0 {
		return "The project will see " + sees + ", as it does now."
	}
	return "The project will see " + sees + "." + changes.lines(false)
}
