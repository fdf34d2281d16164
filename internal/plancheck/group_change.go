package plancheck

import (
	"context"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// groupChange is a group's new filters, or its deletion.
type groupChange struct {
	about subject
	id    string
	// needs is what the cloud must have.
	needs catalog.Project
	// rule makes no request.
	rule func(verdict.Clouds, []catalog.Project) verdict.Verdict
	// record is [ledger.Ledger.JudgeGroup], or its like for a deletion.
	record func(passes func() bool)
}

// judgeGroup returns the group's projects, and the verdict on a change, which it records in the ledger unless that stops it.
// It reads first, with no lock. Only then does it take the ledger's, so that of two changes the later is judged with the earlier.
func (c Checks) judgeGroup(ctx context.Context, change groupChange) (projects []catalog.Project, v verdict.Verdict, err error) {
	link := assoc.Link{Group: true, ID: change.id}
	for outdated := true; outdated; {
		var projectIDs []string
		var now *reads.Snapshot
		if projectIDs, err = c.cloud.Memberships.EndpointGroups.Projects(ctx, change.id); err == nil {
			projectIDs = sets.Sorted(slices.Concat(projectIDs, c.ledger.Wanting(link)))
			projects, now, err = c.readForGroup(ctx, change, projectIDs)
		}
		if err != nil {
			change.record(func() bool { return !c.catalogs.stops(codes.Error, change.about) })
			return nil, verdict.Verdict{}, err
		}
		disabled := slices.DeleteFunc(slices.Clone(projectIDs), func(id string) bool { return !c.cloud.Directory.IsDisabled(ctx, id) })
		change.record(func() bool {
			// Another resource may have come during the reads, and want the group for a further project.
			if outdated = slices.ContainsFunc(c.ledger.Wanting(link), func(id string) bool { return !sets.Holds(projectIDs, id) }); outdated {
				return false
			}
			if v = change.rule(verdict.Clouds{Now: now, Planned: c.planned.of(now, c.ledger)}, projects); len(projects) > 0 {
				v.ServiceProjectsErr = now.ServiceProjectsErr
			}
			return !c.isStoppedBy(v, change.about, disabled)
		})
	}
	return projects, v, nil
}

// readForGroup returns some projects with all their associations, and the cloud, read anew if it gives a finding.
func (c Checks) readForGroup(ctx context.Context, change groupChange, projectIDs []string) (projects []catalog.Project, now *reads.Snapshot, err error) {
	if projects, err = c.cloud.Memberships.CachedProjects(ctx, projectIDs); err != nil {
		return nil, nil, err
	}
	_, err = c.judge(ctx, "group "+change.id, change.needs, func(clouds verdict.Clouds) verdict.Verdict {
		now = clouds.Now
		return change.rule(clouds, projects)
	})
	return projects, now, err
}

// isStoppedBy reports whether announcing a verdict will give an error. disabled holds the IDs of the disabled projects, in order.
func (c Checks) isStoppedBy(v verdict.Verdict, about subject, disabled []string) bool {
	stops := func(name catalog.Code) bool {
		code, _ := codes.OfCatalogs.Find(string(name))
		return !c.catalogs.accepts(code.Name) && c.catalogs.stops(code.StopsFrom, about)
	}
	return (v.ServiceProjectsErr != nil && stops(catalog.ServiceProject)) ||
		slices.ContainsFunc(v.Findings, func(f catalog.Finding) bool { return stops(f.Code) && !sets.Holds(disabled, f.ProjectID) })
}
