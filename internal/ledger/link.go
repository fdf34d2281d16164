package ledger

import (
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// Link is what a project can be associated with: an endpoint group, or an endpoint.
type Link = policy.Link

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

// include adds links, and makes no entry for none.
func (a Associations) include(projectID string, links []Link) {
	if len(links) > 0 {
		a[projectID] = union(a[projectID], links)
	}
}

// With returns the associations of both.
func (a Associations) With(more Associations) Associations {
	both := Associations{}
	for _, each := range []Associations{a, more} {
		for projectID, links := range each {
			both.include(projectID, links)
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
		before[move.ProjectID] = union(Except(a[move.ProjectID], move.Add), move.Remove)
	}
	return before
}

// Members gives groups their projects, by ID and in order.
type Members map[string][]string

// Holds reports whether a sorted list has an ID.
func Holds(sorted []string, id string) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}

// Has reports whether a group has a project.
func (m Members) Has(groupID, projectID string) bool { return Holds(m[groupID], projectID) }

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

// Except treats short lists as sets, as [Common] and union do. They return nil for an
// empty one, and change neither argument.
func Except[T comparable](all, those []T) (rest []T) {
	for _, one := range all {
		if !slices.Contains(those, one) {
			rest = append(rest, one)
		}
	}
	return rest
}

// Common returns the links of a that b has too.
func Common(a, b []Link) []Link { return Except(a, Except(a, b)) }

func union(a, b []Link) []Link { return append(slices.Clip(a), Except(b, a)...) }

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
	return WithLinks(m.ProjectID, append(Except(Links(before), slices.Concat(m.Remove, m.Add)), m.Add...)...)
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
