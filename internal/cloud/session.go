// Package cloud is a configured provider's view of the cloud: the reads that its resources share, and
// its writes of catalogs. What it learns lasts for one provider process: one plan, or one apply.
package cloud

import (
	"context"
	"errors"
	"sync"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud/logins"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// Options are the provider's arguments that bear on a session.
type Options struct {
	reads.Options
	// FlushCache follows a change of a group with a write that empties Keystone's cache.
	FlushCache bool
}

// Session is safe for concurrent use, as each of its parts is.
type Session struct {
	*reads.Session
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
	shared := reads.New(client, opts.Options)
	return &Session{
		Session:    shared,
		Logins:     logins.NewReader(client, shared.Slots),
		Writer:     &Writer{cloud: shared, ledger: l, flushesCache: opts.FlushCache},
		extensions: map[keystone.Extension]error{},
	}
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
