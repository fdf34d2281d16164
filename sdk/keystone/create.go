package keystone

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

// lastLook is how long a cancelled Create may spend on finding what it made.
const lastLook = 2 * time.Second

// creation makes one object exactly once, though replies get lost. The API has
// no idempotency keys, so it notes the lookalikes that exist beforehand; after a
// lost reply, a lookalike that is new is its own work.
type creation[T object] struct {
	// lock names the creations that could take each other's objects for their own.
	lock string
	// lookalikes finds the objects that the request could have made.
	lookalikes func(context.Context) ([]T, error)
	send       func(context.Context) (*T, error)
	// remove is nil where the server itself refuses a second object.
	remove func(ctx context.Context, id string) error
}

func (c creation[T]) run(ctx context.Context, conn *connection) (*T, error) {
	unlock, err := conn.creating.lock(ctx, c.lock)
	if err != nil {
		return nil, err
	}
	defer unlock()

	before, err := c.lookalikes(ctx)
	if status(err) == http.StatusForbidden || errors.Is(err, ErrTruncated) || errors.Is(err, errOwnData) {
		return c.blind(ctx)
	}
	if err != nil {
		return nil, err
	}

	watched, outcome := transport.Watch(ctx)
	for sent := 1; ; sent++ {
		made, err := c.send(watched)
		if !outcome.Unsure && !wasAccepted(err) {
			return made, err
		}
		// Waiting first gives a slow server the time to finish.
		again := err != nil && outcome.BackOff(ctx)

		found, lookErr := c.settle(ctx, before, made, sent)
		switch {
		case found != nil:
			return found, nil
		case err == nil:
			return nil, lookErr
		case lookErr != nil:
			return nil, mayExist(err, lookErr)
		case !again:
			return nil, errors.Join(err, ctx.Err())
		}
	}
}

// wasAccepted reports whether the error is only about the reply to a success.
func wasAccepted(err error) bool {
	return status(err) >= http.StatusOK && status(err) < http.StatusMultipleChoices
}

// blind sends the request with no way to look for its result.
func (c creation[T]) blind(ctx context.Context) (*T, error) {
	ctx, outcome := transport.Watch(ctx)
	made, err := c.send(ctx)
	if err != nil && (outcome.Unsure || wasAccepted(err)) {
		return nil, mayExist(err, errors.New("the server does not allow a full list"))
	}
	return made, err
}

// mayExist wraps only the first error, so that the kind of the second is not
// taken for the Create's own.
func mayExist(sendErr, lookErr error) error {
	return fmt.Errorf("%w; the object may exist all the same, so look for it before you try again: %s", sendErr, lookErr.Error())
}

// settle returns the one object that the attempts made, or nil if they made
// none. made is the object of the last attempt, if its reply came.
func (c creation[T]) settle(ctx context.Context, before []T, made *T, sent int) (*T, error) {
	ctx, cancel := withGrace(ctx)
	defer cancel()

	fresh, err := c.lookalikes(ctx)
	if err != nil {
		return made, err
	}
	if made != nil {
		before = append(slices.Clone(before), *made)
	}
	fresh = slices.DeleteFunc(fresh, func(item T) bool {
		return slices.ContainsFunc(before, func(old T) bool { return old.identity() == item.identity() })
	})
	if made != nil {
		fresh = append(fresh, *made) // Last: if one must go, let it be the one that is surely ours.
	}
	if len(fresh) == 0 {
		return nil, nil
	}
	if len(fresh) > sent {
		return made, fmt.Errorf("someone else made one like it at the same time, and %d now exist", len(fresh))
	}
	// An attempt that was given up for lost can be carried out late.
	for _, twin := range fresh[1:] {
		if err := c.remove(ctx, twin.identity()); err != nil && !errors.Is(err, ErrNotFound) {
			return nil, fmt.Errorf("made both %s and its duplicate %s, and could not remove that: %w", fresh[0].identity(), twin.identity(), err)
		}
	}
	return &fresh[0], nil
}

// withGrace returns a context that ends a little after its parent.
func withGrace(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(parent))
	stop := context.AfterFunc(parent, func() { time.AfterFunc(lastLook, cancel) })
	return ctx, func() { stop(); cancel() }
}

// matching collects the items of a list that pass a test.
func matching[T any](list iter.Seq2[T, error], test func(T) bool) ([]T, error) {
	items, err := Collect(list)
	return slices.DeleteFunc(items, func(item T) bool { return !test(item) }), err
}

// createAt makes an object whose URL is known beforehand.
func createAt[T object, F any](ctx context.Context, method string, r route, name string, fields F) (*T, error) {
	return createUnique(ctx, r,
		func(ctx context.Context) (*T, error) { return get[T](ctx, r, name) },
		func(ctx context.Context) (*T, error) { return send[T](ctx, method, r, name, fields) })
}

func createUnique[T object](ctx context.Context, r route, read, send func(context.Context) (*T, error)) (*T, error) {
	return creation[T]{
		lock: r.url,
		send: send,
		lookalikes: func(ctx context.Context) ([]T, error) {
			found, err := read(ctx)
			if errors.Is(err, ErrNotFound) {
				return nil, nil
			}
			if err != nil {
				return nil, err
			}
			return []T{*found}, nil
		},
	}.run(ctx, r.connection)
}

// keyedMutex is a lock for each key, which holds memory only while it is held.
type keyedMutex struct{ held sync.Map }

func (m *keyedMutex) lock(ctx context.Context, key string) (unlock func(), err error) {
	released := make(chan struct{})
	for {
		other, taken := m.held.LoadOrStore(key, released)
		if !taken {
			return func() { m.held.Delete(key); close(released) }, nil
		}
		select {
		case <-other.(chan struct{}):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
