package catalogpolicy

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
)

// adjust makes the plan's one survey, and plans what that can know.
func adjust(ctx context.Context, call lifecycle.Call, state, plan *policy) (err error) {
	r := plan.rules()
	if !r.selectorsKnown || takesOver(call, state, r) {
		return nil
	}
	if plan.survey = surveyOfState(r, state); plan.survey != nil {
		plan.foresee(plan.survey)
	} else {
		projects := asNow
		if call.Refreshing() { // Otherwise this may be an apply, which plans again.
			projects = asFirstRead
		}
		if plan.survey, err = readSurvey(ctx, call, r, state, projects); err != nil {
			return err
		}
		if err := plan.survey.unresolved; err != nil {
			return fmt.Errorf("%w\n\n%s", err, plancheck.WayOut)
		}
		// The framework has done this if the configuration has changed. A state without facts may be in line.
		if !maps.EqualFunc(plan.survey.Assignments, state.members(), slices.Equal) {
			plan.leaveUnknown()
		}
	}
	call.Ledger.WantGroups(plan.survey.Groups)
	return nil
}

// touch leaves the projects known if it can, so that the apply still writes no more than the plan has shown.
func touch(plan *policy) {
	if plan.survey != nil && plan.survey.fromState {
		plan.Groups = types.MapUnknown(types.StringType)
	} else {
		plan.leaveUnknown()
	}
}

func claim(call lifecycle.Call, state *policy, plan policy) ledger.Claim {
	if plan.survey != nil {
		return plan.survey.claim(call)
	}
	if takesOver(call, state, plan.rules()) {
		return ledger.Claim{}
	}
	undecided := ledger.Claim{Owner: cmp.Or(state, &plan).rules().owner(), Name: plan.Name.ValueString(), Has: state.associations(), Wants: ledger.Associations{}}
	if !plan.Assignments.IsUnknown() { // Nothing changes, and the provider cannot reach the cloud.
		undecided.Wants = undecided.Has
		return undecided
	}
	for projectID := range undecided.Has {
		undecided.Wants[projectID] = []ledger.Link{{Group: true}}
	}
	return undecided
}

func inspect(ctx context.Context, call lifecycle.Call, plan policy) {
	if call.Checks.OfCatalogs() {
		p := plan.survey.Policy
		p.Former, p.Unchanged = p.Policy, true
		call.Checks.ChangedPolicy(ctx, p, false)
	}
}

func review(ctx context.Context, call lifecycle.Call, state, plan *policy) {
	if !call.Checks.OfCatalogs() {
		return
	}
	var err error
	switch {
	case plan == nil:
		var s *survey
		if s, err = wholeSurvey(ctx, call, state.rules(), state, asFirstRead); err == nil {
			check(ctx, call, s, s.deletion(call), state)
		}
	case takesOver(call, state, plan.rules()):
	case plan.survey == nil:
		call.Checks.Postpone()
	default:
		err = reviewSurvey(ctx, call, plan.survey, state)
	}
	if err != nil { // The apply needs the same reads.
		lifecycle.Report(call.Diagnostics, "plan", "catalog policy", err)
	}
}

func reviewSurvey(ctx context.Context, call lifecycle.Call, s *survey, state *policy) error {
	found := ledger.Except(s.owned, slices.Collect(maps.Values(state.groups()))) // Those have its mark, and its state lacks them.
	if !s.fromState && (s.rules.groupsKnown || found != nil) {
		if err := s.readMembers(ctx, call, state.members()); err != nil {
			return err
		}
	}
	if !s.fromState {
		call.Checks.NewPolicyName(ctx, withState(call, s, state), found)
	}
	if s.rules.groupsKnown {
		check(ctx, call, s, s.claim(call), state)
	} else {
		call.Checks.UndecidedPolicy(ctx, withState(call, s, state))
	}
	return nil
}

// check judges a claim that has what the cloud has, which may be more than the state does.
func check(ctx context.Context, call lifecycle.Call, s *survey, claim ledger.Claim, state *policy) {
	call.Ledger.Declare(claim)
	p := withState(call, s, state)
	p.Moves = call.Ledger.Moves(claim)
	call.Checks.ChangedPolicy(ctx, p, claim.Action == ledger.Delete)
}

// withState adds what the checks need of the state, if there is one.
func withState(call lifecycle.Call, s *survey, state *policy) plancheck.Policy {
	p := s.Policy
	p.OnlyChanges = s.fromState && !call.Refreshing() // An apply, or -refresh=false.
	for projectID, links := range s.has {
		if !ledger.Holds(s.Scope, projectID) && len(s.ownAmong(links)) > 0 {
			p.Leaving = append(p.Leaving, projectID)
		}
	}
	var former rules
	switch {
	case state != nil:
		former, p.Had = state.rules(), state.members().Associations()
		p.Former = former.Policy
	case call.SecondPlan: // The first has judged what is new.
		former, p.Former = s.rules, p.Policy
	}
	p.NewRules = s.rules.notIn(former)
	return p
}
