package field

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// LargeSetName names the attributes that Terraform knows as sets, and the framework as lists.
//
// The framework compares each pair of a set's elements several times in every
// call, also where a custom type has no say. On the wire a set and a list are
// the same, so only the schema that Terraform gets has to differ: see [AsSets].
const LargeSetName = "service_provider_ids"

// LargeIDSet is a required set of IDs, for an attribute named [LargeSetName].
func LargeIDSet(description string) schema.ListAttribute {
	return schema.ListAttribute{MarkdownDescription: description, ElementType: types.StringType, Required: true, Validators: AreListedIDs()}
}

// LargeSet returns the value of such an attribute, in Terraform's order.
func LargeSet(values []string) types.List {
	return types.ListValueMust(types.StringType, Set(values).Elements())
}

// AsSets turns the large sets among a schema's attributes into sets.
func AsSets(attributes []*tfprotov6.SchemaAttribute) {
	for _, attribute := range attributes {
		if attribute.NestedType != nil {
			AsSets(attribute.NestedType.Attributes)
		} else if attribute.Name == LargeSetName {
			attribute.Type = tftypes.Set{ElementType: tftypes.String}
		}
	}
}

// eachID reports at the attribute, since to Terraform its elements have no index.
type eachID struct{}

func (eachID) Description(context.Context) string { return "must hold IDs" }

func (v eachID) MarkdownDescription(ctx context.Context) string { return v.Description(ctx) }

func (eachID) ValidateList(ctx context.Context, req validator.ListRequest, resp *validator.ListResponse) {
	for _, element := range req.ConfigValue.Elements() {
		if element.IsNull() {
			resp.Diagnostics.AddAttributeError(req.Path, "Invalid value", req.Path.String()+" must not hold a null.")
		}
		var one validator.StringResponse
		IsID.ValidateString(ctx, validator.StringRequest{Path: req.Path, ConfigValue: element.(types.String)}, &one)
		if resp.Diagnostics.Append(one.Diagnostics...); resp.Diagnostics.HasError() {
			return
		}
	}
}

// AreListedIDs checks each element of a list.
func AreListedIDs() []validator.List { return []validator.List{eachID{}} }
