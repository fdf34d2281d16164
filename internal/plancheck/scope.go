package plancheck

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// checkScope is about whom a policy selects, and so needs none of its groups.
func (c Checks) checkScope(ctx context.Context, about subject, p Policy) error {
	c.checkReferences(ctx, about, p)
	c.warnOfRulesForNobody(about, p)
	return cmp.Or(c.warnOfListedOutside(ctx, about, p), c.warnOfUnselected(ctx, about, p), c.checkGivenNothing(ctx, about, p), c.warnOfLeavers(ctx, about, p))
}

// warnOfRulesForNobody warns of the new rules that select nobody. One that has only without_tags
// or without_project_ids is a default, and waits for a project that is none of those.
func (c Checks) warnOfRulesForNobody(about subject, p Policy) {
	var idle, tagsOfIdle, withoutTags []string
	for _, i := range p.NewRules {
		rule := p.Rules[i]
		isDefault := len(rule.WithoutTags)+len(rule.WithoutProjectIDs) > 0 && len(rule.Tags) == 0 && rule.NamePattern == "" && rule.ProjectIDs == nil
		withoutTags = append(withoutTags, rule.WithoutTags...)
		if p.Selected[i] == 0 && !isDefault {
			idle, tagsOfIdle = append(idle, strconv.Itoa(i+1)), append(tagsOfIdle, rule.Tags...)
		}
	}
	if idle != nil && !slices.Contains(p.unseenDomainNames(), p.DomainName) { // That has a finding of its own.
		c.catalogs.warn("A rule selects no project in ", about, func() string {
			return fmt.Sprintf("Of %s in scope, none is selected by rule %s. ", words.Count(len(p.Scope), "project"), words.Some(idle)) + p.vocabulary().whyNobody(tagsOfIdle, nil)
		})
	}
	c.warnOfMistypedTags(about, p.vocabulary(), withoutTags)
}

// warnOfListedOutside warns of the projects that only_project_ids names anew, and that are of a domain outside the scope.
func (c Checks) warnOfListedOutside(ctx context.Context, about subject, p Policy) error {
	if len(p.OnlyProjectIDs) == 0 {
		return nil
	}
	expected := sets.Sorted(slices.Concat(p.Scope, p.ExcludeProjectIDs, p.Former.OnlyProjectIDs))
	outside := slices.DeleteFunc(sets.Sorted(p.OnlyProjectIDs), func(id string) bool { return sets.Holds(expected, id) })
	missing, err := c.cloud.Directory.MissingProjects(ctx, outside) // Those have a finding of their own.
	if outside = sets.Except(outside, missing); err == nil && outside != nil {
		c.catalogs.warn("Listed projects are outside the scope of ", about, func() string {
			return "only_project_ids has " + c.sample(ctx, outside) + " of a domain that the policy leaves out. The policy does not touch such a project. Remove its ID, or change the policy's domains."
		})
	}
	return err
}

// warnOfUnselected warns of the enabled projects that neither a rule nor anything known so far filters.
func (c Checks) warnOfUnselected(ctx context.Context, about subject, p Policy) error {
	if p.OnlyChanges {
		return nil
	}
	open, unfiltered, err := c.leftUnfiltered(ctx, p, p.isUnselected)
	if open != nil {
		otherwise := "Otherwise give them a rule, or take them out of the scope."
		if c.cloud.Options.EmptyIfNoFilter {
			otherwise = "Otherwise give them a rule."
		}
		c.catalogs.warn("Projects that no rule selects in ", about, func() string {
			return fmt.Sprintf("No rule selects %s. Unless another resource filters them, they will see %s. "+
				"If one does, name it in this policy's depends_on. %s", c.sample(ctx, open), unfiltered, otherwise)
		})
	}
	return err
}

// checkGivenNothing reports the projects that rules select and give no group, as for a type that no service has.
func (c Checks) checkGivenNothing(ctx context.Context, about subject, p Policy) error {
	atIssue := p.writes() || p.changesRules()
	if p.OnlyChanges && !atIssue {
		return nil
	}
	given := assoc.Members(p.Assignments).Associations()
	open, unfiltered, err := c.leftUnfiltered(ctx, p, func(id string) bool { return given[id] == nil && sets.Holds(p.Scope, id) && !p.isUnselected(id) })
	code := catalog.FallsOpen
	if c.cloud.Options.EmptyIfNoFilter {
		code = catalog.EmptyCatalog
	}
	if open != nil {
		c.reporterFor(atIssue).list(about, "", []finding{{code: string(code), line: func() string {
			return fmt.Sprintf("The rules that select %s give nothing that exists. Unless another resource filters them, they will see %s. "+
				"If one does, name it in this policy's depends_on.", c.sample(ctx, open), unfiltered)
		}}})
	}
	return err
}

// leftUnfiltered returns those of some enabled projects that nothing known so far filters, and what they then see.
func (c Checks) leftUnfiltered(ctx context.Context, p Policy, isAsked func(projectID string) bool) (open []string, seen string, err error) {
	var enabled []string
	for _, project := range p.Projects {
		if project.Enabled && isAsked(project.ID) {
			enabled = append(enabled, project.ID)
		}
	}
	if enabled == nil {
		return nil, "", nil
	}
	clouds, err := c.clouds(ctx, catalog.Project{})
	if err != nil {
		return nil, "", err
	}
	projects, err := c.cloud.Memberships.CachedProjects(ctx, enabled)
	for _, project := range projects {
		// The policy's own moves are in the ledger too.
		if all := c.ledger.Joined(assoc.Move{ProjectID: project.ID}); !all.Undecided() && clouds.Planned.Brings(assoc.Links(all.After(project))...) == catalog.BringsNothing {
			open = append(open, project.ID)
		}
	}
	return open, verdict.Extent(clouds.Now.Catalog(catalog.Project{})), err
}

// warnOfLeavers says what the projects go on seeing that leave the scope with the
// policy's groups, unless another resource takes those over.
func (c Checks) warnOfLeavers(ctx context.Context, about subject, p Policy) error {
	var ids []string
	for id, links := range p.Had {
		if !sets.Holds(p.Scope, id) && slices.ContainsFunc(links, func(l assoc.Link) bool { return !c.ledger.Decides(id, l) }) {
			ids = append(ids, id)
		}
	}
	if ids == nil {
		return nil
	}
	clouds, err := c.clouds(ctx, catalog.Project{})
	if err != nil {
		return err
	}
	projects, err := c.cloud.Memberships.CachedProjects(ctx, c.cloud.Directory.SortByName(ids))
	if err != nil || len(projects) == 0 {
		return err
	}
	c.catalogs.warn("Projects keep their groups on leaving ", about, func() string {
		classes := verdict.ByCatalog(clouds.Planned, c.asPlanned(projects))
		sights := verdict.Sights(classes[:min(mostClasses, len(classes))])
		return words.First(classes, mostClasses, "", func(class *verdict.Class) string {
			return fmt.Sprintf("%s will go on seeing %s.", c.sample(ctx, class.ProjectIDs), sights[slices.Index(classes, class)])
		}) + "\nThey keep those groups until something else removes them. To give one the whole catalog, take each group away: openstack endpoint group remove project GROUP PROJECT. " +
			"If this plan replaces the policy with create_before_destroy, they do lose the groups."
	})
	return nil
}
