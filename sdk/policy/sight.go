package policy

import (
	"cmp"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// differences words how a project's catalog differs from what an exclusive policy gives it.
type differences struct {
	plan *Plan
	// brings holds the positions in the facts' endpoints of those that each link brings.
	brings map[Link][]int
	// filters holds for each endpoint all that match it, the widest first.
	filters [][]Endpoints
}

func newDifferences(p *Plan) differences {
	d, f := differences{plan: p, brings: map[Link][]int{}}, p.Facts
	for i, endpoint := range f.Endpoints {
		d.brings[Link{ID: endpoint.ID}] = []int{i}
		e := f.narrowestFor(endpoint)
		oneValue := []Endpoints{{ServiceType: e.ServiceType, ServiceID: e.ServiceID}, {RegionID: e.RegionID}, {Interface: e.Interface}}
		d.filters = append(d.filters, slices.Concat(oneValue, e.wider(), []Endpoints{e}))
	}
	rules := catalog.New(catalog.Cloud{Endpoints: f.Endpoints})
	for _, group := range slices.Concat(f.Groups, p.forAllRules) {
		var positions []int
		for _, entry := range rules.Matches(group.Filters) {
			positions = append(positions, d.brings[Link{ID: entry.Endpoint.ID}]...)
		}
		d.brings[Link{Group: true, ID: group.ID}] = positions
	}
	return d
}

// seenBy says for each endpoint whether one of the links brings it.
func (d differences) seenBy(links []Link) []bool {
	seen := make([]bool, len(d.filters))
	for _, l := range links {
		for _, i := range d.brings[l] {
			seen[i] = true
		}
	}
	return seen
}

// describe gives a result's words, and in brackets what some links lack of it and add to it.
func (d differences) describe(s result, links []Link) string {
	seen, wanted := d.seenBy(links), d.seenBy(linksTo(s.groupIDs))
	var notes []string
	if lacking := d.sumUp(func(i int) bool { return wanted[i] && !seen[i] }, func(i int) bool { return wanted[i] && seen[i] }); lacking != "" {
		notes = append(notes, "lacks "+lacking)
	}
	if extra := d.sumUp(func(i int) bool { return seen[i] && !wanted[i] }, func(i int) bool { return wanted[i] || !seen[i] }); extra != "" {
		notes = append(notes, "also "+extra)
	}
	note, missing := strings.Join(notes, "; "), sets.Except(s.groupIDs, groupIDsOf(links))
	switch {
	case !slices.Contains(seen, true):
		note = "its associations match nothing"
	case note == "" && missing != nil:
		note = "needs a group for " + d.labels(missing)
	case note == "":
		note = "has associations that add nothing"
	}
	return cmp.Or(s.words, "nothing") + " (" + note + ")"
}

func (d differences) labels(groupIDs []string) string {
	var labels []string
	for _, id := range groupIDs {
		if i := slices.IndexFunc(d.plan.forAllRules, withID(id)); i >= 0 {
			labels = append(labels, d.plan.Facts.label(d.plan.forAllRules[i].Filters))
		} else {
			labels = append(labels, cmp.Or(quote(d.plan.Facts.group(id).Name), id))
		}
	}
	slices.Sort(labels)
	return words.List(labels, mostNamed)
}

// sumUp describes the endpoints that are meant in few words, such as "dns, north". No word covers one that is ruled out.
func (d differences) sumUp(isMeant, isRuledOut func(position int) bool) string {
	const most = 3
	var rest []int
	tooWide := map[Endpoints]bool{}
	for i, filters := range d.filters {
		if isMeant(i) {
			rest = append(rest, i)
		} else if isRuledOut(i) {
			for _, filter := range filters {
				tooWide[filter] = true
			}
		}
	}
	var labels []string
	for len(rest) > 0 && len(labels) < most {
		best := d.commonest(rest, tooWide)
		labels = append(labels, d.plan.Facts.label(best.filters()))
		rest = slices.DeleteFunc(rest, func(i int) bool { return slices.Contains(d.filters[i], best) })
	}
	if len(rest) > 0 {
		labels = append(labels, "…")
	}
	return strings.Join(labels, ", ")
}

// commonest returns the filter that matches the most of some endpoints, and of several such the widest.
func (d differences) commonest(positions []int, tooWide map[Endpoints]bool) Endpoints {
	matched, first := map[Endpoints]int{}, d.filters[positions[0]]
	best := first[len(first)-1] // This stays if twins of the endpoints are ruled out.
	for width := range first {
		for _, i := range positions {
			if filter := d.filters[i][width]; !tooWide[filter] {
				if matched[filter]++; matched[filter] > matched[best] {
					best = filter
				}
			}
		}
	}
	return best
}
