package lifecycle

import (
	"context"
	"fmt"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
)

// Owner describes a resource that owns associations, for the [cloud.Ledger].
type Owner[M any] struct {
	// Name gives the [cloud.Claim.Owner] of a state or a plan.
	Name func(M) string
	// Has returns the associations of a state.
	Has func(state M) cloud.Associations
	// Claim says what a plan has and wants. state is nil for a creation.
	Claim func(ctx context.Context, call Call, state *M, plan M) (cloud.Claim, error)
	// Touch makes an update of an unchanged plan, by making a computed value unknown.
	Touch func(plan *M)
	// Succeeds, if set, sees the plan of a creation, which Terraform does not tell
	// from the replacement of a tainted resource. It returns what that one shares.
	Succeeds func(ctx context.Context, call Call, claim cloud.Claim) cloud.Associations
}

// declare enters a planned resource in the ledger. One that is unchanged takes
// part in the apply all the same if another gives up what it wants, to put that back.
func (o *Owner[M]) declare(ctx context.Context, call Call, state, plan *M, unchanged bool) (claim cloud.Claim, err error) {
	if state != nil {
		defer call.Ledger.Release(o.Name(*state))
	}
	if plan == nil {
		claim = cloud.Claim{Action: cloud.Delete, Has: o.Has(*state)}
	} else if claim, err = o.Claim(ctx, call, state, *plan); err != nil {
		return claim, err
	}
	if claim.Shared = call.Shared; unchanged {
		claim.Action = cloud.Keep
	}
	claim, contested := call.Ledger.Declare(claim)
	// A refresh finds these shared. A deletion can also carry them in its plan, unless
	// its object is deposed, which does not show; but that is refreshed before it is planned.
	if len(contested) > 0 && (plan != nil || !call.refreshing.Load()) {
		return claim, fmt.Errorf("another resource, which does not change, wants associations that this one gives up, on %s. "+
			"Only a plan with a refresh can leave them in place, so plan without -refresh=false", plancheck.Count(len(contested), "project"))
	}
	return claim, nil
}
