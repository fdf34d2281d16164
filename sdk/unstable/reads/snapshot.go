package reads

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// Snapshot is the cloud's services, endpoints and groups at one time, with their rules. It is never changed.
type Snapshot struct {
	catalog.Cloud
	*catalog.Rules
	// ServiceProjectsErr says why [Inventory.WithServiceProjects] has not found them. Only one finding needs them.
	ServiceProjectsErr error

	needs map[assoc.Link]catalog.Need
	// identity holds the links that bring an identity endpoint, the public ones first.
	identity []assoc.Link
}

// NewSnapshot works out the rules of a cloud.
func NewSnapshot(cloud catalog.Cloud) *Snapshot {
	s := &Snapshot{Cloud: cloud, Rules: catalog.New(cloud), needs: map[assoc.Link]catalog.Need{}}
	for _, l := range s.links() {
		if s.needs[l] = s.Rules.Brings(assoc.WithLinks("", l)); s.needs[l] >= catalog.BringsIdentity {
			s.identity = append(s.identity, l)
		}
	}
	s.mostNeededFirst(s.identity)
	return s
}

func (s *Snapshot) links() (all []assoc.Link) {
	for _, group := range s.Groups {
		all = append(all, assoc.Link{Group: true, ID: group.ID})
	}
	for _, endpoint := range s.Endpoints {
		all = append(all, assoc.Link{ID: endpoint.ID})
	}
	return all
}

// Brings returns the highest rank among links.
func (s *Snapshot) Brings(links ...assoc.Link) (most catalog.Need) {
	for _, l := range links {
		most = max(most, s.needs[l])
	}
	return most
}

func (s *Snapshot) mostNeededFirst(links []assoc.Link) {
	slices.SortStableFunc(links, func(a, b assoc.Link) int { return cmp.Compare(s.needs[b], s.needs[a]) })
}

// Ordered returns a move in the order in which it is safe to write: what a project needs most is the first to come and the last to go.
func (s *Snapshot) Ordered(m assoc.Move) assoc.Move {
	m.Add, m.Remove = slices.Clone(m.Add), slices.Clone(m.Remove)
	s.mostNeededFirst(m.Add)
	slices.SortStableFunc(m.Remove, func(a, b assoc.Link) int { return cmp.Compare(s.needs[a], s.needs[b]) })
	return m
}

// Has reports whether the cloud has a group or an endpoint.
func (s *Snapshot) Has(l assoc.Link) bool {
	_, exists := s.needs[l]
	return exists
}

// matchedBy returns the IDs of the endpoints that any of some groups matches, disabled ones too.
func (s *Snapshot) matchedBy(groupIDs set) set {
	matched := set{}
	for _, group := range s.Groups {
		if groupIDs.has(group.ID) {
			for _, entry := range s.Matches(group.Filters) {
				matched.add(entry.Endpoint.ID)
			}
		}
	}
	return matched
}

// Group returns a group, or one that has its ID for a name.
func (s *Snapshot) Group(id string) keystone.EndpointGroup {
	for _, group := range s.Groups {
		if group.ID == id {
			return group
		}
	}
	return keystone.EndpointGroup{ID: id, Name: id}
}

// Missing names a group or an endpoint that the project has and the cloud lacks, but for a planned one.
func (s *Snapshot) Missing(project catalog.Project) error {
	for _, l := range assoc.Links(project) {
		if !s.Has(l) && !assoc.IsPlanned(l.ID) {
			return MissingError(l)
		}
	}
	return nil
}

// MissingError is a link that the cloud lacks.
type MissingError assoc.Link

func (e MissingError) Error() string {
	return fmt.Sprintf("there is no %s with the ID %q", assoc.Noun(assoc.Link(e)), e.ID)
}
