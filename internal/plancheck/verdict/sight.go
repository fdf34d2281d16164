package verdict

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// Outlook says what the projects will see, and then what they lose.
func (c *Class) Outlook() string {
	const mostParts, mostNamed = 3, 3
	lost := catalog.Diff(c.Before, c.After).Lost
	switch {
	case !c.Changes():
		return "will still see " + Sight(c.After) + ", by other groups."
	case c.Opens():
		return "will see " + Sight(c.After) + ", in the place of " + Sight(c.Before) + "."
	case lost == nil:
		return "will see " + Sight(c.After) + "."
	}
	return "will see " + Sight(c.After) + ".\n  Lost: " + firstOf(parts(lost, mostNamed), mostParts)
}

// Sight sums up a catalog, as in "identity; north public (9 services)".
func Sight(seen catalog.Catalog) string {
	const mostParts = 6
	if !seen.Filtered || len(seen.Entries) == 0 {
		return Extent(seen)
	}
	all := parts(seen.Entries, 1)
	if slices.ContainsFunc(seen.Entries, func(e catalog.Entry) bool { return isIdentity(e) && e.Endpoint.Interface == "public" }) {
		all[0] = "identity"
	}
	return firstOf(all, mostParts)
}

func isIdentity(e catalog.Entry) bool { return e.Service.Type == "identity" }

// parts has one for Keystone, and then one for the interfaces of a region that
// have the same services. It names up to mostNamed services, and else counts them.
func parts(entries []catalog.Entry, mostNamed int) (all []string) {
	var identity []string
	regions := map[string]map[string][]string{} // The services' types, by region and interface.
	for _, e := range entries {
		if isIdentity(e) {
			identity = append(identity, e.Endpoint.Interface)
			continue
		}
		region := cmp.Or(e.Endpoint.RegionID, "no region")
		if regions[region] == nil {
			regions[region] = map[string][]string{}
		}
		regions[region][e.Endpoint.Interface] = append(regions[region][e.Endpoint.Interface], cloud.Quote(e.Service.Type))
	}
	if identity != nil {
		all = append(all, "identity "+strings.Join(slices.Compact(publicFirst(identity)), "/"))
	}
	for _, region := range slices.Sorted(maps.Keys(regions)) {
		for rest := publicFirst(slices.Collect(maps.Keys(regions[region]))); len(rest) > 0; {
			services := regions[region][rest[0]]
			alike := slices.DeleteFunc(slices.Clone(rest), func(other string) bool { return !slices.Equal(regions[region][other], services) })
			rest = cloud.Except(rest, alike)
			what := words.Some(services)
			if n := len(slices.Compact(slices.Clone(services))); n > mostNamed {
				what = words.Count(n, "service")
			}
			all = append(all, fmt.Sprintf("%s %s (%s)", cloud.Quote(region), strings.Join(alike, "/"), what))
		}
	}
	return all
}

// publicFirst sorts interfaces, whose names run backwards from the most open.
func publicFirst(interfaces []string) []string {
	slices.Sort(interfaces)
	slices.Reverse(interfaces)
	return interfaces
}

func firstOf(parts []string, most int) string {
	if len(parts) > most {
		parts = append(parts[:most:most], fmt.Sprintf("and %d more", len(parts)-most))
	}
	return strings.Join(parts, "; ")
}
