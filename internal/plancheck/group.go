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
	c.ledger.NewGroup(leadsToKeystone)
	if matched != "" {
		c.warn(diags, "Endpoints matched by ", groupSubject(group.Name), func() string { return matched })
	}
	c.announce(ctx, diags, groupSubject(group.Name), result, err)
}

// UndecidedNewGroup notes a new group whose filters are not known yet. It has no
// effect so far, and is checked once they are.
func (c *Checker) UndecidedNewGroup() { c.ledger.NewGroup(false) }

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
	c.ledger.JudgeGroup(groupID, nil, func() bool { return true })
	c.Postpone(diags)
}

// ChangedGroup checks a group that gets new filters. Of its projects' findings
// it gives only those that the change brings about.
func (c *Checker) ChangedGroup(ctx context.Context, diags *diag.Diagnostics, group keystone.EndpointGroup) {
	if c.mode == Off {
		return
	}
	var projects []catalog.Project
	c.ledger.JudgeGroup(group.ID, &group.Filters, func() bool {
		var result verdict
		var err error
		if projects, err = c.projectsOf(ctx, group.ID); err == nil {
			result, err = c.judge(ctx, group.ID+group.Filters.String(), catalog.Project{GroupIDs: []string{group.ID}}, func(now *cloud.Snapshot) verdict {
				before := c.ledger.AsPlanned(now)
				after := replacing(before, group.ID, group)
				result := compare(before.Rules, after, c.asPlanned(projects))
				result.findings = append(after.CheckGroup(group), result.findings...)
				result.effect = strings.TrimSpace(result.effect + "\n" + matches(now, group.Filters))
				return result
			})
		}
		c.announce(ctx, diags, groupSubject(group.Name), result, err)
		return !diags.HasError()
	})
	if !diags.HasError() {
		c.warnOfGaps(ctx, diags, projects)
	}
}

// projectsOf returns a group's projects, and those that are to get it, each with all its associations.
func (c *Checker) projectsOf(ctx context.Context, groupID string) ([]catalog.Project, error) {
	ids, err := c.cloud.Memberships.EndpointGroups.Projects(ctx, groupID)
	if err != nil {
		return nil, err
	}
	ids = slices.Concat(ids, c.ledger.Wanting(cloud.Link{Group: true, ID: groupID}))
	slices.Sort(ids)
	return c.cloud.Memberships.CachedProjects(ctx, slices.Compact(ids))
}

// asPlanned returns the projects as the changes so far leave them. One that gets
// a group which is not known yet stays as it is.
func (c *Checker) asPlanned(projects []catalog.Project) []catalog.Project {
	planned := slices.Clone(projects)
	for i, project := range projects {
		if all := c.ledger.Joined(cloud.Move{ProjectID: project.ID}); !all.Undecided() {
			planned[i] = all.After(project)
		}
	}
	return planned
}

// DestroyedGroup says what a group's projects will see without it.
func (c *Checker) DestroyedGroup(ctx context.Context, diags *diag.Diagnostics, group keystone.EndpointGroup) {
	if c.mode == Off {
		return
	}
	var projects []catalog.Project
	c.ledger.JudgeGroupDeletion(group.ID, func() {
		var result verdict
		var err error
		if projects, err = c.projectsOf(ctx, group.ID); err == nil && len(projects) > 0 {
			result, err = c.judge(ctx, group.ID, catalog.Project{}, func(now *cloud.Snapshot) verdict { return c.withoutGroup(now, group.ID, projects) })
		}
		about := groupSubject(group.Name)
		about.deleted = true
		c.announce(ctx, diags, about, result, err)
	})
	c.warnOfGaps(ctx, diags, projects)
}

// withoutGroup judges a group's deletion together with those before it. It leaves
// out what the projects are to get, since Terraform deletes a group first.
func (c *Checker) withoutGroup(now *cloud.Snapshot, groupID string, projects []catalog.Project) verdict {
	before := c.ledger.AsPlanned(now)
	result := compare(before.Rules, replacing(before, groupID), projects)
	result.effect = "Apart from the rest of this plan: " + result.effect
	for i, finding := range result.findings {
		if finding.Code == catalog.FallsOpen { // Its own words would blame the filters.
			result.findings[i] = opened(finding.ProjectID)
		}
	}
	if result.findings != nil {
		result.effect += "\n" + cureForDeletedGroup
	}
	return result
}

// opened is the finding for a project that loses the last association that filters it.
func opened(projectID string) catalog.Finding {
	return catalog.Finding{Code: catalog.FallsOpen, ProjectID: projectID, Problem: "is left with nothing that filters it, so Keystone gives it the whole catalog."}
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
