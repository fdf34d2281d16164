package federation

import (
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
)

// The functions take their objects as dynamic values. With a declared type,
// Terraform would drop a misspelt key before the provider saw it.

func plainValue(value attr.Value) attr.Value {
	if dynamic, ok := value.(types.Dynamic); ok && dynamic.UnderlyingValue() != nil {
		return dynamic.UnderlyingValue()
	}
	return value
}

// membersOf returns those of an object or a map that is not null.
func membersOf(value attr.Value) (members map[string]attr.Value, ok bool) {
	switch value := plainValue(value).(type) {
	case types.Object:
		return value.Attributes(), !value.IsNull()
	case types.Map:
		return value.Elements(), !value.IsNull()
	}
	return nil, false
}

// textOf also takes a number or a truth value, as Terraform does where it wants a string.
func textOf(value attr.Value) (text string, ok bool) {
	switch value := plainValue(value).(type) {
	case types.String:
		return value.ValueString(), !value.IsNull()
	case types.Bool:
		return value.String(), !value.IsNull()
	case types.Number:
		if !value.IsNull() {
			return value.ValueBigFloat().Text('f', -1), true
		}
	}
	return "", false
}

// textsOf returns those of a list, a set or a tuple that is not null.
func textsOf(value attr.Value) (texts []string, ok bool) {
	collection, ok := plainValue(value).(field.Collection)
	if !ok || collection.IsNull() {
		return nil, false
	}
	for _, element := range collection.Elements() {
		text, ok := textOf(element)
		if !ok {
			return nil, false
		}
		texts = append(texts, text)
	}
	return texts, true
}
