// Package assoc holds projects' associations with endpoint groups and endpoints, and changes of them, as plain data.
//
// It is no part of the SDK's promise, and may change in any release.
package assoc

import (
	"maps"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Link is what a project can be associated with: an endpoint group, or an endpoint.
// States hold it as JSON.
type Link struct {
	Group bool   `json:"group,omitempty"`
	ID    string `json:"id"`
}

// likeLink is [Link], or its public twin in package policy. That package imports this one, so neither can be the other's alias.
type likeLink interface {
	~struct {
		Group bool   `json:"group,omitempty"`
		ID    string `json:"id"`
	}
}

// As converts links to their twins.
func As[To, From likeLink](links []From) (converted []To) {
	for _, l := range links {
		converted = append(converted, To(l))
	}
	return converted
}

// IsPlanned reports whether an ID stands for a group that is yet to be made. No real ID has a slash.
func IsPlanned(groupID string) bool { return strings.HasPrefix(groupID, "/") }

// LinksTo returns the links to some groups.
func LinksTo(groupIDs []string) []Link { return Links(catalog.Project{GroupIDs: groupIDs}) }

// GroupIDs returns the groups among some links.
func GroupIDs(links []Link) []string { return WithLinks("", links...).GroupIDs }

// Noun says what a link is.
func Noun(l Link) string {
	if l.Group {
		return "endpoint group"
	}
	return "endpoint"
}

// Associations gives projects, by ID, their links.
type Associations map[string][]Link

// Add adds the projects of groups, or of endpoints, in order of their IDs.
func (a Associations) Add(members Members, groups bool) Associations {
	for _, id := range members.Groups() {
		for _, projectID := range members[id] {
			a[projectID] = append(a[projectID], Link{Group: groups, ID: id})
		}
	}
	return a
}

// Include adds links, and makes no entry for none.
func (a Associations) Include(projectID string, links []Link) {
	if len(links) > 0 {
		a[projectID] = sets.Union(a[projectID], links)
	}
}

// With returns the associations of both.
func (a Associations) With(more Associations) Associations {
	both := Associations{}
	for _, each := range []Associations{a, more} {
		for projectID, links := range each {
			both.Include(projectID, links)
		}
	}
	return both
}

// Members returns the associations with groups, by group.
func (a Associations) Members() Members {
	members := Members{}
	for _, projectID := range slices.Sorted(maps.Keys(a)) {
		for _, groupID := range WithLinks(projectID, a[projectID]...).GroupIDs {
			members[groupID] = append(members[groupID], projectID)
		}
	}
	return members
}

// Before returns the associations as they are while these moves are still to be made.
func (a Associations) Before(moves []Move) Associations {
	before := maps.Clone(a)
	for _, move := range moves {
		before[move.ProjectID] = sets.Union(sets.Except(a[move.ProjectID], move.Add), move.Remove)
	}
	return before
}

// Members gives groups their projects, by ID and in order.
type Members map[string][]string

// Has reports whether a group has a project.
func (m Members) Has(groupID, projectID string) bool { return sets.Holds(m[groupID], projectID) }

// Groups returns the IDs of the groups, in order.
func (m Members) Groups() []string { return slices.Sorted(maps.Keys(m)) }

// Associations returns the same by project.
func (m Members) Associations() Associations { return Associations{}.Add(m, true) }

// Links returns a project's associations.
func Links(project catalog.Project) (links []Link) {
	for _, id := range project.GroupIDs {
		links = append(links, Link{Group: true, ID: id})
	}
	for _, id := range project.EndpointIDs {
		links = append(links, Link{ID: id})
	}
	return links
}

// WithLinks returns a project that has these associations.
func WithLinks(projectID string, links ...Link) catalog.Project {
	project := catalog.Project{ID: projectID}
	for _, l := range links {
		if l.Group {
			project.GroupIDs = append(project.GroupIDs, l.ID)
		} else {
			project.EndpointIDs = append(project.EndpointIDs, l.ID)
		}
	}
	return project
}

// Move is a change of one project's associations.
type Move struct {
	ProjectID   string
	Add, Remove []Link
}

// Undecided reports whether the move adds something that is not known yet.
func (m Move) Undecided() bool {
	return slices.ContainsFunc(m.Add, func(l Link) bool { return l.ID == "" })
}

// Empty reports whether the move changes nothing.
func (m Move) Empty() bool { return m.Writes() == 0 }

// Writes counts the move's requests.
func (m Move) Writes() int { return len(m.Add) + len(m.Remove) }

// After returns the project as the move leaves it.
func (m Move) After(before catalog.Project) catalog.Project {
	return WithLinks(m.ProjectID, append(sets.Except(Links(before), slices.Concat(m.Remove, m.Add)), m.Add...)...)
}

// Rest returns the move without its first write.
func (m Move) Rest() Move {
	if len(m.Add) > 0 {
		m.Add = m.Add[1:]
	} else {
		m.Remove = m.Remove[1:]
	}
	return m
}
