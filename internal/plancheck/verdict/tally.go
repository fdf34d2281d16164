package verdict

import (
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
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
				line += ": " + words.Count(projects, "project")
			}
			lines = append(lines, line)
		}
		if lines == nil {
			return ""
		}
		slices.Sort(lines)
		return "\n" + heading + "\n" + words.Indented(lines)
	}
	return section("Gained:", "+", t.gained) + section("Lost:", "-", t.lost)
}
