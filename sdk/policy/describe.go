package policy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// DescribeAfter says by project ID what the rules give, as in "identity; north public" or "all but dns, admin".
// It leaves out the projects that get nothing. The words are for people, and may change.
func (p *Plan) DescribeAfter() map[string]string {
	texts := make(map[string]string, len(p.shares))
	for id, s := range p.shares {
		if s.groupIDs != nil {
			texts[id] = s.words
		}
	}
	return texts
}

// DescribeBefore is [Plan.DescribeAfter] for what the projects have. It differs for just those that the plan changes.
func (p *Plan) DescribeBefore() map[string]string {
	texts, alike := p.DescribeAfter(), map[string]string{}
	changed := make(map[string]bool, len(p.Changes))
	for _, change := range p.Changes {
		changed[change.ProjectID] = true
	}
	for _, project := range p.Facts.Projects {
		if !changed[project.ID] {
			continue
		}
		s, links := p.shares[project.ID], append(linksTo(project.GroupIDs), p.othersOf(project)...)
		if links == nil {
			delete(texts, project.ID)
			continue
		}
		key := fmt.Sprint(s.words, s.groupIDs, links)
		if alike[key] == "" {
			alike[key] = p.outOfLine(s, links)
		}
		texts[project.ID] = alike[key]
	}
	return texts
}

// outOfLine lists a project's groups. An exclusive policy may have many, so it says how the catalog differs.
func (p *Plan) outOfLine(s share, links []Link) (text string) {
	if p.policy.Exclusive {
		text = p.difference(s, links)
	} else {
		var labels []string
		for _, id := range groupIDsOf(links) {
			if has(p.owned, id) {
				labels = append(labels, p.Facts.label(p.Facts.group(id).Filters))
			} else {
				labels = append(labels, p.Facts.nameOfGroup(id))
			}
		}
		text = identityFirst(labels)
	}
	if text == s.words {
		return text + " (by other associations)"
	}
	return text
}

func (p *Plan) difference(s share, links []Link) string {
	f := p.Facts
	rules := catalog.New(catalog.Cloud{Endpoints: f.Endpoints})
	groups := slices.Concat(p.Groups, f.Groups)
	seenBy := func(links []Link) (seen []Endpoints) {
		for _, l := range links {
			if i := slices.IndexFunc(groups, withID(l.ID)); l.Group && i >= 0 {
				for _, entry := range rules.Matches(groups[i].Filters) {
					seen = append(seen, f.narrowestFor(entry.Endpoint))
				}
			} else if i := slices.IndexFunc(f.Endpoints, func(e keystone.Endpoint) bool { return e.ID == l.ID }); !l.Group && i >= 0 {
				seen = append(seen, f.narrowestFor(f.Endpoints[i]))
			}
		}
		return seen
	}
	seen, wanted, words := seenBy(links), seenBy(linksTo(s.groupIDs)), cmp.Or(s.words, "nothing")
	if seen == nil {
		return words + " (its associations match nothing)"
	}
	var all []Endpoints
	for _, e := range f.Endpoints {
		all = append(all, f.narrowestFor(e))
	}
	var notes []string
	if lacking := except(wanted, seen); lacking != nil {
		notes = append(notes, "lacks "+f.sumUp(lacking, except(wanted, lacking)))
	}
	if extra := except(seen, wanted); extra != nil {
		notes = append(notes, "also "+f.sumUp(extra, except(all, extra)))
	}
	if notes == nil {
		return words
	}
	return words + " (" + strings.Join(notes, "; ") + ")"
}

// sumUp names some endpoints by the widest filters that have none of the others, those with the most first.
func (f *Facts) sumUp(some, others []Endpoints) string {
	var labels []string
	for len(some) > 0 {
		best, rest := some[0], some
		for candidates := slices.Clone(some); len(candidates) > 0; candidates = candidates[1:] {
			e := candidates[0]
			if e == (Endpoints{}) || slices.ContainsFunc(others, e.includes) {
				continue
			}
			candidates = append(candidates, except(e.wider(), candidates)...) // So the wider come later, and win a tie.
			if left := slices.DeleteFunc(slices.Clone(some), e.includes); len(left) <= len(rest) {
				best, rest = e, left
			}
		}
		labels, some = append(labels, f.label(best.filters())), slices.DeleteFunc(slices.Clone(some), best.includes)
	}
	return someOf(labels)
}

// words says what a share is in the words of the rules.
func (f *Facts) words(s share) string {
	var given, hidden []string
	for _, e := range s.given {
		if f.plainFilters(e) != nil {
			given = append(given, f.wordsFor(e))
		}
	}
	for _, id := range s.byID {
		given = append(given, f.nameOfGroup(id))
	}
	// Services come first, then interfaces, then regions, whatever the order of the rules.
	kind := func(e Endpoints) int {
		return slices.Index([]bool{e.ServiceType+e.ServiceID != "", e.RegionID == "", true}, true)
	}
	for _, e := range slices.SortedFunc(slices.Values(s.hidden), func(a, b Endpoints) int {
		return cmp.Or(cmp.Compare(kind(a), kind(b)), cmp.Compare(f.wordsFor(a), f.wordsFor(b)))
	}) {
		hidden = append(hidden, f.wordsFor(e))
	}
	text, but := identityFirst(sorted(given)), "; but not "
	if slices.Contains(s.given, Endpoints{}) {
		text, but = "all", " but "
	}
	if hidden == nil {
		return text
	}
	return cmp.Or(text, "nothing") + but + strings.Join(slices.Compact(hidden), ", ")
}

func (f *Facts) wordsFor(e Endpoints) string {
	return f.labelWith(cmp.Or(quote(e.ServiceType), f.serviceLabel(e.ServiceID)), e)
}

func (f *Facts) nameOfGroup(id string) string { return "group " + cmp.Or(quote(f.group(id).Name), id) }

func identityFirst(labels []string) string {
	others := slices.DeleteFunc(slices.Clone(labels), func(label string) bool { return strings.HasPrefix(label, "identity") })
	return strings.Join(append(slices.Sorted(slices.Values(except(labels, others))), slices.Sorted(slices.Values(others))...), "; ")
}

// someOf lists the first few.
func someOf(names []string) string {
	const most = 3
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
