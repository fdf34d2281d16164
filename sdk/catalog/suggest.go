package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gophercloud/gophercloud/v2"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Suggest says in sentences why filters match nothing, and what may have been meant. serviceType may be empty.
func (r *Rules) Suggest(serviceType string, filters keystone.EndpointFilters) []string {
	var hints []string
	if hint := r.suggestType(serviceType); hint != "" {
		hints = append(hints, hint)
	}
	if hint := r.suggestRegion(filters.RegionID); hint != "" {
		hints = append(hints, hint)
	}
	if hint := r.suggestService(filters.ServiceID); hint != "" {
		hints = append(hints, hint)
	}
	if name := filters.Interface; name != "" && !slices.Contains(interfaceNames, name) {
		hints = append(hints, "An interface is public, internal or admin.")
	}
	if len(filters.Other) > 0 {
		hints = append(hints, "Keystone compares each filter with one text, so a list never matches, nor does a number or an empty text.")
	}
	return hints
}

// SuggestFor is [Rules.Suggest] for a filter, which may have a tree of regions.
func (r *Rules) SuggestFor(f Filter) []string {
	hints := r.Suggest(f.ServiceType, keystone.EndpointFilters{ServiceID: f.ServiceID, RegionID: f.RegionID, Interface: f.Interface})
	switch {
	case f.RegionTree != "" && r.positionsOf(Filter{RegionTree: f.RegionTree}) == nil:
		return append(hints, r.suggestTree(f.RegionTree))
	case f.RegionID != "" && r.positionsOf(Filter{ServiceType: f.ServiceType, ServiceID: f.ServiceID, RegionTree: f.RegionID, Interface: f.Interface}) != nil && r.positionsOf(f) == nil:
		return append(hints, "For the regions below it, put region_tree in the place of region_id.")
	}
	return hints
}

func (r *Rules) suggestTree(wanted string) string {
	var ids []string
	for _, region := range r.cloud.Regions {
		ids = append(ids, region.ID)
	}
	lead := fmt.Sprintf("No endpoint is in region %q or below it", wanted)
	if ids = sets.Sorted(ids); ids == nil || slices.Contains(ids, wanted) {
		return lead + "."
	}
	if meant, ok := words.NearestName(wanted, ids); ok {
		return fmt.Sprintf("%s; did you mean %q?", lead, meant)
	}
	return fmt.Sprintf("%s; the regions are %s.", lead, some(ids))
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
		return fmt.Sprintf("Region %q has no endpoints of its own, and a filter does not match its child regions %s.", wanted, some(children))
	case exists || len(used) == 0:
		return fmt.Sprintf("No endpoint is in region %q.", wanted)
	}
	slices.Sort(used)
	used = slices.Compact(used)
	if meant, ok := words.NearestName(wanted, used); ok {
		return fmt.Sprintf("No endpoint is in region %q; did you mean %q?", wanted, meant)
	}
	return fmt.Sprintf("No endpoint is in region %q; the regions that have endpoints are %s.", wanted, some(used))
}

// suggestService also compares types and names, which people put where the ID belongs.
func (r *Rules) suggestService(wanted string) string {
	services := r.cloud.Services
	if wanted == "" || len(services) == 0 || slices.ContainsFunc(services, func(s keystone.Service) bool { return s.ID == wanted }) {
		return ""
	}
	services = slices.SortedFunc(slices.Values(services), func(a, b keystone.Service) int { return strings.Compare(a.ID, b.ID) })
	if meant, ok := words.Nearest(wanted, services, func(s keystone.Service) []string { return []string{s.ID, s.Type, s.Name} }); ok {
		return fmt.Sprintf("No service has the ID %q; did you mean %q, the %s service?", wanted, meant.ID, meant.Type)
	}
	return fmt.Sprintf("No service has the ID %q; the services have the types %s.", wanted, some(r.serviceTypes()))
}

// suggestType knows a type's other names, such as volumev3 for block-storage.
func (r *Rules) suggestType(wanted string) string {
	types := r.serviceTypes()
	if wanted == "" || slices.Contains(types, wanted) {
		return ""
	}
	lead, others := fmt.Sprintf("No service has the type %q", wanted), OtherNames(wanted)
	if inUse := slices.DeleteFunc(slices.Clone(others), func(name string) bool { return !slices.Contains(types, name) }); len(inUse) > 0 {
		return fmt.Sprintf("%s; this cloud has it under another name: %s.", lead, some(inUse))
	}
	if len(others) > 0 {
		return fmt.Sprintf("%s, nor one of its other names %s.", lead, some(others))
	}
	services := slices.SortedFunc(slices.Values(r.cloud.Services), func(a, b keystone.Service) int { return strings.Compare(a.Type, b.Type) })
	if meant, ok := words.Nearest(wanted, services, func(s keystone.Service) []string { return []string{s.Type, s.Name} }); ok {
		return fmt.Sprintf("%s; did you mean %q?", lead, meant.Type)
	}
	return fmt.Sprintf("%s; the types are %s.", lead, some(types))
}

// OtherNames returns the names that a service type also goes by, such as volumev3 for block-storage.
func OtherNames(serviceType string) []string {
	for official, aliases := range gophercloud.ServiceTypeAliases {
		if names := append([]string{official}, aliases...); slices.Contains(names, serviceType) {
			return slices.DeleteFunc(names, func(name string) bool { return name == serviceType })
		}
	}
	return nil
}

func (r *Rules) serviceTypes() (types []string) {
	for _, service := range r.cloud.Services {
		types = append(types, service.Type)
	}
	slices.Sort(types)
	return slices.Compact(types)
}

// some quotes the first few of a list.
func some(names []string) string {
	return words.AndMore(fmt.Sprintf("%q", names[:min(words.MostNames, len(names))]), len(names)-words.MostNames)
}
