package catalogpolicy

import (
	"regexp"

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	sharedmodel "github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// Resources are the area's resources.
func Resources() []func() resource.Resource {
	return []func() resource.Resource{lifecycle.Resource[model]{
		Name: "catalog_policy",
		Description: "Says by rule which endpoints projects see. It makes and owns the endpoint groups that its rules need. " +
			"Of a group that it is given by ID, it owns only the membership among the projects in its scope.\n\n" +
			"A new project is unfiltered until the next apply. Creating a policy writes only what differs from the cloud. To carry on one that has been applied before, import it by its `name`. " +
			"See [catalogs by rule](" + field.Guides + "policies.md).",
		Extension:     keystone.ExtensionEndpointFilter,
		Key:           []string{"name"},
		KeyIsOptional: true,
		Attributes:    attributes(),
		Blocks:        map[string]schema.Block{"rule": ruleBlock()},
		Create:        create,
		Read:          read,
		Update:        update,
		Delete:        destroy,
		HandOver:      handOver,
		Owner: &lifecycle.Owner[model]{
			Has:    func(state model) assoc.Associations { return state.associations() },
			HasNow: hasNow, Claim: claim, ForceUpdate: forceUpdate,
		},
		ServesNewProjects: true,
		Adjust:            adjust,
		Accepted:          func(m model) types.Set { return m.Accepted },
		Review:            review,
		Inspect:           inspect,
		Verify:            refuseUnusedName,
	}.New}
}

var isOneLine = regexp.MustCompile(`^\S(.*\S)?$`)

func attributes() map[string]schema.Attribute {
	text := func(description string, validators ...validator.String) schema.Attribute {
		return schema.StringAttribute{MarkdownDescription: description, Optional: true, Validators: validators}
	}
	return map[string]schema.Attribute{
		"name": text("Marks the policy's own groups in Keystone, so no other policy of the cloud may have it. At most 64 characters. A policy with `endpoints`, `all_endpoints` or `hide` needs one.",
			stringvalidator.UTF8LengthAtMost(64), stringvalidator.RegexMatches(isOneLine, "must be one line, with no space at either end")),
		"domain_id": text("The domain whose projects are in scope. Without it or `domain_name`, every domain's are.", field.IsID),
		"domain_name": text("That domain's name, in the place of `domain_id`. Case counts.",
			field.NotBlank, stringvalidator.ConflictsWith(path.MatchRoot("domain_id"))),
		"exclude_domain_names": names("The names of domains whose projects are out of scope. Case counts."),
		"exclude_project_ids":  projectIDs("The IDs of projects that are out of scope. A project that leaves the scope loses the policy's own groups, and keeps those given by ID."),
		"inherit_tags": schema.BoolAttribute{
			MarkdownDescription: "If `true`, a project also has the tags of the projects above it, for `tags` and `without_tags`.",
			Optional:            true,
		},
		"exclusive": schema.BoolAttribute{
			MarkdownDescription: "If `true`, the projects in scope have only what the policy gives: it removes their other associations, direct ones too. A destroy does not bring those back.",
			Optional:            true,
		},
		"accepted_findings": field.AcceptedFindings("catalogs.md#what-is-caught", codes.OfCatalogs.Acceptable()),

		"projects": schema.MapAttribute{
			MarkdownDescription: "For each project that gets something, as `domain/name`, a short text of what that is. The text is for people, and may change. " +
				"Where two keys would be the same, each has its project's ID after it.",
			ElementType: types.StringType,
			Computed:    true,
		},
		"endpoint_groups": schema.MapAttribute{
			MarkdownDescription: "The IDs of the policy's own groups, by name. Give them to no project by other means: the policy takes them away.",
			ElementType:         types.StringType,
			Computed:            true,
		},
		"assignments": schema.MapAttribute{
			MarkdownDescription: "For each group that is given by ID, the IDs of its projects in scope, in order.",
			ElementType:         projectList,
			Computed:            true,
		},
	}
}

// ruleBlock is made of blocks, in which Terraform refuses a misspelt key. In an
// attribute it would drop it, and a rule would select every project, or a filter every endpoint.
func ruleBlock() schema.Block {
	return schema.ListNestedBlock{
		MarkdownDescription: "At least one. A rule selects the projects for which all its selectors hold, and without any, every project in scope. " +
			"A project sees what the rules that select it give, less what any of them hides. A rule needs `all_endpoints`, `endpoints`, `hide` or `endpoint_group_ids`.",
		Validators: []validator.List{listvalidator.IsRequired(), listvalidator.SizeAtLeast(1), soundRules{}},
		NestedObject: schema.NestedBlockObject{
			Attributes: map[string]schema.Attribute{
				"all_endpoints":      schema.BoolAttribute{MarkdownDescription: "If `true`, the selected projects see every endpoint that is not hidden.", Optional: true},
				"endpoint_group_ids": field.OptionalIDs("The IDs of existing groups that the selected projects get."),
				"tags":               names("Selects the projects that have all these tags. It must not be empty.", setvalidator.SizeAtLeast(1)),
				"without_tags":       names("Selects the projects that have none of these tags. It must not be empty.", setvalidator.SizeAtLeast(1)),
				"name_pattern": schema.StringAttribute{
					MarkdownDescription: "Selects the projects whose whole name matches: `*` stands for any text, and `?` for one character.",
					Optional:            true,
					Validators:          []validator.String{field.NotBlank},
				},
				"project_ids":         projectIDs("Selects these projects. An empty list selects nobody."),
				"without_project_ids": projectIDs("Selects the projects that are not among these."),
			},
			Blocks: map[string]schema.Block{
				"endpoints": filterBlock("The selected projects see the endpoints that have all the values which are set here. Set at least one."),
				"hide": filterBlock("The selected projects do not get the endpoints that have all the values which are set here, whichever rule gives them. Set at least one. " +
					"It needs `exclusive = true`, and a policy without `endpoint_group_ids`."),
			},
		},
	}
}

func filterBlock(description string) schema.Block {
	attributes := sharedmodel.FilterAttributes("It stands for every service of that type.")
	attributes["may_match_nothing"] = schema.BoolAttribute{
		MarkdownDescription: "If `true`, it is no finding that this block matches no endpoint, as for a service that is not deployed yet. The other blocks are still checked.",
		Optional:            true,
	}
	return schema.ListNestedBlock{MarkdownDescription: description, NestedObject: schema.NestedBlockObject{Attributes: attributes}}
}

func names(description string, more ...validator.Set) schema.Attribute {
	return schema.SetAttribute{
		MarkdownDescription: description, ElementType: types.StringType, Optional: true,
		Validators: append(more, setvalidator.NoNullValues(), setvalidator.ValueStringsAre(field.NotBlank)),
	}
}

func projectIDs(description string) schema.Attribute {
	return schema.ListAttribute{MarkdownDescription: description, ElementType: types.StringType, Optional: true, Validators: field.AreListedIDs()}
}
