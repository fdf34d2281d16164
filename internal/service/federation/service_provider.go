package federation

import (
	"context"
	"regexp"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

type serviceProvider struct{ model.ServiceProvider }

func (m *serviceProvider) take(p *keystone.ServiceProvider, err error) error {
	if err == nil {
		m.ServiceProvider = model.NewServiceProvider(*p)
	}
	return err
}

func readServiceProvider(ctx context.Context, call lifecycle.Call, m *serviceProvider) error {
	return m.take(call.Cloud.Client.ServiceProviders.Get(ctx, m.Name.ValueString()))
}

// hasScheme is Keystone's own test of a URL.
var hasScheme = regexp.MustCompile(`^[a-zA-Z0-9+.-]+:.+`)

func serviceProviderResource() lifecycle.Resource[serviceProvider] {
	isURL := []validator.String{stringvalidator.RegexMatches(hasScheme, "must be a URL"), stringvalidator.UTF8LengthAtMost(225)}
	return lifecycle.Resource[serviceProvider]{
		Name:        "service_provider",
		Description: "Another cloud that accepts this one's users, by Keystone-to-Keystone federation.",
		Extension:   keystone.ExtensionFederation,
		Key:         []string{"name"},
		List:        listServiceProviders,
		Attributes: map[string]schema.Attribute{
			"id":          idAttribute(),
			"name":        field.Key("The service provider's ID in Keystone.", isName...),
			"auth_url":    schema.StringAttribute{MarkdownDescription: model.AuthURLDescription, Required: true, Validators: isURL},
			"sp_url":      schema.StringAttribute{MarkdownDescription: model.SPURLDescription, Required: true, Validators: isURL},
			"description": field.Description(),
			"enabled":     field.Enabled("Whether tokens list it."),
			"relay_state_prefix": schema.StringAttribute{
				MarkdownDescription: model.PrefixDescription + " Defaults to `ss:mem:`.",
				Optional:            true,
				Computed:            true,
				Default:             stringdefault.StaticString("ss:mem:"),
				Validators:          []validator.String{stringvalidator.UTF8LengthAtMost(256)},
			},
		},
		Create: func(ctx context.Context, call lifecycle.Call, plan *serviceProvider) error {
			return plan.take(call.Cloud.Client.ServiceProviders.Create(ctx, plan.Name.ValueString(), keystone.ServiceProviderCreateOpts{
				AuthURL:          plan.AuthURL.ValueString(),
				SPURL:            plan.SPURL.ValueString(),
				Description:      plan.Description.ValueStringPointer(),
				Enabled:          plan.Enabled.ValueBool(),
				RelayStatePrefix: plan.RelayStatePrefix.ValueStringPointer(),
			}))
		},
		Read: readServiceProvider,
		Update: func(ctx context.Context, call lifecycle.Call, state serviceProvider, plan *serviceProvider) error {
			_, err := call.Cloud.Client.ServiceProviders.Update(ctx, plan.Name.ValueString(), keystone.ServiceProviderUpdateOpts{
				AuthURL:          field.Changed(state.AuthURL, plan.AuthURL, plan.AuthURL.ValueString()),
				SPURL:            field.Changed(state.SPURL, plan.SPURL, plan.SPURL.ValueString()),
				Description:      field.Changed(state.Description, plan.Description, keystone.SetOrClear(plan.Description.ValueStringPointer())),
				Enabled:          field.Changed(state.Enabled, plan.Enabled, plan.Enabled.ValueBoolPointer()),
				RelayStatePrefix: field.Changed(state.RelayStatePrefix, plan.RelayStatePrefix, plan.RelayStatePrefix.ValueStringPointer()),
			})
			return err
		},
		Delete: func(ctx context.Context, call lifecycle.Call, state serviceProvider) error {
			defer call.Cloud.Memberships.ServiceProviders.Forget(state.Name.ValueString())
			return call.Cloud.Client.ServiceProviders.Delete(ctx, state.Name.ValueString())
		},
	}
}

func serviceProviderSource() lifecycle.DataSource[serviceProvider] {
	attributes := model.ServiceProviderAttributes()
	attributes["name"] = field.Lookup("The service provider's ID in Keystone.")
	return lifecycle.DataSource[serviceProvider]{
		Name:        "service_provider",
		Description: "One service provider.",
		Extension:   keystone.ExtensionFederation,
		Attributes:  attributes,
		Read:        readServiceProvider,
	}
}
