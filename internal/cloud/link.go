package cloud

import (
	"context"
	"errors"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Link is what a project can be associated with: an endpoint group, or an endpoint.
type Link struct {
	Group bool
	ID    string
}

// Associations gives projects, by ID, their links.
type Associations map[string][]Link

// add adds the projects of groups, or of endpoints, in order of their IDs.
func (a Associations) add(members Members, groups bool) Associations {
	for _, id := range members.Groups() {
		for _, projectID := range members[id] {
			a[projectID] = append(a[projectID], Link{Group: groups, ID: id})
		}
	}
	return a
}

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

func except(all, those []Link) []Link {
	return slices.DeleteFunc(slices.Clone(all), func(l Link) bool { return slices.Contains(those, l) })
}

func (s *Session) relation(l Link) *Relation {
	if l.Group {
		return s.EndpointGroups
	}
	return s.Endpoints
}

// Move is a change of one project's associations.
type Move struct {
	ProjectID   string
	Add, Remove []Link
}

// MoveBetween returns the move from a project's current associations to the wanted ones.
func MoveBetween(current, wanted catalog.Project) Move {
	return Move{ProjectID: current.ID, Add: except(Links(wanted), Links(current)), Remove: except(Links(current), Links(wanted))}
}

// Empty reports whether the move changes nothing.
func (m Move) Empty() bool { return len(m.Add)+len(m.Remove) == 0 }

// After returns the project as the move leaves it.
func (m Move) After(before catalog.Project) catalog.Project {
	return WithLinks(m.ProjectID, append(except(Links(before), slices.Concat(m.Remove, m.Add)), m.Add...)...)
}

// Make adds before it removes, so that the project never falls open midway. It
// stops at the first failure, and returns the part that is surely done.
func (s *Session) Make(ctx context.Context, m Move) (done Move, err error) {
	done.ProjectID = m.ProjectID
	for _, l := range m.Add {
		if err := s.relation(l).Add(ctx, m.ProjectID, l.ID); err != nil && !errors.Is(err, keystone.ErrConflict) {
			return done, err
		}
		done.Add = append(done.Add, l)
	}
	for _, l := range m.Remove {
		if err := s.relation(l).Remove(ctx, m.ProjectID, l.ID); err != nil && !errors.Is(err, keystone.ErrNotFound) {
			return done, err
		}
		done.Remove = append(done.Remove, l)
	}
	return done, nil
}
