// Package judge holds the checks that package policy and the Terraform provider's plans both make.
//
// It is no part of the SDK's promise, and may change in any release.
package judge

import (
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// The findings that a change has beside those of package catalog. Package policy documents them.
const (
	Unfiltered     catalog.Code = "unfiltered"
	UnknownDomain  catalog.Code = "unknown_domain"
	UnknownProject catalog.Code = "unknown_project"
	PartlyHidden   catalog.Code = "partly_hidden"
)

// The findings that only the provider has, and that a policy may accept.
const (
	Contested catalog.Code = "contested"
	TakesOver catalog.Code = "takes_over"
)

// Opening finds a filtered project that a change takes to the whole catalog.
func Opening(from, to *reads.Snapshot, before, after catalog.Project) []catalog.Finding {
	if to.EmptyIfNoFilter || from.Brings(assoc.Links(before)...) == catalog.BringsNothing || to.Brings(assoc.Links(after)...) > catalog.BringsNothing {
		return nil
	}
	const problem = "is filtered now, and gets the whole catalog."
	return []catalog.Finding{{Code: Unfiltered, ProjectID: after.ID, Message: "Project " + after.ID + " " + problem, Problem: problem}}
}

// Move returns what is wrong with a project once a policy has moved it.
func Move(from, to *reads.Snapshot, before catalog.Project, move assoc.Move) []catalog.Finding {
	after := move.After(before)
	return append(to.CheckProject(after), Opening(from, to, before, after)...)
}

// WithoutAskedOpenings drops the findings of the projects that the operator has asked to open: by deleting the policy, or by excluding their IDs.
func WithoutAskedOpenings(findings []catalog.Finding, deleted bool, excludedIDs []string) []catalog.Finding {
	return slices.DeleteFunc(findings, func(f catalog.Finding) bool {
		return f.Code == Unfiltered && (deleted || slices.Contains(excludedIDs, f.ProjectID))
	})
}

// GroupsToCheck leaves out those of a policy's own groups that its rules allow to match nothing. The cloud's copy of one may not say so.
func GroupsToCheck(groupIDs []string, own []keystone.EndpointGroup) []string {
	var waiting []string
	for _, group := range own {
		if strings.HasSuffix(*group.Description, catalog.MayBeEmpty) {
			waiting = append(waiting, group.ID)
		}
	}
	return sets.Except(groupIDs, waiting)
}

// NamedProjectIDs returns those that a policy and its expectations name, in order.
func NamedProjectIDs(p catalog.Policy, expectations []catalog.Expectation) []string {
	ids := p.NamedProjectIDs()
	for _, e := range expectations {
		ids = slices.Concat(ids, e.ProjectIDs, e.WithoutProjectIDs)
	}
	return sets.Sorted(ids)
}

// Acceptable holds the codes that a policy may accept. A test holds it to the provider's table of findings.
var Acceptable = []catalog.Code{
	catalog.MatchesNothing, catalog.FallsOpen, catalog.EmptyCatalog, catalog.NoIdentity, catalog.NoPublicIdentity, catalog.IdentityOnly,
	catalog.NoInternal, catalog.NoRegionalIdentity, catalog.MissingDependency, catalog.ServiceProject,
	Unfiltered, PartlyHidden, Contested, TakesOver, UnknownDomain, UnknownProject,
}

// Breaches gives the first few of all the verdicts', a line each. It is empty if every expectation holds.
func Breaches(verdicts []catalog.Verdict, most int) string {
	var lines []string
	for _, v := range verdicts {
		lines = append(lines, v.Breaches...)
	}
	return words.Lines(lines, most, "")
}
