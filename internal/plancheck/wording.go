package plancheck

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// How many lines a list has before it is cut short.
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

func (t *tally) add(diff catalog.Difference) {
	if t.gained == nil {
		t.gained, t.lost = map[label]int{}, map[label]int{}
	}
	if len(diff.Gained)+len(diff.Lost) > 0 {
		t.changed++
	}
	for _, entry := range diff.Gained {
		t.gained[label{entry.String(), entry.Endpoint.ID}]++
	}
	for _, entry := range diff.Lost {
		t.lost[label{entry.String(), entry.Endpoint.ID}]++
	}
}

func (t *tally) lines(withCounts bool) string {
	section := func(heading, sign string, counts map[label]int) string {
		var lines []string
		for endpoint, projects := range counts {
			line := sign + " " + endpoint.name
			if withCounts {
				line += ": " + count(projects, "project")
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

func cutShort(lines []string, most int, indent string) string {
	if len(lines) > most {
		lines = append(lines[:most:most], fmt.Sprintf("… and %d more", len(lines)-most))
	}
	return indent + strings.Join(lines, "\n"+indent)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
