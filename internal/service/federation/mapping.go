package federation

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

// firstVersion is how a Keystone without schema versions applies rules.
const firstVersion = "1.0"

type mappingModel struct {
	ID            types.String `tfsdk:"id"`
	Name          types.String `tfsdk:"name"`
	Rules         types.String `tfsdk:"rules"`
	SchemaVersion types.String `tfsdk:"schema_version"`
	Accepted      types.Set    `tfsdk:"accepted_findings"`
}

func (m *mappingModel) take(found *keystone.Mapping, err error) error {
	if err != nil {
		return err
	}
	m.ID, m.SchemaVersion = types.StringValue(found.ID), types.StringValue(cmp.Or(found.SchemaVersion, firstVersion))
	if rules := types.StringValue(string(found.Rules)); !sameRules(m.Rules, rules) {
		m.Rules = rules
	}
	return nil
}

var isVersion = regexp.MustCompile(`^\d+\.\d+$`)

func mappingResource() lifecycle.Resource[mappingModel] {
	return lifecycle.Resource[mappingModel]{
		Name: "federation_mapping",
		Description: "Rules that turn an assertion's attributes into a user, groups and projects. " +
			"The plan warns of rules that would fail logins or hand out too much: see [trusting an identity provider](" + field.Guides + "federation.md).",
		Extension: keystone.ExtensionFederation,
		Key:       []string{"name"},
		List:      listMappings,
		Attributes: map[string]schema.Attribute{
			"id":   idAttribute(),
			"name": field.Key("The mapping's ID in Keystone. "+plainMappingID, isName...),
			"rules": schema.StringAttribute{
				MarkdownDescription: "A JSON list of rules, each with `local` and `remote`. It is compared as JSON, so spacing and the order of keys cause no change.",
				Required:            true,
				Validators:          []validator.String{field.Check("must be a list of rules", checkRules)},
				PlanModifiers:       []planmodifier.String{sameJSON{}},
			},
			"schema_version": schema.StringAttribute{
				MarkdownDescription: "`\"1.0\"`; `\"2.0\"`, which allows a `domain` in a project and applies a local's own `domain` to its projects, and the last local's to the user; " +
					"or `\"3.0\"`, which also allows `projects_json`, and takes away the roles that a login does not give. " +
					"Left out, it stays as the server has it, also in a replacement whose plan knows the new `name`. Keystone 22 has only 1.0, and 3.0 needs Keystone 29.",
				Optional:      true,
				Computed:      true,
				Validators:    []validator.String{stringvalidator.RegexMatches(isVersion, `must be a version in quotes, such as "2.0"`)},
				PlanModifiers: []planmodifier.String{stringplanmodifier.UseNonNullStateForUnknown()},
			},
			"accepted_findings": field.AcceptedFindings("federation.md#findings", codes.OfMappings.Acceptable()),
		},
		Create: createMapping,
		Read: func(ctx context.Context, call lifecycle.Call, state *mappingModel) error {
			return state.take(call.Cloud.Client.Mappings.Get(ctx, state.Name.ValueString()))
		},
		Update:   updateMapping,
		Delete:   deleteMapping,
		HandOver: replaceMapping,
		Accepted: func(m mappingModel) types.Set { return m.Accepted },
		Adjust:   requireVersion,
		Review:   reviewMapping,
		Inspect: func(ctx context.Context, call lifecycle.Call, state mappingModel) {
			call.Checks.StandingMapping(ctx, state.checked())
		},
	}
}

func (m mappingModel) checked() plancheck.Mapping {
	return plancheck.Mapping{
		Name: cmp.Or(m.Name.ValueString(), "(known after apply)"), Rules: m.Rules.ValueString(),
		Version: mapping.SchemaVersion(m.SchemaVersion.ValueString()),
	}
}

func reviewMapping(ctx context.Context, call lifecycle.Call, state, plan *mappingModel) {
	if state != nil && (plan == nil || (!plan.Name.IsUnknown() && !plan.Name.Equal(state.Name))) {
		call.Checks.DestroyedMapping(ctx, state.Name.ValueString())
	}
	switch {
	case plan == nil || call.SecondPlan: // The first has judged it, and knew the version.
	case plan.Rules.IsUnknown() || !field.Known(plan.Accepted):
		call.Checks.UndecidedMapping()
	default:
		planned := *plan
		planned.keepVersion(call)
		call.Checks.ChangedMapping(ctx, planned.checked())
	}
}

// replaceMapping leaves the version to the successor, which is found by its name.
func replaceMapping(ctx context.Context, call lifecycle.Call, state, successor mappingModel) error {
	version := state.SchemaVersion.ValueString()
	if !successor.Name.IsUnknown() {
		call.Cloud.LoginChanges.ReplaceMapping(successor.Name.ValueString(), version)
	} else if successor.SchemaVersion.IsUnknown() && cmp.Or(version, firstVersion) != firstVersion {
		call.Diagnostics.AddWarning("The mapping that replaces "+state.Name.String()+" does not keep its schema version",
			fmt.Sprintf("The plan did not know its name, so it gets the server's default. Set schema_version = %q.", version))
	}
	return deleteMapping(ctx, call, state)
}

// keepVersion gives the successor in a replacement the old mapping's version.
func (m *mappingModel) keepVersion(call lifecycle.Call) {
	if m.SchemaVersion.IsUnknown() {
		m.SchemaVersion = field.Text(call.Cloud.LoginChanges.FormerSchemaVersion(m.Name.ValueString()))
	}
}

func createMapping(ctx context.Context, call lifecycle.Call, plan *mappingModel) error {
	plan.keepVersion(call)
	opts := keystone.MappingOpts{Rules: json.RawMessage(plan.Rules.ValueString()), SchemaVersion: plan.SchemaVersion.ValueString()}
	return explainVersion(opts.SchemaVersion, plan.take(call.Cloud.Client.Mappings.Create(ctx, plan.Name.ValueString(), opts)))
}

func deleteMapping(ctx context.Context, call lifecycle.Call, state mappingModel) error {
	return call.Cloud.Client.Mappings.Delete(ctx, state.Name.ValueString())
}

func updateMapping(ctx context.Context, call lifecycle.Call, state mappingModel, plan *mappingModel) error {
	if plan.Rules.Equal(state.Rules) && plan.SchemaVersion.Equal(state.SchemaVersion) {
		return nil // Keystone knows nothing of accepted findings.
	}
	updated, err := call.Cloud.Client.Mappings.Update(ctx, plan.Name.ValueString(), keystone.MappingOpts{
		Rules:         json.RawMessage(plan.Rules.ValueString()),
		SchemaVersion: field.Changed(state.SchemaVersion, plan.SchemaVersion, plan.SchemaVersion.ValueString()),
	})
	if plan.SchemaVersion.IsUnknown() {
		err = plan.take(updated, err)
	}
	return explainVersion(plan.SchemaVersion.ValueString(), err)
}

// requireVersion stops the plan if some mapping shows that the server has no
// versions. Where there is none to ask, the creation finds out.
func requireVersion(ctx context.Context, call lifecycle.Call, state, plan *mappingModel) error {
	wanted := cmp.Or(plan.SchemaVersion.ValueString(), firstVersion)
	if wanted == firstVersion || (state != nil && plan.SchemaVersion.Equal(state.SchemaVersion)) {
		return nil
	}
	if existing, _ := keystone.Collect(call.Cloud.Client.Mappings.List(ctx)); len(existing) > 0 {
		return existing[0].CheckSchemaVersion(wanted)
	}
	return nil
}

func explainVersion(version string, err error) error {
	switch {
	case lifecycle.IsRefusal(err) && strings.Contains(err.Error(), "'projects_json' was unexpected"):
		return fmt.Errorf("%w\n\nprojects_json needs schema_version = \"3.0\", and Keystone 29 or later", err)
	case lifecycle.IsRefusal(err) && strings.Contains(err.Error(), "'domain' was unexpected"):
		return fmt.Errorf("%w\n\nA domain in a project needs schema_version = \"2.0\", and a Keystone that has schema versions, which 22 does not", err)
	case lifecycle.IsServerError(err) && !slices.Contains([]string{"", firstVersion, string(mapping.Version2)}, version):
		// The cause is not wrapped, or the advice would be to try again.
		return fmt.Errorf("this Keystone seems to lack schema version %s, since it answers 500 to one that it does not know. "+
			"Keystone 27 has 1.0 and 2.0, and 29 has 3.0 too.\n\n%s", version, err.Error())
	}
	return err
}
