package catalogpolicy

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

func create(ctx context.Context, call lifecycle.Call, plan *model) error {
	r := plan.rules()
	if left := call.Ledger.HandedOver(r.Name); left != nil {
		return lifecycle.Unfinished(takeOver(ctx, call, left, plan))
	}
	// These are the projects that the checks have just seen, when Terraform planned the change again.
	s, err := readSurvey(ctx, call, r, nil, asFirstRead)
	if err != nil {
		return err
	}
	return apply(ctx, call, s, plan, lifecycle.Unfinished)
}

func update(ctx context.Context, call lifecycle.Call, state model, plan *model) (err error) {
	if call.OnlyNewProjects {
		return serveNewProjects(ctx, call, state, plan)
	}
	r := plan.rules()
	s := surveyOfState(r, &state)
	if s == nil || plan.Projects.IsUnknown() {
		if s, err = readSurvey(ctx, call, r, &state, asFirstRead); err != nil {
			return err
		}
		// Terraform has just planned again, but this read may have found other endpoints.
		limit(ctx, call, s, false)
		if call.Diagnostics.HasError() {
			return nil
		}
	}
	return apply(ctx, call, s, plan, lifecycle.Partial)
}

// apply carries out a survey. From its first write on, the plan becomes the state whatever fails, and partial marks the error so.
func apply(ctx context.Context, call lifecycle.Call, s *survey, plan *model, partial func(error) error) error {
	// Another resource of this apply may have deleted a group. Make it again, unless the plan has shown its ID.
	s.RemakeGroups = !s.fromState || plan.Groups.IsUnknown()
	w := &writer{call: call, survey: s, claim: (*survey).claim}
	after, err := w.apply(ctx)
	switch {
	case errors.Is(err, policy.ErrStale):
		return fmt.Errorf("%w. Nothing was written; plan again, with a refresh", err)
	case after == nil:
		return err
	}
	if plan.record(&survey{Plan: s.rules.Plan(after), rules: s.rules}); err == nil && s.fromState {
		// The state must be as planned. The next refresh finds the projects that went, and the groups that had to stay.
		plan.showPlanned(w.survey)
	}
	return partial(err)
}

func destroy(ctx context.Context, call lifecycle.Call, state model) error {
	return destroyBefore(ctx, call, state, nil)
}

// destroyBefore deletes a policy. next has the rules of the one that replaces it, if there is one.
func destroyBefore(ctx context.Context, call lifecycle.Call, state model, next *rules) error {
	s, err := readSurvey(ctx, call, state.rules(), &state, asNow)
	if err != nil {
		return lifecycle.Partial(err)
	}
	end := removal(s.rules, s.Facts)
	if call.Unread && next == nil && !call.Deposed { // Its plan has counted nothing.
		limit(ctx, call, end, true)
	}
	if call.Diagnostics.HasError() {
		return nil
	}
	w := &writer{call: call, survey: end, isDeletion: true, claim: func(s *survey, call lifecycle.Call) ledger.Claim {
		claim := s.deletion(call)
		if next != nil && next.selectorsKnown {
			claim.Shared = claim.Shared.With(s.keptFor(*next))
		}
		if call.Deposed {
			claim.Shared = claim.Shared.With(ofSuccessor(call, claim.Has))
		}
		return claim
	}}
	_, err = w.apply(ctx)
	if state.facts != nil { // Terraform hands a tainted resource's deletion none, so nothing tells which projects are new.
		planned := state.associations()
		call.Checks.UnplannedLosses(ctx, s.checked(), slices.DeleteFunc(w.changed, func(id string) bool { return planned[id] != nil }))
	}
	return lifecycle.Partial(err)
}
