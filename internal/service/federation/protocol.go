package federation

import (
	"context"
	"regexp"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

type protocol struct {
	ID         types.String `tfsdk:"id"`
	ProviderID types.String `tfsdk:"identity_provider_id"`
	Name       types.String `tfsdk:"name"`
	MappingID  types.String `tfsdk:"mapping_id"`
}

func (m *protocol) take(found *keystone.Protocol, err error) error {
	if err == nil {
		m.ID, m.MappingID = types.StringValue(m.ProviderID.ValueString()+"/"+found.ID), types.StringValue(found.MappingID)
	}
	return err
}

func (m *protocol) opts() keystone.ProtocolOpts {
	return keystone.ProtocolOpts{MappingID: m.MappingID.ValueString()}
}

var mappingID = regexp.MustCompile(`^[a-zA-Z0-9_-]{1,64}$`)

func protocolResource() lifecycle.Resource[protocol] {
	return lifecycle.Resource[protocol]{
		Name:        "federation_protocol",
		Description: "Says which mapping applies when the users of an identity provider sign in by one method.",
		Extension:   keystone.ExtensionFederation,
		Key:         []string{"identity_provider_id", "name"},
		Attributes: map[string]schema.Attribute{
			"id":                   field.ID("`identity_provider_id` and `name`, joined by a slash."),
			"identity_provider_id": field.Key("The identity provider's ID."),
			"name":                 nameAttribute("The method, such as `saml2` or `openid`."),
			"mapping_id": schema.StringAttribute{
				MarkdownDescription: "The mapping's ID.",
				Required:            true,
				Validators:          []validator.String{stringvalidator.RegexMatches(mappingID, "must be 1 to 64 letters, digits, hyphens and underscores")},
			},
		},
		Create: func(ctx context.Context, call lifecycle.Call, plan *protocol) error {
			return plan.take(call.Client.Protocols.Create(ctx, plan.ProviderID.ValueString(), plan.Name.ValueString(), plan.opts()))
		},
		Read: func(ctx context.Context, call lifecycle.Call, state *protocol) error {
			return state.take(call.Client.Protocols.Get(ctx, state.ProviderID.ValueString(), state.Name.ValueString()))
		},
		Update: func(ctx context.Context, call lifecycle.Call, _ protocol, plan *protocol) error {
			return plan.take(call.Client.Protocols.Update(ctx, plan.ProviderID.ValueString(), plan.Name.ValueString(), plan.opts()))
		},
		Delete: func(ctx context.Context, call lifecycle.Call, state protocol) error {
			return call.Client.Protocols.Delete(ctx, state.ProviderID.ValueString(), state.Name.ValueString())
		},
	}
}
