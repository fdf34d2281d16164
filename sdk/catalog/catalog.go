// Package catalog predicts the catalog in a project's token, and finds the
// filters that backfire. Only [SeenBy] and the Load functions make requests.
//
// Keystone takes a project's direct endpoints and those that its groups match.
// If that set is empty, the project gets the whole catalog, even when it has
// associations. Otherwise it gets that set, less disabled endpoints, disabled
// services and URLs whose placeholders cannot be filled.
package catalog

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Cloud is everything that catalogs are built from. Get it from [Load]: an endpoint whose service it lacks counts as disabled.
type Cloud struct {
	Services  []keystone.Service
	Endpoints []keystone.Endpoint
	Groups    []keystone.EndpointGroup
	// Regions are needed for [Filter.RegionTree]. Otherwise they only improve what findings suggest.
	Regions []keystone.Region
	// EmptyIfNoFilter is Keystone's return_all_endpoints_if_no_filter = false,
	// a setting that the API does not reveal.
	EmptyIfNoFilter bool
	// ServiceProjectIDs are from [keystone.ProjectClient.ServiceProjectIDs]. Without them there is no [ServiceProject] finding.
	ServiceProjectIDs []string
}

// ServiceOfType returns the ID of the one service that has a type.
func (c Cloud) ServiceOfType(serviceType string) (string, error) {
	var types, found []string
	id := ""
	for _, s := range c.Services {
		if types = append(types, s.Type); s.Type == serviceType {
			id, found = s.ID, append(found, s.Name+" ("+s.ID+")")
		}
	}
	const most = 8
	switch len(found) {
	case 1:
		return id, nil
	case 0:
		return "", fmt.Errorf("no service has the type %q; the types are %s. For a service that is yet to be made, give its ID",
			serviceType, words.List(sets.Sorted(types), most))
	}
	slices.Sort(found)
	return "", fmt.Errorf("%d services have the type %q; give the ID of one: %s", len(found), serviceType, words.List(found, most))
}

// Project is a project with its associations. IDs that the cloud lacks match nothing. Get it from
// [LoadProject]: Keystone's list of a project's endpoints has more than the direct ones, which EndpointIDs are.
type Project struct {
	ID          string
	GroupIDs    []string
	EndpointIDs []string
}

// Catalog is what a project's token carries.
type Catalog struct {
	// Filtered is false when the project's associations, if any, choose no endpoint.
	Filtered bool
	// Entries are in order of service type and name, region, interface and ID.
	Entries []Entry
}

// Entry is an endpoint of a catalog, and why it is there.
type Entry struct {
	// Endpoint has the project's ID filled into its URL. Placeholders that
	// depend on the user or on public_endpoint stay as they are.
	Endpoint keystone.Endpoint
	Service  keystone.Service
	// Direct is true if the project is associated with the endpoint itself.
	Direct bool
	// GroupIDs are the project's groups that match the endpoint.
	GroupIDs []string
}

// String names the entry by service, interface and region.
func (e Entry) String() string {
	return e.Service.Type + " (" + e.Endpoint.Interface + ", " + cmp.Or(e.Endpoint.RegionID, "no region") + ")"
}

// Rules answer questions about one cloud. They are safe for concurrent use.
type Rules struct {
	cloud Cloud
	// entries are all the endpoints, in the catalog's order.
	entries []Entry
	// endpoints and groups give what each ID chooses.
	endpoints, groups map[string]choice
	definitions       map[string]keystone.EndpointGroup
	// hasOther is true if some endpoint that is not Keystone's can be in a catalog.
	hasOther bool
	lookups  lookups
}

// choice is what one association contributes.
type choice struct {
	chosen bool
	// matched holds positions in entries, and visible those of them that are enabled and usable.
	matched, visible         []int
	identity, publicIdentity bool
	// other is true if it brings an endpoint that is not Keystone's.
	other bool
	// unfilled is the URL of an identity endpoint that a placeholder keeps out of the catalog.
	unfilled string
}

func (c *choice) add(other choice) {
	c.chosen, c.identity = c.chosen || other.chosen, c.identity || other.identity
	c.publicIdentity, c.other = c.publicIdentity || other.publicIdentity, c.other || other.other
	c.matched, c.visible, c.unfilled = append(c.matched, other.matched...), append(c.visible, other.visible...), cmp.Or(c.unfilled, other.unfilled)
}

// New matches each group once, so that a question costs little afterwards.
func New(cloud Cloud) *Rules {
	r := &Rules{cloud: cloud, endpoints: map[string]choice{}, groups: map[string]choice{}, definitions: map[string]keystone.EndpointGroup{}}
	services := make(map[string]keystone.Service, len(cloud.Services))
	for _, service := range cloud.Services {
		services[service.ID] = service
	}
	for _, endpoint := range cloud.Endpoints {
		r.entries = append(r.entries, Entry{Endpoint: endpoint, Service: services[endpoint.ServiceID]})
	}
	slices.SortFunc(r.entries, compareEntries)

	for i, entry := range r.entries {
		own := choice{chosen: true, matched: []int{i}}
		if _, ok := fillURL(entry.Endpoint.URL, ""); ok && entry.Endpoint.Enabled && entry.Service.Enabled {
			own.visible, own.identity = []int{i}, entry.Service.Type == "identity"
			own.publicIdentity = own.identity && entry.Endpoint.Interface == "public"
			own.other, r.hasOther = !own.identity, r.hasOther || !own.identity
		} else if !ok && entry.Service.Type == "identity" {
			own.unfilled = entry.Endpoint.URL
		}
		r.endpoints[entry.Endpoint.ID] = own
	}
	for _, group := range cloud.Groups {
		r.groups[group.ID], r.definitions[group.ID] = r.match(group.Filters), group
	}
	r.lookups = newLookups(r.entries, r.match(keystone.EndpointFilters{}).visible)
	return r
}

func compareEntries(a, b Entry) int {
	return cmp.Or(
		cmp.Compare(a.Service.Type, b.Service.Type), cmp.Compare(a.Service.Name, b.Service.Name),
		cmp.Compare(a.Endpoint.RegionID, b.Endpoint.RegionID), cmp.Compare(a.Endpoint.Interface, b.Endpoint.Interface),
		cmp.Compare(a.Endpoint.ID, b.Endpoint.ID),
	)
}

func (r *Rules) match(filters keystone.EndpointFilters) (matched choice) {
	for _, entry := range r.entries {
		if matches(filters, entry.Endpoint) {
			matched.add(r.endpoints[entry.Endpoint.ID])
		}
	}
	return matched
}

// Matches returns the endpoints that filters match, disabled ones included, with their URLs as stored.
func (r *Rules) Matches(filters keystone.EndpointFilters) []Entry {
	return slices.DeleteFunc(slices.Clone(r.entries), func(entry Entry) bool { return !matches(filters, entry.Endpoint) })
}

// Catalog predicts what a token for the project carries.
func (r *Rules) Catalog(project Project) Catalog {
	var catalog Catalog
	found := map[int]*Entry{}
	bring := func(c choice, credit func(*Entry)) {
		for _, i := range c.visible {
			if found[i] == nil {
				found[i] = new(r.entries[i])
			}
			credit(found[i])
		}
	}
	for _, id := range project.EndpointIDs {
		catalog.Filtered = catalog.Filtered || r.endpoints[id].chosen
		bring(r.endpoints[id], func(e *Entry) { e.Direct = true })
	}
	for _, id := range sets.Sorted(project.GroupIDs) {
		catalog.Filtered = catalog.Filtered || r.groups[id].chosen
		bring(r.groups[id], func(e *Entry) { e.GroupIDs = append(e.GroupIDs, id) })
	}
	if !catalog.Filtered && !r.cloud.EmptyIfNoFilter {
		bring(r.match(keystone.EndpointFilters{}), func(*Entry) {})
	}

	for i := range r.entries {
		if entry := found[i]; entry != nil {
			entry.Endpoint.URL, _ = fillURL(entry.Endpoint.URL, project.ID)
			catalog.Entries = append(catalog.Entries, *entry)
		}
	}
	return catalog
}

// Difference is what a change does to a catalog.
type Difference struct{ Gained, Lost []Entry }

// Diff compares two catalogs by their endpoints' IDs.
func Diff(before, after Catalog) Difference {
	return Difference{Gained: without(after, before), Lost: without(before, after)}
}

func without(all, except Catalog) []Entry {
	excepted := make(map[string]bool, len(except.Entries))
	for _, entry := range except.Entries {
		excepted[entry.Endpoint.ID] = true
	}
	var rest []Entry
	for _, entry := range all.Entries {
		if !excepted[entry.Endpoint.ID] {
			rest = append(rest, entry)
		}
	}
	return rest
}
