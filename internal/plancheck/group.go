package plancheck

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func groupSubject(name string) subject {
	return named("endpoint groups", fmt.Sprintf("endpoint group %q", name))
}

// NewGroup checks a group that is to be created, and says what it matches. That
// is the only sign of a misspelt key, which Terraform drops.
func (c *Checker) NewGroup(ctx context.Context, diags *diag.Diagnostics, group keystone.EndpointGroup) {
	if c.mode == Off {
		return
	}
	var matched string
	leadsToKeystone := false
	result, err := c.judge(ctx, group.Filters.String(), catalog.Project{}, func(now *cloud.Snapshot) verdict {
		matched = matches(now, group.Filters)
		leadsToKeystone = replacing(now, "", group).CheckProject(catalog.Project{GroupIDs: []string{group.ID}}) == nil
		return verdict{findings: now.CheckGroup(group)}
	})
	c.noteNewGroup(leadsToKeystone)
	if matched != "" {
		c.warn(diags, "Endpoints matched by ", groupSubject(group.Name), func() string { return matched })
	}
	c.announce(ctx, diags, groupSubject(group.Name), result, err)
}

// UndecidedNewGroup notes a new group whose filters are not known yet. It has no
// effect so far, and is checked once they are.
func (c *Checker) UndecidedNewGroup() { c.noteNewGroup(false) }

func (c *Checker) noteNewGroup(leadsToKeystone bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.newGroups[leadsToKeystone]++
}

// matches sums up the endpoints that filters match, if there are any.
func matches(now *cloud.Snapshot, filters keystone.EndpointFilters) string {
	var services, interfaces, regions []string
	for _, entry := range now.Matches(filters) {
		services, interfaces = append(services, cloud.Quote(entry.Service.Type)), append(interfaces, entry.Endpoint.Interface)
		regions = append(regions, cloud.Quote(cmp.Or(entry.Endpoint.RegionID, "none")))
	}
	if services == nil {
		return ""
	}
	return fmt.Sprintf("The group matches %s.\n  Services: %s\n  Interfaces: %s\n  Regions: %s", Count(len(services), "endpoint"), Some(services), Some(interfaces), Some(regions))
}

// UndecidedGroup notes that a group gets filters that are not known yet.
func (c *Checker) UndecidedGroup(diags *diag.Diagnostics, groupID string) {
	c.plan(groupID, nil)
	c.Postpone(diags)
}

// ChangedGroup checks a group that gets new filters. Of its projects' findings
// it gives only those that the change brings about.
func (c *Checker) ChangedGroup(ctx context.Context, diags *diag.Diagnostics, group keystone.EndpointGroup) {
	if c.mode == Off {
		return
	}
	var result verdict
	projects, err := c.cloud.ProjectsOf(ctx, group.ID)
	if err == nil {
		result, err = c.judge(ctx, group.ID+group.Filters.String(), catalog.Project{GroupIDs: []string{group.ID}}, func(now *cloud.Snapshot) verdict {
			before := c.asPlanned(now)
			after := replacing(before, group.ID, group)
			result := compare(before.Rules, after, projects)
			result.findings = append(after.CheckGroup(group), result.findings...)
			result.effect = strings.TrimSpace(result.effect + "\n" + matches(now, group.Filters))
			return result
		})
	}
	if c.announce(ctx, diags, groupSubject(group.Name), result, err); !diags.HasError() {
		c.plan(group.ID, &group.Filters)
	}
}

// DestroyedGroup says what a group's projects will see without it.
func (c *Checker) DestroyedGroup(ctx context.Context, diags *diag.Diagnostics, group keystone.EndpointGroup) {
	if c.mode == Off {
		return
	}
	var result verdict
	projects, err := c.cloud.ProjectsOf(ctx, group.ID)
	if err == nil && len(projects) > 0 {
		result, err = c.judge(ctx, group.ID, catalog.Project{}, func(now *cloud.Snapshot) verdict {
			result := compare(now.Rules, replacing(now, group.ID), projects)
			result.effect = "Apart from the rest of this plan: " + result.effect
			for i, finding := range result.findings {
				if finding.Code == catalog.FallsOpen { // Its own words would blame the filters.
					result.findings[i] = opened(finding.ProjectID)
				}
			}
			if result.findings != nil {
				result.effect += "\nTerraform deletes a group before it updates the resources that named it, unless the group has create_before_destroy."
			}
			return result
		})
	}
	about := groupSubject(group.Name)
	about.deleted = true
	c.announce(ctx, diags, about, result, err)
}

// opened is the finding for a project that loses the last association that filters it.
func opened(projectID string) catalog.Finding {
	return catalog.Finding{Code: catalog.FallsOpen, ProjectID: projectID, Message: "Project " + projectID + " is left with nothing that filters it, so Keystone gives it the whole catalog."}
}

// replacing returns the rules with other groups, or none, in the place of one.
func replacing(now *cloud.Snapshot, id string, with ...keystone.EndpointGroup) *catalog.Rules {
	then := now.Cloud
	then.Groups = slices.Concat(slices.DeleteFunc(slices.Clone(then.Groups), func(g keystone.EndpointGroup) bool { return g.ID == id }), with)
	return catalog.New(then)
}

// compare sums up what a change of the rules does to the projects.
func compare(before, after *catalog.Rules, projects []catalog.Project) (result verdict) {
	var changes tally
	for _, project := range projects {
		changes.add(catalog.Diff(before.Catalog(project), after.Catalog(project)), 1)
		old := before.CheckProject(project)
		for _, finding := range after.CheckProject(project) {
			if !slices.Contains(old, finding) {
				result.findings = append(result.findings, finding)
			}
		}
	}
	result.effect = fmt.Sprintf("The catalog changes for %d of its %s.", changes.changed, Count(len(projects), "project")) + changes.lines(true)
	return result
}
