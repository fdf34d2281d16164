package projectcatalog

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

type audit struct {
	InheritTags types.Bool `tfsdk:"inherit_tags"`
	Expect      types.List `tfsdk:"expect"`

	Groups           []model.Group     `tfsdk:"endpoint_groups"`
	ProjectGroups    []projectGroup    `tfsdk:"project_endpoint_groups"`
	ProjectEndpoints []projectEndpoint `tfsdk:"project_endpoints"`
	Findings         []finding         `tfsdk:"findings"`
	Unfiltered       []string          `tfsdk:"unfiltered_project_ids"`
	Report           types.String      `tfsdk:"report"`
}

type projectGroup struct {
	ProjectID string `tfsdk:"project_id"`
	GroupID   string `tfsdk:"endpoint_group_id"`
}

type projectEndpoint struct {
	ProjectID  string `tfsdk:"project_id"`
	EndpointID string `tfsdk:"endpoint_id"`
}

func auditSource() lifecycle.DataSource[audit] {
	return lifecycle.DataSource[audit]{
		Name: "catalog_audit",
		Description: "Every endpoint group, association and finding of the cloud. It takes one request for each group and each endpoint, " +
			"the list of projects, and a few to find the [service projects](" + field.Guides + "services.md#the-service-project).",
		Extension: keystone.ExtensionEndpointFilter,
		Blocks: map[string]schema.Block{"expect": model.ExpectBlock("What must be true of the cloud's projects, whoever has made their associations. " +
			"A breach is a warning, and the finding `unexpected` for each project. The report gives each block's verdict.")},
		Attributes: field.Attributes{
			"inherit_tags":    schema.BoolAttribute{MarkdownDescription: "If `true`, a project also has the tags of the projects above it, for the `expect` blocks.", Optional: true},
			"endpoint_groups": field.List("The groups, in order of ID.", model.GroupAttributes()),
			"project_endpoint_groups": field.List("The associations with groups, in order of project and group.", field.Attributes{
				"project_id":        field.String("The project's ID."),
				"endpoint_group_id": field.String("The group's ID."),
			}),
			"project_endpoints": field.List("The direct associations, in order of project and endpoint.", field.Attributes{
				"project_id":  field.String("The project's ID."),
				"endpoint_id": field.String("The endpoint's ID."),
			}),
			"findings":               findingsAttribute("What is wrong: first with groups, then with projects, each in order of ID. Those of the `expect` blocks follow."),
			"unfiltered_project_ids": field.StringList("The IDs of the enabled projects that have no association at all, in order. Null if the projects cannot be listed."),
			"report":                 field.String("Who sees what, as Markdown: the findings, the verdict on each `expect` block, each distinct catalog with its projects and its duplicate endpoints, and the projects that are not filtered."),
		},
		Read: readAudit,
	}
}

func readAudit(ctx context.Context, call lifecycle.Call, m *audit) error {
	now, err := call.Cloud.Inventory.Fresh(ctx)
	if err != nil {
		return err
	}
	projects, err := call.Cloud.Memberships.CachedAssociated(ctx, now)
	if err != nil {
		return err
	}
	// This list also brings the names that the findings need.
	var unfiltered []string
	expected, _ := model.Expectations(m.Expect) // A data source is read once its arguments are known.
	all, err := call.Cloud.Directory.FreshProjects(ctx, "")
	switch {
	case err == nil:
		unfiltered = unfilteredAmong(all, projects)
	case expected != nil:
		return fmt.Errorf("listing the projects, for the expect blocks: %w", err)
	default:
		call.Diagnostics.AddWarning("The audit cannot list the projects", err.Error()+"\n\nunfiltered_project_ids is null. All else is complete.")
	}
	judged, err := judgeExpectations(ctx, call, expected, catalog.Directory{Projects: all, InheritTags: m.InheritTags.ValueBool()}, now.Cloud, projects)
	if err != nil {
		return err
	}
	now = findServiceProjects(ctx, call, now)
	groups := slices.SortedFunc(slices.Values(now.Groups), func(a, b keystone.EndpointGroup) int { return cmp.Compare(a.ID, b.ID) })
	m.Groups, m.ProjectGroups, m.ProjectEndpoints, m.Unfiltered = field.Map(groups, model.NewGroup), []projectGroup{}, []projectEndpoint{}, unfiltered
	m.Findings = append(newFindings(ctx, call, now.Audit(withServiceProjects(projects, now))), wordFindings(ctx, call, judged.findings)...)
	for _, project := range projects {
		for _, id := range project.GroupIDs {
			m.ProjectGroups = append(m.ProjectGroups, projectGroup{project.ID, id})
		}
		for _, id := range project.EndpointIDs {
			m.ProjectEndpoints = append(m.ProjectEndpoints, projectEndpoint{project.ID, id})
		}
	}
	names := func(ids []string, most int) []string {
		return field.Map(call.Cloud.Directory.SortByName(ids)[:min(most, len(ids))], func(id string) string { return call.Cloud.Directory.ProjectName(ctx, id).String() })
	}
	m.Report = types.StringValue(report{now: now, projects: projects, findings: m.Findings, judged: judged, unfiltered: unfiltered, names: names}.String())
	return nil
}

// withServiceProjects adds those that have no association. Where that means an empty
// catalog, it stops the cloud, whereas any other project may just be waiting for its groups.
func withServiceProjects(associated []catalog.Project, now *reads.Snapshot) []catalog.Project {
	all := slices.Clip(associated)
	for _, id := range now.ServiceProjectIDs {
		if !isAmong(associated, id) {
			all = append(all, catalog.Project{ID: id})
		}
	}
	return all
}

func isAmong(sorted []catalog.Project, id string) bool {
	_, found := slices.BinarySearchFunc(sorted, id, func(p catalog.Project, id string) int { return cmp.Compare(p.ID, id) })
	return found
}

func unfilteredAmong(all []keystone.TaggedProject, associated []catalog.Project) []string {
	ids := []string{}
	for _, project := range all {
		if project.Enabled && !isAmong(associated, project.ID) {
			ids = append(ids, project.ID)
		}
	}
	slices.Sort(ids)
	return ids
}
