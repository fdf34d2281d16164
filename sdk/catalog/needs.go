package catalog

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Services read catalogs too. One that calls another for a user finds it in that
// user's token, and for its own calls, in a token of the service project.

// dependencies gives, by service type, the types without which it cannot do its main work.
var dependencies = map[string][]string{
	"compute":         {"image", "network"},
	"container-infra": {"compute", "image", "network"},
}

// place is a service type in a region.
type place struct{ serviceType, region string }

// interfaces is a set of them.
type interfaces uint8

const (
	public interfaces = 1 << iota
	internal
	admin
)

var interfaceNamed = map[string]interfaces{"public": public, "internal": internal, "admin": admin}

// need says that a catalog which has one place must have another, at one of some interfaces.
type need struct {
	code     Code
	of, must int // positions in places
	at       interfaces
}

// lookups holds what clients can find in a cloud, which they do by type, region and interface.
type lookups struct {
	places []place
	// offered has the interfaces of each place.
	offered []interfaces
	// ofEntry has what each of the rules' entries offers, if it can be in a catalog.
	ofEntry []lookup
	// needs are those that the whole catalog meets, so that only a filter can break one.
	needs []need
}

type lookup struct {
	place int
	at    interfaces
}

func newLookups(entries []Entry, visible []int) lookups {
	l, positions := lookups{ofEntry: make([]lookup, len(entries))}, map[place]int{}
	for _, i := range visible {
		where := place{entries[i].Service.Type, entries[i].Endpoint.RegionID}
		if _, known := positions[where]; !known {
			positions[where], l.places, l.offered = len(l.places), append(l.places, where), append(l.offered, 0)
		}
		l.ofEntry[i] = lookup{positions[where], interfaceNamed[entries[i].Endpoint.Interface]}
		l.offered[positions[where]] |= l.ofEntry[i].at
	}
	for i, where := range l.places {
		add := func(code Code, serviceType string, at interfaces) {
			if must, exists := positions[place{serviceType, where.region}]; exists && l.offered[must]&at != 0 {
				l.needs = append(l.needs, need{code, i, must, at})
			}
		}
		add(NoInternal, where.serviceType, internal)
		if where.region != "" && where.serviceType != "identity" {
			add(NoRegionalIdentity, "identity", public)
		}
		for _, serviceType := range dependencies[where.serviceType] {
			add(MissingDependency, serviceType, public|internal)
		}
	}
	return l
}

// sight has the interfaces that one catalog has of each place.
type sight []interfaces

func (l lookups) sightOf(visible []int) sight {
	seen := make(sight, len(l.places))
	for _, i := range visible {
		seen[l.ofEntry[i].place] |= l.ofEntry[i].at
	}
	return seen
}

// unmet returns, by code, the places that a catalog needs and lacks.
func (l lookups) unmet(seen sight) map[Code][]place {
	lacking := map[Code][]place{}
	for _, n := range l.needs {
		if seen[n.of] != 0 && seen[n.must]&n.at == 0 {
			lacking[n.code] = append(lacking[n.code], l.places[n.must])
		}
	}
	return lacking
}

// hidden returns the places of which a catalog lacks an interface that the cloud has.
func (l lookups) hidden(seen sight, at interfaces) (places []place) {
	for i, where := range l.places {
		if l.offered[i]&at&^seen[i] != 0 {
			places = append(places, where)
		}
	}
	return places
}

// checkNeeds returns what the services, or the CLI in a region, cannot find in a filtered or empty catalog.
func (r *Rules) checkNeeds(projectID string, all choice) (findings []Finding) {
	seen := r.lookups.sightOf(all.visible)
	lacking := r.lookups.unmet(seen)
	add := func(code Code, format string) {
		if places := lacking[code]; places != nil {
			findings = append(findings, projectFinding(code, projectID, fmt.Sprintf(format, describe(places))))
		}
	}
	add(NoInternal, "lacks the internal endpoints of services that it sees: %s. "+
		"Services such as Nova and Heat look for those in its users' tokens, so making a server may fail. Give it the internal endpoints too.")
	if all.publicIdentity { // Otherwise the CLI fails in every region, which is another finding.
		add(NoRegionalIdentity, "lacks the public identity endpoint of a region that it sees: %s. "+
			"With that region set, as by OS_REGION_NAME, its users cannot use the openstack CLI. Give it the identity service of every region.")
	}
	add(MissingDependency, "lacks services that others in its catalog need: %s. Without them no server can be made there. Give it those too.")

	if slices.Contains(r.cloud.ServiceProjectIDs, projectID) {
		findings = append(findings, r.checkServiceProject(projectID, seen)...)
	}
	return findings
}

func (r *Rules) checkServiceProject(projectID string, seen sight) []Finding {
	var hidden []place
	var names []string
	for _, name := range []string{"public", "internal", "admin"} {
		if places := r.lookups.hidden(seen, interfaceNamed[name]); places != nil {
			hidden, names = append(hidden, places...), append(names, name)
		}
	}
	if hidden == nil {
		return nil
	}
	harm := "A service that looks for one of them fails, for every user."
	if slices.ContainsFunc(r.lookups.hidden(seen, internal), func(p place) bool { return p.serviceType == "identity" }) {
		harm = "Without the internal identity endpoint they cannot validate tokens, which stops the whole cloud."
	}
	cure := "Exclude it, or give it every endpoint."
	if r.cloud.EmptyIfNoFilter {
		cure = "Give it every endpoint."
	}
	return []Finding{projectFinding(ServiceProject, projectID,
		fmt.Sprintf("is where the cloud's services sign in, going by who has roles in it. It lacks %s endpoints: %s. %s %s", strings.Join(names, "/"), describe(hidden), harm, cure))}
}

// describe names the first few places, as in "compute, image in north; image in south".
func describe(places []place) string {
	const mostRegions, mostTypes = 3, 4
	types := map[string][]string{}
	for _, p := range places {
		types[p.region] = append(types[p.region], p.serviceType)
	}
	var parts []string
	for _, region := range slices.Sorted(maps.Keys(types)) {
		names := slices.Compact(slices.Sorted(slices.Values(types[region])))
		parts = append(parts, words.List(names, mostTypes)+" in "+cmp.Or(region, "no region"))
	}
	if len(parts) > mostRegions {
		parts = append(parts[:mostRegions], "and more in other regions")
	}
	return strings.Join(parts, "; ")
}
