package cloud

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// Snapshot is the cloud's services, endpoints and groups at one time, with their rules. It is never changed.
type Snapshot struct {
	catalog.Cloud
	*catalog.Rules
	// ServiceProjectsErr says why [Inventory.WithServiceProjects] has not found them. Only one finding needs them.
	ServiceProjectsErr error

	needs map[ledger.Link]catalog.Need
	// identity holds the links that bring an identity endpoint, the public ones first.
	identity []ledger.Link
}

// NewSnapshot works out the rules of a cloud.
func NewSnapshot(cloud catalog.Cloud) *Snapshot {
	s := &Snapshot{Cloud: cloud, Rules: catalog.New(cloud), needs: map[ledger.Link]catalog.Need{}}
	for _, l := range s.links() {
		if s.needs[l] = s.Rules.Brings(ledger.WithLinks("", l)); s.needs[l] >= catalog.BringsIdentity {
			s.identity = append(s.identity, l)
		}
	}
	s.mostNeededFirst(s.identity)
	return s
}

func (s *Snapshot) links() (all []ledger.Link) {
	for _, group := range s.Groups {
		all = append(all, ledger.Link{Group: true, ID: group.ID})
	}
	for _, endpoint := range s.Endpoints {
		all = append(all, ledger.Link{ID: endpoint.ID})
	}
	return all
}

// Brings returns the highest rank among links.
func (s *Snapshot) Brings(links ...ledger.Link) (most catalog.Need) {
	for _, l := range links {
		most = max(most, s.needs[l])
	}
	return most
}

func (s *Snapshot) mostNeededFirst(links []ledger.Link) {
	slices.SortStableFunc(links, func(a, b ledger.Link) int { return cmp.Compare(s.needs[b], s.needs[a]) })
}

// Order sorts a move so that the most needed is the first to come and the last to go.
func (s *Snapshot) Order(m ledger.Move) {
	s.mostNeededFirst(m.Add)
	s.mostNeededFirst(m.Remove)
	slices.Reverse(m.Remove)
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
	for _, l := range ledger.Links(project) {
		if _, exists := s.needs[l]; !exists && !policy.IsPlanned(l.ID) {
			return MissingError(l)
		}
	}
	return nil
}

// MissingError is a link that the cloud lacks.
type MissingError ledger.Link

func (e MissingError) Error() string {
	return fmt.Sprintf("there is no %s with the ID %q", ledger.Noun(ledger.Link(e)), e.ID)
}
