package reads

import (
	"context"
	"sync"
	"sync/atomic"
)

// attempt is one fetch, whose result all who ask share, failure too.
type attempt[T any] struct {
	start sync.Once
	done  chan struct{}
	value T
	err   error
}

func (a *attempt[T]) get(ctx context.Context, fetch func() (T, error)) (T, error) {
	first := false
	a.start.Do(func() { first, a.done = true, make(chan struct{}) })
	if first {
		defer close(a.done)
		a.value, a.err = fetch()
		return a.value, a.err
	}
	select {
	case <-a.done:
		return a.value, a.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}

// mostFailures is how many in a row end the attempts at a read, for the rest of the run.
const mostFailures = 3

// retries says whether to repeat a read that has failed. One failure must not spoil
// the rest of the run, nor may each of a thousand resources ask a failing server anew.
type retries struct{ failures atomic.Int32 }

func (r *retries) note(err error) {
	if err == nil {
		r.failures.Store(0)
	} else {
		r.failures.Add(1)
	}
}

func (r *retries) allows() bool { return r.failures.Load() < mostFailures }

// memo holds the result of a fetch. A failure goes to those who were waiting,
// and the next to ask fetches again.
type memo[T any] struct {
	retries retries

	mu     sync.Mutex
	latest *attempt[T]
	failed bool
}

func (m *memo[T]) get(ctx context.Context, fetch func() (T, error)) (T, error) {
	m.mu.Lock()
	if m.latest == nil || (m.failed && m.retries.allows()) {
		m.latest, m.failed = new(attempt[T]), false
	}
	latest := m.latest
	m.mu.Unlock()
	return latest.get(ctx, func() (T, error) {
		value, err := fetch()
		m.retries.note(err)
		m.mu.Lock()
		defer m.mu.Unlock()
		m.failed = err != nil
		return value, err
	})
}

// hasFailed is for those who can do without the result, and so do not ask again.
func (m *memo[T]) hasFailed() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.failed
}

// memos holds a memo for each key.
type memos[T any] struct{ all sync.Map }

func (m *memos[T]) of(key string) *memo[T] {
	found, _ := m.all.LoadOrStore(key, new(memo[T]))
	return found.(*memo[T])
}
