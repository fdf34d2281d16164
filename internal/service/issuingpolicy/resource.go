package issuingpolicy

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Resources are the area's resources.
func Resources() []func() resource.Resource {
	return []func() resource.Resource{lifecycle.Resource[policy]{
		Name:        "issuing_policy",
		Description: "The attributes, and their values, that an identity provider is trusted to assert.",
		Extension:   keystone.ExtensionIssuingPolicy,
		Otherwise:   "On today's Keystone, give the same attributes to the function `provider::keystone::restrict_mapping`, which compiles them into a mapping's rules.",
		Key:         []string{"identity_provider_id"},
		Attributes: map[string]schema.Attribute{
			"id":                   field.ID("The same as `identity_provider_id`."),
			"identity_provider_id": field.Key("The identity provider's ID."),
			"attributes": schema.MapNestedAttribute{
				MarkdownDescription: "The trusted attributes, by name. `{}` trusts every value of one. " +
					"Terraform drops a misspelt `values`, which leaves `{}`, so read the plan.",
				Required:   true,
				Validators: []validator.Map{mapvalidator.NoNullValues(), mapvalidator.KeysAre(field.NotBlank)},
				NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
					"values": schema.SetAttribute{
						MarkdownDescription: "The trusted values. Leave it out to trust all. It must not be empty, since the API takes an empty list for all values too.",
						ElementType:         types.StringType,
						Optional:            true,
						Validators:          []validator.Set{setvalidator.NoNullValues(), someValue{}},
					},
				}},
			},
		},
		Create: func(ctx context.Context, call lifecycle.Call, plan *policy) error {
			return plan.take(call.Cloud.Client.IssuingPolicies.Create(ctx, plan.ProviderID, plan.sdk()))
		},
		Read: read,
		Update: func(ctx context.Context, call lifecycle.Call, _ policy, plan *policy) error {
			return plan.take(call.Cloud.Client.IssuingPolicies.Update(ctx, plan.ProviderID, plan.sdk()))
		},
		Delete: func(ctx context.Context, call lifecycle.Call, state policy) error {
			return call.Cloud.Client.IssuingPolicies.Delete(ctx, state.ProviderID)
		},
	}.New}
}

// someValue keeps a list that happens to compute to nothing from widening trust.
type someValue struct{}

func (someValue) Description(context.Context) string { return "must not be empty" }

func (v someValue) MarkdownDescription(ctx context.Context) string { return v.Description(ctx) }

func (someValue) ValidateSet(_ context.Context, req validator.SetRequest, resp *validator.SetResponse) {
	if values := req.ConfigValue; !values.IsNull() && !values.IsUnknown() && len(values.Elements()) == 0 {
		resp.Diagnostics.AddAttributeError(req.Path, "Empty values",
			req.Path.String()+" is empty, which the server would take to trust every value. To trust none, leave the attribute out; to trust all, leave values out.")
	}
}
