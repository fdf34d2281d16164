package projectcatalog

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
)

// DataSources are the area's data sources.
func DataSources() []func() datasource.DataSource {
	return []func() datasource.DataSource{catalogSource().New, auditSource().New, projectSource().New}
}

type prediction struct {
	selection
	Filtered  types.Bool `tfsdk:"filtered"`
	Endpoints []entry    `tfsdk:"endpoints"`
	Findings  []finding  `tfsdk:"findings"`
}

type entry struct {
	model.Endpoint
	ServiceType string   `tfsdk:"service_type"`
	ServiceName string   `tfsdk:"service_name"`
	Direct      bool     `tfsdk:"direct"`
	GroupIDs    []string `tfsdk:"endpoint_group_ids"`
}

func newEntry(e catalog.Entry) entry {
	return entry{
		Endpoint: model.NewEndpoint(e.Endpoint), ServiceType: e.Service.Type, ServiceName: e.Service.Name,
		Direct: e.Direct, GroupIDs: append([]string{}, e.GroupIDs...),
	}
}

func catalogSource() lifecycle.DataSource[prediction] {
	whatIf := func(description string) schema.Attribute {
		return schema.SetAttribute{MarkdownDescription: description, ElementType: types.StringType, Optional: true, Validators: field.AreIDs()}
	}
	endpoint := model.EndpointAttributes()
	maps.Copy(endpoint, field.Attributes{
		"url":                field.String("Its URL, with the project's ID filled in. Placeholders for the user's ID stay."),
		"service_type":       field.String("Its service's type, such as `compute`."),
		"service_name":       field.String("Its service's name."),
		"direct":             field.Bool("Whether the project has the endpoint directly."),
		"endpoint_group_ids": field.StringList("The IDs of the project's groups that match it, in order."),
	})
	return lifecycle.DataSource[prediction]{
		Name: "project_catalog",
		Description: "The catalog in a project's tokens, worked out without a role on the project. It suits `check` blocks. " +
			"With `endpoint_group_ids` or `endpoint_ids` it is a what-if: the catalog that the resource of this name would give with the same arguments.",
		Extension: keystone.ExtensionEndpointFilter,
		Attributes: field.Attributes{
			"project_id":         field.Lookup("The project's ID."),
			"endpoint_group_ids": whatIf("For a what-if, the IDs of all the project's groups."),
			"endpoint_ids":       whatIf("For a what-if, the IDs of all the project's direct endpoints."),
			"filtered":           field.Bool("False when the project's associations, if it has any, match no endpoint."),
			"endpoints":          field.List("The catalog, in order of service, region and interface.", endpoint),
			"findings":           findingsAttribute("What is wrong with the project's groups and its catalog."),
		},
		Read: predict,
	}
}

func predict(ctx context.Context, call lifecycle.Call, m *prediction) (err error) {
	project, whatIf := m.sdk(), !m.GroupIDs.IsNull() || !m.EndpointIDs.IsNull()
	if !whatIf {
		if project, err = call.Cloud.Memberships.CachedProject(ctx, project.ID); err != nil {
			return err
		}
	}
	now, err := call.Cloud.Inventory.Fresh(ctx)
	if err == nil && whatIf {
		err = now.Missing(project)
	}
	if err != nil {
		return err
	}
	now = findServiceProjects(ctx, call, now)
	predicted := now.Catalog(project)
	m.Filtered = types.BoolValue(predicted.Filtered)
	m.Endpoints, m.Findings = field.Map(predicted.Entries, newEntry), newFindings(ctx, call, append(mistakenID(ctx, call, project.ID), now.Check(project)...))
	return nil
}

// mistakenID finds an ID for which Keystone answers, though no project has it. A what-if may have one that nothing has.
func mistakenID(ctx context.Context, call lifecycle.Call, id string) []catalog.Finding {
	if missing, _ := call.Cloud.Directory.IsMissingProject(ctx, id); !missing { // The prediction does not depend on this lookup.
		return nil
	}
	if mistake := judge.MistakenProjectID(ctx, call.Cloud.Session, id); mistake != "" {
		return []catalog.Finding{{Code: judge.UnknownProject, Message: mistake}}
	}
	return nil
}
