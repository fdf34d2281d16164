package catalogpolicy

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
)

// document returns the arguments as policy.Parse reads them. It is null for a state that has only what an import found.
func (m model) document() types.String {
	arguments := map[string]attr.Value{
		"name": m.Name, "domain_id": m.DomainID, "domain_name": m.DomainName, "exclude_domain_names": m.ExcludedDomains, "exclude_project_ids": m.Excluded,
		"only_project_ids": m.Only, "inherit_tags": m.InheritTags, "exclusive": m.Exclusive, "accepted_findings": m.Accepted, "rule": m.Rules,
	}
	switch {
	case slices.ContainsFunc(slices.Collect(maps.Values(arguments)), func(value attr.Value) bool { return !field.WhollyKnown(value) }):
		return types.StringUnknown()
	case len(m.Rules.Elements()) == 0:
		return types.StringNull()
	}
	return types.StringValue(string(encodeBlock(arguments)))
}

// encodeBlock puts the keys in order. It leaves out what is null, and a kind of block of which there is none.
func encodeBlock(arguments map[string]attr.Value) json.RawMessage {
	encoded := map[string]json.RawMessage{}
	for name, value := range arguments {
		if value.IsNull() {
			continue
		}
		switch value := value.(type) {
		case types.String:
			encoded[name] = encode(value.ValueString())
		case types.Bool:
			encoded[name] = encode(value.ValueBool())
		case types.Set:
			encoded[name] = encode(field.Strings(value))
		case types.List:
			if value.ElementType(context.Background()) == types.StringType {
				encoded[name] = encode(field.Strings(value))
			} else if len(value.Elements()) > 0 {
				encoded[name] = encode(field.Map(value.Elements(), func(block attr.Value) json.RawMessage { return encodeBlock(block.(types.Object).Attributes()) }))
			}
		}
	}
	return encode(encoded)
}

func encode[T string | bool | []string | []json.RawMessage | map[string]json.RawMessage](value T) json.RawMessage {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // These types always encode.
	return json.RawMessage(strings.TrimSuffix(text.String(), "\n"))
}

// planDocument makes the document known in a plan, also while the provider is not configured.
type planDocument struct{}

func (planDocument) Description(context.Context) string { return "it follows from the arguments" }

func (p planDocument) MarkdownDescription(ctx context.Context) string { return p.Description(ctx) }

func (planDocument) PlanModifyString(ctx context.Context, req planmodifier.StringRequest, resp *planmodifier.StringResponse) {
	// It is unknown only if an argument changes. So the state of an earlier release, which has none, plans no change for it.
	if !req.PlanValue.IsUnknown() {
		return
	}
	var config model
	if resp.Diagnostics.Append(req.Config.Get(ctx, &config)...); !resp.Diagnostics.HasError() {
		resp.PlanValue = config.document()
	}
}
