// Package sets treats slices as sets. No function changes its arguments, and each returns nil for an empty result.
//
// It is no part of the SDK's promise, and may change in any release.
package sets

import "slices"

// Sorted returns the distinct IDs in order.
func Sorted(ids []string) []string { return slices.Compact(slices.Sorted(slices.Values(ids))) }

// Holds reports whether a sorted list has an ID.
func Holds(sorted []string, id string) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}

// Except returns all but some. Like [Common] and [Union], it compares every pair, and so is for short lists.
func Except[T comparable](all, those []T) (rest []T) {
	for _, one := range all {
		if !slices.Contains(those, one) {
			rest = append(rest, one)
		}
	}
	return rest
}

// Common returns those of a that b has too.
func Common[T comparable](a, b []T) []T { return Except(a, Except(a, b)) }

// Union returns a, and then the rest of b.
func Union[T comparable](a, b []T) []T { return append(slices.Clip(a), Except(b, a)...) }
