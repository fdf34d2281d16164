package policy

import (
	"cmp"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// sights works out which endpoints the projects of an exclusive policy see, disabled ones too, and puts that in words.
// A set of endpoints is a truth value for each of the facts' endpoints.
type sights struct {
	plan *Plan
	// brings holds the positions in the facts' endpoints of those that each link brings.
	brings map[Link][]int
	// filters holds for each endpoint all that match it, the widest first.
	filters [][]Endpoints
}

func newSights(p *Plan) sights {
	d, f := sights{plan: p, brings: map[Link][]int{}}, p.Facts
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
func (d sights) seenBy(links []Link) []bool {
	seen := make([]bool, len(d.filters))
	for _, l := range links {
		for _, i := range d.brings[l] {
			seen[i] = true
		}
	}
	return seen
}

// catalogOf is [sights.seenBy] as Keystone has it: links that bring nothing open the project.
func (d sights) catalogOf(links []Link) []bool {
	seen := d.seenBy(links)
	if !slices.Contains(seen, true) && !d.plan.Facts.EmptyIfNoFilter {
		return not(seen)
	}
	return seen
}

func not(set []bool) []bool {
	rest := make([]bool, len(set))
	for i := range set {
		rest[i] = !set[i]
	}
	return rest
}

// describe says what a project sees by some links, which are not those of its result. It never gives just the result's words.
func (d sights) describe(s result, links []Link) string {
	seen, missing := d.seenBy(links), sets.Except(s.groupIDs, groupIDsOf(links))
	switch isRight := slices.Equal(seen, d.seenBy(linksTo(s.groupIDs))); {
	case !slices.Contains(seen, true) && d.plan.Facts.EmptyIfNoFilter:
		return "nothing (its associations match nothing)"
	case !slices.Contains(seen, true):
		return "all (its associations match nothing)"
	case isRight && missing != nil:
		return s.words + " (needs a group for " + d.labels(missing) + ")"
	case isRight:
		return s.words + " (has associations that add nothing)"
	}
	if text := d.wordsFor(seen, s.blocks); text != s.words {
		return text
	}
	return s.words + " (other endpoints of these)" // Two endpoints have the same service, region and interface.
}

// wordsFor describes what is seen in the form of a project's own blocks, "all but …" or a list, unless only the other form is short enough.
func (d sights) wordsFor(seen []bool, own blocks) string {
	given, listIsCut := d.sumUp(seen, own.given)
	hidden, restIsCut := d.sumUp(not(seen), own.hidden)
	asList := !slices.Contains(own.given, Endpoints{})
	if listIsCut != restIsCut {
		asList = restIsCut
	}
	text, isCut := d.plan.Facts.describe(blocks{given: []Endpoints{{}}, hidden: hidden}, nil), restIsCut
	if asList {
		text, isCut = d.plan.Facts.describe(blocks{given: given}, nil), listIsCut
	}
	if isCut {
		text += " and more"
	}
	return text
}

// sumUp returns a few filters that match some endpoints and no others. It prefers the
// project's own blocks, and then the policy's, so that a plan's two sides use the same words.
func (d sights) sumUp(meant []bool, own []Endpoints) (filters []Endpoints, isCut bool) {
	var rest []int
	tooWide := map[Endpoints]bool{}
	for i, matching := range d.filters {
		if meant[i] {
			rest = append(rest, i)
			continue
		}
		for _, filter := range matching {
			tooWide[filter] = true
		}
	}
	candidates := slices.Clone(own)
	for _, rule := range d.plan.policy.Rules {
		candidates = append(candidates, onlyValues(slices.Concat(rule.Hide, rule.Endpoints))...)
	}
	for i, block := range candidates {
		matched := d.matchedBy(block)
		if fits := !slices.ContainsFunc(matched, func(i int) bool { return !meant[i] }); fits && (i < len(own) || sets.Common(rest, matched) != nil) {
			filters, rest = append(filters, block), sets.Except(rest, matched)
		}
	}
	for added := 0; len(rest) > 0 && added < mostNamed; added++ {
		best := d.commonest(rest, tooWide)
		rest = slices.DeleteFunc(rest, func(i int) bool { return slices.Contains(d.filters[i], best) })
		best.ServiceType = "" // The type may stand for other services too.
		filters = append(filters, best)
	}
	return filters, len(rest) > 0
}

// matchedBy returns the positions of the endpoints that a block matches.
func (d sights) matchedBy(block Endpoints) (positions []int) {
	flat := blocks{given: d.plan.Facts.byRegion(block)}
	for i, matching := range d.filters {
		if flat.shows(matching[len(matching)-1]) {
			positions = append(positions, i)
		}
	}
	return positions
}

func (d sights) labels(groupIDs []string) string {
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

// commonest returns the filter that matches the most of some endpoints, and of several such the widest.
func (d sights) commonest(positions []int, tooWide map[Endpoints]bool) Endpoints {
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
