package policy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Unmatched returns a [catalog.MatchesNothing] for each of the rules' [Endpoints] that matches nothing in a cloud,
// unless it may match nothing, names only an interface, or the check of its group says so. [Cloud.Check] includes these.
//
// Deprecated: It is exported only for the Terraform provider. Use [Cloud.Check].
func (p *Plan) Unmatched(cloud *catalog.Rules) (findings []catalog.Finding) {
	if p.removal {
		return nil
	}
	all := cloud.Matches(keystone.EndpointFilters{})
	check := func(position int, verb string, e Endpoints, fits func(filter, endpoint Endpoints) bool, consequence string) {
		filters := p.Facts.byRegion(e)
		matches := func(entry catalog.Entry) bool {
			return slices.ContainsFunc(filters, func(filter Endpoints) bool { return fits(filter, valuesOf(entry)) })
		}
		canBeMistyped := e.ServiceType+e.ServiceID+e.RegionID+e.RegionTree != ""
		if canBeMistyped && !e.MayMatchNothing && !slices.ContainsFunc(all, matches) {
			lead := fmt.Sprintf("Rule %d %s %s, which matches no endpoint.", position+1, verb, p.Facts.wordsFor(e))
			message := strings.Join(slices.Concat([]string{lead}, cloud.SuggestFor(catalog.Filter(e)), []string{consequence}), " ")
			findings = append(findings, catalog.Finding{Code: catalog.MatchesNothing, Message: message, Problem: message})
		}
	}
	for i, rule := range p.policy.Rules {
		for _, e := range rule.Endpoints {
			if !p.hasCheckedGroup(e) {
				check(i, "gives", e, Endpoints.includes, "Once one does, the projects get it, at the latest by the next apply.")
			}
		}
		for _, e := range rule.Hide {
			check(i, "hides", e, Endpoints.mayOverlap, "If that is a mistake, the projects see what was to be hidden.")
		}
	}
	return findings
}

// hasCheckedGroup reports whether one group stands for the endpoints, which has the finding itself if it is empty.
func (p *Plan) hasCheckedGroup(e Endpoints) bool {
	group := p.onlyGroupFor(e)
	return group != nil && !strings.HasSuffix(*group.Description, catalog.MayBeEmpty)
}

// allowEmptyGroups marks the groups that the rules allow to match nothing.
func (p *Plan) allowEmptyGroups() {
	for _, rule := range p.policy.Rules {
		for _, e := range rule.Endpoints {
			if e.MayMatchNothing && p.hasCheckedGroup(e) {
				group := p.onlyGroupFor(e)
				group.Description = new(*group.Description + catalog.MayBeEmpty)
			}
		}
	}
}

// onlyGroupFor returns the one of the plan's groups that stands for the endpoints, or nil if there are several or none.
func (p *Plan) onlyGroupFor(e Endpoints) *keystone.EndpointGroup {
	e.MayMatchNothing = false
	if filters := p.Facts.plainFilters(e); len(filters) == 1 && e.RegionTree == "" {
		if i := slices.IndexFunc(p.Groups, withID(p.groupOf[filters[0]])); i >= 0 {
			return &p.Groups[i]
		}
	}
	return nil
}
