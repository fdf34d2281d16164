package policy

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// A policy has one group of its own for each distinct filter. It never edits one:
// a group that is not as the policy would make it gives way to a new one.
// Clouds hold the groups' marks and names, so how those are made must never change.

// mark begins the description of such a group, and the policy's name follows.
const mark = "Owned by the Terraform catalog policy: "

var interfaces = []string{"public", "internal", "admin"}

// OwnerOf returns the name of the policy whose mark a group has, or "".
func OwnerOf(g keystone.EndpointGroup) string {
	if g.Description == nil || !strings.HasPrefix(*g.Description, mark) {
		return ""
	}
	return strings.TrimPrefix(*g.Description, mark)
}

// IsPlanned reports whether an ID in a [Plan] stands for a group that is yet to be made. No real ID has a slash.
func IsPlanned(groupID string) bool { return strings.HasPrefix(groupID, "/") }

// ownedBy returns the IDs of the groups that have a policy's mark, or were its own before, but for those that it gives by ID.
func (f *Facts) ownedBy(p Policy) (ids []string) {
	for _, group := range f.Groups {
		if (p.Name != "" && OwnerOf(group) == p.Name) || slices.Contains(f.Owned, group.ID) {
			ids = append(ids, group.ID)
		}
	}
	return except(sorted(ids), p.groupIDs())
}

// groupFor returns a policy's group for some endpoints: one of those that it owns, or else one to be made.
func (f *Facts) groupFor(name string, e Endpoints, owned []string) (wanted keystone.EndpointGroup, err error) {
	filters := keystone.EndpointFilters{ServiceID: e.ServiceID, RegionID: e.RegionID, Interface: e.Interface}
	if e.ServiceType != "" {
		if filters.ServiceID, err = (catalog.Cloud{Services: f.Services}).ServiceOfType(e.ServiceType); err != nil {
			return wanted, err
		}
	}
	wanted = keystone.EndpointGroup{Name: name + ": " + f.label(filters), Description: new(mark + name), Filters: filters}
	_, serviceExists := f.service(filters.ServiceID)
	for _, id := range owned {
		group := f.group(id)
		if filters.ServiceID != "" && !serviceExists { // Its group has the service's type in its name, and deleting a service is to move no project.
			group.Name = wanted.Name
		}
		if isAlike(group, wanted) {
			return group, nil
		}
	}
	wanted.ID = "/" + wanted.Name
	return wanted, nil
}

func withID(id string) func(keystone.EndpointGroup) bool {
	return func(g keystone.EndpointGroup) bool { return g.ID == id }
}

func isAlike(g, wanted keystone.EndpointGroup) bool {
	return g.Name == wanted.Name && OwnerOf(g) == OwnerOf(wanted) && g.Filters.String() == wanted.Filters.String()
}

func (f *Facts) service(id string) (found keystone.Service, exists bool) {
	if i := slices.IndexFunc(f.Services, func(s keystone.Service) bool { return s.ID == id }); i >= 0 {
		return f.Services[i], true
	}
	return found, false
}

// label says what filters match, as in "compute north public". Distinct filters have distinct labels.
func (f *Facts) label(filters keystone.EndpointFilters) string {
	var parts []string
	if filters.ServiceID != "" {
		parts = append(parts, f.serviceLabel(filters.ServiceID))
	}
	if region := filters.RegionID; region != "" {
		parts = append(parts, quote(region))
		if slices.Contains(interfaces, region) || slices.ContainsFunc(f.Services, func(s keystone.Service) bool { return s.Type == region }) {
			parts = append(parts, "(region)")
		}
	}
	if filters.Interface != "" {
		parts = append(parts, quote(filters.Interface))
	}
	if parts == nil || filters.Other != nil || filters.Enabled != nil { // Someone has changed the group.
		return filters.String()
	}
	return strings.Join(parts, " ")
}

// serviceLabel is a service's type, with its ID if that is not enough.
func (f *Facts) serviceLabel(id string) string {
	kind := "service"
	if service, exists := f.service(id); exists {
		kind = service.Type
	}
	if only, _ := (catalog.Cloud{Services: f.Services}).ServiceOfType(kind); only == id && !slices.Contains(interfaces, kind) {
		return quote(kind)
	}
	return fmt.Sprintf("%s (%s)", quote(kind), id)
}

var isWord = regexp.MustCompile(`^[\pL\pN_.@+-]+$`).MatchString

func quote(name string) string {
	if isWord(name) {
		return name
	}
	return strconv.Quote(name)
}
