package model

import (
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Group is an endpoint group, for the resource and the data sources alike.
type Group struct {
	ID          types.String `tfsdk:"id"`
	Name        types.String `tfsdk:"name"`
	Description types.String `tfsdk:"description"`
	Filters     types.Object `tfsdk:"filters"`
}

// NewGroup converts a group from the SDK.
func NewGroup(g keystone.EndpointGroup) Group {
	return Group{
		ID:          types.StringValue(g.ID),
		Name:        types.StringValue(g.Name),
		Description: types.StringPointerValue(g.Description),
		Filters:     filtersValue(g.Filters),
	}
}

// GroupAttributes are those of a [Group] in a data source.
func GroupAttributes() field.Attributes {
	return field.Attributes{
		"id":          field.String("The group's ID."),
		"name":        field.String("The group's name."),
		"description": field.String("Free text."),
		"filters": field.Object("The group's filters. One that is not plain text on the server, such as null or a list, is shown as JSON.", field.Attributes{
			"interface":  field.String("The interface to match."),
			"service_id": field.String("The ID of the service to match."),
			"region_id":  field.String("The ID of the region to match."),
			"enabled":    field.Bool("Whether enabled or disabled endpoints match."),
		}),
	}
}

// SDK converts the group back.
func (m Group) SDK() keystone.EndpointGroup {
	return keystone.EndpointGroup{
		ID:          m.ID.ValueString(),
		Name:        m.Name.ValueString(),
		Description: m.Description.ValueStringPointer(),
		Filters:     sdkFilters(m.Filters),
	}
}
