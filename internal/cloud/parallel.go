package cloud

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"
)

// concurrency bounds the requests that a session makes for many items at once,
// however many resources do so.
const concurrency = 8

// inParallel does some work for each item, which must not call inParallel itself.
// After a failure it starts no more, but lets what has begun end, so that no
// write is broken off for another's sake.
func inParallel[T, R any](ctx context.Context, slots *semaphore.Weighted, items []T, work func(context.Context, T) (R, error)) ([]R, error) {
	results := make([]R, len(items))
	var next atomic.Int64
	workers, failed := errgroup.WithContext(ctx)
	for range min(concurrency, len(items)) {
		workers.Go(func() (err error) {
			for i := next.Add(1) - 1; i < int64(len(items)) && err == nil; i = next.Add(1) - 1 {
				if err = slots.Acquire(failed, 1); err == nil {
					results[i], err = work(ctx, items[i])
					slots.Release(1)
				}
			}
			return err
		})
	}
	err := workers.Wait()
	return results, err
}
