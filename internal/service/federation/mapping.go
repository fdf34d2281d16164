package federation

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-jsontypes/jsontypes"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

type mapping struct {
	ID    types.String         `tfsdk:"id"`
	Name  types.String         `tfsdk:"name"`
	Rules jsontypes.Normalized `tfsdk:"rules"`
}

func (m *mapping) take(found *keystone.Mapping, err error) error {
	if err == nil {
		*m = mapping{ID: types.StringValue(found.ID), Name: types.StringValue(found.ID), Rules: jsontypes.NewNormalizedValue(string(found.Rules))}
	}
	return err
}

func (m *mapping) opts() keystone.MappingOpts {
	return keystone.MappingOpts{Rules: json.RawMessage(m.Rules.ValueString())}
}

func mappingResource() lifecycle.Resource[mapping] {
	return lifecycle.Resource[mapping]{
		Name:        "federation_mapping",
		Description: "Rules that turn an assertion's attributes into a user, groups and projects.",
		Extension:   keystone.ExtensionFederation,
		Key:         []string{"name"},
		Attributes: map[string]schema.Attribute{
			"id":   idAttribute(),
			"name": nameAttribute("The mapping's ID in Keystone. A protocol can use only a mapping whose ID has just letters, digits, `-` and `_`."),
			"rules": schema.StringAttribute{
				MarkdownDescription: "A JSON list of rules, each with `local` and `remote`. It is compared as JSON, so spacing and the order of keys cause no change.",
				CustomType:          jsontypes.NormalizedType{},
				Required:            true,
				Validators:          []validator.String{field.Check("must be a list of rules", checkRules)},
				PlanModifiers:       []planmodifier.String{sameJSON{}},
			},
		},
		Create: func(ctx context.Context, call lifecycle.Call, plan *mapping) error {
			return plan.take(call.Client.Mappings.Create(ctx, plan.Name.ValueString(), plan.opts()))
		},
		Read: func(ctx context.Context, call lifecycle.Call, state *mapping) error {
			return state.take(call.Client.Mappings.Get(ctx, state.Name.ValueString()))
		},
		Update: func(ctx context.Context, call lifecycle.Call, _ mapping, plan *mapping) error {
			return plan.take(call.Client.Mappings.Update(ctx, plan.Name.ValueString(), plan.opts()))
		},
		Delete: func(ctx context.Context, call lifecycle.Call, state mapping) error {
			return call.Client.Mappings.Delete(ctx, state.Name.ValueString())
		},
	}
}

// checkRules checks the outline, which every Keystone demands. The rest depends on its version.
func checkRules(text string) error {
	if !json.Valid([]byte(text)) {
		return nil // The attribute's type reports it.
	}
	var rules []struct {
		Local  []json.RawMessage `json:"local"`
		Remote []json.RawMessage `json:"remote"`
	}
	if json.Unmarshal([]byte(text), &rules) != nil || len(rules) == 0 {
		return errors.New(`it must be a JSON list of one or more rules, as in [{"local": [...], "remote": [...]}]`)
	}
	for i, rule := range rules {
		if rule.Local == nil || len(rule.Remote) == 0 {
			return fmt.Errorf(`rule %d needs a list "local", and a list "remote" that is not empty`, i+1)
		}
	}
	return nil
}

// sameJSON plans no change for JSON that is only written differently. The
// attribute's type compares as JSON what the server returns, but not the configuration.
type sameJSON struct{}

func (sameJSON) Description(context.Context) string { return "compares as JSON" }

func (m sameJSON) MarkdownDescription(ctx context.Context) string { return m.Description(ctx) }

func (sameJSON) PlanModifyString(ctx context.Context, req planmodifier.StringRequest, resp *planmodifier.StringResponse) {
	if req.StateValue.IsNull() || req.PlanValue.IsUnknown() {
		return
	}
	same, diags := jsontypes.Normalized{StringValue: req.StateValue}.StringSemanticEquals(ctx, jsontypes.Normalized{StringValue: req.PlanValue})
	resp.Diagnostics.Append(diags...)
	if same {
		resp.PlanValue = req.StateValue
	}
}
