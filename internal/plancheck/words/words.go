// Package words keeps lists in messages to a screenful.
package words

import (
	"fmt"
	"slices"
	"strings"
)

// MostNames is how many short entries a list has before it is cut.
const MostNames = 8

// First words the first few items, a line each, and counts the rest.
func First[T any](items []T, most int, indent string, word func(T) string) string {
	var lines []string
	for _, item := range items[:min(most, len(items))] {
		lines = append(lines, word(item))
	}
	if len(items) > most {
		lines = append(lines, fmt.Sprintf("… and %d more", len(items)-most))
	}
	return indent + strings.Join(lines, "\n"+indent)
}

// Indented gives the first few lines. Terraform does not wrap a line that is indented.
func Indented(lines []string) string {
	return First(lines, MostNames, "  ", func(line string) string { return line })
}

// Some lists the first few of the distinct names, in order.
func Some(names []string) string {
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	if len(names) > MostNames {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:MostNames], ", "), len(names)-MostNames)
	}
	return strings.Join(names, ", ")
}

// Count gives a number with its noun.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
