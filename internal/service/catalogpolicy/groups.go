package catalogpolicy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// A policy has one group of its own for each distinct filter. It never edits one:
// a group that is not as the policy would make it gives way to a new one.

// mark begins the description of such a group, and the policy's name follows. Clouds hold it, so it must never change.
const mark = "Owned by the Terraform catalog policy: "

// markedName returns the name of the policy whose mark a group has, or "".
func markedName(g keystone.EndpointGroup) string {
	if g.Description == nil || !strings.HasPrefix(*g.Description, mark) {
		return ""
	}
	return strings.TrimPrefix(*g.Description, mark)
}

func hasMark(g keystone.EndpointGroup, name string) bool {
	return name != "" && markedName(g) == name
}

// ownedBy returns the IDs of the groups that have a policy's mark, or were its own before, but for those that it gives by ID.
func (f *facts) ownedBy(r rules) (ids []string) {
	for _, group := range f.Groups {
		if hasMark(group, r.name) || slices.Contains(f.Owned, group.ID) {
			ids = append(ids, group.ID)
		}
	}
	slices.Sort(ids)
	return ledger.Except(ids, r.groupIDs())
}

// groupFor returns a policy's group for some endpoints: one of those that it owns, or else one to be made.
func (f *facts) groupFor(name string, e endpoints, owned []string) (wanted keystone.EndpointGroup, err error) {
	filters := keystone.EndpointFilters{ServiceID: e.ServiceID.ValueString(), RegionID: e.RegionID.ValueString(), Interface: e.Interface.ValueString()}
	if kind := e.ServiceType.ValueString(); kind != "" {
		if filters.ServiceID, err = model.ServiceOfType(f.Services, kind); err != nil {
			return wanted, err
		}
	}
	wanted = keystone.EndpointGroup{Name: name + ": " + f.label(filters), Description: new(mark + name), Filters: filters}
	for _, id := range owned {
		group := f.group(id)
		if f.lacksService(filters) { // Its group has the service's type in its name, and deleting a service is to move no project.
			group.Name = wanted.Name
		}
		if isAlike(group, wanted) {
			return group, nil
		}
	}
	wanted.ID = ledger.PlannedID(wanted.Name)
	return wanted, nil
}

func isAlike(g, wanted keystone.EndpointGroup) bool {
	return g.Name == wanted.Name && g.Description != nil && *g.Description == *wanted.Description && g.Filters.String() == wanted.Filters.String()
}

func (f *facts) lacksService(filters keystone.EndpointFilters) bool {
	return filters.ServiceID != "" && !slices.ContainsFunc(f.Services, func(s keystone.Service) bool { return s.ID == filters.ServiceID })
}

// label says what filters match, as in "compute north public". Distinct filters have distinct labels.
func (f *facts) label(filters keystone.EndpointFilters) string {
	var parts []string
	if filters.ServiceID != "" {
		parts = append(parts, f.serviceLabel(filters.ServiceID))
	}
	if region := filters.RegionID; region != "" {
		parts = append(parts, cloud.Quote(region))
		if slices.Contains(model.Interfaces, region) || slices.ContainsFunc(f.Services, func(s keystone.Service) bool { return s.Type == region }) {
			parts = append(parts, "(region)")
		}
	}
	if filters.Interface != "" {
		parts = append(parts, cloud.Quote(filters.Interface))
	}
	if parts == nil || filters.Other != nil || filters.Enabled != nil { // Someone has changed the group.
		return filters.String()
	}
	return strings.Join(parts, " ")
}

// serviceLabel is a service's type, with its ID if that is not enough.
func (f *facts) serviceLabel(id string) string {
	kind := "service"
	if i := slices.IndexFunc(f.Services, func(s keystone.Service) bool { return s.ID == id }); i >= 0 {
		kind = f.Services[i].Type
	}
	if only, _ := model.ServiceOfType(f.Services, kind); only == id && !slices.Contains(model.Interfaces, kind) {
		return cloud.Quote(kind)
	}
	return fmt.Sprintf("%s (%s)", cloud.Quote(kind), id)
}
