package federation

import (
	"context"
	"fmt"
	"regexp"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

type protocol struct {
	ID                types.String `tfsdk:"id"`
	ProviderID        types.String `tfsdk:"identity_provider_id"`
	Name              types.String `tfsdk:"name"`
	MappingID         types.String `tfsdk:"mapping_id"`
	RemoteIDAttribute types.String `tfsdk:"remote_id_attribute"`
}

func (m *protocol) take(found *keystone.Protocol, err error) error {
	if err == nil {
		m.ID, m.MappingID = types.StringValue(m.ProviderID.ValueString()+"/"+found.ID), types.StringValue(found.MappingID)
		m.RemoteIDAttribute = field.TextLike(m.RemoteIDAttribute, found.RemoteIDAttribute)
	}
	return err
}

func (m *protocol) login() *plancheck.Login {
	if m == nil || m.ProviderID.IsUnknown() || m.Name.IsUnknown() {
		return nil
	}
	return &plancheck.Login{ProviderID: m.ProviderID.ValueString(), ProtocolID: m.Name.ValueString()}
}

func protocolResource() lifecycle.Resource[protocol] {
	return lifecycle.Resource[protocol]{
		Name:        "federation_protocol",
		Description: "Says which mapping applies when the users of an identity provider sign in by one method.\n\n" + harmsUsers,
		Extension:   keystone.ExtensionFederation,
		Key:         []string{"identity_provider_id", "name"},
		List:        listProtocols,
		Fixed:       []string{"identity_provider_id", "name"},
		// The protocol goes when its identity provider does. Without a provider to tell, it may.
		ReplaceIfUnknown: func(call lifecycle.Call, state protocol) bool {
			return call.Provider == nil || isRemade(call, state.ProviderID)
		},
		Attributes: map[string]schema.Attribute{
			"id":                   field.ID("`identity_provider_id` and `name`, joined by a slash."),
			"identity_provider_id": field.FixedKey("The identity provider's ID."),
			"name":                 field.FixedKey("The method, such as `saml2` or `openid`.", isName...),
			"mapping_id":           schema.StringAttribute{MarkdownDescription: "The mapping's ID. " + plainMappingID, Required: true, Validators: isName},
			"remote_id_attribute": schema.StringAttribute{
				MarkdownDescription: "The attribute of an assertion that holds its issuer's remote ID, in the place of the one in `keystone.conf`. " +
					"Left out, it stays as the server has it; `\"\"` clears it.",
				Optional:      true,
				Computed:      true,
				Validators:    []validator.String{stringvalidator.UTF8LengthAtMost(maxID)},
				PlanModifiers: []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
			},
		},
		Create: createProtocol,
		Read: func(ctx context.Context, call lifecycle.Call, state *protocol) error {
			return state.take(call.Cloud.Client.Protocols.Get(ctx, state.ProviderID.ValueString(), state.Name.ValueString()))
		},
		Update: func(ctx context.Context, call lifecycle.Call, state protocol, plan *protocol) error {
			_, err := call.Cloud.Client.Protocols.Update(ctx, plan.ProviderID.ValueString(), plan.Name.ValueString(), keystone.ProtocolOpts{
				MappingID:         plan.MappingID.ValueString(), // The newest Keystone requires it.
				RemoteIDAttribute: field.Changed(state.RemoteIDAttribute, plan.RemoteIDAttribute, plan.RemoteIDAttribute.ValueStringPointer()),
			})
			return explainMappingID(*plan, err)
		},
		Delete: func(ctx context.Context, call lifecycle.Call, state protocol) error {
			call.Cloud.LoginChanges.DeleteProtocol(state.ProviderID.ValueString(), state.Name.ValueString(), state.RemoteIDAttribute.ValueString())
			return deleteLogin(ctx, call, *state.login(), func() error {
				return call.Cloud.Client.Protocols.Delete(ctx, state.ProviderID.ValueString(), state.Name.ValueString())
			})
		},
		Review: func(ctx context.Context, call lifecycle.Call, state, plan *protocol) {
			reviewLogin(ctx, call, state.login(), plan.login(), plan == nil || (state != nil && isRemade(call, state.ProviderID)))
		},
		// This sees a -replace of the identity provider, whose own warning Terraform drops.
		Inspect: func(ctx context.Context, call lifecycle.Call, state protocol) {
			if isRemade(call, state.ProviderID) {
				call.Checks.EndedLogin(ctx, *state.login(), false)
			}
		},
	}
}

func createProtocol(ctx context.Context, call lifecycle.Call, plan *protocol) error {
	if plan.RemoteIDAttribute.IsUnknown() {
		plan.RemoteIDAttribute = field.Text(call.Cloud.LoginChanges.FormerRemoteIDAttribute(plan.ProviderID.ValueString(), plan.Name.ValueString()))
	}
	opts := keystone.ProtocolOpts{MappingID: plan.MappingID.ValueString()}
	if name := plan.RemoteIDAttribute.ValueString(); name != "" {
		opts.RemoteIDAttribute = &name
	}
	return explainMappingID(*plan, plan.take(call.Cloud.Client.Protocols.Create(ctx, plan.ProviderID.ValueString(), plan.Name.ValueString(), opts)))
}

const plainMappingID = "Before Keystone 29, a protocol can name only a mapping whose ID has just letters, digits, `-` and `_`."

var isPlainID = regexp.MustCompile(`^[a-zA-Z0-9_-]+$`).MatchString

func explainMappingID(m protocol, err error) error {
	if lifecycle.IsRefusal(err) && !isPlainID(m.MappingID.ValueString()) {
		return fmt.Errorf("%w\n\n%s Give the mapping such a name", err, plainMappingID)
	}
	return err
}
