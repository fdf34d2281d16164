package policy

import "slices"

func sorted(ids []string) []string { return slices.Compact(slices.Sorted(slices.Values(ids))) }

// has reports whether a sorted list has an ID.
func has(sorted []string, id string) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}

// except treats short lists as sets. It returns nil for an empty one.
func except[T comparable](all, those []T) (rest []T) {
	for _, one := range all {
		if !slices.Contains(those, one) {
			rest = append(rest, one)
		}
	}
	return rest
}

func common[T comparable](a, b []T) []T { return except(a, except(a, b)) }
