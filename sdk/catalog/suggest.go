package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agext/levenshtein"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// suggest says why filters match nothing, and what may have been meant.
func (r *Rules) suggest(filters keystone.EndpointFilters) []string {
	var hints []string
	if hint := r.suggestRegion(filters.RegionID); hint != "" {
		hints = append(hints, hint)
	}
	if hint := r.suggestService(filters.ServiceID); hint != "" {
		hints = append(hints, hint)
	}
	if name := filters.Interface; name != "" && !slices.Contains([]string{"public", "internal", "admin"}, name) {
		hints = append(hints, "An interface is public, internal or admin.")
	}
	if len(filters.Other) > 0 {
		hints = append(hints, "Keystone compares each filter with one value, so a list never matches.")
	}
	return hints
}

func (r *Rules) suggestRegion(wanted string) string {
	var used, children []string
	for _, endpoint := range r.cloud.Endpoints {
		if endpoint.RegionID != "" {
			used = append(used, endpoint.RegionID)
		}
	}
	if wanted == "" || slices.Contains(used, wanted) {
		return ""
	}
	exists := false
	for _, region := range r.cloud.Regions {
		exists = exists || region.ID == wanted
		if region.ParentID == wanted {
			children = append(children, region.ID)
		}
	}
	switch {
	case len(children) > 0:
		slices.Sort(children)
		return fmt.Sprintf("Region %q has no endpoints of its own, and a filter does not match its child regions %q.", wanted, children)
	case exists || len(used) == 0:
		return fmt.Sprintf("No endpoint is in region %q.", wanted)
	}
	slices.Sort(used)
	nearest := slices.MinFunc(slices.Compact(used), func(a, b string) int { return distance(wanted, a) - distance(wanted, b) })
	return fmt.Sprintf("No endpoint is in region %q; did you mean %q?", wanted, nearest)
}

// suggestService also compares types and names, which people put where the ID belongs.
func (r *Rules) suggestService(wanted string) string {
	services := r.cloud.Services
	if wanted == "" || len(services) == 0 || slices.ContainsFunc(services, func(s keystone.Service) bool { return s.ID == wanted }) {
		return ""
	}
	away := func(s keystone.Service) int {
		return min(distance(wanted, s.ID), distance(wanted, s.Type), distance(wanted, s.Name))
	}
	nearest := slices.MinFunc(services, func(a, b keystone.Service) int {
		if by := away(a) - away(b); by != 0 {
			return by
		}
		return strings.Compare(a.ID, b.ID)
	})
	return fmt.Sprintf("No service has the ID %q; did you mean %q, the %s service?", wanted, nearest.ID, nearest.Type)
}

func distance(a, b string) int {
	return levenshtein.Distance(strings.ToLower(a), strings.ToLower(b), nil)
}
