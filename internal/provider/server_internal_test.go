package provider

import (
	"context"
	"testing"
)

func TestALentContextIsCancelledWithItsLenderAndLetsGoOfIt(t *testing.T) {
	type key struct{}
	lender, cancel := context.WithCancel(context.WithValue(t.Context(), key{}, "logger"))
	kept, _ := lend(lender, 0, func(ctx context.Context, _ int) (context.Context, error) {
		ctx, stop := context.WithCancel(ctx) // As the framework does.
		t.Cleanup(stop)
		if ctx.Value(key{}) != "logger" || ctx.Err() != nil {
			t.Errorf("during the call, the value is %v and the error %v", ctx.Value(key{}), ctx.Err())
		}
		cancel()
		<-ctx.Done()
		return ctx, nil
	})
	if value := kept.Value(key{}); value != nil {
		t.Errorf("after the call, the context still has %v", value)
	}
}
