// Package model holds the objects that more than one area gives, in Terraform's types.
package model

import (
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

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
