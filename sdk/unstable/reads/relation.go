package reads

import (
	"context"
	"errors"
	"iter"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/singleflight"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// calls are the requests of one kind of association.
type calls struct {
	add, remove func(ctx context.Context, projectID, targetID string) error
	has         func(ctx context.Context, projectID, targetID string) (bool, error)
	projects    func(ctx context.Context, targetID string) iter.Seq2[keystone.Project, error]
}

// Relation reads and writes one kind of association: between projects and
// targets, which are endpoints, service providers, or groups of either.
type Relation struct {
	all       *Memberships
	calls     calls
	byProject byProject
	// budget is nil when nothing is to be shared.
	budget  *budget
	targets memo[[]string]
	flights singleflight.Group
	// listsFail is true once a list has been cut off. No more are begun then, and
	// asked and checked hold each answer, about a project and about an association.
	listsFail atomic.Bool
	asked     memos[[]string]
	checked   memos[bool]

	mu    sync.Mutex
	lists map[string]*projectList // by target
	// questions counts the requests that asking about each project has taken, or would have.
	questions int
	// written, by project and target, overrules what any read found: a read
	// may have begun before the write.
	written map[string]map[string]write
}

// write is how a write left an association.
type write int

const (
	unwritten write = iota
	present
	absent
	unsure
)

func (m *Memberships) newRelation(b *budget, c calls) *Relation {
	return &Relation{all: m, calls: c, budget: b, lists: map[string]*projectList{}, written: map[string]map[string]write{}}
}

// Add makes an association.
func (r *Relation) Add(ctx context.Context, projectID, targetID string) error {
	err := r.calls.add(ctx, projectID, targetID)
	r.note(projectID, targetID, present, err == nil || errors.Is(err, keystone.ErrConflict))
	return err
}

// Remove ends an association.
func (r *Relation) Remove(ctx context.Context, projectID, targetID string) error {
	err := r.calls.remove(ctx, projectID, targetID)
	r.note(projectID, targetID, absent, err == nil || errors.Is(err, keystone.ErrNotFound))
	return err
}

func (r *Relation) note(projectID, targetID string, result write, sure bool) {
	if r.budget == nil {
		return
	}
	if !sure {
		result = unsure
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.written[projectID] == nil {
		r.written[projectID] = map[string]write{}
	}
	r.written[projectID][targetID] = result
}

// Forget notes that a target was deleted, and its associations with it.
func (r *Relation) Forget(targetID string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.lists, targetID)
	r.asked.all.Clear()
	r.checked.all.Clear()
	for _, writes := range r.written {
		delete(writes, targetID)
	}
}

// Has reports whether an association exists. It says no only on the strength
// of a direct check, a complete list, or the provider's own write.
func (r *Relation) Has(ctx context.Context, projectID, targetID string) (bool, error) {
	if r.budget != nil {
		r.budget.earn(1)
	}
	return r.has(ctx, projectID, targetID)
}

// has is [Relation.Has] for a question that the budget has counted.
func (r *Relation) has(ctx context.Context, projectID, targetID string) (bool, error) {
	if r.budget == nil {
		return r.calls.has(ctx, projectID, targetID)
	}
	r.mu.Lock()
	last := r.written[projectID][targetID]
	r.mu.Unlock()

	switch last {
	case present, absent:
		return last == present, nil
	case unsure:
		return r.calls.has(ctx, projectID, targetID)
	case unwritten:
	}
	if projects, ok := r.listIfItPays(ctx, targetID); ok {
		return projects.has(projectID), nil
	}
	key, check := projectID+"/"+targetID, func() (bool, error) { return r.calls.has(ctx, projectID, targetID) }
	if r.listsFail.Load() {
		return r.checked.of(key).get(ctx, check)
	}
	return askOnce(&r.flights, key, check)
}

// askOnce lets those who ask the same at the same time use one request.
func askOnce[T any](flights *singleflight.Group, key string, ask func() (T, error)) (T, error) {
	answer, err, _ := flights.Do(key, func() (any, error) { return ask() })
	return answer.(T), err
}
