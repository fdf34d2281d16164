package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// planOnlyNew is the whole plan under only_new_projects. It has no check of what stands, which concerns no new project.
func (r *managed[M]) planOnlyNew(ctx context.Context, call Call, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	var err error
	about := attributeSource(req.Plan)
	switch {
	case req.Plan.Raw.IsNull():
		about, err = req.State, r.refusal("deletion")
	case req.State.Raw.IsNull():
		err = r.refusal("creation or replacement")
	case r.ServesNewProjects:
		err = r.adjustOnlyNew(ctx, call, req, resp)
	case !req.Plan.Raw.Equal(req.State.Raw):
		if err = r.adjustOnlyNew(ctx, call, req, resp); err == nil {
			var writes bool
			if resp.Plan.Raw, writes = withoutWrites(req, resp.Plan); writes {
				err = r.refusal("change")
			}
		}
	}
	if err != nil {
		r.fail(ctx, &resp.Diagnostics, "plan", about, err)
	}
}

func (r *managed[M]) adjustOnlyNew(ctx context.Context, call Call, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) error {
	if r.Adjust == nil {
		return nil
	}
	state, plan := optional[M](ctx, req.State, call), optional[M](ctx, tfsdk.State(req.Plan), call)
	if resp.Diagnostics.HasError() {
		return nil
	}
	loadFacts(ctx, req.Private, state)
	call.Checks = r.checks(call, plan).OnlyWarning()
	err := r.Adjust(ctx, call, state, plan)
	if err == nil {
		resp.Diagnostics.Append(resp.Plan.Set(ctx, plan)...)
	}
	return err
}

func (r *managed[M]) refusal(change string) error {
	text := fmt.Sprintf("only_new_projects allows no %s of this resource. Apply that in a run without only_new_projects.", change)
	if !r.ServesNewProjects {
		text += " To filter new projects meanwhile, name each policy by -target, as in -target=keystone_catalog_policy.customers."
	}
	return errors.New(text)
}

// withoutWrites returns the state with the planned accepted_findings, of which Keystone
// knows nothing. writes is true if the plan differs from the state in anything else.
func withoutWrites(req resource.ModifyPlanRequest, adjusted tfsdk.Plan) (planned tftypes.Value, writes bool) {
	var config, state, plan map[string]tftypes.Value
	_, _, _ = req.Config.Raw.As(&config), req.State.Raw.As(&state), adjusted.Raw.As(&plan) // Each is an object.
	result := maps.Clone(state)
	for name, value := range plan {
		switch isComputed := !value.IsKnown() && config[name].IsNull(); {
		case name == "accepted_findings":
			result[name] = value
		case !isComputed && !value.Equal(state[name]):
			writes = true
		}
	}
	return tftypes.NewValue(req.Plan.Raw.Type(), result), writes
}
