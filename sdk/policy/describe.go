package policy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// DescribeAfter says by project ID what each is to have, as in "identity; north public" or "all but dns, admin".
// It leaves out the projects that get nothing. The words are for people, and may change.
func (p *Plan) DescribeAfter() map[string]string {
	if !p.Facts.OnlyNew {
		return p.describeResults()
	}
	texts := p.DescribeBefore()
	for _, change := range p.Changes {
		texts[change.ProjectID] = p.results[change.ProjectID].words
	}
	return texts
}

func (p *Plan) describeResults() map[string]string {
	texts := make(map[string]string, len(p.results))
	for id, s := range p.results {
		if s.groupIDs != nil {
			texts[id] = s.words
		}
	}
	return texts
}

// DescribeBefore is [Plan.DescribeAfter] for what the projects have. It differs for just those that the plan changes.
func (p *Plan) DescribeBefore() map[string]string {
	texts, alike, sights := p.describeResults(), map[string]string{}, newSights(p)
	for _, project := range p.Facts.Projects {
		if p.changeFor(project).writes() == 0 {
			continue
		}
		s, links := p.results[project.ID], append(linksTo(project.GroupIDs), p.othersOf(project)...)
		if links == nil {
			delete(texts, project.ID)
			continue
		}
		key := fmt.Sprint(s.rules, links)
		if alike[key] == "" {
			if p.policy.Exclusive { // It may have many groups, which a list would not explain.
				alike[key] = sights.describe(s, links)
			} else if alike[key] = p.list(project.GroupIDs); alike[key] == s.words {
				alike[key] += " (by other groups)"
			}
		}
		texts[project.ID] = alike[key]
	}
	return texts
}

func (p *Plan) list(groupIDs []string) string {
	var labels []string
	for _, id := range groupIDs {
		if sets.Holds(p.owned, id) {
			labels = append(labels, p.Facts.label(p.Facts.group(id).Filters))
		} else {
			labels = append(labels, p.Facts.nameOfGroup(id))
		}
	}
	const most = 8
	if labels = identityFirst(labels); len(labels) > most {
		labels = append(labels[:most], "…")
	}
	return strings.Join(labels, "; ")
}

// describe says what some blocks, and some groups by ID, give in the words of the rules.
func (f *Facts) describe(s blocks, byID []string) string {
	var given, hidden []string
	for _, e := range s.given {
		if e.ServiceType == "" || f.servicesOfType(e.ServiceType) != nil {
			given = append(given, f.wordsFor(e))
		}
	}
	for _, id := range byID {
		given = append(given, f.nameOfGroup(id))
	}
	// Services come first, then interfaces, then regions, whatever the order of the rules.
	kind := func(e Endpoints) int {
		return slices.Index([]bool{e.ServiceType+e.ServiceID != "", e.RegionID+e.RegionTree == "", true}, true)
	}
	for _, e := range slices.SortedFunc(slices.Values(s.hidden), func(a, b Endpoints) int {
		return cmp.Or(cmp.Compare(kind(a), kind(b)), cmp.Compare(f.wordsFor(a), f.wordsFor(b)))
	}) {
		hidden = append(hidden, f.wordsFor(e))
	}
	text, but := strings.Join(identityFirst(sets.Sorted(given)), "; "), "; but not "
	if slices.Contains(s.given, Endpoints{}) {
		text, but = "all", " but "
	}
	if hidden == nil {
		return text
	}
	return cmp.Or(text, "nothing") + but + strings.Join(slices.Compact(hidden), ", ")
}

func (f *Facts) wordsFor(e Endpoints) string {
	e.RegionID = cmp.Or(e.RegionTree, e.RegionID)
	return f.labelWith(cmp.Or(quote(e.ServiceType), f.serviceLabel(e.ServiceID)), e)
}

func (f *Facts) nameOfGroup(id string) string { return "group " + cmp.Or(quote(f.group(id).Name), id) }

func identityFirst(labels []string) []string {
	others := slices.DeleteFunc(slices.Clone(labels), func(label string) bool { return strings.HasPrefix(label, "identity") })
	return append(slices.Sorted(slices.Values(sets.Except(labels, others))), slices.Sorted(slices.Values(others))...)
}

// mostNamed is how many projects or groups a text names before it counts the rest.
const mostNamed = 3
