// Package cloud is a configured provider's view of the cloud. It answers
// questions with as few requests as it can, and keeps its answers in step with
// the provider's own writes. What it learns lasts for one provider process: one
// plan, or one apply.
package cloud

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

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

// Session is safe for concurrent use.
type Session struct {
	Client                                  *keystone.Client
	Endpoints, EndpointGroups               *Relation
	ServiceProviders, ServiceProviderGroups *Relation
	Inventory                               *Inventory
	Ledger                                  *Ledger

	opts      Options
	directory directory
	// found holds the IDs of what mappings name.
	found sync.Map

	// slots are those of [inParallel].
	slots *semaphore.Weighted
	// firstCutOff is the failure that has made a relation fall back.
	firstCutOff  atomic.Pointer[error]
	fallbackTold atomic.Bool
	// deletingGroup keeps that apart from lists of a project's groups, which
	// Keystone answers with none at all if one of them goes meanwhile.
	deletingGroup sync.RWMutex

	mu         sync.Mutex
	extensions map[keystone.Extension]error
}

// New returns a session that has read nothing yet.
func New(client *keystone.Client, opts Options) *Session {
	s := &Session{
		Client: client, Inventory: &Inventory{client: client, opts: opts}, Ledger: NewLedger(),
		opts: opts, slots: semaphore.NewWeighted(concurrency), extensions: map[keystone.Extension]error{},
	}
	var shared *budget
	if opts.Batch {
		shared = &budget{size: s.cloudSize, exists: s.directory.has, credit: headStart}
	}
	s.relate(shared)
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

// DeleteGroup deletes an endpoint group, and its associations with it.
func (s *Session) DeleteGroup(ctx context.Context, id string) error {
	s.deletingGroup.Lock()
	defer s.deletingGroup.Unlock()
	err := s.Client.EndpointGroups.Delete(ctx, id)
	s.Inventory.Invalidate()
	s.EndpointGroups.Forget(id)
	return err
}

// FlushCache lets a group's new filters, or its deletion, reach new tokens, if the options ask for that.
func (s *Session) FlushCache(ctx context.Context) error {
	if !s.opts.FlushCache {
		return nil
	}
	return s.Client.FlushCatalogCache(ctx)
}
