package keystone

import "encoding/json"

// Nullable is a field of an update that can be set, cleared, or left as it is.
// The zero value leaves it.
type Nullable[T any] struct {
	value *T
	given bool
}

// Set gives a field a value.
func Set[T any](value T) Nullable[T] { return Nullable[T]{&value, true} }

// Clear removes a field's value.
func Clear[T any]() Nullable[T] { return Nullable[T]{nil, true} }

// SetOrClear gives a field the value, or clears it if the pointer is nil.
func SetOrClear[T any](value *T) Nullable[T] { return Nullable[T]{value, true} }

// MarshalJSON writes the value, or null.
func (n Nullable[T]) MarshalJSON() ([]byte, error) { return json.Marshal(n.value) }

// sameText compares optional texts, of which servers return an absent one as null or as "".
func sameText(a, b *string) bool {
	text := func(s *string) string {
		if s == nil {
			return ""
		}
		return *s
	}
	return text(a) == text(b)
}

// orEmpty makes a nil list go on the wire as [], not as null.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
