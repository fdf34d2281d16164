package policy

import (
	"cmp"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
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

// newSights takes groups that stand in the place of the facts' own.
func newSights(p *Plan, changed ...keystone.EndpointGroup) sights {
	d, f := sights{plan: p, brings: map[Link][]int{}}, p.Facts
	for i, endpoint := range f.Endpoints {
		d.brings[Link{ID: endpoint.ID}] = []int{i}
		e := f.narrowestFor(endpoint)
		oneValue := []Endpoints{{ServiceType: e.ServiceType, ServiceID: e.ServiceID}, {RegionID: e.RegionID}, {Interface: e.Interface}}
		d.filters = append(d.filters, slices.Concat(oneValue, e.wider(), []Endpoints{e}))
	}
	rules := catalog.New(catalog.Cloud{Endpoints: f.Endpoints})
	for _, group := range slices.Concat(f.Groups, p.forAllRules, changed) {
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

func not(set []bool) []bool { return except(slices.Repeat([]bool{true}, len(set)), set) }

func except(set, those []bool) []bool {
	rest := make([]bool, len(set))
	for i := range set {
		rest[i] = set[i] && !those[i]
	}
	return rest
}

// describe says what a project sees by some links, which are not those of its result. It never gives just the result's words.
func (d sights) describe(s result, links []Link) string {
	seen, wanted, missing := d.seenBy(links), d.seenBy(linksTo(s.groupIDs)), sets.Except(s.groupIDs, groupIDsOf(links))
	switch isRight := slices.Equal(seen, wanted); {
	case !slices.Contains(seen, true) && d.plan.Facts.EmptyIfNoFilter:
		return "nothing (its associations match nothing)"
	case !slices.Contains(seen, true):
		return "all (its associations match nothing)"
	case isRight && missing != nil:
		return s.words + " (needs a group for " + d.labels(missing) + ")"
	case isRight:
		return s.words + " (has associations that add nothing)"
	}
	if text := d.wordsFor(seen, wanted, s); text != s.words {
		return text
	}
	return s.words + " (other endpoints of these)" // Two endpoints have the same service, region and interface.
}

// wordsFor describes what is seen in the form of a result's own words, "all but …" or a list, where that is short.
func (d sights) wordsFor(seen, wanted []bool, s result) string {
	f := d.plan.Facts
	given, hidden := d.sumUp(seen, s.blocks.given), d.sumUp(not(seen), s.blocks.hidden)
	asList, asRest := given.end(f.describe(blocks{given: given.filters}, nil)), hidden.end(f.describe(blocks{given: []Endpoints{{}}, hidden: hidden.filters}, nil))
	seesAllOf := func(block Endpoints) bool {
		matched := d.matchedBy(block)
		return matched != nil && !slices.ContainsFunc(matched, func(i int) bool { return !seen[i] })
	}
	seesAPartOfWhatIsHidden := !hidden.isOfBlocks && !slices.Contains(except(wanted, seen), true) && !slices.ContainsFunc(s.blocks.hidden, seesAllOf)
	switch startsFromAll := slices.Contains(s.blocks.given, Endpoints{}); {
	case startsFromAll && seesAPartOfWhatIsHidden:
		extra := d.sumUp(except(seen, wanted), nil)
		return s.words + "; plus " + extra.end(f.describe(blocks{given: extra.filters}, nil))
	case startsFromAll && (!hidden.isCut || given.isCut), !startsFromAll && given.isCut && !hidden.isCut:
		return asRest
	}
	return asList
}

// summary is a few filters that match some endpoints, and no others.
type summary struct {
	filters []Endpoints
	// isOfBlocks is true if the policy has them all, and isCut if they leave out some of the endpoints.
	isOfBlocks, isCut bool
}

// end completes the words for its filters.
func (s summary) end(text string) string {
	if s.isCut {
		return text + " and more"
	}
	return text
}

// sumUp prefers the project's own blocks, and then the policy's, so that a plan's two sides use the same words.
func (d sights) sumUp(meant []bool, own []Endpoints) (s summary) {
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
			s.filters, rest = append(s.filters, block), sets.Except(rest, matched)
		}
	}
	s.isOfBlocks = len(rest) == 0
	for added := 0; len(rest) > 0 && added < mostNamed; added++ {
		best := d.commonest(rest, tooWide)
		rest = slices.DeleteFunc(rest, func(i int) bool { return slices.Contains(d.filters[i], best) })
		best.ServiceType = "" // The type may stand for other services too.
		s.filters = append(s.filters, best)
	}
	s.isCut = len(rest) > 0
	return s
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
