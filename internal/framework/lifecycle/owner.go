package lifecycle

import (
	"context"
	"fmt"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
)

// Owner describes a resource that owns associations, for the [ledger.Ledger].
// But for HasNow, its functions make no request, and their call may lack a Provider.
type Owner[M any] struct {
	// Has returns the associations of a state.
	Has func(state M) ledger.Associations
	// HasNow, if set, reads what a deletion will take away, for a resource that may have more than its state shows.
	HasNow func(ctx context.Context, call Call, state M) (ledger.Associations, error)
	// Claim says what a plan has and wants. state is nil for a creation.
	Claim func(call Call, state *M, plan M) ledger.Claim
	// Touch makes an update of an unchanged plan, by making a computed value unknown.
	Touch func(plan *M)
}

// refreshed enters a state in the ledger, and returns what its plan and its apply must know of the earlier resources.
func (o *Owner[M]) refreshed(call Call, state M) note {
	return note{
		RefreshedIn: call.id,
		Shared:      call.Ledger.Enter(o.Has(state)),
		Expected:    call.Ledger.Additions(o.Claim(call, &state, state)),
	}
}

// sharedByDeletion returns what a deletion is to leave in place. Terraform may plan that before its
// refresh, or with none. Then the note is from an earlier run, and the state may be out of date.
func (o *Owner[M]) sharedByDeletion(ctx context.Context, call Call, state M, earlier note) (ledger.Associations, error) {
	if earlier.RefreshedIn == call.id || call.Deposed {
		return earlier.Shared, nil
	}
	if o.HasNow == nil || call.Provider == nil {
		return call.Ledger.Enter(o.Has(state)), nil
	}
	has, err := o.HasNow(ctx, call, state)
	return call.Ledger.Enter(has), err
}

// declare enters a planned resource in the ledger. plan is nil for a deletion.
func (o *Owner[M]) declare(call Call, state, plan *M, unchanged bool) (ledger.Claim, error) {
	var claim ledger.Claim
	if plan == nil {
		claim = ledger.Claim{Action: ledger.Delete, Has: o.Has(*state)}
	} else {
		claim = o.Claim(call, state, *plan)
	}
	switch claim.Shared = call.Shared; {
	case unchanged && len(claim.Shared) == 0:
		claim.Action = ledger.Keep
	case state == nil:
		claim.Action = ledger.Create
	}
	// After a refresh, only a new or a wider resource has conflicts, which the checks report as contested.
	if conflicts := call.Ledger.Declare(claim); conflicts > 0 && !call.Refreshing() && !call.Ledger.Applying() {
		return claim, fmt.Errorf("one resource gives up associations that another, which does not change, wants, on %s. "+
			"Only a plan with a refresh can leave them in place, so plan without -refresh=false", words.Count(conflicts, "project"))
	}
	return claim, nil
}
