package model

import (
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// ServiceProvider is a service provider, for the resource and the data sources alike.
type ServiceProvider struct {
	ID               types.String `tfsdk:"id"`
	Name             types.String `tfsdk:"name"`
	AuthURL          types.String `tfsdk:"auth_url"`
	SPURL            types.String `tfsdk:"sp_url"`
	Description      types.String `tfsdk:"description"`
	Enabled          types.Bool   `tfsdk:"enabled"`
	RelayStatePrefix types.String `tfsdk:"relay_state_prefix"`
}

// NewServiceProvider converts a service provider from the SDK.
func NewServiceProvider(p keystone.ServiceProvider) ServiceProvider {
	return ServiceProvider{
		ID:               types.StringValue(p.ID),
		Name:             types.StringValue(p.ID),
		AuthURL:          types.StringValue(p.AuthURL),
		SPURL:            types.StringValue(p.SPURL),
		Description:      types.StringPointerValue(p.Description),
		Enabled:          types.BoolValue(p.Enabled),
		RelayStatePrefix: types.StringValue(p.RelayStatePrefix),
	}
}

// The descriptions that a service provider's resource shares with its data sources.
const (
	AuthURLDescription = "Where users get a token from the other cloud."
	SPURLDescription   = "Where the other cloud takes SAML assertions."
	PrefixDescription  = "The prefix of the SAML RelayState."
)

// ServiceProviderAttributes are those of a [ServiceProvider] in a data source.
func ServiceProviderAttributes() field.Attributes {
	return field.Attributes{
		"id":                 field.String("The service provider's ID."),
		"name":               field.String("The same as `id`."),
		"auth_url":           field.String(AuthURLDescription),
		"sp_url":             field.String(SPURLDescription),
		"description":        field.String("Free text."),
		"enabled":            field.Bool("Whether tokens list it."),
		"relay_state_prefix": field.String(PrefixDescription),
	}
}
