package catalogpolicy

import (
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// survey is a [policy.Plan] with the rules that it is for. In this package, "plan" always means Terraform's.
type survey struct {
	*policy.Plan
	rules rules
	// fromState is true if the facts are the state's, so that Terraform's plan can know its values.
	fromState bool
}

// surveyOfState applies rules to the facts of a state, or returns nil if those do not tell the result.
func surveyOfState(r rules, state *model) *survey {
	if state == nil || state.facts == nil || state.facts.OnlyNew || !r.groupsKnown {
		return nil
	}
	f := state.facts
	s := &survey{Plan: r.Plan(f), rules: r, fromState: true}

	// What the rules name anew may have been made since the refresh, by this very apply.
	unseen := r.projectIDs()
	for id := range state.rules().projectIDs() {
		delete(unseen, id)
	}
	for _, p := range f.Projects {
		delete(unseen, p.ID)
	}
	// A group that was given by ID may have the policy's mark, and members out of scope.
	if s.Err != nil || len(unseen) > 0 || r.unseenServices(f, state.rules()) || sets.Except(s.owned(), f.Owned) != nil {
		return nil
	}
	return s
}

// owned returns the IDs of the policy's own groups that exist, wanted or not.
func (s *survey) owned() (ids []string) {
	for _, group := range slices.Concat(s.Groups, s.Retired) {
		if !policy.IsPlanned(group.ID) {
			ids = append(ids, group.ID)
		}
	}
	return ids
}

// foundByMark returns the projects' associations with the policy's own groups that a state lacks.
func (s *survey) foundByMark(state *model) assoc.Associations {
	members, found := associationsOf(s.Facts).Members(), assoc.Members{}
	for _, id := range sets.Except(s.owned(), state.earlier().Owned) {
		found[id] = members[id]
	}
	return found.Associations()
}

// byID returns the projects that are to have each group that is not the policy's own.
func (s *survey) byID() assoc.Members {
	members := maps.Clone(s.Selection.Assignments)
	for _, group := range slices.Concat(s.Groups, s.Retired) {
		delete(members, group.ID)
	}
	return members
}

// isShownBy reports whether there is nothing to write, and a state has the groups by ID as they are.
func (s *survey) isShownBy(state *model) bool {
	return s.Changes == nil && s.Retired == nil && maps.EqualFunc(s.byID(), state.members(), slices.Equal) &&
		!slices.ContainsFunc(s.Groups, func(g keystone.EndpointGroup) bool { return state.groups()[g.Name] != g.ID })
}

// wants returns what the rules give the projects.
func (s *survey) wants() assoc.Associations {
	return assoc.Members(s.Selection.Assignments).Associations()
}

// others returns the associations that an exclusive policy takes away, though it has not given them.
func (s *survey) others() assoc.Associations {
	all := assoc.Associations{}
	for _, p := range s.Facts.Projects {
		if p.Others != nil && s.rules.Exclusive && sets.Holds(s.Selection.Scope, p.ID) {
			all[p.ID] = assoc.As[assoc.Link](p.Others)
		}
	}
	return all
}

// claim leaves out the groups by ID of what is out of scope: a project that leaves it keeps those.
func (s *survey) claim(call lifecycle.Call) ledger.Claim {
	if s.Facts.OnlyNew {
		return s.claimOfNew(call)
	}
	claim := ledger.Claim{
		Owner: s.rules.owner(), Name: s.rules.Name, DomainID: plancheck.DomainID(s.rules.Selectors(), s.Facts.Domains),
		Exclusive: s.rules.Exclusive, Has: associationsOf(s.Facts), Wants: s.wants(), Shared: call.Shared, AddedByEarlierResources: call.AddedByEarlierResources,
		Groups: assoc.LinksTo(slices.Sorted(maps.Keys(s.Selection.Assignments))), Made: assoc.LinksTo(s.owned()),
	}
	for projectID, links := range claim.Has {
		if !sets.Holds(s.Selection.Scope, projectID) {
			if claim.Has[projectID] = sets.Common(links, claim.Made); claim.Has[projectID] == nil {
				delete(claim.Has, projectID)
			}
		}
	}
	for _, change := range s.Changes { // An exclusive policy takes away what it has not given, too.
		claim.Has[change.ProjectID] = append(claim.Has[change.ProjectID], sets.Except(moveOf(change).Remove, claim.Has[change.ProjectID])...)
	}
	for _, projectID := range s.Selection.Scope {
		claim.Wants[projectID] = slices.Clip(claim.Wants[projectID]) // It decides for those that get nothing too.
	}
	return claim
}

// removal returns the survey of a policy's deletion.
func removal(r rules, f *policy.Facts) *survey {
	return &survey{Plan: r.PlanRemoval(f), rules: r}
}

// deletion is [survey.claim] for a removal.
func (s *survey) deletion(call lifecycle.Call) ledger.Claim {
	claim := s.claim(call)
	claim.Action, claim.Wants = ledger.Delete, nil
	return claim
}
