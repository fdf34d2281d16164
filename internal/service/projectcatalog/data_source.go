package projectcatalog

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// DataSources are the area's data sources.
func DataSources() []func() datasource.DataSource {
	return []func() datasource.DataSource{catalogSource().New, auditSource().New, projectSource().New}
}

type prediction struct {
	selection
	ProjectName types.String `tfsdk:"project_name"`
	DomainName  types.String `tfsdk:"domain_name"`
	Policy      types.String `tfsdk:"policy"`

	Filtered  types.Bool    `tfsdk:"filtered"`
	Endpoints []entry       `tfsdk:"endpoints"`
	Absent    []absentEntry `tfsdk:"absent"`
	Findings  []finding     `tfsdk:"findings"`
}

type entry struct {
	model.Endpoint
	ServiceType string   `tfsdk:"service_type"`
	ServiceName string   `tfsdk:"service_name"`
	Direct      bool     `tfsdk:"direct"`
	GroupIDs    []string `tfsdk:"endpoint_group_ids"`
	Reason      string   `tfsdk:"reason"`
}

type absentEntry struct {
	ID          string       `tfsdk:"id"`
	ServiceType string       `tfsdk:"service_type"`
	RegionID    types.String `tfsdk:"region_id"`
	Interface   string       `tfsdk:"interface"`
	Reason      string       `tfsdk:"reason"`
}

// add puts an endpoint among those that the project sees, or among the absent ones.
func (m *prediction) add(r policy.Reason) {
	e := r.Entry
	if !r.Seen {
		m.Absent = append(m.Absent, absentEntry{ID: e.Endpoint.ID, ServiceType: e.Service.Type, RegionID: field.Text(e.Endpoint.RegionID), Interface: e.Endpoint.Interface, Reason: r.Text})
		return
	}
	m.Endpoints = append(m.Endpoints, entry{
		Endpoint: model.NewEndpoint(e.Endpoint), ServiceType: e.Service.Type, ServiceName: e.Service.Name,
		Direct: e.Direct, GroupIDs: append([]string{}, e.GroupIDs...), Reason: r.Text,
	})
}

var isDocument = field.Check("must be a policy's document", func(document string) error {
	_, err := policy.Parse(document)
	return err
})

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
		"reason":             field.String("Why the project sees it, in words that may change."),
	})
	return lifecycle.DataSource[prediction]{
		Name: "project_catalog",
		Description: "The catalog in a project's tokens, worked out without a role on the project, and [why it has or lacks each endpoint](" + field.Guides + "policies.md#why-a-project-does-not-see-something). It suits `check` blocks. " +
			"With `endpoint_group_ids` or `endpoint_ids` it is a what-if: the catalog that the resource of this name would give with the same arguments.",
		Extension: keystone.ExtensionEndpointFilter,
		Attributes: field.Attributes{
			"project_id": schema.StringAttribute{
				MarkdownDescription: "The project's ID. Give this or `project_name`.", Optional: true, Computed: true,
				Validators: []validator.String{field.IsID, stringvalidator.ExactlyOneOf(path.MatchRoot("project_name"))},
			},
			"project_name": field.Filter("The project's name. Without `domain_name`, exactly one project of the cloud must have it.", field.NotBlank),
			"domain_name": schema.StringAttribute{
				MarkdownDescription: "The name of that project's domain.", Optional: true,
				Validators: []validator.String{field.NotBlank, stringvalidator.ConflictsWith(path.MatchRoot("project_id"))},
			},
			"policy": schema.StringAttribute{
				MarkdownDescription: "The `document` of a `keystone_catalog_policy`. With it, each `reason` names the rule and its selectors. It does not go with a what-if.", Optional: true,
				Validators: []validator.String{isDocument, stringvalidator.ConflictsWith(path.MatchRoot("endpoint_group_ids"), path.MatchRoot("endpoint_ids"))},
			},
			"absent": field.List("The endpoints that the project does not see, in the same order.", field.Attributes{
				"id":           field.String("The endpoint's ID."),
				"service_type": field.String("Its service's type."),
				"region_id":    field.String("Its region's ID, if it has one."),
				"interface":    field.String("`public`, `internal` or `admin`."),
				"reason":       field.String("Why the project does not see it, in words that may change."),
			}),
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
	if m.ProjectID.IsNull() {
		found, err := findProject(ctx, call, project{Name: m.ProjectName, DomainName: m.DomainName})
		if err != nil {
			return err
		}
		m.ProjectID = types.StringValue(found.ID)
	}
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
	plan, err := planFor(ctx, call, m.Policy, project.ID)
	if err != nil {
		return err
	}
	now = findServiceProjects(ctx, call, now)
	m.Filtered, m.Endpoints, m.Absent = types.BoolValue(now.Catalog(project).Filtered), []entry{}, []absentEntry{}
	for _, reason := range policy.Explain(now.Cloud, project, plan) {
		m.add(reason)
	}
	m.Findings = newFindings(ctx, call, append(mistakenID(ctx, call, project.ID), now.Check(project)...))
	return nil
}

// planFor applies a document's rules to one project. It gives nil for no document.
func planFor(ctx context.Context, call lifecycle.Call, document types.String, projectID string) (*policy.Plan, error) {
	if document.IsNull() {
		return nil, nil
	}
	rules, err := policy.Parse(document.ValueString())
	if err != nil {
		return nil, err
	}
	shared := &reads.PolicyReader{Session: call.Cloud.Session}
	facts, err := policy.Cloud{Client: call.Cloud.Client, EmptyIfNoFilter: call.Cloud.Options.EmptyIfNoFilter, Reader: shared}.ReadProjects(ctx, rules, projectID)
	if err != nil {
		return nil, err
	}
	return rules.Plan(facts), nil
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
