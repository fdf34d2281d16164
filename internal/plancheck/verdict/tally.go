package verdict

import (
	"cmp"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// tally counts the projects that gain and lose each endpoint.
type tally struct {
	changed      int
	gained, lost counts
}

// counts gives endpoints, by their IDs, a number of projects.
type counts map[string]counted

type counted struct {
	entry    catalog.Entry
	projects int
}

// add counts one project.
func (t *tally) add(diff catalog.Difference) {
	if t.gained == nil {
		t.gained, t.lost = counts{}, counts{}
	}
	if len(diff.Gained)+len(diff.Lost) > 0 {
		t.changed++
	}
	t.gained.add(diff.Gained)
	t.lost.add(diff.Lost)
}

func (c counts) add(entries []catalog.Entry) {
	for _, entry := range entries {
		c[entry.Endpoint.ID] = counted{entry, c[entry.Endpoint.ID].projects + 1}
	}
}

func (t *tally) lines(withCounts bool) string {
	return t.gained.section("Gained:", "+", withCounts) + t.lost.section("Lost:", "-", withCounts)
}

// section has a line for each endpoint, or if those would be cut short, for the services of a region.
func (c counts) section(heading, sign string, withCounts bool) string {
	if len(c) == 0 {
		return ""
	}
	byProjects := map[int][]catalog.Entry{}
	for _, one := range c {
		byProjects[one.projects] = append(byProjects[one.projects], one.entry)
	}
	var lines []string
	for projects, entries := range byProjects {
		slices.SortFunc(entries, func(a, b catalog.Entry) int { return cmp.Compare(a.String(), b.String()) })
		names := field.Map(entries, catalog.Entry.String)
		if len(c) > words.MostNames {
			names = parts(entries, naming)
		}
		for _, name := range names {
			if withCounts {
				name += ": " + words.Count(projects, "project")
			}
			lines = append(lines, sign+" "+name)
		}
	}
	slices.Sort(lines)
	return "\n" + heading + "\n" + words.Indented(lines)
}
