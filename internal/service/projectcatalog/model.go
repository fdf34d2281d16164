// Package projectcatalog holds a project's catalog as a whole: the resource that
// owns it, and the data sources that find the project, and predict and audit its catalog.
package projectcatalog

import (
	"context"

	dataschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// selection is a project with its associations, for the resource and the data source alike.
type selection struct {
	ProjectID   types.String `tfsdk:"project_id"`
	GroupIDs    types.Set    `tfsdk:"endpoint_group_ids"`
	EndpointIDs types.Set    `tfsdk:"endpoint_ids"`
}

func (m selection) sdk() catalog.Project {
	return catalog.Project{ID: m.ProjectID.ValueString(), GroupIDs: field.Strings(m.GroupIDs), EndpointIDs: field.Strings(m.EndpointIDs)}
}

type finding struct {
	Code      string       `tfsdk:"code"`
	Message   string       `tfsdk:"message"`
	ProjectID types.String `tfsdk:"project_id"`
	GroupID   types.String `tfsdk:"endpoint_group_id"`
}

func newFindings(ctx context.Context, call lifecycle.Call, all []catalog.Finding) []finding {
	return wordFindings(ctx, call, call.Cloud.Directory.OfEnabled(ctx, all))
}

// wordFindings keeps those of disabled projects too.
func wordFindings(ctx context.Context, call lifecycle.Call, all []catalog.Finding) []finding {
	return field.Map(all, func(f catalog.Finding) finding {
		return finding{Code: string(f.Code), Message: call.Cloud.Directory.Sentence(ctx, f), ProjectID: field.Text(f.ProjectID), GroupID: field.Text(f.GroupID)}
	})
}

// findServiceProjects warns if it cannot find them.
func findServiceProjects(ctx context.Context, call lifecycle.Call, now *reads.Snapshot) *reads.Snapshot {
	now = call.Cloud.Inventory.WithServiceProjects(ctx, now)
	if err := now.ServiceProjectsErr; err != nil {
		call.Diagnostics.AddWarning("Cannot find the projects to which the cloud's services sign in",
			err.Error()+"\n\nThe findings lack any service_project, and all else is complete. "+cloud.Advice(err))
	}
	return now
}

func findingsAttribute(description string) dataschema.Attribute {
	return field.List(description, field.Attributes{
		"code":              field.String("The [kind of finding](" + field.Guides + "catalogs.md#what-is-caught). Codes never change, but a release may add some."),
		"message":           field.String("What is wrong, in words that may change."),
		"project_id":        field.String("The project's ID, unless the finding is about a group."),
		"endpoint_group_id": field.String("The group's ID, if the finding is about a group."),
	})
}
