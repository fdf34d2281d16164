package epfilter

import (
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

func filtersKnown(value types.Object) bool {
	return !value.IsUnknown() && !slices.ContainsFunc(slices.Collect(maps.Values(value.Attributes())), attr.Value.IsUnknown)
}

// someFilter refuses filters that are all null. Keystone refuses them in a new
// group, but accepts them in an update, and they then match every endpoint.
type someFilter struct{}

func (someFilter) Description(context.Context) string { return "must set at least one filter" }

func (v someFilter) MarkdownDescription(ctx context.Context) string { return v.Description(ctx) }

func (someFilter) ValidateObject(_ context.Context, req validator.ObjectRequest, resp *validator.ObjectResponse) {
	if req.ConfigValue.IsNull() || req.ConfigValue.IsUnknown() {
		return
	}
	for _, value := range req.ConfigValue.Attributes() {
		if !value.IsNull() {
			return
		}
	}
	resp.Diagnostics.AddAttributeError(req.Path, "Empty filters",
		"Set at least one of interface, service_id, region_id and enabled. Terraform drops any other key, so check their spelling.")
}
