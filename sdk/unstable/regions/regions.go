// Package regions says which region lies below which.
//
// It is no part of the SDK's promise, and may change in any release.
package regions

import (
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Parents gives each region that has a parent the ID of that.
type Parents map[string]string

// ParentsOf never returns nil.
func ParentsOf(all []keystone.Region) Parents {
	parents := Parents{}
	for _, region := range all {
		if region.ParentID != "" {
			parents[region.ID] = region.ParentID
		}
	}
	return parents
}

// InTree reports whether a region is the root, or lies below it. Letter case does
// not count, since MySQL lets an endpoint or a child region spell an ID otherwise.
func (p Parents) InTree(root, regionID string) bool {
	for steps := 0; regionID != "" && steps <= len(p); steps++ { // The count ends a circle of parents.
		if strings.EqualFold(regionID, root) {
			return true
		}
		regionID = p.of(regionID)
	}
	return false
}

// of prefers the exact spelling, and otherwise the first in order.
func (p Parents) of(regionID string) string {
	if parentID, found := p[regionID]; found {
		return parentID
	}
	spelling := ""
	for id := range p {
		if strings.EqualFold(id, regionID) && (spelling == "" || id < spelling) {
			spelling = id
		}
	}
	return p[spelling]
}
