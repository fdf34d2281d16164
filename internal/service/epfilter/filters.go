package epfilter

import (
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
)

func filtersAttribute() schema.Attribute {
	attributes := model.FilterAttributes("Exactly one service must have it.")
	attributes["enabled"] = schema.BoolAttribute{
		MarkdownDescription: "Match only enabled, or only disabled, endpoints. The API document has this filter, but today's Keystone refuses it.",
		Optional:            true,
	}
	// Terraform would drop these two slips without a word, and so widen the group.
	for slip, right := range map[string]string{"region": "`region_id`", "service": "`service_id` or `service_type`"} {
		attributes[slip] = schema.StringAttribute{MarkdownDescription: "Not a filter: it is refused in the place of " + right + ".", Optional: true}
	}
	return schema.SingleNestedAttribute{
		MarkdownDescription: "An endpoint matches when it has all the values that are set here. Set at least one.",
		Required:            true,
		Validators:          []validator.Object{someFilter{}},
		Attributes:          attributes,
	}
}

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
	values := req.ConfigValue.Attributes()
	given := func(names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return !values[name].IsNull() })
	}
	// Beside the right key a slip widens nothing, as when the filters are taken from an endpoint.
	switch {
	case given("region") && !given("region_id"):
		resp.Diagnostics.AddAttributeError(req.Path, "No such filter", "There is no filter region. Write region_id.")
	case given("service") && !given("service_id", "service_type"):
		resp.Diagnostics.AddAttributeError(req.Path, "No such filter", "There is no filter service. Write service_id, or service_type for a type such as \"compute\".")
	case !given("interface", "service_id", "service_type", "region_id", "enabled"):
		resp.Diagnostics.AddAttributeError(req.Path, "Empty filters",
			"Set at least one of interface, service_id, service_type, region_id and enabled. Terraform drops any other key, so check their spelling.")
	}
}
