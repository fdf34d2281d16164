package verdict

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// mostNamed is how many services, or parts of a catalog, a short text names.
const mostNamed = 3

// Outlooks says for each class what its projects will see, and then what they lose. For the rest, see [Gains].
func Outlooks(classes []*Class) []string {
	texts := Sights(classes)
	for i, c := range classes {
		switch {
		case !c.Changes():
			texts[i] = "will still see " + texts[i] + "."
		case c.Opens():
			texts[i] = "will see " + texts[i] + ", in the place of " + sight(c.Before, c.Identity) + "."
		default:
			texts[i] = "will see " + texts[i] + "."
		}
		if lost := catalog.Diff(c.Before, c.After).Lost; lost != nil {
			texts[i] += "\n  Lost: " + firstOf(parts(lost, naming), ";\n    ")
		}
	}
	return texts
}

// Sights sums up what each class will see. Where two catalogs would get the same words, the later says how it differs.
func Sights(classes []*Class) []string {
	texts, first := make([]string, len(classes)), map[string]catalog.Catalog{}
	for i, c := range classes {
		texts[i] = sight(c.After, c.Identity)
		earlier, isTaken := first[texts[i]]
		if !isTaken {
			first[texts[i]] = c.After
			continue
		}
		diff := catalog.Diff(earlier, c.After)
		if diff.Gained != nil {
			texts[i] += ", with " + inFull(diff.Gained)
		}
		if diff.Lost != nil {
			texts[i] += ", without " + inFull(diff.Lost)
		}
	}
	return texts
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
	if len(types) <= mostNamed {
		return strings.Join(types, ", ")
	}
	return counting(types) + ": " + strings.Join(types[:mostNamed-1], ", ") + ", …"
}

// sight sums up a catalog, as in "identity; north public (9 services)". identity holds all of Keystone's endpoints.
func sight(seen catalog.Catalog, identity []catalog.Entry) string {
	if !seen.Filtered || len(seen.Entries) == 0 {
		return Extent(seen)
	}
	all := parts(slices.DeleteFunc(slices.Clone(seen.Entries), isIdentity), counting)
	if own := slices.DeleteFunc(slices.Clone(seen.Entries), func(e catalog.Entry) bool { return !isIdentity(e) }); len(own) > 0 {
		all = slices.Insert(all, 0, wayToKeystone(own, identity))
	}
	return firstOf(all, "; ")
}

// wayToKeystone is "identity" for all of its endpoints, and otherwise as in "identity public in north, south".
func wayToKeystone(seen, all []catalog.Entry) string {
	text := "identity"
	if interfaces := distinct(seen, interfaceOf); len(interfaces) < len(distinct(all, interfaceOf)) {
		text += " " + strings.Join(publicFirst(interfaces), "/")
	}
	if regions := distinct(seen, regionOf); len(regions) < len(distinct(all, regionOf)) {
		text += " in " + words.Some(regions)
	}
	return text
}

func distinct(entries []catalog.Entry, word func(catalog.Entry) string) []string {
	return sets.Sorted(field.Map(entries, word))
}

func interfaceOf(e catalog.Entry) string { return e.Endpoint.Interface }

func regionOf(e catalog.Entry) string { return words.Quote(cmp.Or(e.Endpoint.RegionID, "no region")) }

func typeOf(e catalog.Entry) string { return words.Quote(e.Service.Type) }

// inFull names every service, region and interface of some endpoints. If a part for each region would be long, it names each only once.
func inFull(entries []catalog.Entry) string {
	if all := parts(entries, func(types []string) string { return strings.Join(types, ", ") }); len(all) <= mostNamed {
		return strings.Join(all, "; ")
	}
	return fmt.Sprintf("%d %s endpoints of %s in %s", len(entries), strings.Join(publicFirst(distinct(entries, interfaceOf)), "/"),
		strings.Join(distinct(entries, typeOf), ", "), strings.Join(distinct(entries, regionOf), ", "))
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
		regions[region][e.Endpoint.Interface] = append(regions[region][e.Endpoint.Interface], typeOf(e))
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
