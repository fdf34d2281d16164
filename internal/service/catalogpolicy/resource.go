package catalogpolicy

import (
	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Resources are the area's resources.
func Resources() []func() resource.Resource {
	projectIDs := func(description string) schema.Attribute {
		return schema.ListAttribute{MarkdownDescription: description, ElementType: types.StringType, Optional: true, Validators: field.AreListedIDs()}
	}
	return []func() resource.Resource{lifecycle.Resource[policy]{
		Name: "catalog_policy",
		Description: "Gives projects endpoint groups by rule. It owns the membership of the groups that it names, among the projects in its scope, and nothing else.\n\n" +
			"A new project is unfiltered until the next apply. There is no import: creating a policy takes over what exists, and writes only what differs. " +
			"See [catalogs by rule](../guides/policies.md).",
		Extension: keystone.ExtensionEndpointFilter,
		Attributes: map[string]schema.Attribute{
			"domain_id": schema.StringAttribute{
				MarkdownDescription: "The domain whose projects are in scope. Without it, every domain's are.",
				Optional:            true,
				Validators:          []validator.String{field.IsID},
			},
			"exclude_project_ids": projectIDs("The IDs of projects that are out of scope. A project that leaves the scope keeps what it has."),
			"accepted_findings":   field.AcceptedFindings("catalogs.md#what-is-caught", plancheck.CatalogCodes.Acceptable()),
			"assignments": schema.MapAttribute{
				MarkdownDescription: "For each group's ID, the IDs of its projects in scope, in order.",
				ElementType:         projectList,
				Computed:            true,
			},
		},
		// Terraform refuses a misspelt key in a block. In an attribute it would drop it, and the rule would select everything.
		Blocks: map[string]schema.Block{"rule": schema.ListNestedBlock{
			MarkdownDescription: "At least one. A rule selects the projects for which all its selectors hold, and without any, every project in scope. " +
				"A project gets the groups of every rule that selects it.",
			Validators: []validator.List{listvalidator.IsRequired(), listvalidator.SizeAtLeast(1)},
			NestedObject: schema.NestedBlockObject{Attributes: map[string]schema.Attribute{
				"endpoint_group_ids": schema.SetAttribute{
					MarkdownDescription: "The IDs of the groups that the selected projects get.",
					ElementType:         types.StringType,
					Required:            true,
					Validators:          append(field.AreIDs(), setvalidator.SizeAtLeast(1)),
				},
				"tags": schema.SetAttribute{
					MarkdownDescription: "Selects the projects that have all these tags. It must not be empty.",
					ElementType:         types.StringType,
					Optional:            true,
					Validators:          []validator.Set{setvalidator.SizeAtLeast(1), setvalidator.NoNullValues(), setvalidator.ValueStringsAre(field.NotBlank)},
				},
				"name_pattern": schema.StringAttribute{
					MarkdownDescription: "Selects the projects whose whole name matches: `*` stands for any text, and `?` for one character.",
					Optional:            true,
					Validators:          []validator.String{field.NotBlank},
				},
				"project_ids": projectIDs("Selects these projects. An empty list selects nobody."),
			}},
		}},
		Create:   create,
		Read:     read,
		Update:   update,
		Delete:   destroy,
		HandOver: handOver,
		Owner: &lifecycle.Owner[policy]{
			Of:    ownerOf,
			Has:   func(state policy) cloud.Associations { return state.members().Associations() },
			Claim: claim, Touch: touch,
		},
		Adjust:   noticeDrift,
		Accepted: func(m policy) types.Set { return m.Accepted },
		Review:   review,
		Inspect:  inspect,
	}.New}
}
