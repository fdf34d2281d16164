// Package verdict judges changes of catalogs. Its functions are pure: they read
// nothing, remember nothing, and know projects only by their IDs.
package verdict

import (
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Verdict is what a change does, and what is wrong with it.
type Verdict struct {
	// Classes are the projects that change, for a verdict on many.
	Classes []*Class
	// Widenings are what those see beyond a policy's groups.
	Widenings []*Widening
	Effect    string
	Findings  []catalog.Finding
	// ServiceProjectsErr says why the findings lack any service_project.
	ServiceProjectsErr error
}

// Clouds is the cloud as it is, and with its groups as the plan so far leaves them.
type Clouds struct{ Now, Planned *reads.Snapshot }

// Project judges a change of all of one project's associations.
func (c Clouds) Project(before, after catalog.Project) Verdict {
	return Verdict{Effect: describe(c.Now.Catalog(before), c.Planned.Catalog(after)), Findings: append(c.Planned.Check(after), judge.Opening(c.Now, c.Planned, before, after)...)}
}

// OfAccess keeps the findings of a project that is open or locked out, and those of groups.
// Its way to Keystone decides these, whatever else it has.
func OfAccess(findings []catalog.Finding) []catalog.Finding {
	return slices.DeleteFunc(findings, func(f catalog.Finding) bool { return f.Code == catalog.IdentityOnly || isOfNeeds(f) })
}

// OfNeeds keeps the findings of a project that lacks what services, or the CLI in a region, look for.
func OfNeeds(findings []catalog.Finding) []catalog.Finding {
	return slices.DeleteFunc(findings, func(f catalog.Finding) bool { return !isOfNeeds(f) })
}

func isOfNeeds(f catalog.Finding) bool {
	code, _ := codes.OfCatalogs.Find(string(f.Code))
	return code.Is(codes.OfNeeds)
}

// ProjectDeletion says what a project sees once the owner of its associations is gone.
func (c Clouds) ProjectDeletion(before, after catalog.Project) Verdict {
	return Verdict{Effect: describe(c.Now.Catalog(before), c.Now.Catalog(after)), Findings: OfNeeds(c.Now.CheckProject(after))}
}

func describe(before, after catalog.Catalog) string {
	sees := Extent(after)
	if !after.Filtered && len(after.Entries) > 0 {
		sees += ", of " + words.Count(len(after.Entries), "endpoint")
	}
	var changes tally
	if changes.add(catalog.Diff(before, after)); changes.changed == 0 {
		return "The project will see " + sees + ", as it does now."
	}
	return "The project will see " + sees + "." + changes.lines(false)
}

// Moves judges a policy that moves these projects, and the groups that its change brings in.
func (c Clouds) Moves(groupIDs []string, projects []catalog.Project, moves map[string]assoc.Move) (v Verdict) {
	after := func(project catalog.Project) catalog.Project { return moves[project.ID].After(project) }
	v.Classes, v.Findings = c.Classes(projects, after), OfGroups(c.Planned.Check(catalog.Project{GroupIDs: groupIDs}))
	for _, project := range projects {
		// What another resource brings is checked in the apply, once it is known.
		if !moves[project.ID].Undecided() {
			v.Findings = append(v.Findings, judge.Move(c.Now, c.Planned, project, moves[project.ID])...)
		}
	}
	return v
}

// Single returns what is wrong with a project after a change of single associations.
// If what that adds is undecided, it is wrong to have no other way to Keystone.
// The project holds only what decides that, so it cannot be judged to have too little.
func (c Clouds) Single(after catalog.Project, removed []assoc.Link, undecided bool) []catalog.Finding {
	findings, bare := OfAccess(c.Planned.CheckProject(after)), len(assoc.Links(after)) == 0
	switch {
	case undecided && (bare || len(findings) > 0):
		return []catalog.Finding{{
			Code: catalog.NoIdentity, ProjectID: after.ID, Problem: "has no association that gives it an identity endpoint. Whether this one does is known only after apply.",
		}}
	case len(findings) == 0 && bare && c.Now.Catalog(assoc.WithLinks("", removed...)).Filtered:
		return []catalog.Finding{opened(after.ID)}
	}
	return findings
}

// opened is the finding for a project that loses the last association that filters it.
func opened(projectID string) catalog.Finding {
	return catalog.Finding{Code: catalog.FallsOpen, ProjectID: projectID, Problem: "is left with nothing that filters it, so Keystone gives it the whole catalog."}
}

// Standing returns the findings of a project and its groups, as far as the planned groups leave them.
func (c Clouds) Standing(project catalog.Project) []catalog.Finding {
	findings := c.Now.Check(project)
	if findings == nil {
		return nil
	}
	return slices.DeleteFunc(c.Planned.Check(project), func(planned catalog.Finding) bool {
		return !slices.ContainsFunc(findings, func(f catalog.Finding) bool { return f.Code == planned.Code && f.GroupID == planned.GroupID })
	})
}

// OfGroups keeps the findings that are about a group.
func OfGroups(findings []catalog.Finding) []catalog.Finding {
	return slices.DeleteFunc(findings, func(f catalog.Finding) bool { return f.GroupID == "" })
}
