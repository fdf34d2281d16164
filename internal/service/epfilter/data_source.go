package epfilter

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
	return []func() datasource.DataSource{groupSource().New, groupsSource().New, projectEndpointsSource().New, endpointProjectsSource().New}
}

func groups(call lifecycle.Call) association.Groups[keystone.EndpointGroup] {
	return association.Groups[keystone.EndpointGroup]{
		Client: call.Cloud.Client.EndpointGroups,
		ID:     func(g keystone.EndpointGroup) string { return g.ID },
		Name:   func(g keystone.EndpointGroup) string { return g.Name },
	}
}

type groupResult struct {
	model.Group
	Endpoints  []model.Endpoint `tfsdk:"endpoints"`
	ProjectIDs []string         `tfsdk:"project_ids"`
}

func groupSource() lifecycle.DataSource[groupResult] {
	attributes := field.ByIDOrName(model.GroupAttributes())
	attributes["endpoints"] = field.List("The endpoints that the group matches, disabled ones included, in order of ID.", model.EndpointAttributes())
	attributes["project_ids"] = field.StringList("The IDs of the group's projects, in order.")
	return lifecycle.DataSource[groupResult]{
		Name:        "endpoint_group",
		Description: "One endpoint group, with its endpoints and its projects.",
		Extension:   keystone.ExtensionEndpointFilter,
		Attributes:  attributes,
		Read: func(ctx context.Context, call lifecycle.Call, m *groupResult) error {
			group, err := groups(call).One(ctx, m.ID, m.Name)
			if err != nil {
				return err
			}
			m.Group = model.NewGroup(*group)
			if m.Endpoints, err = endpoints(call.Cloud.Client.EndpointGroups.Endpoints(ctx, group.ID)); err != nil {
				return err
			}
			m.ProjectIDs, err = association.ProjectIDs(ctx, call.Cloud.Memberships.EndpointGroups, group.ID)
			return err
		},
	}
}

type groupsResult struct {
	association.GroupQuery
	Groups []model.Group `tfsdk:"endpoint_groups"`
}

func groupsSource() lifecycle.DataSource[groupsResult] {
	return lifecycle.DataSource[groupsResult]{
		Name:        "endpoint_groups",
		Description: "The endpoint groups of the cloud, or of one project.",
		Extension:   keystone.ExtensionEndpointFilter,
		Attributes:  association.GroupQueryAttributes("endpoint_groups", model.GroupAttributes()),
		Read: func(ctx context.Context, call lifecycle.Call, m *groupsResult) error {
			found, err := groups(call).Many(ctx, m.GroupQuery)
			m.Groups = field.Map(found, model.NewGroup)
			return err
		},
	}
}

type projectEndpointsResult struct {
	ProjectID string           `tfsdk:"project_id"`
	Endpoints []model.Endpoint `tfsdk:"endpoints"`
}

func projectEndpointsSource() lifecycle.DataSource[projectEndpointsResult] {
	return lifecycle.DataSource[projectEndpointsResult]{
		Name: "project_endpoints",
		Description: "The endpoints that Keystone lists for a project: its direct ones and those of its groups, disabled ones included. " +
			"For what the project's tokens carry, use `keystone_project_catalog`.",
		Extension: keystone.ExtensionEndpointFilter,
		Attributes: field.Attributes{
			"project_id": field.Lookup("The project's ID."),
			"endpoints":  field.List("The endpoints, in order of ID.", model.EndpointAttributes()),
		},
		Read: func(ctx context.Context, call lifecycle.Call, m *projectEndpointsResult) (err error) {
			m.Endpoints, err = endpoints(call.Cloud.Client.ProjectEndpoints.List(ctx, m.ProjectID))
			return err
		},
	}
}

type endpointProjectsResult struct {
	EndpointID string                `tfsdk:"endpoint_id"`
	Projects   []association.Project `tfsdk:"projects"`
}

func endpointProjectsSource() lifecycle.DataSource[endpointProjectsResult] {
	return lifecycle.DataSource[endpointProjectsResult]{
		Name:        "endpoint_projects",
		Description: "The projects that have an endpoint directly, not through a group.",
		Extension:   keystone.ExtensionEndpointFilter,
		Attributes:  field.Attributes{"endpoint_id": field.Lookup("The endpoint's ID."), "projects": association.ProjectsAttribute()},
		Read: func(ctx context.Context, call lifecycle.Call, m *endpointProjectsResult) (err error) {
			m.Projects, err = association.Projects(call.Cloud.Client.ProjectEndpoints.Projects(ctx, m.EndpointID))
			return err
		},
	}
}
