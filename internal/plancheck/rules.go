package plancheck

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// These checks are of what a policy's rules give and hide.

// RefuseOpening stops a plan in which hiding would open a project, at every level.
func (c Checks) RefuseOpening(ctx context.Context, p Policy, cause error) {
	c.diags.AddError(string(catalog.FallsOpen)+": "+c.policySubject(ctx, p.Name, "").name(), "As the rules stand, "+cause.Error()+".\n"+
		"Give such a project something that is not hidden, or exclude it. This finding stops a plan at every level, and cannot be accepted.\n\n"+WayOut)
}

// checkBlocks reports the endpoints and hide blocks that match nothing, and the hides that leave
// a part visible. That stops only a change of the rules or of the cloud.
func (c Checks) checkBlocks(ctx context.Context, about subject, p Policy) error {
	atIssue := p.writes() || p.changesRules()
	if p.OnlyChanges && !atIssue {
		return nil
	}
	c.reporterFor(atIssue).list(about, "", c.worded(ctx, about, p.PartlyHidden()))
	if c.catalogs.accepts(string(catalog.MatchesNothing)) {
		return nil
	}
	v, err := c.judge(ctx, "blocks of "+p.Name, catalog.Project{}, func(clouds verdict.Clouds) verdict.Verdict {
		return verdict.Verdict{Findings: p.Unmatched(clouds.Now.Rules)}
	})
	c.reporterFor(atIssue).list(about, "", c.worded(ctx, about, v.Findings))
	return err
}

// reporterFor returns one that only warns of what a plan is not at fault for.
func (c Checks) reporterFor(atIssue bool) reporter {
	if atIssue {
		return c.catalogs
	}
	return c.catalogs.onlyWarning()
}

// Keystone lists every endpoint once for each group of a project, which took this long with some 90 endpoints.
const (
	manyGroups           = 10
	millisecondsPerGroup = 30
)

func (c Checks) warnOfManyGroups(ctx context.Context, about subject, p Policy) {
	if !p.changesRules() {
		return
	}
	var projectIDs, most []string
	has := assoc.Members(p.Assignments).Associations()
	for _, id := range slices.Sorted(maps.Keys(has)) {
		if len(has[id]) > manyGroups {
			projectIDs = append(projectIDs, id)
		}
		if len(has[id]) > len(most) {
			most = assoc.GroupIDs(has[id])
		}
	}
	if projectIDs != nil {
		own := slices.DeleteFunc(slices.Clone(p.Groups), func(g keystone.EndpointGroup) bool { return !slices.Contains(most, g.ID) })
		c.catalogs.warn("Many groups for each project in ", about, func() string {
			return fmt.Sprintf("The rules give %s more than %d endpoint groups, and at most %d. Each group adds about %d ms to a token that Keystone has not cached, "+
				"so up to %d ms here. It also adds a database row for each project, and a request to each plan. %s",
				c.sample(ctx, projectIDs), manyGroups, len(most), millisecondsPerGroup, len(most)*millisecondsPerGroup, fewerGroups(own, p.Hides)) + c.emptyGroups(ctx, p, own)
		})
	}
}

// emptyGroups counts those that a policy which hides keeps only because they exist.
func (c Checks) emptyGroups(ctx context.Context, p Policy, groups []keystone.EndpointGroup) string {
	clouds, err := c.clouds(ctx, catalog.Project{})
	if err != nil || !p.Hides { // The check of the effect reports a failure.
		return ""
	}
	empty := slices.DeleteFunc(slices.Clone(groups), func(g keystone.EndpointGroup) bool { return len(clouds.Now.Matches(g.Filters)) > 0 })
	if len(empty) == 0 {
		return ""
	}
	return fmt.Sprintf("\n%d of these groups match no endpoint. To be rid of those, give the policy a new name.", len(empty))
}

// fewerGroups says how a project could do with fewer than these.
func fewerGroups(groups []keystone.EndpointGroup, hides bool) string {
	if !hides {
		return "Give it fewer and wider ones, such as a whole region in the place of each of its services."
	}
	var serviceIDs, regionIDs []string
	for _, g := range groups {
		serviceIDs, regionIDs = append(serviceIDs, g.Filters.ServiceID), append(regionIDs, g.Filters.RegionID)
	}
	services, regions := len(sets.Except(sets.Sorted(serviceIDs), []string{""})), len(sets.Except(sets.Sorted(regionIDs), []string{""}))
	const listThem = "If the projects need only some, list the wanted ones in endpoints blocks, and drop that hide block."
	switch {
	case services > 1 && regions > 1:
		return fmt.Sprintf("Hiding takes a group for each pair of a service and a region, here of %d services and %d regions. ", services, regions) +
			"If the projects need only some regions or services, list the wanted ones in endpoints blocks, and drop the hide blocks for the rest."
	case regions > services:
		return fmt.Sprintf("Hiding a region takes groups for each other region, %d here. ", regions) + listThem
	}
	return fmt.Sprintf("Hiding a service takes groups for each other service, %d here. ", services) + listThem
}

// othersRemoved returns the part of Others that the moves take away.
func (p Policy) othersRemoved() assoc.Associations {
	removed := assoc.Associations{}
	for _, move := range p.Moves {
		removed[move.ProjectID] = sets.Common(move.Remove, p.Others[move.ProjectID])
	}
	return removed
}

// warnOfRemovals names what an exclusive policy takes away without having given it, that of the most projects first.
func (c Checks) warnOfRemovals(ctx context.Context, about subject, removed assoc.Associations, caveat string) {
	losers := map[assoc.Link][]string{}
	for projectID, links := range removed {
		for _, link := range links {
			losers[link] = append(losers[link], projectID)
		}
	}
	if len(losers) == 0 {
		return
	}
	clouds, err := c.clouds(ctx, catalog.Project{})
	if err != nil { // The check of the effect reports a failure.
		return
	}
	links := slices.SortedFunc(maps.Keys(losers), func(a, b assoc.Link) int {
		return cmp.Or(cmp.Compare(len(losers[b]), len(losers[a])), cmp.Compare(verdict.Source(clouds.Now, a), verdict.Source(clouds.Now, b)), cmp.Compare(a.ID, b.ID))
	})
	c.catalogs.warn("Other associations are removed by ", about, func() string {
		return "The policy is exclusive, so it removes what its rules do not give. A destroy does not bring that back." + caveat + "\n" + words.First(links, words.MostNames, "", func(l assoc.Link) string {
			return "It takes " + verdict.Source(clouds.Now, l) + " from " + c.sample(ctx, losers[l]) + "."
		})
	})
}

// manyAssigned is where Terraform's own memory for a policy's assignments begins to matter.
const manyAssigned = 5000

// LargeAssignments warns once in a plan that changes a policy whose groups by ID go to many projects. It is no finding, so no level silences it.
func (c Checks) LargeAssignments(byID assoc.Members) {
	if n := len(byID.Associations()); n > manyAssigned && !c.ledger.Applying() && !c.sizeTold.Swap(true) {
		c.diags.AddWarning("Groups by ID are costly for so many projects",
			fmt.Sprintf("A catalog policy gives endpoint_group_ids to %d projects. Terraform's own memory for its assignments grows with the square of that number, "+
				"to 1.9 GB at 15,000. Give the policy a name, and put endpoints blocks in the place of endpoint_group_ids. Each project gets the new groups before it loses the old. "+
				"Delete the old groups in a later apply.", n))
	}
}
