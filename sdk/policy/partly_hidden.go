package policy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// PartlyHidden returns a finding for each hide block that leaves some project a region below its RegionID, or another name of its
// ServiceType, unless a rule for that project names it. In a run for new projects only those count. [Cloud.Check] includes these.
func (p *Plan) PartlyHidden() (findings []catalog.Finding) {
	distinct := map[string]result{}
	for _, project := range p.Facts.Projects {
		if s := p.results[project.ID]; s.blocks.hidden != nil && (!p.Facts.OnlyNew || p.isNew(project)) {
			distinct[fmt.Sprint(s.rules)] = s
		}
	}
	for i, rule := range p.policy.Rules {
		for _, hide := range onlyValues(rule.Hide) {
			var left leftovers
			for _, s := range distinct {
				if slices.Contains(s.rules, i) {
					left.add(p.Facts, hide, s)
				}
			}
			if text := left.describe(hide); text != "" {
				message := fmt.Sprintf("Rule %d hides %s, and leaves visible %s", i+1, p.Facts.wordsFor(hide), text)
				findings = append(findings, catalog.Finding{Code: PartlyHidden, Message: message, Problem: message})
			}
		}
	}
	return findings
}

// leftovers are the regions below a hidden one, and the other names of a hidden type, that projects see.
type leftovers struct{ regionIDs, types []string }

func (l *leftovers) add(f *Facts, hide Endpoints, s result) {
	otherNames := catalog.OtherNames(hide.ServiceType)
	for _, endpoint := range f.Endpoints {
		e := f.narrowestFor(endpoint)
		isBelow, hasOtherName := f.isBelow(hide.RegionID, e.RegionID), slices.Contains(otherNames, e.ServiceType)
		if !isBelow && !hasOtherName {
			continue
		}
		wider := hide
		if isBelow {
			wider.RegionID = ""
		}
		if hasOtherName {
			wider.ServiceType = ""
		}
		isNamed := func(g Endpoints) bool {
			namesRegion := g.RegionID == e.RegionID || (f.isBelow(hide.RegionID, g.RegionTree) && f.inTree(g.RegionTree, e.RegionID))
			return (isBelow && namesRegion) || (hasOtherName && (g.ServiceType == e.ServiceType || g.ServiceID == e.ServiceID))
		}
		if !s.flat.shows(e) || !slices.ContainsFunc(f.byRegion(wider), e.mayOverlap) || slices.ContainsFunc(s.blocks.given, isNamed) {
			continue
		}
		if isBelow {
			l.regionIDs = append(l.regionIDs, words.Quote(e.RegionID))
		}
		if hasOtherName {
			l.types = append(l.types, words.Quote(e.ServiceType))
		}
	}
}

func (f *Facts) isBelow(root, regionID string) bool {
	return root != "" && !strings.EqualFold(root, regionID) && f.inTree(root, regionID)
}

// describe ends the finding's sentence, and adds the cure. It is empty if nothing is left over.
func (l *leftovers) describe(hide Endpoints) string {
	var what, cures []string
	if l.regionIDs != nil {
		what = append(what, words.List(sets.Sorted(l.regionIDs), mostNamed)+", below "+words.Quote(hide.RegionID))
		cures = append(cures, "To hide all that is below, put region_tree in the place of region_id.")
	}
	if l.types != nil {
		what = append(what, words.Some(l.types)+", which is the same service under another name")
		cures = append(cures, "Give each name its own hide block.")
	}
	if what == nil {
		return ""
	}
	return strings.Join(what, ", and ") + ". " + strings.Join(cures, " ")
}
