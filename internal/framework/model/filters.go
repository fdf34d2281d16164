package model

import (
	"bytes"
	"cmp"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

var filterTypes = map[string]attr.Type{
	"interface": types.StringType, "service_id": types.StringType, "region_id": types.StringType, "enabled": types.BoolType,
}

func textFilters(f *keystone.EndpointFilters) map[string]*string {
	return map[string]*string{"interface": &f.Interface, "service_id": &f.ServiceID, "region_id": &f.RegionID}
}

// filtersValue shows a value that is not plain text as its JSON, so that it is
// seen as drift and survives an import.
func filtersValue(f keystone.EndpointFilters) types.Object {
	values := map[string]attr.Value{"enabled": types.BoolPointerValue(f.Enabled)}
	for name, text := range textFilters(&f) {
		values[name] = field.Text(cmp.Or(*text, compact(f.Other[name])))
	}
	return types.ObjectValueMust(filterTypes, values)
}

func compact(raw json.RawMessage) string {
	var text bytes.Buffer
	_ = json.Compact(&text, raw) // It fails only for a filter that is absent.
	return text.String()
}

func sdkFilters(value types.Object) (f keystone.EndpointFilters) {
	attributes := value.Attributes()
	for name, text := range textFilters(&f) {
		given, _ := attributes[name].(types.String)
		*text = given.ValueString()
	}
	enabled, _ := attributes["enabled"].(types.Bool)
	f.Enabled = enabled.ValueBoolPointer()
	return f
}

// KeepOdd carries over what the server has and the configuration cannot say:
// filters with other keys, and odd values whose JSON the configuration repeats.
func KeepOdd(planned, current keystone.EndpointFilters) keystone.EndpointFilters {
	planned.Other = map[string]json.RawMessage{}
	texts := textFilters(&planned)
	for name, raw := range current.Other {
		if _, known := filterTypes[name]; !known {
			planned.Other[name] = raw
		} else if text := texts[name]; text != nil && *text == compact(raw) {
			*text, planned.Other[name] = "", raw
		}
	}
	return planned
}
