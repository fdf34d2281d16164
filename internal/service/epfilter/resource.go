package epfilter

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Resources are the area's resources.
func Resources() []func() resource.Resource {
	return []func() resource.Resource{groupResource().New, projectEndpoint.New, projectGroup.New}
}

type group struct {
	model.Group
	Accepted types.Set `tfsdk:"accepted_findings"`
}

func groupResource() lifecycle.Resource[group] {
	return lifecycle.Resource[group]{
		Name: "endpoint_group",
		Description: "A named filter over the cloud's endpoints. The group's projects see the endpoints that it matches. " +
			"The plan shows what a new group matches and what new filters do to its projects, and warns of filters that match nothing.",
		Extension: keystone.ExtensionEndpointFilter,
		Key:       []string{"id"},
		Attributes: map[string]schema.Attribute{
			"id":                field.ID("The group's ID."),
			"name":              field.GroupName(),
			"description":       field.Description(),
			"accepted_findings": field.AcceptedFindings("catalogs.md#what-is-caught", codes.OfCatalogs.Acceptable()),
			"filters":           filtersAttribute(),
		},
		Create:          createGroup,
		Read:            readGroup,
		Update:          updateGroup,
		Delete:          deleteGroup,
		Adjust:          adoptServiceType,
		ListDescription: "Finds each endpoint group, except those that a policy has made.",
		List: func(ctx context.Context, call lifecycle.Call) ([]lifecycle.Found, error) {
			all, err := call.Cloud.AdoptableGroups(ctx)
			return field.Map(all.Groups, func(g keystone.EndpointGroup) lifecycle.Found {
				return lifecycle.Found{Key: []string{g.ID}, Name: g.Name}
			}), err
		},
		Accepted: func(m group) types.Set { return m.Accepted },
		Review:   reviewGroup,
		Inspect: func(ctx context.Context, call lifecycle.Call, state group) {
			call.Checks.StandingGroup(ctx, state.ID.ValueString())
		},
	}
}

func createGroup(ctx context.Context, call lifecycle.Call, plan *group) error {
	want, err := resolve(ctx, call, *plan)
	if err != nil {
		return err
	}
	made, err := call.Cloud.Client.EndpointGroups.Create(ctx, keystone.EndpointGroupCreateOpts{
		Name: want.Name, Description: want.Description, Filters: want.Filters,
	})
	return afterWrite(call, plan, made, err)
}

func readGroup(ctx context.Context, call lifecycle.Call, state *group) error {
	found, err := call.Cloud.Client.EndpointGroups.Get(ctx, state.ID.ValueString())
	if err != nil {
		return err
	}
	read := model.NewGroup(*found)
	if read.Filters, err = asConfigured(ctx, call, read.Filters, state.Filters); err != nil {
		return err
	}
	state.Group = read
	if unseen := model.KeepOdd(keystone.EndpointFilters{}, found.Filters); len(unseen.Other) > 0 {
		call.Diagnostics.AddAttributeWarning(path.Root("filters"), fmt.Sprintf("Endpoint group %q has filters that Terraform cannot manage", found.Name),
			fmt.Sprintf("The server also has %s. They stay as they are; replace the group to be rid of them.", unseen))
	}
	return nil
}

func updateGroup(ctx context.Context, call lifecycle.Call, state group, plan *group) error {
	if plan.Name.Equal(state.Name) && plan.Description.Equal(state.Description) && plan.Filters.Equal(state.Filters) {
		return nil // Keystone knows nothing of accepted findings.
	}
	opts := keystone.EndpointGroupUpdateOpts{
		Name:        plan.Name.ValueString(), // Always, since Keystone refuses an empty update.
		Description: field.Changed(state.Description, plan.Description, keystone.SetOrClear(plan.Description.ValueStringPointer())),
	}
	if !plan.Filters.Equal(state.Filters) {
		want, err := resolve(ctx, call, *plan)
		if err != nil {
			return err
		}
		current, err := call.Cloud.Client.EndpointGroups.Get(ctx, want.ID)
		if err != nil {
			return err
		}
		opts.Filters = new(model.KeepOdd(want.Filters, current.Filters))
	}
	updated, err := call.Cloud.Client.EndpointGroups.Update(ctx, plan.ID.ValueString(), opts)
	if err == nil && opts.Filters != nil {
		flush(ctx, call, *plan)
	}
	return afterWrite(call, plan, updated, err)
}

// afterWrite takes a write's result into the plan, whose filters stay: they
// were either sent, or left to the next refresh.
func afterWrite(call lifecycle.Call, plan *group, written *keystone.EndpointGroup, err error) error {
	call.Cloud.Inventory.Invalidate()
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

func deleteGroup(ctx context.Context, call lifecycle.Call, state group) error {
	call.Checks.LastMembers(ctx, state.SDK())
	err := call.Cloud.DeleteGroup(ctx, state.ID.ValueString())
	if err == nil {
		flush(ctx, call, state)
	}
	return err
}

// flush only warns, since the change itself is made and the next apply would not repeat it.
func flush(ctx context.Context, call lifecycle.Call, changed group) {
	if err := call.Cloud.Writer.FlushCache(ctx); err != nil {
		call.Diagnostics.AddWarning("Cannot flush Keystone's cache after the change to endpoint group "+changed.Name.String(),
			err.Error()+"\n\nNew tokens may get the old catalog until the cache expires, or until any endpoint or association is written. "+
				"If the provider's user is not to update endpoints, set flush_catalog_cache = false.")
	}
}

func reviewGroup(ctx context.Context, call lifecycle.Call, state, plan *group) {
	switch {
	case plan == nil:
		call.Checks.DestroyedGroup(ctx, state.SDK())
	case state != nil && plan.Filters.Equal(state.Filters):
		call.Checks.StandingGroup(ctx, state.ID.ValueString())
	case !filtersKnown(plan.Filters):
		call.Checks.UndecidedGroup(plan.ID.ValueString())
	default:
		switch want, err := resolve(ctx, call, *plan); {
		case err != nil:
			call.Diagnostics.AddAttributeError(path.Root("filters"), "Cannot choose the service of endpoint group "+plan.Name.String(), err.Error()+"\n\n"+plancheck.WayOut)
		case state == nil:
			call.Checks.NewGroup(ctx, want)
		default:
			call.Checks.ChangedGroup(ctx, want)
		}
	}
}
