// Package epfilter holds endpoint groups and the associations of projects with
// them and with endpoints.
package epfilter

import (
	"iter"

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

func (m Group) sdk() keystone.EndpointGroup {
	return keystone.EndpointGroup{
		ID:          m.ID.ValueString(),
		Name:        m.Name.ValueString(),
		Description: m.Description.ValueStringPointer(),
		Filters:     sdkFilters(m.Filters),
	}
}

// Endpoint is an endpoint in a data source's results.
type Endpoint struct {
	ID        string       `tfsdk:"id"`
	ServiceID string       `tfsdk:"service_id"`
	Interface string       `tfsdk:"interface"`
	RegionID  types.String `tfsdk:"region_id"`
	URL       string       `tfsdk:"url"`
	Enabled   bool         `tfsdk:"enabled"`
}

// NewEndpoint converts an endpoint from the SDK.
func NewEndpoint(e keystone.Endpoint) Endpoint {
	return Endpoint{ID: e.ID, ServiceID: e.ServiceID, Interface: e.Interface, RegionID: field.Text(e.RegionID), URL: e.URL, Enabled: e.Enabled}
}

// EndpointAttributes are those of an [Endpoint].
func EndpointAttributes() field.Attributes {
	return field.Attributes{
		"id":         field.String("The endpoint's ID."),
		"service_id": field.String("The ID of its service."),
		"interface":  field.String("`public`, `internal` or `admin`."),
		"region_id":  field.String("The ID of its region, if it has one."),
		"url":        field.String("Its URL."),
		"enabled":    field.Bool("Whether it is enabled."),
	}
}

func endpoints(list iter.Seq2[keystone.Endpoint, error]) ([]Endpoint, error) {
	return field.Results(list, func(e keystone.Endpoint) string { return e.ID }, NewEndpoint)
}
