package catalogpolicy

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
)

// noticeDrift plans an update for a policy whose configuration is unchanged, if
// the projects or their groups have changed.
func noticeDrift(ctx context.Context, call lifecycle.Call, state, plan *policy) error {
	if state == nil || plan.Assignments.IsUnknown() {
		return nil
	}
	s, err := selection(ctx, *plan, call.Cloud.Directory.CachedProjects)
	if err == nil && !maps.EqualFunc(s.Assignments, state.members(), slices.Equal) {
		touch(plan)
	}
	return err
}

// touch makes the assignments unknown, since the cloud may change again before the apply.
func touch(plan *policy) { plan.Assignments = types.MapUnknown(projectList) }

func claim(ctx context.Context, call lifecycle.Call, state *policy, plan policy) (cloud.Claim, error) {
	has := state.members().Associations()
	if isHeir(call, state, plan) {
		return cloud.Claim{}, nil
	}
	if _, selectorsKnown, _ := plan.sdk(); !selectorsKnown {
		undecided := cloud.Claim{Owner: ownerOf(*cmp.Or(state, &plan)), Has: has, Wants: cloud.Associations{}}
		for projectID := range has {
			undecided.Wants[projectID] = []cloud.Link{{Group: true}}
		}
		return undecided, nil
	}
	s, err := selection(ctx, plan, call.Cloud.Directory.CachedProjects)
	return claimOf(call, plan, s, has), err
}

func inspect(ctx context.Context, call lifecycle.Call, state policy) {
	// noticeDrift has read the same list, and would have reported a failure.
	if s, err := selection(ctx, state, call.Cloud.Directory.CachedProjects); err == nil && call.Checks.OfCatalogs() {
		s.Former = s.Policy
		call.Checks.ChangedPolicy(ctx, s, false)
	}
}

func review(ctx context.Context, call lifecycle.Call, state, plan *policy) {
	switch {
	case !call.Checks.OfCatalogs():
	case plan == nil:
		reviewSurvey(ctx, call, state, *state, true)
	case !isHeir(call, state, *plan):
		reviewChange(ctx, call, state, *plan)
	}
}

func reviewChange(ctx context.Context, call lifecycle.Call, state *policy, plan policy) {
	switch _, selectorsKnown, groupsKnown := plan.sdk(); {
	case !selectorsKnown:
		call.Checks.Postpone()
	case groupsKnown:
		reviewSurvey(ctx, call, state, plan, false)
	default:
		// The claim has read the same list, and would have reported a failure.
		if s, err := selection(ctx, plan, call.Cloud.Directory.CachedProjects); err == nil {
			call.Checks.UndecidedPolicy(ctx, withState(call, s, state))
		}
	}
}

func reviewSurvey(ctx context.Context, call lifecycle.Call, state *policy, m policy, deleted bool) {
	s, err := surveyOf(ctx, call, m, state.members(), call.Cloud.Directory.CachedProjects)
	if err != nil { // The apply needs the same reads.
		lifecycle.Report(call.Diagnostics, "plan", "catalog policy", err)
		return
	}
	if deleted {
		s = s.deleted(call)
	}
	call.Cloud.Ledger.Declare(s.claim) // The cloud may have members that the state lacks.
	s.Moves = call.Cloud.Ledger.Moves(s.claim)
	call.Checks.ChangedPolicy(ctx, withState(call, s.Policy, state), deleted)
}

// withState adds what the checks need of the state, if there is one.
func withState(call lifecycle.Call, s plancheck.Policy, state *policy) plancheck.Policy {
	if call.SecondPlan { // The first has judged what is new.
		s.Former = s.Policy
	}
	if state != nil {
		s.Former, _, _ = state.sdk()
		s.Had = state.members().Associations()
	}
	return s
}
