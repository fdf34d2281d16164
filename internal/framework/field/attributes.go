// Package field holds the attributes, validators and conversions that several
// schemas have in common.
package field

import (
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	dataschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// ID is a resource's own ID.
func ID(description string) schema.StringAttribute {
	return schema.StringAttribute{
		MarkdownDescription: description,
		Computed:            true,
		PlanModifiers:       []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
	}
}

// Key is a required ID that is part of what the resource is.
func Key(description string, more ...validator.String) schema.StringAttribute {
	return schema.StringAttribute{
		MarkdownDescription: description + " Changing it replaces the resource.",
		Required:            true,
		Validators:          append(more, IsID),
		PlanModifiers:       []planmodifier.String{stringplanmodifier.RequiresReplace()},
	}
}

// FixedKey is [Key] for an attribute that lifecycle.Resource.Fixed names.
func FixedKey(description string, more ...validator.String) schema.StringAttribute {
	key := Key(description, more...)
	key.PlanModifiers = nil
	return key
}

// OptionalIDs is a set of other objects' IDs.
func OptionalIDs(description string) schema.SetAttribute {
	return schema.SetAttribute{MarkdownDescription: description, ElementType: types.StringType, Optional: true, Validators: AreIDs()}
}

// Names is an optional set of texts, none of them blank.
func Names(description string, more ...validator.Set) schema.SetAttribute {
	return schema.SetAttribute{
		MarkdownDescription: description, ElementType: types.StringType, Optional: true,
		Validators: append(more, setvalidator.NoNullValues(), setvalidator.ValueStringsAre(NotBlank)),
	}
}

// ProjectIDs is an optional list, since it may grow with the cloud.
func ProjectIDs(description string) schema.ListAttribute {
	return schema.ListAttribute{MarkdownDescription: description, ElementType: types.StringType, Optional: true, Validators: AreListedIDs()}
}

// AreIDs checks each element of a set.
func AreIDs() []validator.Set {
	return []validator.Set{setvalidator.NoNullValues(), setvalidator.ValueStringsAre(IsID)}
}

// GroupName is the name of either kind of group.
func GroupName() schema.StringAttribute {
	return schema.StringAttribute{
		MarkdownDescription: "The group's name, of 1 to 255 characters. Names need not be unique.",
		Required:            true,
		Validators:          []validator.String{NotBlank, stringvalidator.UTF8LengthAtMost(255)},
	}
}

// Description is free text.
func Description() schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: "Free text.", Optional: true}
}

// Enabled is true unless set, whatever the server's own default.
func Enabled(description string) schema.BoolAttribute {
	return schema.BoolAttribute{
		MarkdownDescription: description + " Defaults to `true`.",
		Optional:            true,
		Computed:            true,
		Default:             booldefault.StaticBool(true),
	}
}

// Attributes are those of a data source.
type Attributes = map[string]dataschema.Attribute

// Lookup is the ID by which a data source finds its result.
func Lookup(description string) dataschema.StringAttribute {
	return dataschema.StringAttribute{MarkdownDescription: description, Required: true, Validators: []validator.String{IsID}}
}

// Filter is an argument that narrows a data source's results.
func Filter(description string, check validator.String) dataschema.StringAttribute {
	return dataschema.StringAttribute{MarkdownDescription: description, Optional: true, Validators: []validator.String{check}}
}

// ByIDOrName makes a group's id and name into the arguments that find it.
func ByIDOrName(group Attributes) Attributes {
	id := Filter("The group's ID. Give this or `name`.", IsID)
	name := Filter("The group's name, which exactly one group must have. Give this or `id`.", NotBlank)
	id.Computed, name.Computed = true, true
	id.Validators = append(id.Validators, stringvalidator.ExactlyOneOf(path.MatchRoot("name")))
	group["id"], group["name"] = id, name
	return group
}

// String is a text that a data source gives.
func String(description string) dataschema.StringAttribute {
	return dataschema.StringAttribute{MarkdownDescription: description, Computed: true}
}

// Bool is a truth value that a data source gives.
func Bool(description string) dataschema.BoolAttribute {
	return dataschema.BoolAttribute{MarkdownDescription: description, Computed: true}
}

// StringList is a sorted list of texts that a data source gives.
func StringList(description string) dataschema.ListAttribute {
	return dataschema.ListAttribute{MarkdownDescription: description, ElementType: types.StringType, Computed: true}
}

// List is a list of objects that a data source gives. It is never a set, whose
// cost in the framework is quadratic.
func List(description string, item Attributes) dataschema.ListNestedAttribute {
	return dataschema.ListNestedAttribute{MarkdownDescription: description, Computed: true, NestedObject: dataschema.NestedAttributeObject{Attributes: item}}
}

// Object is an object that a data source gives.
func Object(description string, attributes Attributes) dataschema.SingleNestedAttribute {
	return dataschema.SingleNestedAttribute{MarkdownDescription: description, Computed: true, Attributes: attributes}
}

// StringSet is a data source's copy of a resource's set of texts.
func StringSet(description string) dataschema.SetAttribute {
	return dataschema.SetAttribute{MarkdownDescription: description, ElementType: types.StringType, Computed: true}
}

// Guides begins a link from a schema to a guide. No relative link into another folder works on both registries and on GitHub.
const Guides = "https://github.com/terraformproviderkeystone/terraform-provider-keystone/blob/main/docs/guides/"

// AcceptedFindings is the argument by which a resource accepts some codes.
func AcceptedFindings(guide string, codes []string) schema.SetAttribute {
	return schema.SetAttribute{
		MarkdownDescription: "[Findings](" + Guides + guide + ") that are meant, so that this resource neither reports them nor stops for them: any of `" + strings.Join(codes, "`, `") + "`.",
		ElementType:         types.StringType,
		Optional:            true,
		Validators:          []validator.Set{setvalidator.NoNullValues(), setvalidator.ValueStringsAre(stringvalidator.OneOf(codes...))},
	}
}
