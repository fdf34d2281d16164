package catalogpolicy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// adjust makes the plan's one survey, and plans what that can know.
func adjust(ctx context.Context, call lifecycle.Call, state, plan *model) (err error) {
	if call.OnlyNewProjects {
		return planNewProjects(ctx, call, state, plan)
	}
	r := plan.rules()
	if !r.selectorsKnown || followsHandOver(call, state, r) {
		return nil
	}
	// If the plan could not reach the cloud, the state's facts may be old, and no project was shown. Then read the cloud.
	if plan.survey = surveyOfState(r, state); plan.survey != nil && (!call.Unread || !plan.Projects.IsUnknown()) {
		plan.showPlanned(plan.survey)
	} else {
		projects := asNow
		if call.IsPlan() { // Otherwise this may be an apply, which plans again.
			projects = asFirstRead
		}
		if plan.survey, err = readSurvey(ctx, call, r, state, projects); err != nil {
			return err
		}
		if err := plan.survey.Err; errors.Is(err, policy.ErrFallsOpen) {
			call.Checks.RefuseOpening(ctx, plan.survey.checked(), err)
		} else if err != nil {
			return fmt.Errorf("%w\n\n%s", err, plancheck.WayOut)
		}
		// A state of an earlier release has no facts. If the cloud agrees with it, its plan stays empty.
		if !plan.survey.isShownBy(state) {
			plan.leaveUnknown()
		}
	}
	call.Ledger.WantGroups(plan.survey.Groups)
	guard(ctx, call, plan.survey, state)
	return nil
}

// forceUpdate leaves the projects known if it can, so that the apply still writes no more than the plan has shown.
func forceUpdate(plan *model) {
	if plan.survey != nil && plan.survey.fromState {
		plan.Groups = types.MapUnknown(types.StringType)
	} else {
		plan.leaveUnknown()
	}
}

func claim(call lifecycle.Call, state *model, plan model) ledger.Claim {
	if plan.survey != nil {
		return plan.survey.claim(call)
	}
	if followsHandOver(call, state, plan.rules()) {
		return ledger.Claim{}
	}
	undecided := ledger.Claim{Owner: cmp.Or(state, &plan).rules().owner(), Name: plan.Name.ValueString(), Has: state.associations(), Wants: assoc.Associations{}}
	if !plan.Assignments.IsUnknown() { // Nothing changes, and the provider cannot reach the cloud.
		undecided.Wants = undecided.Has
		return undecided
	}
	for projectID := range undecided.Has {
		undecided.Wants[projectID] = []assoc.Link{{Group: true}}
	}
	return undecided
}

func inspect(ctx context.Context, call lifecycle.Call, plan model) {
	if call.Checks.OfCatalogs() && plan.survey.Err == nil {
		p := plan.survey.checked()
		p.Former, p.FormerExpect, p.Unchanged = p.Policy, p.Expect, true
		call.Checks.ChangedPolicy(ctx, p, false)
	}
}

func review(ctx context.Context, call lifecycle.Call, state, plan *model) {
	if plan == nil {
		reviewDeletion(ctx, call, state)
		return
	}
	if plan.survey != nil {
		call.Checks.LargeAssignments(plan.survey.byID())
	}
	switch {
	case !call.Checks.OfCatalogs():
	case followsHandOver(call, state, plan.rules()):
	case plan.survey == nil:
		call.Checks.Postpone()
	case plan.survey.Err == nil: // Otherwise adjust has stopped the plan.
		if isNew(call, state, plan) {
			call.Checks.NewPolicy(ctx, plan.survey.checked(), plan.survey.foundByMark(state), plan.survey.Facts.Groups)
		}
		reviewSurvey(ctx, call, plan.survey, state)
	}
}

func reviewDeletion(ctx context.Context, call lifecycle.Call, state *model) {
	isLimited := call.MaxChangedProjects != nil && !call.Deposed // The successor of a deposed policy has its projects by now.
	if !isLimited && !call.Checks.OfCatalogs() {
		return
	}
	facts := state.facts
	if !call.Refreshed || facts == nil {
		now, err := readSurvey(ctx, call, state.rules(), state, asFirstRead)
		if err != nil { // The apply needs the same reads.
			lifecycle.Report(call.Diagnostics, "plan", "catalog policy", err)
			return
		}
		facts = now.Facts
	}
	s := removal(state.rules(), facts)
	if isLimited {
		limit(ctx, call, s, true)
	}
	if call.Checks.OfCatalogs() {
		check(ctx, call, s, s.deletion(call), state)
	}
}

// isNew reports whether a policy is created or gets a new name. The first plan of a replacement has judged that, with the state.
func isNew(call lifecycle.Call, state, plan *model) bool {
	if plan.Name.IsUnknown() || call.SecondPlan {
		return false
	}
	return state == nil || !state.Name.Equal(plan.Name)
}

func reviewSurvey(ctx context.Context, call lifecycle.Call, s *survey, state *model) {
	if s.rules.groupsKnown {
		check(ctx, call, s, s.claim(call), state)
	} else {
		call.Checks.UndecidedPolicy(ctx, withState(call, s, state))
	}
}

// check judges a claim that has what the cloud has, which may be more than the state does.
func check(ctx context.Context, call lifecycle.Call, s *survey, claim ledger.Claim, state *model) {
	call.Ledger.Declare(claim)
	p := withState(call, s, state)
	p.Moves = call.Ledger.Moves(claim)
	call.Checks.ChangedPolicy(ctx, p, claim.Action == ledger.Delete)
}

// checked returns a survey as the checks take it.
func (s *survey) checked() plancheck.Policy {
	return plancheck.Policy{
		Policy: s.rules.Selectors(), Selection: s.Selection, Name: s.rules.Name, Hides: slices.ContainsFunc(s.rules.Rules, func(r policy.Rule) bool { return r.Hide != nil }),
		Projects: s.Facts.Tagged(), Domains: s.Facts.Domains, Groups: s.Groups, Others: s.others(),
		Expect: s.rules.Expect, Unmatched: s.Unmatched, PartlyHidden: s.PartlyHidden,
	}
}

// withState adds what the checks need of the state, if there is one.
func withState(call lifecycle.Call, s *survey, state *model) plancheck.Policy {
	p := s.checked()
	p.OnlyChanges = s.fromState && !call.Refreshed // An apply, or -refresh=false.
	for _, change := range s.Changes {
		if !sets.Holds(p.Scope, change.ProjectID) {
			p.Leaving = append(p.Leaving, change.ProjectID)
		}
	}
	var former rules
	switch {
	case state != nil:
		former, p.Had = state.rules(), state.members().Associations()
		p.Former = former.Selectors()
	case call.SecondPlan: // The first plan of the replacement has warned of new rules.
		former, p.Former = s.rules, p.Policy
	}
	p.NewRules, p.FormerExpect = s.rules.notIn(former), former.Expect
	return p
}
