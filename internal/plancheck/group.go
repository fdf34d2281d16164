package plancheck

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func groupSubject(name string) string { return fmt.Sprintf("endpoint group %q", name) }

// NewGroup checks a group that is to be created.
func (c *Checker) NewGroup(ctx context.Context, diags *diag.Diagnostics, group keystone.EndpointGroup) {
	if c.Mode == Off {
		return
	}
	result, err := c.judge(ctx, group.Filters.String(), catalog.Project{}, func(cloud catalog.Cloud) verdict {
		return verdict{findings: catalog.New(cloud).CheckGroup(group)}
	})
	announce(diags, c.Mode, groupSubject(group.Name), result, err)
}

// UndecidedGroup notes that a group gets filters that are not known yet.
func (c *Checker) UndecidedGroup(diags *diag.Diagnostics, groupID string) {
	c.plan(groupID, nil)
	c.Postpone(diags)
}

// ChangedGroup checks a group that gets new filters. Of its projects' findings
// it gives only those that the change brings about.
func (c *Checker) ChangedGroup(ctx context.Context, diags *diag.Diagnostics, group keystone.EndpointGroup) {
	if c.Mode == Off {
		return
	}
	var result verdict
	projects, err := c.Cloud.ProjectsOf(ctx, group.ID)
	if err == nil {
		result, err = c.judge(ctx, group.ID+group.Filters.String(), catalog.Project{GroupIDs: []string{group.ID}}, func(cloud catalog.Cloud) verdict {
			before := c.asPlanned(cloud)
			after := catalog.New(replacing(before, group.ID, group))
			result := compare(catalog.New(before), after, projects)
			result.findings = append(after.CheckGroup(group), result.findings...)
			return result
		})
	}
	announce(diags, c.Mode, groupSubject(group.Name), result, err)
	if !diags.HasError() {
		c.plan(group.ID, &group.Filters)
	}
}

// DestroyedGroup says what a group's projects will see without it. That stops
// nothing, since the same plan may well give them something else.
func (c *Checker) DestroyedGroup(ctx context.Context, diags *diag.Diagnostics, group keystone.EndpointGroup) {
	if c.Mode == Off {
		return
	}
	var result verdict
	projects, err := c.Cloud.ProjectsOf(ctx, group.ID)
	if err == nil && len(projects) > 0 {
		result, err = c.judge(ctx, group.ID, catalog.Project{}, func(cloud catalog.Cloud) verdict {
			effect := compare(catalog.New(cloud), catalog.New(replacing(cloud, group.ID)), projects).effect
			return verdict{effect: "Apart from the rest of this plan: " + effect}
		})
	}
	announce(diags, Warn, groupSubject(group.Name), result, err)
}

// replacing returns the cloud with other groups, or none, in the place of one.
func replacing(cloud catalog.Cloud, id string, with ...keystone.EndpointGroup) catalog.Cloud {
	others := slices.DeleteFunc(slices.Clone(cloud.Groups), func(g keystone.EndpointGroup) bool { return g.ID == id })
	cloud.Groups = slices.Concat(others, with)
	return cloud
}

// compare sums up what a change of the rules does to the projects.
func compare(before, after *catalog.Rules, projects []catalog.Project) (result verdict) {
	var changes tally
	for _, project := range projects {
		changes.add(catalog.Diff(before.Catalog(project), after.Catalog(project)))
		old := before.CheckProject(project)
		for _, finding := range after.CheckProject(project) {
			if !slices.Contains(old, finding) {
				result.findings = append(result.findings, finding)
			}
		}
	}
	result.effect = fmt.Sprintf("The catalog changes for %d of its %s.", changes.changed, count(len(projects), "project")) + changes.lines(true)
	return result
}
