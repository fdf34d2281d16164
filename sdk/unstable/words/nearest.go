package words

import (
	"strings"
	"unicode/utf8"

	"github.com/agext/levenshtein"
)

// Nearest returns the candidate with the spelling that is nearest, if a slip of
// the hand could explain the difference: two letters in five, and three at most.
func Nearest[T any](wanted string, candidates []T, spellings func(T) []string) (meant T, ok bool) {
	least := min(3, utf8.RuneCountInString(wanted)*2/5) + 1
	for _, candidate := range candidates {
		for _, spelling := range spellings(candidate) {
			if away := levenshtein.Distance(strings.ToLower(wanted), strings.ToLower(spelling), nil); away < least {
				meant, ok, least = candidate, true, away
			}
		}
	}
	return meant, ok
}

// NearestName is [Nearest] for candidates that have one spelling.
func NearestName(wanted string, candidates []string) (meant string, ok bool) {
	return Nearest(wanted, candidates, func(name string) []string { return []string{name} })
}
