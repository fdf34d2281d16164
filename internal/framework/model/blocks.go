package model

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/pattern"
)

// Rules and expectations are made of blocks, in which Terraform refuses a misspelt key. In an
// attribute it would drop it, and a rule would select every project, or a filter every endpoint.

// Block converts a block that is not itself unknown.
func Block[T any](value attr.Value) (converted T) {
	// This fails if the schema has a selector that the struct lacks, which would else select everything.
	if diags := value.(types.Object).As(context.Background(), &converted, basetypes.ObjectAsOptions{}); diags.HasError() {
		panic(fmt.Sprintf("the type %T does not fit its schema: %v", converted, diags))
	}
	return converted
}

// Selectors are those that a rule and an expectation both have.
type Selectors struct {
	Tags              types.Set    `tfsdk:"tags"`
	WithoutTags       types.Set    `tfsdk:"without_tags"`
	NamePattern       types.String `tfsdk:"name_pattern"`
	ProjectIDs        types.List   `tfsdk:"project_ids"`
	WithoutProjectIDs types.List   `tfsdk:"without_project_ids"`
}

// SelectorAttributes describes [Selectors].
func SelectorAttributes() map[string]schema.Attribute {
	return map[string]schema.Attribute{
		"tags":         field.Names("Selects the projects that have all these tags. It must not be empty.", setvalidator.SizeAtLeast(1)),
		"without_tags": field.Names("Selects the projects that have none of these tags. It must not be empty.", setvalidator.SizeAtLeast(1)),
		"name_pattern": schema.StringAttribute{
			MarkdownDescription: "Selects the projects whose whole name matches: `*` stands for any text, and `?` for one character.",
			Optional:            true,
			Validators:          []validator.String{field.NotBlank, isPattern},
		},
		"project_ids":         field.ProjectIDs("Selects these projects. An empty list selects nobody."),
		"without_project_ids": field.ProjectIDs("Selects the projects that are not among these."),
	}
}

var isPattern = field.Check("must be a pattern", func(text string) error {
	_, err := pattern.Compile(text)
	return err
})

// SDK gives nil for a list that is not set.
func (s Selectors) SDK() catalog.PolicyRule {
	return catalog.PolicyRule{
		Tags: field.StringsOrNil(s.Tags), WithoutTags: field.StringsOrNil(s.WithoutTags), NamePattern: s.NamePattern.ValueString(),
		ProjectIDs: field.StringsOrNil(s.ProjectIDs), WithoutProjectIDs: field.Strings(s.WithoutProjectIDs),
	}
}

// Known reports whether all their values are.
func (s Selectors) Known() bool {
	return field.Known(s.Tags) && field.Known(s.WithoutTags) && !s.NamePattern.IsUnknown() && field.Known(s.ProjectIDs) && field.Known(s.WithoutProjectIDs)
}

// filterValues are those of every block that has filters. A sees block has no more.
type filterValues struct {
	ServiceType types.String `tfsdk:"service_type"`
	ServiceID   types.String `tfsdk:"service_id"`
	RegionID    types.String `tfsdk:"region_id"`
	RegionTree  types.String `tfsdk:"region_tree"`
	Interface   types.String `tfsdk:"interface"`
}

type filterBlock struct {
	filterValues
	MayMatchNothing types.Bool `tfsdk:"may_match_nothing"`
}

func newFilterBlock(value attr.Value) filterBlock {
	if value.(types.Object).Attributes()["may_match_nothing"] == nil {
		return filterBlock{filterValues: Block[filterValues](value)}
	}
	return Block[filterBlock](value)
}

// FilterBlock describes a block of a rule or of an expectation.
func FilterBlock(description string) schema.ListNestedBlock {
	attributes := FilterAttributes("It stands for every service of that type.")
	attributes["region_tree"] = schema.StringAttribute{
		MarkdownDescription: "A region's ID, in the place of `region_id`. It matches that region and all below it.",
		Optional:            true,
		Validators:          []validator.String{field.NotBlank, stringvalidator.ConflictsWith(path.MatchRelative().AtParent().AtName("region_id"))},
	}
	attributes["may_match_nothing"] = schema.BoolAttribute{
		MarkdownDescription: "If `true`, it is no finding that this block matches no endpoint, as for a service that is not deployed yet. The other blocks are still checked.",
		Optional:            true,
	}
	return schema.ListNestedBlock{MarkdownDescription: description, NestedObject: schema.NestedBlockObject{Attributes: attributes}}
}

// FiltersOf converts those of a [FilterBlock] that are known.
func FiltersOf(blocks types.List) (filters []catalog.Filter, allKnown bool) {
	for _, element := range blocks.Elements() {
		if field.WhollyKnown(element) {
			b := newFilterBlock(element)
			filters = append(filters, catalog.Filter{
				ServiceType: b.ServiceType.ValueString(), ServiceID: b.ServiceID.ValueString(), Interface: b.Interface.ValueString(),
				RegionID: b.RegionID.ValueString(), RegionTree: b.RegionTree.ValueString(), MayMatchNothing: b.MayMatchNothing.ValueBool(),
			})
		}
	}
	return filters, !blocks.IsUnknown() && len(filters) == len(blocks.Elements())
}

// RefuseEmpty reports each of a [FilterBlock] that has no filter. more ends the message.
func RefuseEmpty(blocks types.List, parent path.Path, name, more string, resp *validator.ListResponse) {
	for i, element := range blocks.Elements() {
		if element.IsUnknown() {
			continue
		}
		b := newFilterBlock(element)
		if !slices.ContainsFunc([]types.String{b.ServiceType, b.ServiceID, b.RegionID, b.RegionTree, b.Interface}, func(value types.String) bool { return !value.IsNull() }) {
			resp.Diagnostics.AddAttributeError(parent.AtName(name).AtListIndex(i), "Empty "+name, "Set at least one of service_type, service_id, region_id, region_tree and interface."+more)
		}
	}
}
