// Package words keeps lists in messages to a screenful, and finds the name that was meant.
//
// It is no part of the SDK's promise, and may change in any release.
package words

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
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
		lines = append(lines, AndMore("…", len(items)-most))
	}
	return indent + strings.Join(lines, "\n"+indent)
}

// Lines is [First] for what is in words already.
func Lines(lines []string, most int, indent string) string {
	return First(lines, most, indent, func(line string) string { return line })
}

// Indented gives the first few lines. Terraform does not wrap a line that is indented.
func Indented(lines []string) string { return Lines(lines, MostNames, "  ") }

// Some lists the first few of the distinct names, in order.
func Some(names []string) string { return List(sets.Sorted(names), MostNames) }

// List gives the first few names and counts the rest, as in "a, b and 3 more".
func List(names []string, most int) string {
	return AndMore(strings.Join(names[:min(most, len(names))], ", "), len(names)-most)
}

// Sample counts projects, and names the first few, as in "33 projects (blog, lab, shop, …)". A single one gets its ID too.
func Sample[T any](projects []T, nameOf func(T) (name, id string)) string {
	const most = 3
	switch len(projects) {
	case 0:
		return "no project"
	case 1:
		name, id := nameOf(projects[0])
		return "1 project (" + strings.Join(slices.Compact([]string{name, id}), ", ID ") + ")"
	}
	var names []string
	for _, project := range projects[:min(most, len(projects))] {
		name, _ := nameOf(project)
		names = append(names, name)
	}
	if len(projects) > most {
		names = append(names, "…")
	}
	return fmt.Sprintf("%d projects (%s)", len(projects), strings.Join(names, ", "))
}

// AndMore ends a list with the number of entries that it leaves out, if there are any.
func AndMore(list string, leftOut int) string {
	if leftOut <= 0 {
		return list
	}
	return fmt.Sprintf("%s and %d more", list, leftOut)
}

var isWord = regexp.MustCompile(`^[\pL\pN_.@+-]+$`).MatchString

// Quote puts quotes around a name that would not read as one word. The names of
// a policy's groups are made with it, and clouds hold those, so it must never change.
func Quote(name string) string {
	if isWord(name) {
		return name
	}
	return strconv.Quote(name)
}

// Count gives a number with its noun.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
