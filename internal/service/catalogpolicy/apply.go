package catalogpolicy

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-log/tflog"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
)

func create(ctx context.Context, call lifecycle.Call, plan *policy) error {
	rules, _, _ := plan.sdk()
	legacy, isHeir := call.Cloud.Ledger.Inherit(rules)
	if !isHeir {
		return apply(ctx, call, nil, plan, lifecycle.Unfinished)
	}
	// The old policy has left the state, so whatever fails, its associations must enter it again.
	had := legacy.Has.Members()
	plan.assign(had, nil)
	call.Shared, call.Coming = legacy.Shared, legacy.Coming
	if review(ctx, call, new(*plan), plan); call.Diagnostics.HasError() {
		return lifecycle.Unfinished(errors.New("its checks have stopped it, and no project was changed"))
	}
	return lifecycle.Unfinished(apply(ctx, call, had, plan, lifecycle.Partial))
}

func update(ctx context.Context, call lifecycle.Call, state policy, plan *policy) error {
	return apply(ctx, call, state.members(), plan, lifecycle.Partial)
}

// apply brings the cloud as it is now in line. partly marks a failure after which the state is to be saved.
func apply(ctx context.Context, call lifecycle.Call, had cloud.Members, plan *policy, partly func(error) error) error {
	s, err := surveyOf(ctx, call, *plan, had, call.Cloud.Directory.FreshProjects)
	if err != nil {
		return err
	}
	left, err := write(ctx, call, s.claim)
	plan.assign(s.claim.Wants.Before(left).Members(), s.Assignments)
	return partly(err)
}

func destroy(ctx context.Context, call lifecycle.Call, state policy) error {
	s, err := surveyOf(ctx, call, state, state.members(), call.Cloud.Directory.FreshProjects)
	if err == nil {
		_, err = write(ctx, call, s.deleted(call).claim)
	}
	return lifecycle.Partial(err)
}

func write(ctx context.Context, call lifecycle.Call, claim cloud.Claim) (left []cloud.Move, err error) {
	const every = 100
	moves := call.Cloud.Writer.Begin(claim)
	left, err = call.Cloud.Writer.MakeAll(ctx, moves, func(finished int) {
		if finished%every == 0 || finished == len(moves) {
			tflog.Info(ctx, fmt.Sprintf("Catalog policy: %d of %d projects are in line", finished, len(moves)))
		}
	})
	if err != nil {
		done := len(slices.DeleteFunc(slices.Clone(left), func(m cloud.Move) bool { return !m.Empty() }))
		err = fmt.Errorf("%w\n\nDone: %d of the %s to change", err, done, words.Count(len(moves), "project"))
	}
	return left, err
}
