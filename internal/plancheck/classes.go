package plancheck

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

const (
	maxClasses = 5
	maxNames   = 3
)

// class is projects that go from one catalog to another.
type class struct {
	before, after catalog.Catalog
	projectIDs    []string
}

// judgeMoves works out what many moves do, by class of projects.
func (c *Checker) judgeMoves(ctx context.Context, diags *diag.Diagnostics, about subject, all []cloud.Move, named catalog.Project) (verdict, error) {
	moves := byProject(all)
	projects, err := c.cloud.Memberships.CachedProjects(ctx, c.cloud.Directory.SortByName(slices.Collect(maps.Keys(moves))))
	if err != nil {
		return verdict{}, err
	}
	for projectID, own := range moves {
		moves[projectID] = c.ledger.Joined(own)
	}
	var classes []*class
	result, err := c.judge(ctx, fmt.Sprint("policy", named.GroupIDs), named, func(now *cloud.Snapshot) (result verdict) {
		planned := c.ledger.AsPlanned(now)
		classes = classify(now, planned, projects, moves)
		result.findings = ofGroups(planned.Check(named))
		for _, project := range projects {
			// What another resource brings is checked in the apply, once it is known.
			if move := moves[project.ID]; !move.Undecided() {
				result.findings = append(result.findings, planned.CheckProject(move.After(project))...)
			}
		}
		return result
	})
	if err != nil || classes == nil {
		return result, err
	}

	var changes tally
	own := c.cloud.Client.Scope().ProjectID
	for _, those := range classes {
		changes.add(catalog.Diff(those.before, those.after), len(those.projectIDs))
		if !about.deleted && !those.before.Filtered && those.after.Filtered && slices.Contains(those.projectIDs, own) {
			c.ownProject(ctx, diags, own)
		}
	}
	result.effect = firstOf(classes, maxClasses, "", func(those *class) string { return c.wordClass(ctx, those) }) + changes.lines(true)
	return result, nil
}

// classify returns the classes, the largest first.
func classify(now, planned *cloud.Snapshot, projects []catalog.Project, moves map[string]cloud.Move) (classes []*class) {
	byLinks, byCatalogs := map[string]*class{}, map[string]*class{}
	for _, before := range projects {
		after := moves[before.ID].After(before)
		links := fmt.Sprint(before.GroupIDs, before.EndpointIDs, after.GroupIDs, after.EndpointIDs)
		if byLinks[links] == nil {
			those := &class{before: now.Catalog(before), after: planned.Catalog(after)}
			catalogs := Signature(those.before) + " " + Signature(those.after)
			if byCatalogs[catalogs] == nil {
				byCatalogs[catalogs], classes = those, append(classes, those)
			}
			byLinks[links] = byCatalogs[catalogs]
		}
		byLinks[links].projectIDs = append(byLinks[links].projectIDs, before.ID)
	}
	slices.SortStableFunc(classes, func(a, b *class) int {
		// What opens a project must not be among the classes that are cut.
		opens := func(those *class) int { return map[bool]int{true: 1}[those.before.Filtered && !those.after.Filtered] }
		return cmp.Or(opens(b)-opens(a), len(b.projectIDs)-len(a.projectIDs))
	})
	return classes
}

// Signature is the same for catalogs that have the same endpoints.
func Signature(seen catalog.Catalog) string {
	parts := []string{strconv.FormatBool(seen.Filtered)}
	for _, entry := range seen.Entries {
		parts = append(parts, entry.Endpoint.ID)
	}
	return strings.Join(parts, "/")
}

func (c *Checker) wordClass(ctx context.Context, those *class) string {
	goes, keeps := "go", "keep"
	if len(those.projectIDs) == 1 {
		goes, keeps = "goes", "keeps"
	}
	if Signature(those.before) == Signature(those.after) {
		return fmt.Sprintf("%s %s %s, with other groups.", c.sample(ctx, those.projectIDs), keeps, extent(those.after))
	}
	return fmt.Sprintf("%s %s from %s to %s.", c.sample(ctx, those.projectIDs), goes, extent(those.before), extent(those.after))
}

// sample counts projects, and names the first few.
func (c *Checker) sample(ctx context.Context, projectIDs []string) string {
	switch len(projectIDs) {
	case 0:
		return "no project"
	case 1:
		name := c.cloud.Directory.ProjectName(ctx, projectIDs[0])
		return "1 project (" + strings.Join(slices.Compact([]string{name.Short, name.ID}), ", ID ") + ")"
	}
	var names []string
	for _, id := range c.cloud.Directory.SortByName(projectIDs)[:min(maxNames, len(projectIDs))] {
		names = append(names, c.cloud.Directory.ProjectName(ctx, id).Short)
	}
	if len(projectIDs) > maxNames {
		names = append(names, "…")
	}
	return fmt.Sprintf("%d projects (%s)", len(projectIDs), strings.Join(names, ", "))
}
