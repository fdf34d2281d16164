package catalogpolicy

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// givesSomething refuses a rule that gives nothing, endpoints without a filter, and endpoints in a policy without a name.
type givesSomething struct{}

func (givesSomething) Description(context.Context) string {
	return "each rule must have endpoints or endpoint_group_ids"
}

func (v givesSomething) MarkdownDescription(ctx context.Context) string { return v.Description(ctx) }

func (givesSomething) ValidateList(ctx context.Context, req validator.ListRequest, resp *validator.ListResponse) {
	hasEndpoints := false
	for i, element := range req.ConfigValue.Elements() {
		if element.IsUnknown() {
			continue
		}
		r, at := block[rule](element), req.Path.AtListIndex(i)
		if !r.Endpoints.IsUnknown() && !r.GroupIDs.IsUnknown() && len(r.Endpoints.Elements())+len(r.GroupIDs.Elements()) == 0 {
			resp.Diagnostics.AddAttributeError(at, "A rule gives nothing", "Give "+at.String()+" an endpoints block, or at least one of endpoint_group_ids.")
		}
		for j, e := range r.Endpoints.Elements() {
			hasEndpoints = true
			if !e.IsUnknown() && !slices.ContainsFunc(block[endpoints](e).values(), func(value types.String) bool { return !value.IsNull() }) {
				resp.Diagnostics.AddAttributeError(at.AtName("endpoints").AtListIndex(j), "Empty endpoints",
					"Set at least one of service_type, service_id, region_id and interface. For the whole catalog, exclude the projects.")
			}
		}
	}
	var name types.String
	if resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("name"), &name)...); hasEndpoints && name.IsNull() {
		resp.Diagnostics.AddAttributeError(path.Root("name"), "A policy with endpoints needs a name",
			"It makes endpoint groups, and finds them again by that name. Choose one that no other policy of the cloud has.")
	}
}
