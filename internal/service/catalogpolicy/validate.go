package catalogpolicy

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// soundRules refuses a rule that does nothing, a block without a filter, and rules that the rest of the policy does not allow.
type soundRules struct{}

func (soundRules) Description(context.Context) string { return "each rule must give or hide something" }

func (v soundRules) MarkdownDescription(ctx context.Context) string { return v.Description(ctx) }

func (soundRules) ValidateList(ctx context.Context, req validator.ListRequest, resp *validator.ListResponse) {
	var makesGroups, hides, givesByID bool
	for i, element := range req.ConfigValue.Elements() {
		if element.IsUnknown() {
			continue
		}
		r, at := block[rule](element), req.Path.AtListIndex(i)
		needsGroups, byID := r.AllEndpoints.ValueBool() || len(r.Endpoints.Elements())+len(r.Hide.Elements()) > 0, len(r.GroupIDs.Elements()) > 0
		if !needsGroups && !byID && !r.AllEndpoints.IsUnknown() && !r.Endpoints.IsUnknown() && !r.Hide.IsUnknown() && !r.GroupIDs.IsUnknown() {
			resp.Diagnostics.AddAttributeError(at, "A rule gives nothing",
				"Give "+at.String()+" an endpoints block, a hide block, all_endpoints = true, or at least one of endpoint_group_ids.")
		}
		refuseEmpty(r.Endpoints, at.AtName("endpoints"), "Empty endpoints", " For every endpoint, set all_endpoints = true in the rule.", resp)
		refuseEmpty(r.Hide, at.AtName("hide"), "Empty hide", "", resp)
		makesGroups, hides, givesByID = makesGroups || needsGroups, hides || len(r.Hide.Elements()) > 0, givesByID || byID
	}

	var name types.String
	if resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("name"), &name)...); makesGroups && name.IsNull() {
		resp.Diagnostics.AddAttributeError(path.Root("name"), "A policy with endpoints needs a name",
			"It makes endpoint groups, and finds them again by that name. Choose one that no other policy of the cloud has.")
	}
	var exclusive types.Bool
	if resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("exclusive"), &exclusive)...); hides && !exclusive.IsUnknown() && !exclusive.ValueBool() {
		resp.Diagnostics.AddAttributeError(path.Root("exclusive"), "hide needs exclusive = true",
			"Keystone adds up a project's associations, so any other could show what is hidden. With exclusive = true the policy removes those, and the plan names them.")
	}
	if hides && givesByID {
		resp.Diagnostics.AddAttributeError(req.Path, "hide cannot stand beside endpoint_group_ids",
			"The policy cannot take endpoints out of a group that it does not own. Put endpoints blocks in the place of endpoint_group_ids, in every rule.")
	}
}

func refuseEmpty(blocks types.List, at path.Path, summary, more string, resp *validator.ListResponse) {
	for i, e := range blocks.Elements() {
		if !e.IsUnknown() && !slices.ContainsFunc(block[endpoints](e).values(), func(value types.String) bool { return !value.IsNull() }) {
			resp.Diagnostics.AddAttributeError(at.AtListIndex(i), summary, "Set at least one of service_type, service_id, region_id and interface."+more)
		}
	}
}
