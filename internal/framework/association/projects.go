package association

import (
	"context"
	"iter"

	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// Project is a project in a data source's results.
type Project struct {
	ID          string       `tfsdk:"id"`
	Name        string       `tfsdk:"name"`
	DomainID    string       `tfsdk:"domain_id"`
	Description types.String `tfsdk:"description"`
	Enabled     bool         `tfsdk:"enabled"`
}

// ProjectsAttribute is a list of [Project].
func ProjectsAttribute() schema.Attribute {
	return field.List("The projects, in order of ID.", field.Attributes{
		"id":          field.String("The project's ID."),
		"name":        field.String("The project's name."),
		"domain_id":   field.String("The ID of the project's domain."),
		"description": field.String("Free text."),
		"enabled":     field.Bool("Whether the project is enabled."),
	})
}

// Projects reads a list of projects.
func Projects(list iter.Seq2[keystone.Project, error]) ([]Project, error) {
	return field.Results(list, projectID, func(p keystone.Project) Project {
		return Project{ID: p.ID, Name: p.Name, DomainID: p.DomainID, Description: field.Text(p.Description), Enabled: p.Enabled}
	})
}

// ProjectIDs returns the IDs of a group's projects, in order, and never nil.
func ProjectIDs(ctx context.Context, groups *reads.Relation, groupID string) ([]string, error) {
	ids, err := groups.Projects(ctx, groupID)
	return append([]string{}, ids...), err
}

func projectID(p keystone.Project) string { return p.ID }
