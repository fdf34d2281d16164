package policy

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// The findings that a plan has beside those of package catalog.
const (
	// Unfiltered, "unfiltered", is a filtered project that a change takes to the whole catalog.
	Unfiltered = judge.Unfiltered
	// UnknownDomain, "unknown_domain", is a domain that a policy names and the cloud lacks.
	UnknownDomain = judge.UnknownDomain
	// UnknownProject, "unknown_project", is a project that it names and the cloud lacks.
	UnknownProject = judge.UnknownProject
	// PartlyHidden, "partly_hidden", is a hide that leaves visible a region below its own, or another name of its service's type.
	PartlyHidden = judge.PartlyHidden
)

// Check returns what is wrong with what the policy names, with its groups, and with each enabled project that the plan
// changes, as it will be. For that it reads those projects' other associations, unless the facts have them.
// It also reports the projects that an exclusive policy selects and gives nothing, and the findings of [Plan.Verdicts].
func (c Cloud) Check(ctx context.Context, plan *Plan) ([]catalog.Finding, error) {
	if plan.Err != nil {
		return nil, plan.Err
	}
	cloud := c.session(plan.Facts)
	domains, err := plan.policy.unknownDomains(ctx, cloud)
	if err != nil {
		return nil, fmt.Errorf("finding the policy's domains: %w", err)
	}
	projects, err := plan.unknownProjects(ctx, cloud)
	if err != nil {
		return nil, fmt.Errorf("finding the projects that the policy names: %w", err)
	}
	then, err := plan.cloudWithItsGroups(ctx, cloud)
	if err != nil {
		return nil, err
	}
	groups, err := plan.checkGroups(then)
	if err != nil {
		return nil, err
	}
	changes, err := plan.checkChanges(ctx, cloud, then)
	if err != nil {
		return nil, fmt.Errorf("reading the associations of the projects to change: %w", err)
	}
	return plan.policy.unaccepted(domains, projects, groups, plan.checkBlocks(then), changes, plan.checkGivenNothing(then)), nil
}

// checkBlocks returns the findings of the rules' blocks, and of the expectations.
func (p *Plan) checkBlocks(then *reads.Snapshot) []catalog.Finding {
	findings := append(p.Unmatched(then.Rules), p.PartlyHidden()...)
	for _, verdict := range p.Verdicts() {
		findings = append(findings, verdict.Findings...)
	}
	return findings
}

// unaccepted joins findings, without those that the policy accepts.
func (p Policy) unaccepted(findings ...[]catalog.Finding) []catalog.Finding {
	return slices.DeleteFunc(slices.Concat(findings...), func(f catalog.Finding) bool { return slices.Contains(p.AcceptedFindings, f.Code) })
}

func (p Policy) unknownDomains(ctx context.Context, cloud *reads.Session) (findings []catalog.Finding, err error) {
	for _, name := range judge.NamedDomains(p.Selectors(), p.Expect) {
		if id, err := cloud.Directory.DomainID(ctx, name); err != nil {
			return nil, err
		} else if id == "" {
			findings = append(findings, catalog.Finding{Code: UnknownDomain, Message: judge.NoDomainNamed(ctx, cloud, name, p.Selectors())})
		}
	}
	if p.DomainID != "" {
		if _, err = cloud.Directory.Domain(ctx, p.DomainID); errors.Is(err, keystone.ErrNotFound) {
			findings = append(findings, catalog.Finding{Code: UnknownDomain, Message: judge.NoDomainWithID(ctx, cloud, p.DomainID)})
		}
	}
	return findings, unlessGone(err)
}

// unknownProjects asks for each project that the policy names by ID and the facts lack. It leaves that
// to a run for the whole scope, so that an excluded project that has been deleted stops no sign-up.
func (p *Plan) unknownProjects(ctx context.Context, cloud *reads.Session) (findings []catalog.Finding, err error) {
	if p.Facts.OnlyNamed || p.Facts.OnlyNew || p.removal {
		return nil, nil
	}
	known := p.Facts.projectsByID()
	missing, err := cloud.Directory.MissingProjects(ctx, slices.DeleteFunc(judge.NamedProjectIDs(p.policy.Selectors(), p.policy.Expect), func(id string) bool { return known[id].ID != "" }))
	for _, id := range missing {
		findings = append(findings, catalog.Finding{Code: UnknownProject, Message: judge.NoProjectWithID(ctx, cloud, id, p.Facts.Domain.ID)})
	}
	return findings, err
}

// cloudWithItsGroups returns the cloud as it is, with the groups that the plan is to make.
func (p *Plan) cloudWithItsGroups(ctx context.Context, cloud *reads.Session) (*reads.Snapshot, error) {
	now, err := cloud.Inventory.Fresh(ctx)
	if err != nil {
		return nil, fmt.Errorf("listing the services, endpoints and groups: %w", err)
	}
	if now = cloud.Inventory.WithServiceProjects(ctx, now); now.ServiceProjectsErr != nil {
		return nil, fmt.Errorf("finding the projects to which the cloud's services sign in: %w", now.ServiceProjectsErr)
	}
	then := now.Cloud
	then.Groups = slices.Concat(then.Groups, slices.DeleteFunc(slices.Clone(p.Groups), func(g keystone.EndpointGroup) bool { return !IsPlanned(g.ID) }))
	return reads.NewSnapshot(then), nil
}

func (p *Plan) checkGroups(then *reads.Snapshot) (findings []catalog.Finding, _ error) {
	groupIDs := assoc.Members(p.Selection.Assignments).Groups()
	if err := then.Missing(catalog.Project{GroupIDs: groupIDs}); err != nil && !p.Facts.OnlyNew { // A run for new projects goes on, and fails for those that need the group.
		return nil, err
	}
	for _, id := range judge.GroupsToCheck(groupIDs, p.Groups) {
		if then.Has(assoc.Link{Group: true, ID: id}) {
			findings = append(findings, then.CheckGroup(then.Group(id))...)
		}
	}
	return findings, nil
}

func (p *Plan) checkChanges(ctx context.Context, cloud *reads.Session, then *reads.Snapshot) (findings []catalog.Finding, err error) {
	facts, before := p.Facts.projectsByID(), map[string]catalog.Project{}
	var unread []assoc.Move
	for _, change := range p.Changes {
		switch project := facts[change.ProjectID]; {
		case project.Disabled:
		case p.Facts.OnlyNew || (p.Facts.Exclusive && !project.Outside): // Then the facts have all its associations.
			before[project.ID] = project.associations()
		default:
			unread = append(unread, change.move())
		}
	}
	read, err := cloud.BeforeMoves(ctx, then, unread)
	for _, project := range read {
		before[project.ID] = project
	}
	for _, change := range p.Changes {
		if project, counts := before[change.ProjectID]; counts {
			findings = append(findings, judge.Move(then, then, project, change.move())...)
		}
	}
	return judge.WithoutAskedOpenings(findings, p.removal, p.policy.ExcludeProjectIDs), err
}

// checkGivenNothing finds the projects that an exclusive policy selects, and that neither have nor get any association.
func (p *Plan) checkGivenNothing(then *reads.Snapshot) (findings []catalog.Finding) {
	if !p.policy.Exclusive || p.removal {
		return nil
	}
	code, problem := catalog.FallsOpen, "is given nothing that exists, so Keystone gives it the whole catalog."
	if then.EmptyIfNoFilter {
		code, problem = catalog.EmptyCatalog, "is given nothing that exists, so its catalog is empty."
	}
	for _, project := range p.Facts.Projects {
		r, inScope := p.results[project.ID]
		isChecked := inScope && !project.Disabled && (!p.Facts.OnlyNew || !project.Served)
		if isChecked && r.groupIDs == nil && p.changeFor(project).writes() == 0 && !sets.Holds(p.Selection.Unselected, project.ID) {
			findings = append(findings, catalog.Finding{Code: code, ProjectID: project.ID, Message: "Project " + project.ID + " " + problem, Problem: problem})
		}
	}
	return findings
}
