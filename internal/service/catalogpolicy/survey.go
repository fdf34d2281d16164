package catalogpolicy

import (
	"cmp"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// survey is a policy's rules, applied to facts.
type survey struct {
	// Policy has rules in which groups stand for the endpoints.
	plancheck.Policy
	rules rules
	facts *facts
	// owned holds the IDs of the policy's own groups that exist, wanted or not.
	owned []string
	// has is what the projects have of the policy's groups, and wants what the rules give them.
	has, wants ledger.Associations
	// unresolved says why some endpoints have no group. Then wants lacks them, and only a deletion may go on.
	unresolved error
	// fromState is true if the facts are the state's, so that the plan can know its values.
	fromState bool
}

func newSurvey(r rules, f *facts, has ledger.Associations) *survey {
	s := &survey{rules: r, facts: f, has: has, owned: f.ownedBy(r)}
	s.Policy = plancheck.Policy{Policy: r.Policy, Name: r.name, Projects: field.Map(f.Projects, project.sdk), Domains: f.Domains}
	s.Rules = slices.Clone(r.Rules)
	for i, blocks := range r.endpoints {
		for _, e := range blocks {
			group, err := f.groupFor(r.name, e, s.owned)
			if err != nil {
				s.unresolved = cmp.Or(s.unresolved, err)
				continue
			}
			if s.Rules[i].GroupIDs = append(slices.Clip(s.Rules[i].GroupIDs), group.ID); !s.callsFor(group.ID) {
				s.Groups = append(s.Groups, group)
			}
		}
	}
	s.Selection = s.SelectIn(s.Domains, s.Projects)
	s.wants = ledger.Members(s.Assignments).Associations()
	return s
}

// renew applies the rules again, after the groups of the facts have changed.
func (s *survey) renew() {
	fromState := s.fromState
	*s = *newSurvey(s.rules, s.facts, s.has)
	s.fromState = fromState
}

// callsFor reports whether the rules' endpoints call for a group.
func (s *survey) callsFor(groupID string) bool {
	return slices.ContainsFunc(s.Groups, func(g keystone.EndpointGroup) bool { return g.ID == groupID })
}

// retired returns the IDs of the policy's own groups that the rules do not call for.
func (s *survey) retired() []string { return slices.DeleteFunc(slices.Clone(s.owned), s.callsFor) }

// owns reports whether a group is the policy's own, or will be.
func (s *survey) owns(groupID string) bool {
	return ledger.IsPlanned(groupID) || slices.Contains(s.owned, groupID)
}

// surveyOfState applies rules to the facts of a state, or returns nil if those do not tell the result.
func surveyOfState(r rules, state *policy) *survey {
	if state == nil || state.facts == nil || !r.groupsKnown || r.name != state.Name.ValueString() || !state.facts.reach(r) {
		return nil
	}
	f := state.facts
	s := newSurvey(r, f, state.associations())
	// What the rules name anew may have been made since the refresh, by this very apply.
	unseen := map[string]bool{}
	for _, rule := range r.Rules {
		for _, id := range rule.ProjectIDs {
			unseen[id] = true
		}
	}
	for _, rule := range state.rules().Rules {
		for _, id := range rule.ProjectIDs {
			delete(unseen, id)
		}
	}
	for _, p := range f.Projects {
		if delete(unseen, p.ID); p.Outside && ledger.Holds(s.Scope, p.ID) {
			return nil
		}
	}
	lacksService := func(g keystone.EndpointGroup) bool { return ledger.IsPlanned(g.ID) && f.lacksService(g.Filters) }
	lacksMembers := func(groupID string) bool { return state.Assignments.Elements()[groupID] == nil }
	if len(unseen) > 0 || s.unresolved != nil || slices.ContainsFunc(s.Groups, lacksService) ||
		slices.ContainsFunc(r.groupIDs(), lacksMembers) || ledger.Except(s.owned, f.Owned) != nil {
		return nil
	}
	s.fromState = true
	return s
}

// reach reports whether the facts have all the projects of the rules' domain, and the names that they need.
func (f *facts) reach(r rules) bool {
	isScope := func(d keystone.Named) bool {
		return (r.DomainID != "" && d.ID == r.DomainID) || (r.DomainName != "" && d.Name == r.DomainName)
	}
	switch {
	case f.LacksNames && (r.NamesDomains() || (r.name != "" && f.Services == nil)):
		return false
	case f.isOfWholeCloud():
		return r.DomainID+r.DomainName == "" || slices.ContainsFunc(f.Domains, isScope)
	}
	return isScope(f.Domain)
}

// claim leaves out the groups by ID of what is out of scope: a project that leaves it keeps those.
func (s *survey) claim(call lifecycle.Call) ledger.Claim {
	claim := ledger.Claim{
		Owner: s.rules.owner(), Name: s.Name, DomainID: s.Domain(),
		Has: make(ledger.Associations, len(s.Scope)), Wants: make(ledger.Associations, len(s.Scope)), Shared: call.Shared, Expected: call.Expected,
		Groups: ledger.Links(catalog.Project{GroupIDs: ledger.Members(s.Assignments).Groups()}),
		Made:   ledger.Links(catalog.Project{GroupIDs: s.owned}),
	}
	for _, projectID := range s.Scope {
		claim.Has[projectID], claim.Wants[projectID] = s.has[projectID], s.wants[projectID]
	}
	for projectID, links := range s.has {
		if _, inScope := claim.Wants[projectID]; inScope {
			continue
		}
		if own := s.ownAmong(links); len(own) > 0 {
			claim.Has[projectID] = own
		}
	}
	return claim
}

func (s *survey) ownAmong(links []ledger.Link) []ledger.Link {
	return slices.DeleteFunc(slices.Clone(links), func(l ledger.Link) bool { return !s.owns(l.ID) })
}

// deletion makes this the survey of the policy's deletion, and returns its claim.
func (s *survey) deletion(call lifecycle.Call) ledger.Claim {
	claim := s.claim(call)
	// The plan has shown the replacement as an update, in which a project that leaves the scope keeps its groups by ID.
	if successors := call.Ledger.ScopeOfNewPolicies(); call.Deposed && successors != nil {
		for projectID, links := range claim.Has {
			if !successors[projectID] {
				claim.Has[projectID] = s.ownAmong(links)
			}
		}
	}
	claim.Action, claim.Wants, s.Assignments, s.Groups = ledger.Delete, nil, nil, nil
	return claim
}
