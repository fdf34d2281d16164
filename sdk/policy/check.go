package policy

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/associations"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// The findings that a plan has beside those of package catalog.
const (
	// Unfiltered is a filtered project that a change takes to the whole catalog.
	Unfiltered catalog.Code = "unfiltered"
	// UnknownDomain is a domain that a policy names and the cloud lacks.
	UnknownDomain catalog.Code = "unknown_domain"
	// UnknownProject is a project that it names and the cloud lacks.
	UnknownProject catalog.Code = "unknown_project"
)

// Check returns what is wrong with what the policy names, with its groups, and with each enabled project that the plan
// changes, as it will be. For that it reads those projects' other associations, with a few requests for each.
func (c Cloud) Check(ctx context.Context, plan *Plan) ([]catalog.Finding, error) {
	if plan.Err != nil {
		return nil, plan.Err
	}
	reader := c.reader(plan.Facts)
	findings, err := plan.policy.unknownDomains(ctx, reader)
	if err != nil {
		return nil, fmt.Errorf("finding the policy's domains: %w", err)
	}
	unknown, err := c.unknownProjects(ctx, plan)
	if err != nil {
		return nil, fmt.Errorf("finding the projects that the policy names: %w", err)
	}
	findings = append(findings, unknown...)
	now, err := readCatalog(ctx, reader)
	if err != nil {
		return nil, err
	}
	if now.ServiceProjectIDs, err = c.Client.Projects.ServiceProjectIDs(ctx); err != nil {
		return nil, fmt.Errorf("finding the projects to which the cloud's services sign in: %w", err)
	}
	now.Regions, _ = keystone.Collect(c.Client.Regions.List(ctx)) // They only improve suggestions.
	now.EmptyIfNoFilter = c.EmptyIfNoFilter
	now.Groups = slices.Concat(now.Groups, slices.DeleteFunc(slices.Clone(plan.Groups), func(g keystone.EndpointGroup) bool { return !IsPlanned(g.ID) }))
	for i, group := range now.Groups {
		if own := slices.IndexFunc(plan.Groups, withID(group.ID)); own >= 0 { // The plan's says whether it may be empty.
			now.Groups[i].Description = plan.Groups[own].Description
		}
	}
	rules := catalog.New(now)
	for _, id := range slices.Sorted(maps.Keys(plan.Selection.Assignments)) {
		if i := slices.IndexFunc(now.Groups, withID(id)); i >= 0 {
			findings = append(findings, rules.CheckGroup(now.Groups[i])...)
		} else if !plan.Facts.OnlyNew { // Among new projects, that fails only those which need it.
			return nil, fmt.Errorf("there is no endpoint group with the ID %q", id)
		}
	}
	findings = append(findings, plan.Unmatched(rules)...)

	disabled := map[string]bool{}
	for _, p := range plan.Facts.Projects {
		disabled[p.ID] = p.Disabled
	}
	ofProjects := make([][]catalog.Finding, len(plan.Changes))
	err = each(ctx, len(plan.Changes), func(i int) (err error) {
		if change := plan.Changes[i]; !disabled[change.ProjectID] {
			asked := plan.removal || slices.Contains(plan.policy.ExcludeProjectIDs, change.ProjectID)
			ofProjects[i], err = c.checkChange(ctx, rules, change, asked)
		}
		return unlessGone(err)
	})
	if err != nil {
		return nil, fmt.Errorf("reading the associations of the projects to change: %w", err)
	}
	return append(findings, slices.Concat(ofProjects...)...), nil
}

func (p Policy) unknownDomains(ctx context.Context, reader Reader) (findings []catalog.Finding, err error) {
	add := func(what, value string) {
		findings = append(findings, catalog.Finding{Code: UnknownDomain, Message: fmt.Sprintf("No domain has the %s %q.", what, value)})
	}
	for _, name := range except(append([]string{p.DomainName}, p.ExcludeDomainNames...), []string{""}) {
		if id, err := reader.DomainID(ctx, name); err != nil {
			return nil, err
		} else if id == "" {
			add("name", name)
		}
	}
	if p.DomainID != "" {
		if found, err := reader.Domains(ctx, []string{p.DomainID}); err != nil {
			return nil, err
		} else if len(found) == 0 {
			add("ID", p.DomainID)
		}
	}
	return findings, nil
}

// unknownProjects asks for each project that the policy names by ID and the facts lack. It leaves that
// to a run for the whole scope, so that an excluded project that has been deleted stops no sign-up.
func (c Cloud) unknownProjects(ctx context.Context, plan *Plan) ([]catalog.Finding, error) {
	if plan.Facts.OnlyNamed || plan.Facts.OnlyNew || plan.removal {
		return nil, nil
	}
	known := map[string]bool{}
	for _, p := range plan.Facts.Projects {
		known[p.ID] = true
	}
	unseen := slices.DeleteFunc(plan.policy.Selectors().NamedProjectIDs(), func(id string) bool { return known[id] })
	findings := make([][]catalog.Finding, len(unseen))
	err := each(ctx, len(unseen), func(i int) error {
		message := fmt.Sprintf("No project has the ID %q.", unseen[i])
		switch found, err := c.Client.Projects.Get(ctx, unseen[i]); {
		case errors.Is(err, keystone.ErrNotFound):
		case err != nil:
			return err
		case found.DomainID == "":
			message += " That is a domain; for its projects, give a policy that DomainID."
		case found.ID != unseen[i]: // MySQL finds an ID in any letter case.
			message += fmt.Sprintf(" Case counts: the project %s has the ID %q.", quote(found.Name), found.ID)
		default:
			return nil
		}
		findings[i] = []catalog.Finding{{Code: UnknownProject, Message: message}}
		return nil
	})
	return slices.Concat(findings...), err
}

// checkChange reports a project that is opened unless that has been asked for.
func (c Cloud) checkChange(ctx context.Context, rules *catalog.Rules, change Change, openingAsked bool) ([]catalog.Finding, error) {
	before, after, err := c.around(ctx, rules, change)
	if err != nil {
		return nil, err
	}
	findings := rules.CheckProject(after)
	if !openingAsked && !c.EmptyIfNoFilter && rules.Brings(before) > catalog.BringsNothing && rules.Brings(after) == catalog.BringsNothing {
		const problem = "is filtered now, and gets the whole catalog."
		findings = append(findings, catalog.Finding{Code: Unfiltered, ProjectID: after.ID, Message: "Project " + after.ID + " " + problem, Problem: problem})
	}
	return findings, nil
}

// around returns a project's associations before and after a change.
func (c Cloud) around(ctx context.Context, rules *catalog.Rules, change Change) (before, after catalog.Project, err error) {
	before.ID = change.ProjectID
	if before.GroupIDs, err = associations.GroupIDs(ctx, c.Client, before.ID); err != nil {
		return before, after, err
	}
	removed := withLinks(change.Remove...)
	after = catalog.Project{ID: before.ID, GroupIDs: append(except(before.GroupIDs, removed.GroupIDs), groupIDsOf(change.Add)...)}
	byGroups := map[string]bool{}
	for _, entry := range rules.Catalog(after).Entries {
		byGroups[entry.Endpoint.ID] = len(entry.GroupIDs) > 0
	}
	before.EndpointIDs, err = associations.EndpointIDs(ctx, c.Client, before.ID, byGroups)
	after.EndpointIDs = except(before.EndpointIDs, removed.EndpointIDs)
	return before, after, err
}
