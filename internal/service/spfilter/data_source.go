package spfilter

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/association"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// DataSources are the area's data sources.
func DataSources() []func() datasource.DataSource {
	return []func() datasource.DataSource{groupSource().New, groupsSource().New, projectProvidersSource().New, providerProjectsSource().New}
}

func groups(call lifecycle.Call) association.Groups[keystone.ServiceProviderGroup] {
	return association.Groups[keystone.ServiceProviderGroup]{
		Client: call.Cloud.Client.ServiceProviderGroups,
		ID:     func(g keystone.ServiceProviderGroup) string { return g.ID },
		Name:   func(g keystone.ServiceProviderGroup) string { return g.Name },
	}
}

type groupResult struct {
	group
	Providers  []model.ServiceProvider `tfsdk:"service_providers"`
	ProjectIDs []string                `tfsdk:"project_ids"`
}

func groupSource() lifecycle.DataSource[groupResult] {
	attributes := field.ByIDOrName(groupAttributes())
	attributes["service_providers"] = field.List("The group's members, disabled ones included, in order of ID.", model.ServiceProviderAttributes())
	attributes["project_ids"] = field.StringList("The IDs of the group's projects, in order.")
	return lifecycle.DataSource[groupResult]{
		Name:        "service_provider_group",
		Description: "One service provider group, with its members and its projects.",
		Extension:   keystone.ExtensionServiceProviderFilter,
		Attributes:  attributes,
		Read: func(ctx context.Context, call lifecycle.Call, m *groupResult) (err error) {
			if err := m.take(groups(call).One(ctx, m.ID, m.Name)); err != nil {
				return err
			}
			client, id := call.Cloud.Client.ServiceProviderGroups, m.ID.ValueString()
			if m.Providers, err = providers(client.ServiceProviders(ctx, id)); err != nil {
				return err
			}
			m.ProjectIDs, err = association.ProjectIDs(ctx, call.Cloud.Memberships.ServiceProviderGroups, id)
			return err
		},
	}
}

type groupsResult struct {
	association.GroupQuery
	Groups []group `tfsdk:"service_provider_groups"`
}

func groupsSource() lifecycle.DataSource[groupsResult] {
	return lifecycle.DataSource[groupsResult]{
		Name:        "service_provider_groups",
		Description: "The service provider groups of the cloud, or of one project.",
		Extension:   keystone.ExtensionServiceProviderFilter,
		Attributes:  association.GroupQueryAttributes("service_provider_groups", groupAttributes()),
		Read: func(ctx context.Context, call lifecycle.Call, m *groupsResult) error {
			found, err := groups(call).Many(ctx, m.GroupQuery)
			m.Groups = field.Map(found, newGroup)
			return err
		},
	}
}

type projectProvidersResult struct {
	ProjectID string                  `tfsdk:"project_id"`
	Providers []model.ServiceProvider `tfsdk:"service_providers"`
}

func projectProvidersSource() lifecycle.DataSource[projectProvidersResult] {
	return lifecycle.DataSource[projectProvidersResult]{
		Name:        "project_service_providers",
		Description: "The service providers that are associated with a project, disabled ones included.",
		Extension:   keystone.ExtensionServiceProviderFilter,
		Attributes: field.Attributes{
			"project_id":        field.Lookup("The project's ID."),
			"service_providers": field.List("The service providers, in order of ID.", model.ServiceProviderAttributes()),
		},
		Read: func(ctx context.Context, call lifecycle.Call, m *projectProvidersResult) (err error) {
			m.Providers, err = providers(call.Cloud.Client.ProjectServiceProviders.List(ctx, m.ProjectID))
			return err
		},
	}
}

type providerProjectsResult struct {
	ProviderID string                `tfsdk:"service_provider_id"`
	Projects   []association.Project `tfsdk:"projects"`
}

func providerProjectsSource() lifecycle.DataSource[providerProjectsResult] {
	return lifecycle.DataSource[providerProjectsResult]{
		Name:        "service_provider_projects",
		Description: "The projects that have a service provider directly, not through a group.",
		Extension:   keystone.ExtensionServiceProviderFilter,
		Attributes:  field.Attributes{"service_provider_id": field.Lookup("The service provider's ID."), "projects": association.ProjectsAttribute()},
		Read: func(ctx context.Context, call lifecycle.Call, m *providerProjectsResult) (err error) {
			m.Projects, err = association.Projects(call.Cloud.Client.ProjectServiceProviders.Projects(ctx, m.ProviderID))
			return err
		},
	}
}
