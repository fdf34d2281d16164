package catalogpolicy

import (
	"context"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// The expectations and max_changed_projects hold at every level of the checks, and make no request.

// guard judges a plan of a policy that stays. state is nil for a creation.
func guard(ctx context.Context, call lifecycle.Call, s *survey, state *model) {
	if s.Err != nil || !s.rules.groupsKnown { // The apply plans again, and knows them.
		return
	}
	if state != nil {
		limit(ctx, call, s, false)
	}
	switch {
	case !s.rules.expectationsKnown:
		call.Checks.PostponeExpectations()
	case len(s.rules.Expect) == 0:
	case call.Ledger.Undecided(s.rules.groupIDs()):
		call.Checks.SkipExpectations(ctx, s.checked())
	default:
		call.Checks.Expectations(ctx, withState(call, s, state), s.withPlannedGroups(call).Verdicts())
	}
}

// withPlannedGroups returns the plan with the filters that this run gives its groups by ID. Terraform plans and writes those first.
func (s *survey) withPlannedGroups(call lifecycle.Call) *policy.Plan {
	plan, facts := *s.Plan, *s.Facts
	planned := call.Ledger.PlannedGroups(facts.Groups)
	facts.Groups = field.Map(facts.Groups, func(group keystone.EndpointGroup) keystone.EndpointGroup {
		if i := slices.IndexFunc(planned, func(g keystone.EndpointGroup) bool { return g.ID == group.ID }); i >= 0 {
			return planned[i]
		}
		return group
	})
	plan.Facts = &facts
	return &plan
}

// limit stops an update or a deletion that changes more projects than the provider allows.
func limit(ctx context.Context, call lifecycle.Call, s *survey, isDeletion bool) {
	if call.MaxChangedProjects == nil || s.Changes == nil {
		return
	}
	if changed := s.withPlannedGroups(call).ChangedProjects(); len(changed) > *call.MaxChangedProjects {
		call.Checks.TooManyChanges(ctx, s.checked(), plancheck.Excess{ProjectIDs: changed, Limit: *call.MaxChangedProjects, IsDeletion: isDeletion})
	}
}
