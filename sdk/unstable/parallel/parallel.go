// Package parallel bounds the requests that are made for many items at once, however many callers do so.
//
// It is no part of the SDK's promise, and may change in any release.
package parallel

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"
)

const most = 8

// Slots are what all the callers of [Map] share.
type Slots struct{ free *semaphore.Weighted }

// NewSlots returns eight.
func NewSlots() Slots { return Slots{semaphore.NewWeighted(most)} }

// Map does some work for each item, which must not call Map itself.
// After a failure it starts no more, but lets what has begun end, so that no
// write is broken off for another's sake.
func Map[T, R any](ctx context.Context, slots Slots, items []T, work func(context.Context, T) (R, error)) ([]R, error) {
	results := make([]R, len(items))
	var next atomic.Int64
	workers, failed := errgroup.WithContext(ctx)
	for range min(most, len(items)) {
		workers.Go(func() (err error) {
			for i := next.Add(1) - 1; i < int64(len(items)) && err == nil; i = next.Add(1) - 1 {
				if err = slots.free.Acquire(failed, 1); err == nil {
					results[i], err = work(ctx, items[i])
					slots.free.Release(1)
				}
			}
			return err
		})
	}
	err := workers.Wait()
	return results, err
}

// Each is [Map] for work that has no result, and slots of its own.
func Each[T any](ctx context.Context, items []T, work func(T) error) error {
	_, err := Map(ctx, NewSlots(), items, func(_ context.Context, item T) (struct{}, error) { return struct{}{}, work(item) })
	return err
}
