package plancheck

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Policy is a catalog policy, as it meets the cloud.
type Policy struct {
	catalog.Policy
	catalog.Selection
	Name string
	// Hides is true if some rule does.
	Hides bool
	// Projects are those of the policy's domain, or of the cloud, and Domains are theirs.
	Projects []keystone.TaggedProject
	Domains  []keystone.Named
	// Groups are those that its endpoints call for. One that is still to be made has a planned ID.
	Groups []keystone.EndpointGroup
	// Others are the associations in its scope that it has not given, if it is exclusive.
	Others assoc.Associations
	Expect []catalog.Expectation
	// Unmatched and PartlyHidden are the methods of [policy.Plan].
	Unmatched    func(*catalog.Rules) []catalog.Finding
	PartlyHidden func() []catalog.Finding
	// Former, FormerExpect and Had are the rules, the expectations and the associations of its state, if it has one.
	Former       catalog.Policy
	FormerExpect []catalog.Expectation
	Had          assoc.Associations
	// NewRules holds the positions of the rules that the state lacks, or has otherwise.
	NewRules []int
	// Leaving holds the projects out of scope that have its own groups.
	Leaving []string
	// Moves bring the cloud in line.
	Moves []assoc.Move
	// Unchanged is true if the plan leaves the policy as it is.
	Unchanged bool
	// OnlyChanges leaves out the checks of what the plan does not change, which take requests.
	OnlyChanges bool
}

// DomainID returns that of a policy's domain, however that is given, or "".
func DomainID(p catalog.Policy, domains []keystone.Named) string {
	if i := slices.IndexFunc(domains, func(d keystone.Named) bool { return d.Name == p.DomainName }); i >= 0 {
		return domains[i].ID
	}
	return p.DomainID
}

// writes reports whether the change moves a project, or makes a group.
func (p Policy) writes() bool {
	return p.Moves != nil || slices.ContainsFunc(p.groupIDs(), policy.IsPlanned)
}

func (p Policy) changesRules() bool { return p.NewRules != nil || len(p.Rules) != len(p.Former.Rules) }

func (p Policy) groupIDs() []string { return assoc.Members(p.Assignments).Groups() }

// groupsAtIssue splits the groups into those that the change makes, names anew or gives to a project, and the rest.
func (p Policy) groupsAtIssue() (atIssue, rest []string) {
	named, given := p.Former.SelectIn(nil, nil).Assignments, map[string]bool{}
	for _, group := range p.Groups {
		named[group.ID] = []string{}
	}
	for _, move := range p.Moves {
		for _, link := range move.Add {
			given[link.ID] = true
		}
	}
	for _, id := range judge.GroupsToCheck(p.groupIDs(), p.Groups) {
		if policy.IsPlanned(id) || given[id] || (p.Moves != nil && named[id] == nil) {
			atIssue = append(atIssue, id)
		} else {
			rest = append(rest, id)
		}
	}
	return atIssue, rest
}

func (p Policy) isUnselected(projectID string) bool { return sets.Holds(p.Unselected, projectID) }

func (p Policy) movesByProject() map[string]assoc.Move {
	moves := make(map[string]assoc.Move, len(p.Moves))
	for _, move := range p.Moves {
		moves[move.ProjectID] = move
	}
	return moves
}

func (c *Checker) policySubject(ctx context.Context, name, domainID string) subject {
	return subject{others: "further policies", name: func() string {
		switch {
		case name != "":
			return fmt.Sprintf("catalog policy %q", name)
		case domainID != "":
			return "the catalog policy of domain " + c.cloud.Directory.DomainName(ctx, domainID)
		}
		return "the catalog policy"
	}}
}

// subjectOf is [Checker.policySubject] with all that advice depends on.
func (c *Checker) subjectOf(ctx context.Context, p Policy) subject {
	about := c.policySubject(ctx, p.Name, DomainID(p.Policy, p.Domains))
	about.hides, about.isFromOldFacts, about.leaving = p.Hides, p.Hides && p.OnlyChanges, sets.Sorted(p.Leaving)
	for _, group := range p.Groups {
		about.ownGroupIDs = append(about.ownGroupIDs, group.ID)
	}
	return about
}

// ChangedPolicy says what a policy's moves do, and what is wrong with it. With no
// move it says only what is wrong already.
func (c Checks) ChangedPolicy(ctx context.Context, p Policy, deleted bool) {
	about := c.subjectOf(ctx, p)
	about.deleted = deleted
	if c.ledger.Undecided(p.groupIDs()) && p.writes() {
		c.UndecidedPolicy(ctx, p)
		return
	}
	if p.writes() {
		v, err := c.judgeMoves(ctx, p)
		if own := c.cloud.Client.Scope().ProjectID; !deleted && startsToFilter(v.Classes, own) {
			c.warnOfOwnProject(ctx, own)
		}
		v.Findings = judge.WithoutAskedOpenings(v.Findings, deleted, p.ExcludeProjectIDs)
		if c.announce(ctx, about, v, err); err != nil {
			return
		}
		if p.Moves != nil {
			c.needServiceProjects(about, v.ServiceProjectsErr)
			c.warnOfRemovals(ctx, about, p.othersRemoved(), "")
		}
	}
	if deleted {
		return
	}
	c.warnOfManyGroups(ctx, about, p)
	if err := cmp.Or(c.checkBlocks(ctx, about, p), c.checkScope(ctx, about, p), c.warnOfUnchangedProjects(ctx, about, p)); err != nil {
		c.catalogs.onlyWarning().cannotCheck(codes.Error, about, err)
	}
}

// UnplannedLosses names, in an apply, the projects that got a deleted policy's groups after its last refresh.
// Its plan may not have named them, so no level silences this.
func (c Checks) UnplannedLosses(ctx context.Context, p Policy, projectIDs []string) {
	if projectIDs = sets.Sorted(projectIDs); len(projectIDs) > 0 {
		c.catalogs.warn("More projects lose the groups of ", c.subjectOf(ctx, p), func() string {
			return "Since the policy was last refreshed, its groups have been given to " + c.sample(ctx, projectIDs) + ". Its deletion takes them away too. " +
				"Such a project may see the whole catalog. If another policy is to filter it, apply again."
		})
	}
}

func (c *Checker) judgeMoves(ctx context.Context, p Policy) (verdict.Verdict, error) {
	moves, groupIDs := p.movesByProject(), p.groupIDs()
	atIssue, _ := p.groupsAtIssue()
	projects, err := c.cloud.Memberships.CachedProjects(ctx, c.cloud.Directory.SortByName(slices.Collect(maps.Keys(moves))))
	if err != nil {
		return verdict.Verdict{}, err
	}
	for projectID, own := range moves {
		moves[projectID] = c.ledger.Joined(own)
	}
	return c.judge(ctx, fmt.Sprint("policy", groupIDs), catalog.Project{GroupIDs: groupIDs}, func(clouds verdict.Clouds) verdict.Verdict {
		v := clouds.Moves(atIssue, projects, moves)
		v.Widenings = clouds.Widenings(assoc.Members(p.Assignments), projects, moves)
		return v
	})
}

func startsToFilter(classes []*verdict.Class, projectID string) bool {
	return slices.ContainsFunc(classes, func(c *verdict.Class) bool {
		return !c.Before.Filtered && c.After.Filtered && slices.Contains(c.ProjectIDs, projectID)
	})
}

// UndecidedPolicy says what it can of a policy whose groups are not known yet.
func (c Checks) UndecidedPolicy(ctx context.Context, p Policy) {
	about, selected := c.subjectOf(ctx, p), slices.DeleteFunc(slices.Clone(p.Scope), p.isUnselected)
	c.catalogs.warn("Projects selected by ", about, func() string {
		text := "The rules select " + c.sample(ctx, selected) + ". What they will see is worked out and checked once the groups are known, before any of them is changed."
		if p.Leaving != nil {
			text += " The policy takes its groups from " + c.sample(ctx, p.Leaving) + " outside its scope. Such a project may then see the whole catalog."
		}
		return text
	})
	c.warnOfRemovals(ctx, about, p.Others, " One may stay if another resource gives it, or if a value that is not known yet turns out to name it.")
	err := c.checkScope(ctx, about, p)
	if own := c.cloud.Client.Scope().ProjectID; err == nil && slices.Contains(selected, own) {
		var project catalog.Project
		if project, err = c.cloud.Memberships.CachedProject(ctx, own); err == nil && len(assoc.Links(project)) == 0 {
			c.warnOfOwnProject(ctx, own)
		}
	}
	if err != nil {
		c.catalogs.onlyWarning().cannotCheck(codes.Error, about, err)
	}
}

func (c Checks) warnOfOwnProject(ctx context.Context, projectID string) {
	cure := "To leave it alone, add it to exclude_project_ids."
	if clouds, err := c.clouds(ctx, catalog.Project{}); err == nil && clouds.Now.EmptyIfNoFilter {
		cure = "Give it every endpoint: without any association its catalog is empty."
	}
	c.diags.AddWarning("The catalog policy starts to filter the provider's own project",
		"The provider is signed in to project "+c.projectName(ctx, projectID).String()+". Whoever works there, with the CLI or with other providers, "+
			"will find only the endpoints that the rules give it. "+cure)
}

// warnOfUnchangedProjects warns of what is wrong already with the selected projects that the plan does not change.
func (c Checks) warnOfUnchangedProjects(ctx context.Context, about subject, p Policy) error {
	if p.OnlyChanges {
		return nil
	}
	clouds, err := c.clouds(ctx, catalog.Project{})
	if err != nil {
		return err
	}
	_, rest := p.groupsAtIssue()
	findings := verdict.OfGroups(c.standingFindings(clouds, catalog.Project{GroupIDs: rest}))
	// Only where the policy's own groups leave something wrong can other associations matter.
	var doubtful []string
	isReported := func(f catalog.Finding) bool { return !c.catalogs.accepts(string(f.Code)) }
	moves := p.movesByProject()
	for projectID, links := range assoc.Members(p.Assignments).Associations() {
		if moves[projectID].Empty() && slices.ContainsFunc(clouds.Now.CheckProject(assoc.WithLinks(projectID, links...)), isReported) {
			doubtful = append(doubtful, projectID)
		}
	}
	projects, err := c.cloud.Memberships.CachedProjects(ctx, c.cloud.Directory.SortByName(doubtful))
	for _, project := range projects {
		findings = append(findings, slices.DeleteFunc(c.standingFindings(clouds, project), func(f catalog.Finding) bool { return f.GroupID != "" })...)
	}
	c.reportStanding(ctx, about, findings)
	return err
}
