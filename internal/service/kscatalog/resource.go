package kscatalog

import (
	"context"
	"errors"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/boolplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/objectplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Resources are the area's resources.
func Resources() []func() resource.Resource {
	return []func() resource.Resource{templateResource().New, tenantEndpointResource().New}
}

func templateResource() lifecycle.Resource[template] {
	return lifecycle.Resource[template]{
		Name: "endpoint_template",
		Description: "A service's URLs in one region, for the catalogs of Identity v2.0. `%tenant_id%` in a URL stands for the tenant's ID. " +
			"A change replaces the template, and the `keystone_tenant_endpoint` resources that refer to it: the API document has no update, and the 2011 server's own PUT is not used.\n\n" +
			"Deleting or replacing a template takes it from every tenant, also those that got it by other means, and the plan cannot name them. " +
			"On SQLite that server gives a deleted template's ID to the next one. A template with another type or name is taken for somebody else's, and left alone. " +
			"One of the same service cannot be told from ours, so read the plan with care after a deletion by hand.",
		Extension:  keystone.ExtensionCatalog,
		Key:        []string{"id"},
		Attributes: templateSchema(),
		Create: func(ctx context.Context, call lifecycle.Call, plan *template) error {
			return plan.take(call.Cloud.Client.EndpointTemplates.Create(ctx, keystone.EndpointTemplateCreateOpts{
				ServiceEntry: plan.sdk(), Global: plan.Global.ValueBool(), Enabled: plan.Enabled.ValueBool(),
			}))
		},
		Read: func(ctx context.Context, call lifecycle.Call, state *template) error {
			return state.take(state.ours(call.Cloud.Templates.CachedTemplate(ctx, state.ID.ValueString())))
		},
		Delete: func(ctx context.Context, call lifecycle.Call, state template) error {
			if _, err := state.ours(call.Cloud.Client.EndpointTemplates.Get(ctx, state.ID.ValueString())); err != nil && !errors.Is(err, keystone.ErrForbidden) {
				return err
			}
			return call.Cloud.Client.EndpointTemplates.Delete(ctx, state.ID.ValueString())
		},
	}
}

func templateSchema() map[string]schema.Attribute {
	notBlank := []validator.String{field.NotBlank}
	enabled := field.Enabled(enabledDescription)
	enabled.PlanModifiers = []planmodifier.Bool{boolplanmodifier.RequiresReplace()}
	global := enabled
	global.MarkdownDescription, global.Default = globalDescription+" Defaults to `false`.", booldefault.StaticBool(false)

	attributes := map[string]schema.Attribute{
		"id":      field.ID("The template's ID, which the server chooses."),
		"type":    schema.StringAttribute{MarkdownDescription: typeDescription, Required: true, Validators: notBlank, PlanModifiers: replaceIf(textChanged)},
		"global":  global,
		"enabled": enabled,
		"name": schema.StringAttribute{
			MarkdownDescription: "The service's name. The 2011 server requires it, and a service with this name and type.",
			Optional:            true,
			PlanModifiers:       replaceIf(nameChanged),
		},
		"version": schema.SingleNestedAttribute{
			MarkdownDescription: versionDescription,
			Optional:            true,
			PlanModifiers:       []planmodifier.Object{objectplanmodifier.RequiresReplaceIf(versionChanged, replaces, replaces)},
			Attributes: map[string]schema.Attribute{
				"id":   schema.StringAttribute{MarkdownDescription: versionIDDescription, Required: true, Validators: notBlank},
				"info": schema.StringAttribute{MarkdownDescription: versionInfoDescription, Optional: true},
				"list": schema.StringAttribute{MarkdownDescription: versionListDescription, Optional: true},
			},
		},
	}
	for name, description := range texts {
		attributes[name] = schema.StringAttribute{MarkdownDescription: description, Optional: true, PlanModifiers: replaceIf(textChanged)}
	}
	return attributes
}

const replaces = "A change that the server would see replaces the template."

func replaceIf(changed stringplanmodifier.RequiresReplaceIfFunc) []planmodifier.String {
	return []planmodifier.String{stringplanmodifier.RequiresReplaceIf(changed, replaces, replaces)}
}

// textChanged takes null and "" for the same, as the server does.
func textChanged(_ context.Context, req planmodifier.StringRequest, resp *stringplanmodifier.RequiresReplaceIfFuncResponse) {
	resp.RequiresReplace = req.PlanValue.IsUnknown() || req.PlanValue.ValueString() != req.StateValue.ValueString()
}

// nameChanged believes the configuration when an import could not learn the name.
func nameChanged(ctx context.Context, req planmodifier.StringRequest, resp *stringplanmodifier.RequiresReplaceIfFuncResponse) {
	if !req.StateValue.IsNull() || !lifecycle.Imported(ctx, req.Private) {
		textChanged(ctx, req, resp)
	}
}

func versionChanged(_ context.Context, req planmodifier.ObjectRequest, resp *objectplanmodifier.RequiresReplaceIfFuncResponse) {
	resp.RequiresReplace = req.PlanValue.IsUnknown() || !maps.EqualFunc(req.PlanValue.Attributes(), req.StateValue.Attributes(), func(plan, state attr.Value) bool {
		return !plan.IsUnknown() && plan.(types.String).ValueString() == state.(types.String).ValueString()
	})
}
