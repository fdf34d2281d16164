package federation

import (
	"context"
	"regexp"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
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

func (m *ServiceProvider) take(p *keystone.ServiceProvider, err error) error {
	if err == nil {
		*m = NewServiceProvider(*p)
	}
	return err
}

func readServiceProvider(ctx context.Context, call lifecycle.Call, m *ServiceProvider) error {
	return m.take(call.Client.ServiceProviders.Get(ctx, m.Name.ValueString()))
}

const (
	authURLDescription = "Where users get a token from the other cloud."
	spURLDescription   = "Where the other cloud takes SAML assertions."
	prefixDescription  = "The prefix of the SAML RelayState."
)

// hasScheme is Keystone's own test of a URL.
var hasScheme = regexp.MustCompile(`^[a-zA-Z0-9+.-]+:.+`)

func serviceProviderResource() lifecycle.Resource[ServiceProvider] {
	isURL := []validator.String{stringvalidator.RegexMatches(hasScheme, "must be a URL"), stringvalidator.UTF8LengthAtMost(225)}
	return lifecycle.Resource[ServiceProvider]{
		Name:        "service_provider",
		Description: "Another cloud that accepts this one's users, by Keystone-to-Keystone federation.",
		Extension:   keystone.ExtensionFederation,
		Key:         []string{"name"},
		Attributes: map[string]schema.Attribute{
			"id":          idAttribute(),
			"name":        nameAttribute("The service provider's ID in Keystone."),
			"auth_url":    schema.StringAttribute{MarkdownDescription: authURLDescription, Required: true, Validators: isURL},
			"sp_url":      schema.StringAttribute{MarkdownDescription: spURLDescription, Required: true, Validators: isURL},
			"description": field.Description(),
			"enabled":     field.Enabled("Whether tokens list it."),
			"relay_state_prefix": schema.StringAttribute{
				MarkdownDescription: prefixDescription + " Defaults to `ss:mem:`.",
				Optional:            true,
				Computed:            true,
				Default:             stringdefault.StaticString("ss:mem:"),
				Validators:          []validator.String{stringvalidator.UTF8LengthAtMost(256)},
			},
		},
		Create: func(ctx context.Context, call lifecycle.Call, plan *ServiceProvider) error {
			return plan.take(call.Client.ServiceProviders.Create(ctx, plan.Name.ValueString(), keystone.ServiceProviderCreateOpts{
				AuthURL:          plan.AuthURL.ValueString(),
				SPURL:            plan.SPURL.ValueString(),
				Description:      plan.Description.ValueStringPointer(),
				Enabled:          plan.Enabled.ValueBool(),
				RelayStatePrefix: plan.RelayStatePrefix.ValueStringPointer(),
			}))
		},
		Read: readServiceProvider,
		Update: func(ctx context.Context, call lifecycle.Call, _ ServiceProvider, plan *ServiceProvider) error {
			return plan.take(call.Client.ServiceProviders.Update(ctx, plan.Name.ValueString(), keystone.ServiceProviderUpdateOpts{
				AuthURL:          plan.AuthURL.ValueString(),
				SPURL:            plan.SPURL.ValueString(),
				Description:      keystone.SetOrClear(plan.Description.ValueStringPointer()),
				Enabled:          plan.Enabled.ValueBoolPointer(),
				RelayStatePrefix: plan.RelayStatePrefix.ValueStringPointer(),
			}))
		},
		Delete: func(ctx context.Context, call lifecycle.Call, state ServiceProvider) error {
			defer call.Reads.ServiceProviders.Forget(state.Name.ValueString())
			return call.Client.ServiceProviders.Delete(ctx, state.Name.ValueString())
		},
	}
}

// ServiceProviderAttributes are those of a [ServiceProvider] in a data source.
func ServiceProviderAttributes() field.Attributes {
	return field.Attributes{
		"id":                 field.String("The service provider's ID."),
		"name":               field.String("The same as `id`."),
		"auth_url":           field.String(authURLDescription),
		"sp_url":             field.String(spURLDescription),
		"description":        field.String("Free text."),
		"enabled":            field.Bool("Whether tokens list it."),
		"relay_state_prefix": field.String(prefixDescription),
	}
}

func serviceProviderSource() lifecycle.DataSource[ServiceProvider] {
	attributes := ServiceProviderAttributes()
	attributes["name"] = field.Lookup("The service provider's ID in Keystone.")
	return lifecycle.DataSource[ServiceProvider]{
		Name:        "service_provider",
		Description: "One service provider.",
		Extension:   keystone.ExtensionFederation,
		Attributes:  attributes,
		Read:        readServiceProvider,
	}
}
