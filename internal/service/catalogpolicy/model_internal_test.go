package catalogpolicy

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// arguments returns the paths of all that a configuration can set, as "rule.hide.region_id".
func arguments(object tftypes.Object) (paths []string) {
	for name, kind := range object.AttributeTypes {
		if list, ok := kind.(tftypes.List); ok && list.ElementType.Is(tftypes.Object{}) {
			for _, inner := range arguments(list.ElementType.(tftypes.Object)) {
				paths = append(paths, name+"."+inner)
			}
		} else {
			paths = append(paths, name)
		}
	}
	return paths
}

// withArgument returns a value that has one block of each kind, in which all is null but the argument at a path.
func withArgument(kind tftypes.Type, path string, value func(tftypes.Type) tftypes.Value) tftypes.Value {
	if list, ok := kind.(tftypes.List); ok && list.ElementType.Is(tftypes.Object{}) {
		return tftypes.NewValue(kind, []tftypes.Value{withArgument(list.ElementType, path, value)})
	}
	object, ok := kind.(tftypes.Object)
	if !ok {
		return tftypes.NewValue(kind, nil)
	}
	first, rest, _ := strings.Cut(path, ".")
	values := map[string]tftypes.Value{}
	for name, inner := range object.AttributeTypes {
		switch name {
		case path:
			values[name] = value(inner)
		case first:
			values[name] = withArgument(inner, rest, value)
		default:
			values[name] = withArgument(inner, "", value)
		}
	}
	return tftypes.NewValue(kind, values)
}

func someValue(kind tftypes.Type) tftypes.Value {
	switch {
	case kind.Is(tftypes.Bool):
		return tftypes.NewValue(kind, true)
	case kind.Is(tftypes.String):
		return tftypes.NewValue(kind, "some")
	}
	return tftypes.NewValue(kind, []tftypes.Value{someValue(tftypes.String)})
}

func unknownValue(kind tftypes.Type) tftypes.Value {
	return tftypes.NewValue(kind, tftypes.UnknownValue)
}

// An argument that is dropped, or taken for unset while it is unknown, selects more in silence.
func TestEveryArgumentOfTheSchemaReachesThePolicy(t *testing.T) {
	var described resource.SchemaResponse
	Resources()[0]().Schema(t.Context(), resource.SchemaRequest{}, &described)
	kind := described.Schema.Type().TerraformType(t.Context())
	modelWith := func(path string, value func(tftypes.Type) tftypes.Value) (m model) {
		if diags := (tfsdk.Plan{Schema: described.Schema, Raw: withArgument(kind, path, value)}).Get(t.Context(), &m); diags.HasError() {
			t.Fatal(diags)
		}
		return m
	}
	rulesWith := func(path string, value func(tftypes.Type) tftypes.Value) rules { return modelWith(path, value).rules() }
	unset := rulesWith("", nil)
	if !unset.selectorsKnown || !unset.groupsKnown || !unset.expectationsKnown {
		t.Fatal("a policy with no argument counts as unknown")
	}
	for _, path := range arguments(kind.(tftypes.Object)) {
		if attribute := described.Schema.Attributes[path]; attribute != nil && attribute.IsComputed() {
			continue
		}
		document, isLeftOut := modelWith(path, someValue).document().ValueString(), strings.HasPrefix(path, "expect.")
		if strings.Contains(document, `"`+path[strings.LastIndex(path, ".")+1:]+`":`) == isLeftOut || modelWith(path, unknownValue).document().IsUnknown() == isLeftOut {
			t.Errorf("%s gives the document %s", path, document)
		}
		if _, err := policy.Parse(document); strings.Contains(fmt.Sprint(err), "is unknown") {
			t.Errorf("%s: %v", path, err)
		}
		if path == "accepted_findings" {
			continue
		}
		if reflect.DeepEqual(rulesWith(path, someValue), unset) {
			t.Errorf("%s does not reach the policy", path)
		}
		if r := rulesWith(path, unknownValue); r.selectorsKnown && r.groupsKnown && r.expectationsKnown {
			t.Errorf("%s counts as known when it is not", path)
		}
	}
}
