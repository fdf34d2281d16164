package field

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// LargeIDSet is a required set of IDs, which Terraform knows as a set and the framework as a list.
//
// The framework compares each pair of a set's elements several times in every
// call, also where a custom type has no say. On the wire a set and a list are
// the same, so only the schema that Terraform gets has to differ: see [AsSet].
func LargeIDSet(description string) schema.ListAttribute {
	return schema.ListAttribute{MarkdownDescription: description, ElementType: types.StringType, Required: true, Validators: AreListedIDs()}
}

// LargeSet returns the value of such an attribute, in Terraform's order.
func LargeSet(values []string) types.List {
	return types.ListValueMust(types.StringType, Set(values).Elements())
}

// AsSet turns the list of strings at a path into a set.
func AsSet(attributes []*tfprotov6.SchemaAttribute, path []string) error {
	i := slices.IndexFunc(attributes, func(a *tfprotov6.SchemaAttribute) bool { return a.Name == path[0] })
	switch {
	case i >= 0 && len(path) == 1:
		attributes[i].Type = tftypes.Set{ElementType: tftypes.String}
		return nil
	case i >= 0 && attributes[i].NestedType != nil:
		return AsSet(attributes[i].NestedType.Attributes, path[1:])
	}
	return fmt.Errorf("there is no attribute %q", path)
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
