package policy

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/regions"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Keystone can only add to a catalog. This file turns what rules give and hide into the filters of groups.
// It holds each as [Endpoints], in which a service has its type beside its ID.

// noRegion stands for the region of the endpoints that have none. No region has it for its ID.
const noRegion = "\x00"

// filters leaves out the service's type, which Keystone does not filter by.
func (e Endpoints) filters() keystone.EndpointFilters {
	if e.RegionID == noRegion {
		return keystone.EndpointFilters{ServiceID: e.ServiceID, Interface: e.Interface, Other: map[string]json.RawMessage{"region_id": []byte("null")}}
	}
	return keystone.EndpointFilters{ServiceID: e.ServiceID, RegionID: e.RegionID, Interface: e.Interface}
}

// includes reports whether e has all that other can ever match.
func (e Endpoints) includes(other Endpoints) bool {
	return e.each(other, func(own, theirs string) bool { return own == "" || own == theirs })
}

// mayOverlap reports whether some endpoint could match both, even one of a service or a region that is yet to come.
func (e Endpoints) mayOverlap(other Endpoints) bool {
	if strings.EqualFold(e.RegionID, other.RegionID) { // To MySQL they are one region.
		e.RegionID = other.RegionID
	}
	return e.each(other, func(own, theirs string) bool { return own == "" || theirs == "" || own == theirs })
}

func (e Endpoints) each(other Endpoints, holds func(own, theirs string) bool) bool {
	return holds(e.ServiceType, other.ServiceType) && holds(e.ServiceID, other.ServiceID) && holds(e.RegionID, other.RegionID) && holds(e.Interface, other.Interface)
}

// wider returns the filters that have one value less.
func (e Endpoints) wider() []Endpoints {
	return sets.Except([]Endpoints{
		{RegionID: e.RegionID, Interface: e.Interface},
		{ServiceType: e.ServiceType, ServiceID: e.ServiceID, Interface: e.Interface},
		{ServiceType: e.ServiceType, ServiceID: e.ServiceID, RegionID: e.RegionID},
	}, []Endpoints{e})
}

// byInterface splits a filter that names none.
func (e Endpoints) byInterface() (parts []Endpoints) {
	if e.Interface != "" {
		return []Endpoints{e}
	}
	for _, e.Interface = range interfaces {
		parts = append(parts, e)
	}
	return parts
}

// byRegion replaces each filter that has a tree by one for each of the tree's regions. The rest of this file knows no tree.
func (f *Facts) byRegion(filters ...Endpoints) (flat []Endpoints) {
	for _, e := range filters {
		root := e.RegionTree
		if e.RegionTree = ""; root == "" {
			flat = append(flat, e)
			continue
		}
		for _, e.RegionID = range sets.Union([]string{root}, f.RegionIDs) {
			if f.inTree(root, e.RegionID) {
				flat = append(flat, e)
			}
		}
	}
	return flat
}

func (f *Facts) inTree(root, regionID string) bool {
	return regions.Parents(f.RegionParents).InTree(root, regionID)
}

// ofService returns a filter with the ID and the type of a service.
func (f *Facts) ofService(id string, e Endpoints) Endpoints {
	service, _ := f.service(id)
	e.ServiceID, e.ServiceType = id, service.Type
	return e
}

// narrowestFor returns the narrowest filter that matches an endpoint.
func (f *Facts) narrowestFor(e keystone.Endpoint) Endpoints {
	return f.ofService(e.ServiceID, Endpoints{RegionID: cmp.Or(e.RegionID, noRegion), Interface: e.Interface})
}

// valuesOf is [Facts.narrowestFor] for an entry of a catalog.
func valuesOf(e catalog.Entry) Endpoints {
	return Endpoints{ServiceType: e.Service.Type, ServiceID: e.Endpoint.ServiceID, RegionID: cmp.Or(e.Endpoint.RegionID, noRegion), Interface: e.Endpoint.Interface}
}

// filtersThatMatch returns every filter that matches one of some endpoints.
func (f *Facts) filtersThatMatch(endpoints []keystone.Endpoint) map[Endpoints]bool {
	matching := map[Endpoints]bool{}
	var add func(Endpoints)
	add = func(filter Endpoints) {
		if !matching[filter] {
			matching[filter] = true
			for _, wider := range filter.wider() {
				add(wider)
			}
		}
	}
	for _, e := range endpoints {
		add(f.narrowestFor(e))
	}
	return matching
}

// plainFilters returns those for some endpoints of which nothing is hidden.
func (f *Facts) plainFilters(given Endpoints) (filters []Endpoints) {
	switch {
	case given == Endpoints{}: // Keystone refuses a group with no filter.
		return given.byInterface()
	case given.ServiceType == "":
		return []Endpoints{f.ofService(given.ServiceID, given)}
	}
	for _, id := range f.servicesOfType(given.ServiceType) {
		filters = append(filters, f.ofService(id, given))
	}
	return filters
}

// cover returns every widest filter that lies within what is given, and can overlap nothing hidden.
// It looks at services and regions, and never at endpoints, so some of the filters may match none.
func (f *Facts) cover(given, hidden []Endpoints) (widest []Endpoints) {
	isOutside := func(part Endpoints) bool {
		return !slices.ContainsFunc(given, func(g Endpoints) bool { return g.includes(part) })
	}
	allowed := func(e Endpoints) bool {
		return !slices.ContainsFunc(hidden, e.mayOverlap) && !slices.ContainsFunc(e.byInterface(), isOutside)
	}
	if allowed(Endpoints{}) {
		return f.plainFilters(Endpoints{})
	}
	serviceIDs, regionIDs := []string{""}, append([]string{"", noRegion}, f.RegionIDs...)
	for _, s := range f.Services {
		serviceIDs = append(serviceIDs, s.ID)
	}
	for _, g := range given {
		serviceIDs, regionIDs = append(serviceIDs, g.ServiceID), append(regionIDs, g.RegionID)
	}
	regionIDs = sets.Sorted(regionIDs)
	for _, serviceID := range sets.Sorted(serviceIDs) {
		e := f.ofService(serviceID, Endpoints{})
		for _, e.RegionID = range regionIDs {
			for _, e.Interface = range append([]string{""}, interfaces...) {
				if allowed(e) && !slices.ContainsFunc(e.wider(), allowed) {
					widest = append(widest, e)
				}
			}
		}
	}
	return widest
}
