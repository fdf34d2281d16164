package cloud

import (
	"context"
	"sync"
)

// memo holds the result of one fetch, which all who ask share, failure too.
type memo[T any] struct {
	start sync.Once
	done  chan struct{}
	value T
	err   error
}

func (m *memo[T]) get(ctx context.Context, fetch func() (T, error)) (T, error) {
	first := false
	m.start.Do(func() { first, m.done = true, make(chan struct{}) })
	if first {
		defer close(m.done)
		m.value, m.err = fetch()
		return m.value, m.err
	}
	select {
	case <-m.done:
		return m.value, m.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}

// memos holds a memo for each key.
type memos[T any] struct{ all sync.Map }

func (m *memos[T]) get(ctx context.Context, key string, fetch func() (T, error)) (T, error) {
	found, _ := m.all.LoadOrStore(key, new(memo[T]))
	return found.(*memo[T]).get(ctx, fetch)
}
