package policy

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// A policy has one group of its own for each distinct filter. It never edits one:
// if a group is not as the policy would make it, the policy makes a new one and deletes the old.
// Clouds hold the groups' marks and names, so how those are made must never change.

// mark begins the description of such a group, and the policy's name follows.
const mark = "Owned by the Terraform catalog policy: "

var interfaces = []string{"public", "internal", "admin"}

// OwnerOf returns the name of the policy whose mark a group has, or "".
func OwnerOf(g keystone.EndpointGroup) string {
	if g.Description == nil || !strings.HasPrefix(*g.Description, mark) {
		return ""
	}
	return strings.TrimSuffix(strings.TrimPrefix(*g.Description, mark), catalog.MayBeEmpty)
}

// IsPlanned reports whether an ID in a [Plan] stands for a group that is yet to be made.
func IsPlanned(groupID string) bool { return assoc.IsPlanned(groupID) }

// ownedBy returns the IDs of the groups that have a policy's mark, or were its own before, but for those that it gives by ID.
func (f *Facts) ownedBy(p Policy) (ids []string) {
	for _, group := range f.Groups {
		if (p.Name != "" && OwnerOf(group) == p.Name) || slices.Contains(f.Owned, group.ID) {
			ids = append(ids, group.ID)
		}
	}
	return sets.Except(sets.Sorted(ids), p.groupIDs())
}

// groupFor returns a policy's group for a filter: one of those that it owns, or else one to be made.
func (f *Facts) groupFor(name string, filter Endpoints, mayBeEmpty bool, owned []string) keystone.EndpointGroup {
	wanted := keystone.EndpointGroup{Name: groupName(name, f.label(filter.filters())), Description: new(mark + name), Filters: filter.filters()}
	if mayBeEmpty {
		*wanted.Description += catalog.MayBeEmpty
	}
	// Accept the name with the service's ID and without, so that adding a second service of a type renames no group.
	service, serviceExists := f.service(filter.ServiceID)
	names := []string{wanted.Name, groupName(name, f.labelWith(quote(service.Type), filter)), groupName(name, f.labelWith(withServiceID(service), filter))}
	for _, id := range owned {
		group := f.group(id)
		if filter.ServiceID != "" && !serviceExists { // The name has the type of the deleted service. The group stays all the same.
			group.Name = wanted.Name
		}
		if isAlike(group, wanted) && slices.Contains(names, group.Name) {
			return group
		}
	}
	wanted.ID = "/" + wanted.Name
	return wanted
}

// groupName cuts a name that Keystone would refuse for its length, and ends it with a hash, so that distinct labels keep distinct names.
func groupName(policyName, label string) string {
	const longest = 255
	whole := policyName + ": " + label
	if utf8.RuneCountInString(whole) <= longest {
		return whole
	}
	hash := sha256.Sum256([]byte(whole))
	end := fmt.Sprintf("... %x", hash[:8])
	return string([]rune(whole)[:longest-len(end)]) + end
}

func withID(id string) func(keystone.EndpointGroup) bool {
	return func(g keystone.EndpointGroup) bool { return g.ID == id }
}

// isAlike compares the marks and the filters.
func isAlike(g, wanted keystone.EndpointGroup) bool {
	return OwnerOf(g) == OwnerOf(wanted) && g.Filters.String() == wanted.Filters.String()
}

func (f *Facts) service(id string) (found keystone.Service, exists bool) {
	if i := slices.IndexFunc(f.Services, func(s keystone.Service) bool { return s.ID == id }); i >= 0 {
		return f.Services[i], true
	}
	return found, false
}

// label says what filters match, as in "compute north public". Distinct filters have distinct labels.
func (f *Facts) label(filters keystone.EndpointFilters) string {
	filter := Endpoints{ServiceID: filters.ServiceID, RegionID: filters.RegionID, Interface: filters.Interface}
	if filters.Other != nil {
		filter.RegionID = noRegion
	}
	if filter == (Endpoints{}) || filter.filters().String() != filters.String() { // Someone has changed the group.
		return filters.String()
	}
	return f.labelWith(f.serviceLabel(filter.ServiceID), filter)
}

// labelWith is given the word for the service.
func (f *Facts) labelWith(service string, e Endpoints) string {
	region := quote(e.RegionID)
	switch {
	case e.RegionID == noRegion:
		region = "(no region)"
	case slices.Contains(interfaces, e.RegionID) || (e.RegionID != "" && f.servicesOfType(e.RegionID) != nil):
		region += " (region)"
	}
	return strings.Join(sets.Except([]string{service, region, quote(e.Interface)}, []string{""}), " ")
}

// serviceLabel is a service's type, with its ID if that is not enough.
func (f *Facts) serviceLabel(id string) string {
	service, exists := f.service(id)
	switch {
	case id == "":
		return ""
	case !exists:
		return withServiceID(keystone.Service{ID: id, Type: "service"})
	case len(f.servicesOfType(service.Type)) > 1 || slices.Contains(interfaces, service.Type):
		return withServiceID(service)
	}
	return quote(service.Type)
}

func withServiceID(s keystone.Service) string { return fmt.Sprintf("%s (%s)", quote(s.Type), s.ID) }

func (f *Facts) servicesOfType(serviceType string) (ids []string) {
	for _, s := range f.Services {
		if s.Type == serviceType {
			ids = append(ids, s.ID)
		}
	}
	return ids
}

// quote leaves an empty name empty.
func quote(name string) string {
	if name == "" {
		return ""
	}
	return words.Quote(name)
}
