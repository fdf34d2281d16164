package plancheck

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// How many entries a list has before it is cut short.
const (
	maxEndpoints = 8
	maxFindings  = 3
)

// tally counts the projects that gain and lose each endpoint.
type tally struct {
	changed      int
	gained, lost map[label]int
}

// label tells endpoints apart, though their names may be the same.
type label struct{ name, id string }

func (t *tally) add(diff catalog.Difference, projects int) {
	if t.gained == nil {
		t.gained, t.lost = map[label]int{}, map[label]int{}
	}
	if len(diff.Gained)+len(diff.Lost) > 0 {
		t.changed += projects
	}
	for _, entry := range diff.Gained {
		t.gained[label{entry.String(), entry.Endpoint.ID}] += projects
	}
	for _, entry := range diff.Lost {
		t.lost[label{entry.String(), entry.Endpoint.ID}] += projects
	}
}

func (t *tally) lines(withCounts bool) string {
	section := func(heading, sign string, counts map[label]int) string {
		var lines []string
		for endpoint, projects := range counts {
			line := sign + " " + endpoint.name
			if withCounts {
				line += ": " + Count(projects, "project")
			}
			lines = append(lines, line)
		}
		if lines == nil {
			return ""
		}
		slices.Sort(lines)
		// Terraform does not wrap a line that is indented.
		return "\n" + heading + "\n" + cutShort(lines, maxEndpoints, "  ")
	}
	return section("Gained:", "+", t.gained) + section("Lost:", "-", t.lost)
}

// firstOf words the first few items, a line each, and counts the rest.
func firstOf[T any](items []T, most int, indent string, word func(T) string) string {
	var lines []string
	for _, item := range items[:min(most, len(items))] {
		lines = append(lines, word(item))
	}
	if len(items) > most {
		lines = append(lines, fmt.Sprintf("… and %d more", len(items)-most))
	}
	return indent + strings.Join(lines, "\n"+indent)
}

func cutShort(lines []string, most int, indent string) string {
	return firstOf(lines, most, indent, func(line string) string { return line })
}

// Some lists the first few of the distinct names, in order.
func Some(names []string) string {
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	if len(names) > maxEndpoints {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:maxEndpoints], ", "), len(names)-maxEndpoints)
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

// extent says how much a catalog holds.
func extent(seen catalog.Catalog) string {
	switch {
	case len(seen.Entries) == 0:
		return "an empty catalog"
	case !seen.Filtered:
		return "the whole catalog"
	}
	return Count(len(seen.Entries), "endpoint")
}
