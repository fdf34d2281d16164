package lifecycle

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
)

func (r *managed[M]) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	var successor []byte
	if req.State.Raw.IsNull() {
		successor, _ = json.Marshal(r.key(ctx, req.Plan)) // Text always encodes.
	}
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, successorKey, successor)...)

	call := Call{Provider: r.provider, Diagnostics: &resp.Diagnostics, Imported: Imported(ctx, req.Private)}
	defer call.tellOfFallback()
	resp.RequiresReplace = r.replacement(ctx, call, req)
	if call.Replacing = resp.RequiresReplace != nil; r.provider == nil {
		return
	}
	unchanged := req.State.Raw.Equal(req.Plan.Raw)
	if !unchanged {
		if err := r.provider.Require(ctx, r.Extension); err != nil {
			r.fail(ctx, &resp.Diagnostics, "plan", req.Plan, err)
			return
		}
	}
	inspect := r.Inspect != nil && r.provider.refreshing.Load()
	if r.Adjust == nil && ((unchanged && !inspect) || (!unchanged && r.Review == nil)) {
		return
	}

	state, plan := optional[M](ctx, req.State, call), optional[M](ctx, tfsdk.State(req.Plan), call)
	if resp.Diagnostics.HasError() {
		return
	}
	if r.Adjust != nil && plan != nil {
		if err := r.Adjust(ctx, call, state, plan); err != nil {
			r.fail(ctx, &resp.Diagnostics, "plan", req.Plan, err)
			return
		}
		resp.Diagnostics.Append(resp.Plan.Set(ctx, plan)...)
		unchanged = req.State.Raw.Equal(resp.Plan.Raw)
	}
	switch {
	case unchanged && inspect:
		r.Inspect(ctx, call, *state)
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
	changed, unknown := r.changedFixed(ctx, req.State, req.Plan)
	// A state that another process has refreshed means that this is the apply, where
	// a value has become known. Terraform forbids a replacement now; Update refuses.
	if changed != nil && r.provider != nil && !r.provider.refreshing.Load() && lookUp(ctx, req.Private, refreshedKey) != nil {
		return nil
	}
	var state M
	if unknown != nil && r.Doomed != nil && !req.State.Get(ctx, &state).HasError() && r.Doomed(call, state) {
		return append(changed, unknown...)
	}
	return changed
}

// changedFixed returns the Fixed attributes that get another value, and those that may.
func (r *managed[M]) changedFixed(ctx context.Context, state, plan attributeSource) (changed, unknown path.Paths) {
	for _, name := range r.Fixed {
		switch planned := text(ctx, plan, name); {
		case planned.IsUnknown():
			unknown = append(unknown, path.Root(name))
		case !planned.Equal(text(ctx, state, name)):
			changed = append(changed, path.Root(name))
		}
	}
	return changed, unknown
}
