package verdict

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// NewGroup says what a group matches. That is the only sign of a misspelt key, which Terraform drops.
func (c Clouds) NewGroup(group keystone.EndpointGroup) Verdict {
	return Verdict{Effect: c.matches(group.Filters), Findings: c.Now.CheckGroup(group)}
}

// LeadsToKeystone reports whether a new group is all that a project needs to use the CLI.
func (c Clouds) LeadsToKeystone(group keystone.EndpointGroup) bool {
	return replacing(c.Now, group.ID, group).Brings(assoc.Link{Group: true, ID: group.ID}) == catalog.BringsPublicIdentity
}

// GroupChange judges a group's new filters. Of its projects' findings it gives only those that the change brings about.
func (c Clouds) GroupChange(group keystone.EndpointGroup, projects []catalog.Project) Verdict {
	after := replacing(c.Planned, group.ID, group)
	v := compare(c.Planned, after, projects)
	v.Findings = append(after.CheckGroup(group), v.Findings...)
	for _, project := range projects {
		v.Findings = append(v.Findings, judge.Opening(c.Planned, after, project, project)...)
	}
	v.Effect = strings.TrimSpace(v.Effect + "\n" + c.matches(group.Filters))
	return v
}

// GroupDeletion leaves out what the projects are to get, since Terraform deletes a group first.
func (c Clouds) GroupDeletion(groupID string, projects []catalog.Project) Verdict {
	v := compare(c.Planned, replacing(c.Planned, groupID), projects)
	v.Effect = "Not counting the rest of this plan: " + compare(c.Now, replacing(c.Now, groupID), projects).Effect
	for i, finding := range v.Findings {
		if finding.Code == catalog.FallsOpen { // Its own words would blame the filters.
			v.Findings[i] = opened(finding.ProjectID)
		}
	}
	if v.Findings != nil {
		v.Effect += "\nTerraform deletes a group before it updates the resources that named it, unless the group has create_before_destroy. " +
			"Add create_before_destroy and apply that first, or delete the group in a later apply."
	}
	return v
}

// matches sums up the endpoints that filters match, if there are any.
func (c Clouds) matches(filters keystone.EndpointFilters) string {
	var services, interfaces, regions []string
	for _, entry := range c.Now.Matches(filters) {
		services, interfaces = append(services, words.Quote(entry.Service.Type)), append(interfaces, entry.Endpoint.Interface)
		regions = append(regions, words.Quote(cmp.Or(entry.Endpoint.RegionID, "none")))
	}
	if services == nil {
		return ""
	}
	return fmt.Sprintf("The group matches %s.\n  Services: %s\n  Interfaces: %s\n  Regions: %s",
		words.Count(len(services), "endpoint"), words.Some(services), words.Some(interfaces), words.Some(regions))
}

// replacing returns the cloud with other groups, or none, in the place of one.
func replacing(before *reads.Snapshot, id string, with ...keystone.EndpointGroup) *reads.Snapshot {
	after := before.Cloud
	after.Groups = slices.Concat(slices.DeleteFunc(slices.Clone(after.Groups), func(g keystone.EndpointGroup) bool { return g.ID == id }), with)
	return reads.NewSnapshot(after)
}

// onlyAddsInterfaces reports whether a change takes nothing from a catalog, and brings
// no service to a region that lacked it. Then it cannot bring about a new need.
func onlyAddsInterfaces(before catalog.Catalog, diff catalog.Difference) bool {
	return diff.Lost == nil && !slices.ContainsFunc(diff.Gained, func(gained catalog.Entry) bool {
		return !slices.ContainsFunc(before.Entries, func(had catalog.Entry) bool {
			return had.Service.Type == gained.Service.Type && had.Endpoint.RegionID == gained.Endpoint.RegionID
		})
	})
}

// compare sums up what a change of the groups does to the projects.
func compare(before, after *reads.Snapshot, projects []catalog.Project) (v Verdict) {
	var changes tally
	for _, project := range projects {
		seen, old := before.Catalog(project), before.CheckProject(project)
		diff := catalog.Diff(seen, after.Catalog(project))
		changes.add(diff)
		for _, finding := range after.CheckProject(project) {
			// A finding names what is lacking, so one that is mended in part reads differently.
			stood := func(f catalog.Finding) bool {
				return f == finding || (f.Code == finding.Code && onlyAddsInterfaces(seen, diff))
			}
			if !slices.ContainsFunc(old, stood) {
				v.Findings = append(v.Findings, finding)
			}
		}
	}
	v.Effect = fmt.Sprintf("The catalog changes for %d of its %s.", changes.changed, words.Count(len(projects), "project")) + changes.lines(true)
	return v
}
