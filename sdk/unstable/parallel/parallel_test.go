package parallel_test

import (
	"context"
	"errors"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
)

// Work that is left undone with no error would pass for a complete apply.
func TestWorkThatFailsOrNeverBeginsIsAnError(t *testing.T) {
	refused, items := errors.New("refused"), make([]error, 20)
	items[len(items)-1] = refused
	if err := parallel.Each(t.Context(), items, func(err error) error { return err }); !errors.Is(err, refused) {
		t.Errorf("with a failure of the last item: got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := parallel.Each(ctx, items, func(error) error { return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("after an interrupt: got %v", err)
	}
}
