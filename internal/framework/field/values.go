package field

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Collection is a set or a list.
type Collection interface {
	attr.Value
	Elements() []attr.Value
}

// Strings returns the elements of a collection of strings, sorted. It gives an
// empty list, never nil, for a null one.
func Strings(set Collection) []string {
	values := Map(set.Elements(), func(element attr.Value) string { return element.(types.String).ValueString() })
	slices.Sort(values)
	return values
}

// StringsOrNil is [Strings] for an argument of which an empty list means something else than none.
func StringsOrNil(set Collection) []string {
	if set.IsNull() || set.IsUnknown() {
		return nil
	}
	return Strings(set)
}

// Set returns a set of strings, which is empty for no values.
func Set(values []string) types.Set {
	elements := make([]attr.Value, 0, len(values))
	for _, value := range slices.Compact(slices.Sorted(slices.Values(values))) {
		elements = append(elements, types.StringValue(value))
	}
	return types.SetValueMust(types.StringType, elements)
}

// SetLike is [Set] for an optional argument. The server cannot tell null from
// empty, so for no values it keeps the spelling that the argument had.
func SetLike(prior types.Set, values []string) types.Set {
	if len(values) == 0 && (prior.IsNull() || len(prior.Elements()) > 0) {
		return types.SetNull(types.StringType)
	}
	return Set(values)
}

// Text returns null for an empty string.
func Text(value string) types.String {
	if value == "" {
		return types.StringNull()
	}
	return types.StringValue(value)
}

// TextLike is [Text] for an optional argument: it keeps an argument that was "".
func TextLike(prior types.String, value string) types.String {
	if value == "" && prior.Equal(types.StringValue("")) {
		return prior
	}
	return Text(value)
}

// Known reports whether a collection and all its elements are known.
func Known(set Collection) bool {
	return !set.IsUnknown() && !slices.ContainsFunc(set.Elements(), attr.Value.IsUnknown)
}

// WhollyKnown is [Known] at any depth.
func WhollyKnown(value attr.Value) bool {
	if value.IsNull() {
		return true
	}
	raw, err := value.ToTerraformValue(context.Background())
	return err == nil && raw.IsFullyKnown()
}

// Results reads a whole list for a data source, in order of ID. It gives an
// empty list, never nil, for no items.
func Results[T, M any](list iter.Seq2[T, error], id func(T) string, convert func(T) M) ([]M, error) {
	items, err := keystone.Collect(list)
	slices.SortFunc(items, func(a, b T) int { return cmp.Compare(id(a), id(b)) })
	return Map(items, convert), err
}

// Map converts each item. It gives an empty list, never nil, for no items.
func Map[T, M any](items []T, convert func(T) M) []M {
	converted := make([]M, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// Changed returns the planned value, or the zero one, which an update leaves
// out, if the state has the same.
func Changed[V attr.Value, T any](state, plan V, value T) (changed T) {
	if plan.Equal(state) {
		return changed
	}
	return value
}
