package policy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Unmatched returns a [catalog.MatchesNothing] for each of the rules' [Endpoints] that matches nothing in a cloud,
// unless the check of its group says so. [Cloud.Check] includes these.
func (p *Plan) Unmatched(cloud *catalog.Rules) (findings []catalog.Finding) {
	if p.removal {
		return nil
	}
	all := cloud.Matches(keystone.EndpointFilters{})
	check := func(position int, verb string, e Endpoints, fits func(Endpoints) bool, consequence string) {
		matches := func(entry catalog.Entry) bool {
			return fits(Endpoints{entry.Service.Type, entry.Service.ID, cmp.Or(entry.Endpoint.RegionID, noRegion), entry.Endpoint.Interface})
		}
		if !slices.ContainsFunc(all, matches) {
			lead := fmt.Sprintf("Rule %d %s %s, which matches no endpoint.", position+1, verb, p.Facts.wordsFor(e))
			message := strings.Join(slices.Concat([]string{lead}, cloud.Suggest(e.ServiceType, e.filters()), []string{consequence}), " ")
			findings = append(findings, catalog.Finding{Code: catalog.MatchesNothing, Message: message, Problem: message})
		}
	}
	for i, rule := range p.policy.Rules {
		for _, e := range rule.Endpoints {
			if !p.hasCheckedGroup(e) {
				check(i, "gives", e, e.includes, "Once one does, the projects get it, at the latest by the next apply.")
			}
		}
		for _, e := range rule.Hide {
			check(i, "hides", e, e.mayOverlap, "If that is a mistake, the projects see what was to be hidden.")
		}
	}
	return findings
}

// hasCheckedGroup reports whether one group stands for the endpoints, which has the finding itself if it is empty.
func (p *Plan) hasCheckedGroup(e Endpoints) bool {
	filters := p.Facts.plainFilters(e)
	return len(filters) == 1 && slices.ContainsFunc(p.Groups, func(g keystone.EndpointGroup) bool {
		return g.ID == p.groupOf[filters[0]] && !strings.HasSuffix(*g.Description, catalog.MayBeEmpty)
	})
}
