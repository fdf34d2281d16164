package catalogpolicy

import (
	"context"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
)

// The expectations and max_changed_projects hold at every level of the checks, and make no request.
// Both take a group by ID with its planned filters, since Terraform plans and writes a group before what refers to it.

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
		call.Checks.Expectations(ctx, withState(call, s, state), s.Verdicts(call.Ledger.PlannedGroups(s.Facts.Groups)...))
	}
}

// limit stops an update or a deletion that changes more projects than the provider allows.
func limit(ctx context.Context, call lifecycle.Call, s *survey, isDeletion bool) {
	if call.MaxChangedProjects == nil || s.Changes == nil {
		return
	}
	if changed := s.ChangedProjects(call.Ledger.PlannedGroups(s.Facts.Groups)...); len(changed) > *call.MaxChangedProjects {
		call.Checks.TooManyChanges(ctx, s.checked(), plancheck.Excess{ProjectIDs: changed, Limit: *call.MaxChangedProjects, IsDeletion: isDeletion})
	}
}
