package lifecycle

import (
	"context"
	"fmt"
	"maps"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
)

// Owner describes a resource that owns associations, for the [cloud.Ledger].
type Owner[M any] struct {
	// Of returns the owner that a state or a plan is.
	Of func(M) cloud.Owner
	// Has returns the associations of a state.
	Has func(state M) cloud.Associations
	// Claim says what a plan has and wants. state is nil for a creation.
	Claim func(ctx context.Context, call Call, state *M, plan M) (cloud.Claim, error)
	// Touch makes an update of an unchanged plan, by making a computed value unknown.
	Touch func(plan *M)
	// Succeed, if set, sees the claim of a creation that may replace a tainted resource. Its Has is
	// what that one has and nobody wants. It may change the claim, and warn.
	Succeed func(ctx context.Context, call Call, plan M, claim *cloud.Claim)
}

// refreshed enters a refreshed resource in the ledger.
func (o *Owner[M]) refreshed(ctx context.Context, call Call, state M) cloud.Overlap {
	overlap := call.Cloud.Ledger.Refreshed(ctx, o.Of(state), o.Has(state))
	if len(overlap.Coming) == 0 {
		return overlap
	}
	// Only an update clears the note from the state, so it keeps just the projects that call for one.
	unchanged, _ := o.Claim(ctx, call, &state, state) // The plan reports a failure.
	maps.DeleteFunc(overlap.Coming, func(projectID string, _ []cloud.Link) bool {
		return len(unchanged.Wants[projectID]) <= len(unchanged.Has[projectID])
	})
	return overlap
}

// declare enters a planned resource in the ledger. One that is unchanged takes
// part in the apply all the same if another gives up what it wants, to put that back.
func (o *Owner[M]) declare(ctx context.Context, call Call, state, plan *M, unchanged bool) (claim cloud.Claim, err error) {
	if state != nil {
		defer call.Cloud.Ledger.Planned(o.Of(*state))
	}
	if plan == nil {
		claim = cloud.Claim{Action: cloud.Delete, Has: o.Has(*state)}
	} else if claim, err = o.Claim(ctx, call, state, *plan); err != nil {
		return claim, err
	}
	// A deletion that is planned before its refresh has the note of an earlier run.
	if plan != nil || call.Cloud.Ledger.AwaitsPlan(o.Of(*state)) {
		claim.Shared = call.Shared
	}
	switch {
	case unchanged:
		claim.Action = cloud.Keep
	case state == nil:
		claim.Action = cloud.Create
	}
	claim, contested := call.Cloud.Ledger.Declare(claim)
	// A refresh finds these shared. A deletion can also carry them in its plan, unless
	// its object is deposed, which does not show; but that is refreshed before it is planned.
	if len(contested) > 0 && (plan != nil || !call.Refreshing()) {
		return claim, fmt.Errorf("another resource, which does not change, wants associations that this one gives up, on %s. "+
			"Only a plan with a refresh can leave them in place, so plan without -refresh=false", words.Count(len(contested), "project"))
	}
	return claim, nil
}

// succeed adds to the claim of a creation what it takes away if it replaces a tainted resource.
func (o *Owner[M]) succeed(ctx context.Context, call Call, plan M, claim cloud.Claim) cloud.Claim {
	givenUp, shared := call.Cloud.Ledger.Tainted(ctx, claim.Owner)
	if claim.Shared = claim.Shared.With(shared); len(givenUp) == 0 {
		return claim
	}
	if claim.Has = givenUp; o.Succeed != nil {
		o.Succeed(ctx, call, plan, &claim)
	}
	claim, _ = call.Cloud.Ledger.Declare(claim) // Nobody wants what it gives up.
	return claim
}
