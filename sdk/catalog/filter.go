package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/regions"
)

// Filter matches the endpoints that have all the values which are set. Letter case does not count in regions.
type Filter struct {
	// ServiceType stands for every service that has it.
	ServiceType, ServiceID string
	RegionID, Interface    string
	// MayMatchNothing says that these need not exist yet, so that they are never [MatchesNothing].
	MayMatchNothing bool
	// RegionTree stands in the place of RegionID, for that region and all below it.
	RegionTree string
}

// String gives the values under the names that Terraform has for them, as in { region_tree = "north" }.
func (f Filter) String() string {
	var set []string
	for _, pair := range [][2]string{
		{"service_type", f.ServiceType}, {"service_id", f.ServiceID}, {"region_id", f.RegionID}, {"region_tree", f.RegionTree}, {"interface", f.Interface},
	} {
		if pair[1] != "" {
			set = append(set, fmt.Sprintf("%s = %q", pair[0], pair[1]))
		}
	}
	return "{ " + strings.Join(set, ", ") + " }"
}

// canBeMistyped is false for a filter that has only an interface. Many clouds have no admin endpoints.
func (f Filter) canBeMistyped() bool {
	return f.ServiceType+f.ServiceID+f.RegionID+f.RegionTree != "" || !slices.Contains(interfaceNames, f.Interface)
}

// positionsOf returns those of the entries that a filter matches, disabled ones too.
func (r *Rules) positionsOf(f Filter) (positions []int) {
	parents := regions.ParentsOf(r.cloud.Regions)
	fits := func(filter, value string) bool { return filter == "" || filter == value }
	for i, entry := range r.entries {
		e := entry.Endpoint
		inRegion := (f.RegionID == "" || strings.EqualFold(f.RegionID, e.RegionID)) && (f.RegionTree == "" || parents.InTree(f.RegionTree, e.RegionID))
		if inRegion && fits(f.ServiceType, entry.Service.Type) && fits(f.ServiceID, e.ServiceID) && fits(f.Interface, e.Interface) {
			positions = append(positions, i)
		}
	}
	return positions
}
