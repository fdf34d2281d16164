package catalog

import (
	"encoding/json"
	"regexp"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

var interfaceNames = []string{"public", "internal", "admin"}

// matches reports whether an endpoint's values equal all the filters. A region
// does not match its children, and empty filters match everything.
func matches(filters keystone.EndpointFilters, e keystone.Endpoint) bool {
	differs := func(filter, value string) bool { return filter != "" && filter != value }
	if differs(filters.Interface, e.Interface) || differs(filters.ServiceID, e.ServiceID) || differs(filters.RegionID, e.RegionID) {
		return false
	}
	if filters.Enabled != nil && *filters.Enabled != e.Enabled {
		return false
	}
	for name, raw := range filters.Other {
		if !matchesOther(name, raw, e) {
			return false
		}
	}
	return true
}

// matchesOther compares as Keystone does: a list equals nothing, and null
// equals the region of an endpoint that has none.
func matchesOther(name string, raw json.RawMessage, e keystone.Endpoint) bool {
	value, known := map[string]string{"id": e.ID, "url": e.URL, "region": e.RegionID, "region_id": e.RegionID}[name]
	var filter *string
	if !known || json.Unmarshal(raw, &filter) != nil {
		return false
	}
	if filter == nil {
		return value == ""
	}
	return *filter != "" && *filter == value
}

// directive finds each use of % in a URL, which Keystone hands to Python's
// formatting. The last alternative is any use that it cannot fill, which from
// Keystone 25 on includes public_port, admin_port and their bind_host.
var directive = regexp.MustCompile(`%%|[%$]\((project_id|tenant_id|user_id|public_endpoint)\)s|%|\$\(`)

// fillURL puts the project's ID in a URL. Keystone leaves an endpoint out of
// the catalog when ok is false.
func fillURL(url, projectID string) (filled string, ok bool) {
	if !strings.ContainsAny(url, "%$") {
		return url, true
	}
	ok = true
	filled = directive.ReplaceAllStringFunc(url, func(found string) string {
		switch found[1:] {
		case "%":
			return "%"
		case "(project_id)s", "(tenant_id)s":
			return projectID
		case "", "(":
			ok = false
		}
		return found
	})
	return filled, ok
}
