package spfilter

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/association"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// Resources are the area's resources.
func Resources() []func() resource.Resource {
	return []func() resource.Resource{groupResource().New, projectProvider.New, projectGroup.New}
}

const allWithoutAny = " A project with no association of either kind gets every enabled service provider."

const otherwise = "On today's Keystone, restrict the service provider's own mapping on `openstack_project` and `openstack_project_domain`: " +
	"see \"Limiting which projects reach a service provider\" in the guide \"Trusting an identity provider\"."

var (
	projectProvider = association.Kind{
		Target:      "service_provider",
		Description: "Puts one service provider in a project's tokens." + allWithoutAny,
		Extension:   keystone.ExtensionServiceProviderFilter,
		Otherwise:   otherwise,
		Relation:    func(r *reads.Memberships) *reads.Relation { return r.ServiceProviders },
	}
	projectGroup = association.Kind{
		Target:      "service_provider_group",
		Description: "Puts a group's enabled service providers in a project's tokens." + allWithoutAny,
		Extension:   keystone.ExtensionServiceProviderFilter,
		Otherwise:   otherwise,
		Relation:    func(r *reads.Memberships) *reads.Relation { return r.ServiceProviderGroups },
	}
)

func groupResource() lifecycle.Resource[group] {
	return lifecycle.Resource[group]{
		Name:        "service_provider_group",
		Description: "A named set of service providers, to give to projects together.",
		Extension:   keystone.ExtensionServiceProviderFilter,
		Otherwise:   otherwise,
		Key:         []string{"id"},
		Attributes: map[string]schema.Attribute{
			"id":                   field.ID("The group's ID."),
			"name":                 field.GroupName(),
			"description":          field.Description(),
			"service_provider_ids": field.LargeIDSet("The IDs of the group's members. It may be empty."),
		},
		Create: func(ctx context.Context, call lifecycle.Call, plan *group) error {
			return plan.take(call.Cloud.Client.ServiceProviderGroups.Create(ctx, keystone.ServiceProviderGroupCreateOpts{
				Name:               plan.Name.ValueString(),
				Description:        plan.Description.ValueStringPointer(),
				ServiceProviderIDs: field.Strings(plan.Members),
			}))
		},
		Read: func(ctx context.Context, call lifecycle.Call, state *group) error {
			return state.take(call.Cloud.Client.ServiceProviderGroups.Get(ctx, state.ID.ValueString()))
		},
		Update: func(ctx context.Context, call lifecycle.Call, _ group, plan *group) error {
			return plan.take(call.Cloud.Client.ServiceProviderGroups.Update(ctx, plan.ID.ValueString(), keystone.ServiceProviderGroupUpdateOpts{
				Name:               plan.Name.ValueString(),
				Description:        keystone.SetOrClear(plan.Description.ValueStringPointer()),
				ServiceProviderIDs: field.Strings(plan.Members),
			}))
		},
		Delete: func(ctx context.Context, call lifecycle.Call, state group) error {
			defer call.Cloud.Memberships.ServiceProviderGroups.Forget(state.ID.ValueString())
			return call.Cloud.Client.ServiceProviderGroups.Delete(ctx, state.ID.ValueString())
		},
	}
}
