package catalogpolicy

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
)

// noticeDrift plans an update for a policy whose configuration is unchanged, if
// the projects or their groups have changed. The new assignments stay unknown,
// since the cloud may change again before the apply.
func noticeDrift(ctx context.Context, call lifecycle.Call, state, plan *policy) error {
	if state == nil || plan.Assignments.IsUnknown() {
		return nil
	}
	s, err := choose(ctx, *plan, call.Projects)
	if err == nil && !maps.EqualFunc(s.Assignments, state.members(), slices.Equal) {
		plan.Assignments = types.MapUnknown(projectList)
	}
	return err
}

func inspect(ctx context.Context, call lifecycle.Call, state policy) {
	// noticeDrift has read the same list, and would have reported a failure.
	if s, err := choose(ctx, state, call.Projects); err == nil && call.Checks.ChecksCatalogs() {
		call.Checks.ChangedPolicy(ctx, call.Diagnostics, s.Policy, false)
	}
}

func review(ctx context.Context, call lifecycle.Call, state, plan *policy) {
	if !call.Checks.ChecksCatalogs() {
		return
	}
	m := cmp.Or(plan, state)
	var s survey
	var err error
	switch _, selectorsKnown, groupsKnown := m.sdk(); {
	case !selectorsKnown:
		call.Checks.Postpone(call.Diagnostics)
	case !groupsKnown:
		if s, err = choose(ctx, *m, call.Projects); err == nil {
			call.Checks.UndecidedPolicy(ctx, call.Diagnostics, s.Policy)
		}
	default:
		if s, err = look(ctx, call, *m, append(state.owned(), inherited(call, *m)...), call.Projects); err == nil {
			if plan == nil {
				s.aimAt(nil)
			}
			call.Checks.ChangedPolicy(ctx, call.Diagnostics, s.Policy, plan == nil)
		}
	}
	if err != nil { // The apply needs the same reads.
		call.Diagnostics.AddError("Cannot plan catalog policy", err.Error())
	}
}
