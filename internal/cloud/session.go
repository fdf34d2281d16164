// Package cloud is a configured provider's view of the cloud. It answers
// questions with as few requests as it can, and keeps its answers in step with
// the provider's own writes. What it learns lasts for one provider process: one
// plan, or one apply.
package cloud

import (
	"context"
	"errors"
	"sync"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud/logins"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud/parallel"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Options are the provider's arguments that bear on a session.
type Options struct {
	// Batch lets questions share requests. Without it each goes to the server.
	Batch bool
	// EmptyIfNoFilter is Keystone's return_all_endpoints_if_no_filter = false.
	EmptyIfNoFilter bool
	// FlushCache follows a change of a group with a write that empties Keystone's cache.
	FlushCache bool
}

// Session is safe for concurrent use, as each of its parts is. A method named
// Cached… may answer from an earlier read, corrected by the provider's own writes.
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
	// Logins has what federated logins and mappings depend on, and LoginChanges what this run does to them.
	Logins       *logins.Reader
	LoginChanges logins.Changes
	// Writer changes catalogs, in an order that is safe.
	Writer *Writer

	mu         sync.Mutex
	extensions map[keystone.Extension]error
}

// New returns a session that has read nothing yet.
func New(client *keystone.Client, l *ledger.Ledger, opts Options) *Session {
	slots := parallel.NewSlots()
	s := &Session{
		Client:     client,
		Options:    opts,
		Directory:  &Directory{client: client},
		Inventory:  &Inventory{client: client, opts: opts},
		Templates:  &Templates{client: client, batch: opts.Batch},
		Logins:     logins.NewReader(client, slots),
		extensions: map[keystone.Extension]error{},
	}
	s.Memberships = newMemberships(client, s.Directory, slots, opts.Batch)
	s.Writer = &Writer{cloud: s, ledger: l}
	return s
}

// Require fails if the server lacks the extension. It asks once for each.
func (s *Session) Require(ctx context.Context, ext keystone.Extension) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, asked := s.extensions[ext]; !asked {
		s.extensions[ext] = s.Client.CheckExtension(ctx, ext)
	}
	// Any other failure says nothing about the extension, and the real call will meet it too.
	if err := s.extensions[ext]; errors.Is(err, keystone.ErrUnsupported) {
		return err
	}
	return nil
}
