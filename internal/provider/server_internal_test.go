package provider

import (
	"context"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/diag"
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

func TestOnlyTerraformBefore13IsWarnedOf(t *testing.T) {
	for version, want := range map[string]int{"0.15.5": 1, "1.0.11": 1, "1.2.9": 1, "1.3.0": 0, "1.11.4": 0, "1.20.0": 0, "": 0} {
		var diags diag.Diagnostics
		if warnOfOldTerraform(version, &diags); diags.WarningsCount() != want {
			t.Errorf("%q: got %v, want %d warnings", version, diags, want)
		}
	}
}
