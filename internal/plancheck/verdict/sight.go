package verdict

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Outlook says what the projects will see, and then what they gain and lose.
func (c *Class) Outlook() string {
	if !c.Changes() {
		return "will still see " + Sight(c.After) + "."
	}
	text, diff := "will see "+Sight(c.After), catalog.Diff(c.Before, c.After)
	if c.Opens() {
		text += ", in the place of " + Sight(c.Before)
	}
	text += "."
	if diff.Gained != nil {
		text += "\n  Gained: " + firstOf(parts(diff.Gained, naming), ";\n    ")
	}
	if diff.Lost != nil {
		text += "\n  Lost: " + firstOf(parts(diff.Lost, naming), ";\n    ")
	}
	return text
}

// counting words the distinct types of some services, which are in order.
func counting(types []string) string {
	if len(types) == 1 {
		return types[0]
	}
	return words.Count(len(types), "service")
}

// naming is [counting] for a change, which names the first few however many there are.
func naming(types []string) string {
	const mostNamed = 3
	if len(types) <= mostNamed {
		return strings.Join(types, ", ")
	}
	return counting(types) + ": " + strings.Join(types[:mostNamed-1], ", ") + ", …"
}

// Sight sums up a catalog, as in "identity; north public (9 services)".
func Sight(seen catalog.Catalog) string {
	if !seen.Filtered || len(seen.Entries) == 0 {
		return Extent(seen)
	}
	var all, identity []string
	for _, e := range seen.Entries {
		if isIdentity(e) {
			identity = append(identity, e.Endpoint.Interface)
		}
	}
	switch {
	case slices.Contains(identity, "public"):
		all = []string{"identity"}
	case identity != nil:
		all = []string{"identity " + strings.Join(slices.Compact(publicFirst(identity)), "/")}
	}
	return firstOf(append(all, parts(slices.DeleteFunc(slices.Clone(seen.Entries), isIdentity), counting)...), "; ")
}

// allInterfaces counts public, internal and admin.
const allInterfaces = 3

func isIdentity(e catalog.Entry) bool { return e.Service.Type == "identity" }

// parts has one for the interfaces of a region that have the same services.
// It leaves the interfaces out if those are all three.
func parts(entries []catalog.Entry, word func(types []string) string) (all []string) {
	regions := map[string]map[string][]string{} // The services' types, by region and interface.
	for _, e := range entries {
		region := cmp.Or(e.Endpoint.RegionID, "no region")
		if regions[region] == nil {
			regions[region] = map[string][]string{}
		}
		regions[region][e.Endpoint.Interface] = append(regions[region][e.Endpoint.Interface], words.Quote(e.Service.Type))
	}
	for _, region := range slices.Sorted(maps.Keys(regions)) {
		for rest := publicFirst(slices.Collect(maps.Keys(regions[region]))); len(rest) > 0; {
			services := regions[region][rest[0]]
			alike := slices.DeleteFunc(slices.Clone(rest), func(other string) bool { return !slices.Equal(regions[region][other], services) })
			rest = sets.Except(rest, alike)
			where := words.Quote(region)
			if len(alike) < allInterfaces {
				where += " " + strings.Join(alike, "/")
			}
			all = append(all, fmt.Sprintf("%s (%s)", where, word(sets.Sorted(services))))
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

func firstOf(parts []string, separator string) string {
	const most = 6
	if len(parts) > most+1 {
		return words.AndMore(strings.Join(parts[:most], separator)+strings.TrimSpace(separator), len(parts)-most)
	}
	return strings.Join(parts, separator)
}
