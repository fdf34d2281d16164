package policy

import (
	"errors"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// ErrUnexpected means that a plan would breach one of [Policy.Expect]. Nothing was written.
var ErrUnexpected = errors.New(string(catalog.Unexpected))

// Verdicts judges each of [Policy.Expect] on every project in scope, as the plan would leave it.
// It makes no request. It returns none for a removal, or for a plan that has an error.
// If something else is to give groups new filters before the apply, pass those groups as they will be.
func (p *Plan) Verdicts(changedGroups ...keystone.EndpointGroup) []catalog.Verdict {
	cloud := p.Facts.cloud()
	cloud.Groups = slices.Concat(p.Groups, cloud.Groups, changedGroups) // Of two with one ID, the last counts.
	return p.verdictsIn(cloud)
}

func (p *Plan) verdictsIn(cloud catalog.Cloud) []catalog.Verdict {
	if len(p.policy.Expect) == 0 || p.removal || p.Err != nil {
		return nil
	}
	changes := make(map[string]Change, len(p.Changes))
	for _, change := range p.Changes {
		changes[change.ProjectID] = change
	}
	var after []catalog.Project
	for _, project := range p.Facts.Projects {
		if _, inScope := p.results[project.ID]; inScope && project.Unread == "" {
			change := changes[project.ID]
			change.ProjectID = project.ID
			after = append(after, change.move().After(project.associations()))
		}
	}
	directory := catalog.Directory{Projects: p.Facts.Tagged(), Domains: p.Facts.Domains, InheritTags: p.policy.InheritTags}
	return catalog.New(cloud).Judge(p.policy.Expect, directory, after)
}

// refuseBreaches judges the plan on the endpoints and groups that the cloud has now, which may be more than the facts have.
func (p *Plan) refuseBreaches(now catalog.Cloud) error {
	known := p.Facts.cloud()
	now.Groups, now.Regions, now.EmptyIfNoFilter = slices.Concat(p.Groups, now.Groups), slices.Concat(known.Regions, now.Regions), known.EmptyIfNoFilter
	if breaches := judge.Breaches(p.verdictsIn(now), mostNamed); breaches != "" {
		return fmt.Errorf("%w: nothing was written, since after this change:\n%s", ErrUnexpected, breaches)
	}
	return nil
}

// ChangedProjects returns the IDs of the filtered projects that the plan changes, in order, for a limit on what one run may do.
//
// For an exclusive policy those are the projects that have an association and would see other endpoints, disabled ones
// counted. For any other they have one of its groups, and would gain or lose one. So a new project never counts.
// changedGroups are as for [Plan.Verdicts].
func (p *Plan) ChangedProjects(changedGroups ...keystone.EndpointGroup) (ids []string) {
	now, then, projects, alike := newSights(p), newSights(p, changedGroups...), p.Facts.projectsByID(), map[string]bool{}
	for _, change := range p.Changes {
		project := projects[change.ProjectID]
		counts := len(project.GroupIDs) > 0
		if p.policy.Exclusive && !project.Outside { // Then the facts have all its associations.
			before := project.associations()
			had, gets := assoc.As[Link](assoc.Links(before)), assoc.As[Link](assoc.Links(change.move().After(before)))
			key := fmt.Sprint(had, gets)
			if _, known := alike[key]; !known {
				alike[key] = len(had) > 0 && !slices.Equal(now.catalogOf(had), then.catalogOf(gets))
			}
			counts = alike[key]
		}
		if counts {
			ids = append(ids, project.ID)
		}
	}
	return sets.Sorted(ids)
}
