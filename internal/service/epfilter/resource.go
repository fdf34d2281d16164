package epfilter

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/association"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Resources are the area's resources.
func Resources() []func() resource.Resource {
	return []func() resource.Resource{groupResource().New, projectEndpoint.New, projectGroup.New}
}

const doesNotMix = " Do not use it on a project that has a `keystone_project_catalog`, which would remove it. It gets no catalog checks."

var (
	projectEndpoint = association.Kind{
		Target: "endpoint",
		Description: "Puts one endpoint in a project's catalog. " +
			"An endpoint that the project has only through a group is not such an association." + doesNotMix,
		Extension: keystone.ExtensionEndpointFilter,
		Relation:  func(r *cloud.Session) *cloud.Relation { return r.Endpoints },
		Gone:      (*cloud.Session).ClearDangling,
	}
	projectGroup = association.Kind{
		Target:      "endpoint_group",
		Description: "Puts the endpoints that a group matches in a project's catalog." + doesNotMix,
		Extension:   keystone.ExtensionEndpointFilter,
		Relation:    func(r *cloud.Session) *cloud.Relation { return r.EndpointGroups },
	}
)

func groupResource() lifecycle.Resource[model.Group] {
	isID := []validator.String{field.IsID}
	return lifecycle.Resource[model.Group]{
		Name: "endpoint_group",
		Description: "A named filter over the cloud's endpoints. The group's projects see the endpoints that it matches. " +
			"The plan shows what new filters do to those projects, and warns of filters that match nothing.",
		Extension: keystone.ExtensionEndpointFilter,
		Key:       []string{"id"},
		Attributes: map[string]schema.Attribute{
			"id":          field.ID("The group's ID."),
			"name":        field.GroupName(),
			"description": field.Description(),
			"filters": schema.SingleNestedAttribute{
				MarkdownDescription: "An endpoint matches when it has all the values that are set here. Set at least one.",
				Required:            true,
				Validators:          []validator.Object{someFilter{}},
				Attributes: map[string]schema.Attribute{
					"interface": schema.StringAttribute{
						MarkdownDescription: "`public`, `internal` or `admin`.",
						Optional:            true,
						Validators:          []validator.String{stringvalidator.OneOf("public", "internal", "admin")},
					},
					"service_id": schema.StringAttribute{MarkdownDescription: "A service's ID.", Optional: true, Validators: isID},
					"region_id": schema.StringAttribute{
						MarkdownDescription: "A region's ID. It does not match the region's children.",
						Optional:            true,
						Validators:          []validator.String{field.NotBlank},
					},
					"enabled": schema.BoolAttribute{
						MarkdownDescription: "Match only enabled, or only disabled, endpoints. The API document has this filter, but today's Keystone refuses it.",
						Optional:            true,
					},
				},
			},
		},
		Create: createGroup,
		Read:   readGroup,
		Update: updateGroup,
		Delete: deleteGroup,
		Review: reviewGroup,
	}
}

func createGroup(ctx context.Context, call lifecycle.Call, plan *model.Group) error {
	want := plan.SDK()
	made, err := call.Client.EndpointGroups.Create(ctx, keystone.EndpointGroupCreateOpts{
		Name: want.Name, Description: want.Description, Filters: want.Filters,
	})
	return afterWrite(call, plan, made, err)
}

func readGroup(ctx context.Context, call lifecycle.Call, state *model.Group) error {
	found, err := call.Client.EndpointGroups.Get(ctx, state.ID.ValueString())
	if err != nil {
		return err
	}
	*state = model.NewGroup(*found)
	if unseen := model.KeepOdd(keystone.EndpointFilters{}, found.Filters); len(unseen.Other) > 0 {
		call.Diagnostics.AddAttributeWarning(path.Root("filters"), fmt.Sprintf("Endpoint group %q has filters that Terraform cannot manage", found.Name),
			fmt.Sprintf("The server also has %s. They stay as they are; replace the group to be rid of them.", unseen))
	}
	return nil
}

func updateGroup(ctx context.Context, call lifecycle.Call, state model.Group, plan *model.Group) error {
	want := plan.SDK()
	opts := keystone.EndpointGroupUpdateOpts{
		Name:        want.Name, // Always, since Keystone refuses an empty update.
		Description: field.Changed(state.Description, plan.Description, keystone.SetOrClear(want.Description)),
	}
	if !plan.Filters.Equal(state.Filters) {
		current, err := call.Client.EndpointGroups.Get(ctx, want.ID)
		if err != nil {
			return err
		}
		opts.Filters = new(model.KeepOdd(want.Filters, current.Filters))
	}
	updated, err := call.Client.EndpointGroups.Update(ctx, want.ID, opts)
	return afterWrite(call, plan, updated, err)
}

// afterWrite takes a write's result into the plan, whose filters stay: they
// were either sent, or left to the next refresh.
func afterWrite(call lifecycle.Call, plan *model.Group, written *keystone.EndpointGroup, err error) error {
	call.Inventory.Invalidate()
	switch {
	case lifecycle.IsRefusal(err) && plan.SDK().Filters.Enabled != nil:
		call.Diagnostics.AddAttributeError(path.Root("filters").AtName("enabled"), "This server does not support the enabled filter",
			"Remove it: disabled endpoints never reach a catalog anyway.\n\n"+err.Error())
		return nil
	case err == nil:
		plan.ID = types.StringValue(written.ID)
	}
	return err
}

func deleteGroup(ctx context.Context, call lifecycle.Call, state model.Group) error {
	err := call.Client.EndpointGroups.Delete(ctx, state.ID.ValueString())
	call.Inventory.Invalidate()
	call.EndpointGroups.Forget(state.ID.ValueString())
	return err
}

func reviewGroup(ctx context.Context, call lifecycle.Call, state, plan *model.Group) {
	switch {
	case plan == nil:
		call.Checks.DestroyedGroup(ctx, call.Diagnostics, state.SDK())
	case state == nil && filtersKnown(plan.Filters):
		call.Checks.NewGroup(ctx, call.Diagnostics, plan.SDK())
	case state == nil || plan.Filters.Equal(state.Filters):
		// A new group has no effect yet, and is checked once its filters are known.
	case filtersKnown(plan.Filters):
		call.Checks.ChangedGroup(ctx, call.Diagnostics, plan.SDK())
	default:
		call.Checks.UndecidedGroup(call.Diagnostics, plan.ID.ValueString())
	}
}
