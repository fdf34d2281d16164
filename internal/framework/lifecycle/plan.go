package lifecycle

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

func (r *managed[M]) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	earlier, isCreation := readNote(ctx, req.Private, &resp.Diagnostics), req.State.Raw.IsNull()
	call := Call{
		Data: r.provider, Diagnostics: &resp.Diagnostics, Imported: Imported(ctx, req.Private), Shared: earlier.Shared, Unread: earlier.Unread,
		Refreshed: earlier.RefreshedIn == r.provider.id, SecondPlan: isCreation && earlier.HasState, Deposed: req.Plan.Raw.IsNull() && r.provider.Ledger.Applying(),
	}
	defer call.tellOfFallback()
	resp.RequiresReplace = r.replacement(ctx, call, req)
	call.Replacing = resp.RequiresReplace != nil
	if !isCreation { // The apply has no note for a creation.
		call.AddedByEarlierResources = earlier.AddedByEarlierResources
	}

	if call.onlyNewProjects() {
		r.planOnlyNew(ctx, call, req, resp)
		return
	}

	kept, err := r.plan(ctx, call, req, resp, earlier)
	next := note{Shared: earlier.Shared, AddedByEarlierResources: earlier.AddedByEarlierResources, Kept: kept, HasState: !isCreation}
	if req.Plan.Raw.IsNull() {
		next.PlannedIn, next.Unread = call.id, call.Provider == nil
	}
	if err == nil && isCreation && r.HandOver != nil {
		next.Successor, err = encodePlan(resp.Plan)
	}
	if err != nil {
		r.fail(ctx, &resp.Diagnostics, "plan", req.Plan, err)
	}
	next.write(ctx, resp.Private, &resp.Diagnostics)
}

// plan adjusts and checks a change. It returns what the resource's deletion, if there is one, must leave in place.
func (r *managed[M]) plan(ctx context.Context, call Call, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse, earlier note) (kept assoc.Associations, err error) {
	unchanged, signedIn := req.State.Raw.Equal(req.Plan.Raw), call.Provider != nil
	if signedIn && !unchanged {
		if err := call.Cloud.Require(ctx, r.Extension); err != nil {
			return nil, err
		}
	}
	if r.Owner == nil && (!signedIn || (r.Adjust == nil && r.Review == nil && r.Inspect == nil)) {
		return nil, nil // Such a model need not be able to hold unknown values.
	}
	state, plan := optional[M](ctx, req.State, call), optional[M](ctx, tfsdk.State(req.Plan), call)
	if resp.Diagnostics.HasError() {
		return nil, nil
	}
	loadFacts(ctx, req.Private, state)
	if signedIn {
		call.Checks = r.checks(call, cmp.Or(plan, state))
	}
	if signedIn && r.Adjust != nil && plan != nil {
		if err := r.Adjust(ctx, call, state, plan); err != nil {
			return nil, err
		}
		resp.Diagnostics.Append(resp.Plan.Set(ctx, plan)...)
		unchanged = req.State.Raw.Equal(resp.Plan.Raw)
	}
	if r.Owner == nil {
		r.check(ctx, call, state, plan, unchanged)
		return nil, nil
	}

	claim, err := r.Owner.declare(ctx, call, state, plan, earlier, unchanged)
	if err != nil {
		return nil, err
	}
	call.Shared = claim.Shared
	if unchanged && claim.Action != ledger.Keep {
		r.Owner.ForceUpdate(plan)
		resp.Diagnostics.Append(resp.Plan.Set(ctx, plan)...)
	}
	if signedIn {
		r.checkClaim(ctx, call, claim, state, plan, unchanged)
	}
	return call.Shared, nil
}

// checkClaim is [managed.check] for a resource that owns associations.
func (r *managed[M]) checkClaim(ctx context.Context, call Call, claim ledger.Claim, state, plan *M, unchanged bool) {
	call.Ledger.Judge(claim, func() bool {
		if plan != nil && !call.SecondPlan {
			call.Checks.Ownership(ctx, claim, !unchanged)
		}
		r.check(ctx, call, state, plan, unchanged)
		return !call.Diagnostics.HasError()
	})
	// Terraform drops the warnings of a second plan, and this one comes only once.
	if claim.Action != ledger.Keep && !call.SecondPlan && !call.Diagnostics.HasError() {
		call.Checks.OrderOf(ctx, claim)
	}
}

// checks returns those of a model, which may accept some findings.
func (r *managed[M]) checks(call Call, m *M) plancheck.Checks {
	if r.Accepted == nil || m == nil {
		return call.Checker.For(call.Diagnostics, nil)
	}
	accepted := r.Accepted(*m)
	checks := call.Checker.For(call.Diagnostics, field.Strings(accepted))
	if !field.Known(accepted) { // The apply checks again, and knows them.
		return checks.OnlyWarning()
	}
	return checks
}

func (r *managed[M]) check(ctx context.Context, call Call, state, plan *M, unchanged bool) {
	switch {
	case unchanged && r.Inspect != nil && (call.Refreshed || (r.Owner == nil && call.IsPlan())):
		r.Inspect(ctx, call, *plan)
	case !unchanged && r.Review != nil:
		r.Review(ctx, call, state, plan)
	}
}

// optional reads a model, or gives nil if there is none.
func optional[M any](ctx context.Context, from tfsdk.State, call Call) *M {
	if from.Raw.IsNull() {
		return nil
	}
	var model M
	call.Diagnostics.Append(from.Get(ctx, &model)...)
	return &model
}

// replacement returns the Fixed attributes for which the object is to be replaced.
func (r *managed[M]) replacement(ctx context.Context, call Call, req resource.ModifyPlanRequest) path.Paths {
	if req.State.Raw.IsNull() || req.Plan.Raw.IsNull() {
		return nil
	}
	var changed, unknown path.Paths
	for _, name := range r.Fixed {
		switch planned := text(ctx, req.Plan, name); {
		case planned.IsUnknown():
			unknown = append(unknown, path.Root(name))
		case !planned.Equal(text(ctx, req.State, name)):
			changed = append(changed, path.Root(name))
		}
	}
	if changed != nil && call.Provider != nil && !call.IsPlan() {
		// An apply and a plan without a refresh ask the same, and Terraform forbids a replacement in the first.
		call.Diagnostics.AddWarning(fmt.Sprintf("A new %s replaces the %s", changed[0], noun(r.Name)),
			"Keystone cannot change it in place. If the value was known only after apply, Terraform now stops "+
				"with \"inconsistent final plan\", before the object is changed. Plan again, and the plan shows the replacement.")
	}
	var state M
	if unknown != nil && r.ReplaceIfUnknown != nil && !req.State.Get(ctx, &state).HasError() && r.ReplaceIfUnknown(call, state) {
		return append(changed, unknown...)
	}
	return changed
}
