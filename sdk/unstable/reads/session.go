// Package reads learns what a cloud has, and who has which association, with as few requests as it can.
// It chooses between lists and direct checks, falls back when a list fails, and reads a thing once.
// Package policy and the Terraform provider both read through it.
//
// It is no part of the SDK's promise, and may change in any release.
package reads

import (
	"context"
	"errors"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
)

// Options say how a session reads.
type Options struct {
	// Batch lets questions share requests. Without it each goes to the server.
	Batch bool
	// EmptyIfNoFilter is Keystone's return_all_endpoints_if_no_filter = false.
	EmptyIfNoFilter bool
}

// Session keeps what it has read for as long as it lives: one call of the SDK, or one plan or apply of the provider.
// It is safe for concurrent use. A method named Cached… may answer from an earlier read, corrected by the session's own writes.
type Session struct {
	Client  *keystone.Client
	Options Options
	// Directory has the projects and domains, and their names.
	Directory *Directory
	// Inventory has the services, endpoints and groups.
	Inventory *Inventory
	// Memberships has which project is associated with what.
	Memberships *Memberships
	// Templates has the objects of Identity v2.0.
	Templates *Templates
	// Slots bound the requests that are made for many items at once.
	Slots parallel.Slots
}

// New returns a session that has read nothing yet.
func New(client *keystone.Client, opts Options) *Session {
	s := &Session{
		Client:    client,
		Options:   opts,
		Directory: &Directory{client: client},
		Inventory: &Inventory{client: client, opts: opts},
		Templates: &Templates{client: client, batch: opts.Batch},
		Slots:     parallel.NewSlots(),
	}
	s.Memberships = newMemberships(s)
	return s
}

// CurrentMembers lists a group's projects anew, as is needed just before it is deleted. A group that is gone has none.
func (s *Session) CurrentMembers(ctx context.Context, groupID string) ([]keystone.Project, error) {
	members, err := keystone.Collect(s.Client.EndpointGroups.Projects(ctx, groupID))
	if errors.Is(err, keystone.ErrNotFound) {
		return nil, nil
	}
	for _, project := range members {
		s.Directory.see(project)
	}
	return members, err
}

// DeleteGroup deletes an endpoint group, and forgets what has been read of it.
func (s *Session) DeleteGroup(ctx context.Context, id string) error {
	s.Memberships.deletingGroup.Lock()
	defer s.Memberships.deletingGroup.Unlock()
	err := s.Client.EndpointGroups.Delete(ctx, id)
	s.Inventory.Invalidate()
	s.Memberships.EndpointGroups.Forget(id)
	return err
}
