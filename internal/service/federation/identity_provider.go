package federation

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	dataschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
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

type identityProvider struct {
	ID               types.String `tfsdk:"id"`
	Name             types.String `tfsdk:"name"`
	Description      types.String `tfsdk:"description"`
	Enabled          types.Bool   `tfsdk:"enabled"`
	DomainID         types.String `tfsdk:"domain_id"`
	RemoteIDs        types.Set    `tfsdk:"remote_ids"`
	AuthorizationTTL types.Int64  `tfsdk:"authorization_ttl"`
}

func (m *identityProvider) take(p *keystone.IdentityProvider, err error) error {
	if err != nil {
		return err
	}
	*m = identityProvider{
		ID:               types.StringValue(p.ID),
		Name:             types.StringValue(p.ID),
		Description:      types.StringPointerValue(p.Description),
		Enabled:          types.BoolValue(p.Enabled),
		DomainID:         field.Text(p.DomainID),
		RemoteIDs:        field.SetLike(m.RemoteIDs, p.RemoteIDs),
		AuthorizationTTL: types.Int64PointerValue(p.AuthorizationTTL),
	}
	return nil
}

func readIdentityProvider(ctx context.Context, call lifecycle.Call, m *identityProvider) error {
	return m.take(call.Cloud.Client.IdentityProviders.Get(ctx, m.Name.ValueString()))
}

func (m *identityProvider) login() *plancheck.Login {
	if m == nil || m.Name.IsUnknown() {
		return nil
	}
	return &plancheck.Login{ProviderID: m.Name.ValueString()}
}

func reviewIdentityProvider(ctx context.Context, call lifecycle.Call, state, plan *identityProvider) {
	if state == nil || call.Replacing {
		call.Cloud.LoginChanges.NewProvider(cmp.Or(state, plan).Name.ValueString())
	}
	reviewLogin(ctx, call, state.login(), plan.login(), plan == nil)
}

// updateIdentityProvider sends only what changed: Keystone 29 refuses a long remote ID that it has stored itself.
func updateIdentityProvider(ctx context.Context, call lifecycle.Call, state identityProvider, plan *identityProvider) error {
	opts := keystone.IdentityProviderUpdateOpts{
		Description:      field.Changed(state.Description, plan.Description, keystone.SetOrClear(plan.Description.ValueStringPointer())),
		Enabled:          field.Changed(state.Enabled, plan.Enabled, plan.Enabled.ValueBoolPointer()),
		RemoteIDs:        field.Changed(state.RemoteIDs, plan.RemoteIDs, field.Strings(plan.RemoteIDs)),
		AuthorizationTTL: field.Changed(state.AuthorizationTTL, plan.AuthorizationTTL, keystone.SetOrClear(plan.AuthorizationTTL.ValueInt64Pointer())),
	}
	_, err := call.Cloud.Client.IdentityProviders.Update(ctx, plan.Name.ValueString(), opts)
	return err
}

const ttlDescription = "For how many minutes the group memberships that a mapping gives last."

func identityProviderResource() lifecycle.Resource[identityProvider] {
	return lifecycle.Resource[identityProvider]{
		Name:        "identity_provider",
		Description: "An outside source of users. Deleting it also deletes its protocols and its issuing policy.\n\n" + harmsUsers,
		Extension:   keystone.ExtensionFederation,
		Key:         []string{"name"},
		List:        listIdentityProviders,
		Fixed:       []string{"name", "domain_id"},
		Attributes: map[string]schema.Attribute{
			"id":          idAttribute(),
			"name":        field.FixedKey("The identity provider's ID in Keystone.", isName...),
			"description": field.Description(),
			"enabled":     field.Enabled("Whether its users can sign in."),
			"domain_id": schema.StringAttribute{
				MarkdownDescription: "The domain of its users. Without one Keystone makes a domain, which outlives the identity provider. " +
					"Changing it replaces the resource; removing it keeps the domain.",
				Optional:      true,
				Computed:      true,
				Validators:    []validator.String{field.IsID},
				PlanModifiers: []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
			},
			"remote_ids": schema.SetAttribute{
				MarkdownDescription: "The IDs by which it calls itself in assertions. No two identity providers may share one.",
				ElementType:         types.StringType,
				Optional:            true,
				Validators:          []validator.Set{setvalidator.NoNullValues(), setvalidator.ValueStringsAre(field.NotBlank, stringvalidator.UTF8LengthAtMost(255))},
			},
			"authorization_ttl": schema.Int64Attribute{
				MarkdownDescription: ttlDescription + " Without it, the server's setting applies.",
				Optional:            true,
				Validators:          []validator.Int64{int64validator.Between(0, 1<<31-1)},
			},
		},
		Create: func(ctx context.Context, call lifecycle.Call, plan *identityProvider) error {
			return plan.take(call.Cloud.Client.IdentityProviders.Create(ctx, plan.Name.ValueString(), keystone.IdentityProviderCreateOpts{
				Description:      plan.Description.ValueStringPointer(),
				Enabled:          plan.Enabled.ValueBool(),
				DomainID:         plan.DomainID.ValueString(),
				RemoteIDs:        field.Strings(plan.RemoteIDs),
				AuthorizationTTL: plan.AuthorizationTTL.ValueInt64Pointer(),
			}))
		},
		Read:   readIdentityProvider,
		Update: updateIdentityProvider,
		Delete: func(ctx context.Context, call lifecycle.Call, state identityProvider) error {
			return deleteLogin(ctx, call, *state.login(), func() error { return call.Cloud.Client.IdentityProviders.Delete(ctx, state.Name.ValueString()) })
		},
		Review: reviewIdentityProvider,
	}
}

func identityProviderSource() lifecycle.DataSource[identityProvider] {
	return lifecycle.DataSource[identityProvider]{
		Name:        "identity_provider",
		Description: "One identity provider.",
		Extension:   keystone.ExtensionFederation,
		Attributes: field.Attributes{
			"name":              field.Lookup("The identity provider's ID in Keystone."),
			"id":                field.String("The same as `name`."),
			"description":       field.String("Free text."),
			"enabled":           field.Bool("Whether its users can sign in."),
			"domain_id":         field.String("The domain of its users."),
			"remote_ids":        field.StringSet("The IDs by which it calls itself in assertions."),
			"authorization_ttl": dataschema.Int64Attribute{MarkdownDescription: ttlDescription, Computed: true},
		},
		Read: func(ctx context.Context, call lifecycle.Call, m *identityProvider) error {
			m.RemoteIDs = field.Set(nil) // None is an empty set here, not null.
			return readIdentityProvider(ctx, call, m)
		},
	}
}
