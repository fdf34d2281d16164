package catalogpolicy

import (
	"regexp"

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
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
		Blocks:        map[string]schema.Block{"rule": ruleBlock(), "expect": expectBlock()},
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
		"exclude_domain_names": field.Names("The names of domains whose projects are out of scope. Case counts."),
		"exclude_project_ids":  field.ProjectIDs("The IDs of projects that are out of scope. A project that leaves the scope loses the policy's own groups, and keeps those given by ID."),
		"only_project_ids": field.ProjectIDs("Narrows the scope to these projects, for a first rollout. An empty list leaves nobody in it. " +
			"It cannot try out an edit: a project that it leaves out loses the policy's own groups, and may then see everything."),
		"inherit_tags": schema.BoolAttribute{
			MarkdownDescription: "If `true`, a project also has the tags of the projects above it, for `tags` and `without_tags`.",
			Optional:            true,
		},
		"exclusive": schema.BoolAttribute{
			MarkdownDescription: "If `true`, the projects in scope have only what the policy gives: it removes their other associations, direct ones too. A destroy does not bring those back.",
			Optional:            true,
		},
		"accepted_findings": field.AcceptedFindings("catalogs.md#what-is-caught", codes.OfCatalogs.Acceptable()),

		"document": schema.StringAttribute{
			MarkdownDescription: "The policy as JSON, under these argument names, without `expect` and what is not set. A [portal](" + field.Guides + "sign-ups.md#with-no-wait-at-all) " +
				"reads it by `policy.Parse`, and the data source `keystone_project_catalog` takes it as `policy`. It is null from an import until the next apply.",
			Computed:      true,
			PlanModifiers: []planmodifier.String{planDocument{}},
		},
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

func ruleBlock() schema.Block {
	attributes := sharedmodel.SelectorAttributes()
	attributes["all_endpoints"] = schema.BoolAttribute{MarkdownDescription: "If `true`, the selected projects see every endpoint that is not hidden.", Optional: true}
	attributes["endpoint_group_ids"] = field.OptionalIDs("The IDs of existing groups that the selected projects get.")
	return schema.ListNestedBlock{
		MarkdownDescription: "At least one. A rule selects the projects for which all its selectors hold, and without any, every project in scope. " +
			"A project sees what the rules that select it give, less what any of them hides. A rule needs `all_endpoints`, `endpoints`, `hide` or `endpoint_group_ids`.",
		Validators: []validator.List{listvalidator.IsRequired(), listvalidator.SizeAtLeast(1), soundRules{}},
		NestedObject: schema.NestedBlockObject{Attributes: attributes, Blocks: map[string]schema.Block{
			"endpoints": sharedmodel.FilterBlock("The selected projects see the endpoints that have all the values which are set here. Set at least one."),
			"hide": sharedmodel.FilterBlock("The selected projects do not get the endpoints that have all the values which are set here, whichever rule gives them. Set at least one. " +
				"It needs `exclusive = true`, and a policy without `endpoint_group_ids`."),
		}},
	}
}

func expectBlock() schema.Block {
	return sharedmodel.ExpectBlock("What must be true of the projects in scope, whatever the rules say. It needs `exclusive = true`. "+
		"A plan that would breach it fails, at every level of `catalog_checks`. See [stating what must hold]("+field.Guides+"policies.md#stating-what-must-hold).", needsExclusive{})
}
