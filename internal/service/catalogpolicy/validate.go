package catalogpolicy

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	sharedmodel "github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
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
		r, at := sharedmodel.Block[rule](element), req.Path.AtListIndex(i)
		needsGroups, byID := r.AllEndpoints.ValueBool() || len(r.Endpoints.Elements())+len(r.Hide.Elements()) > 0, len(r.GroupIDs.Elements()) > 0
		if !needsGroups && !byID && !r.AllEndpoints.IsUnknown() && !r.Endpoints.IsUnknown() && !r.Hide.IsUnknown() && !r.GroupIDs.IsUnknown() {
			resp.Diagnostics.AddAttributeError(at, "A rule gives nothing",
				"Give "+at.String()+" an endpoints block, a hide block, all_endpoints = true, or at least one of endpoint_group_ids.")
		}
		sharedmodel.RefuseEmpty(r.Endpoints, at, "endpoints", " For every endpoint, set all_endpoints = true in the rule.", resp)
		sharedmodel.RefuseEmpty(r.Hide, at, "hide", "", resp)
		makesGroups, hides, givesByID = makesGroups || needsGroups, hides || len(r.Hide.Elements()) > 0, givesByID || byID
	}

	var name types.String
	if resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("name"), &name)...); makesGroups && name.IsNull() {
		resp.Diagnostics.AddAttributeError(path.Root("name"), "A policy with endpoints needs a name",
			"It makes endpoint groups, and finds them again by that name. Choose one that no other policy of the cloud has.")
	}
	if hides && isNotExclusive(ctx, req, resp) {
		resp.Diagnostics.AddAttributeError(path.Root("exclusive"), "hide needs exclusive = true",
			"Keystone adds up a project's associations, so any other could show what is hidden. With exclusive = true the policy removes those, and the plan names them.")
	}
	if hides && givesByID {
		resp.Diagnostics.AddAttributeError(req.Path, "A policy cannot have both hide and endpoint_group_ids",
			"The policy cannot take endpoints out of a group that it does not own. Put endpoints blocks in the place of endpoint_group_ids, in every rule.")
	}
}

// needsExclusive refuses expectations in a policy that cannot know what its projects see.
type needsExclusive struct{}

func (needsExclusive) Description(context.Context) string { return "it needs exclusive = true" }

func (v needsExclusive) MarkdownDescription(ctx context.Context) string { return v.Description(ctx) }

func (needsExclusive) ValidateList(ctx context.Context, req validator.ListRequest, resp *validator.ListResponse) {
	if len(req.ConfigValue.Elements()) > 0 && isNotExclusive(ctx, req, resp) {
		resp.Diagnostics.AddAttributeError(path.Root("exclusive"), "expect needs exclusive = true",
			"Without it, other associations also decide what a project sees. To judge the cloud as it is, put the expect blocks in a keystone_catalog_audit data source.")
	}
}

// isNotExclusive is false while that is not known.
func isNotExclusive(ctx context.Context, req validator.ListRequest, resp *validator.ListResponse) bool {
	var exclusive types.Bool
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("exclusive"), &exclusive)...)
	return !exclusive.IsUnknown() && !exclusive.ValueBool()
}
