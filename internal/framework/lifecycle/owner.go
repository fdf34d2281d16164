package lifecycle

import (
	"context"
	"fmt"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Owner describes a resource that owns associations, for the [ledger.Ledger].
// But for HasNow, its functions make no request, and their call may lack a Provider.
type Owner[M any] struct {
	// Has returns the associations of a state.
	Has func(state M) assoc.Associations
	// HasNow, if set, reads what a deletion will take away, for a resource that may have more than its state shows.
	HasNow func(ctx context.Context, call Call, state M) (assoc.Associations, error)
	// Claim says what a plan has and wants. state is nil for a creation.
	Claim func(call Call, state *M, plan M) ledger.Claim
	// ForceUpdate makes an update of an unchanged plan, by making a computed value unknown.
	ForceUpdate func(plan *M)
}

// refreshed records a state's associations in the ledger. The note that it returns tells the
// resource's plan and apply what it shares with the resources that were refreshed before it.
func (o *Owner[M]) refreshed(call Call, state M) note {
	claim := o.Claim(call, &state, state)
	if call.onlyNewProjects() { // Nothing is removed. The note lacks the run's ID, which would change the state in every run.
		return note{AddedByEarlierResources: call.Ledger.EarlierAdditions(claim)}
	}
	has := o.Has(state)
	n := note{RefreshedIn: call.id, Unread: call.Provider == nil, Shared: call.Ledger.Enter(has), AddedByEarlierResources: call.Ledger.EarlierAdditions(claim)}
	if claim.Exclusive {
		n.Shared = n.Shared.With(call.Ledger.EnterUnwanted(claim, has))
	}
	n.Unwanted = call.Ledger.AnyUnwanted(has)
	return n
}

// deletion returns the claim of one. Terraform may plan it before its refresh, or with
// none. Then the note is from an earlier run, and the state may be out of date.
func (o *Owner[M]) deletion(ctx context.Context, call Call, state M, earlier note) (claim ledger.Claim, err error) {
	claim = ledger.Claim{Action: ledger.Delete, Has: o.Has(state), Shared: earlier.Shared}
	if call.Refreshed || call.Deposed {
		return claim, nil
	}
	if o.HasNow != nil && call.Provider != nil {
		claim.Has, err = o.HasNow(ctx, call, state)
	}
	claim.Shared = call.Ledger.Enter(claim.Has)
	return claim, err
}

// declare enters a planned resource in the ledger. plan is nil for a deletion.
func (o *Owner[M]) declare(ctx context.Context, call Call, state, plan *M, earlier note, unchanged bool) (claim ledger.Claim, err error) {
	if plan != nil {
		claim = o.Claim(call, state, *plan)
		claim.Shared, claim.Unrefreshed = earlier.Shared, state != nil && !call.Refreshed
	} else if claim, err = o.deletion(ctx, call, *state, earlier); err != nil {
		return claim, err
	}
	switch {
	case unchanged && len(claim.Shared) == 0 && !earlier.Unwanted:
		claim.Action, claim.SkippedByApply = ledger.Keep, call.Refreshed
	case state == nil:
		claim.Action = ledger.Create
	}
	if conflicts := call.Ledger.Declare(claim); conflicts > 0 && !call.Ledger.Applying() {
		return claim, fmt.Errorf("one resource would take associations from %s, though another resource still gives them. "+
			"Plan without -refresh=false, and they stay", words.Count(conflicts, "project"))
	}
	return claim, nil
}
