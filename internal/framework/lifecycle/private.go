package lifecycle

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
)

// The keys of a resource's private state.
const (
	// importedKey is there from an import until the first update.
	importedKey = "imported"
	// refreshedKey is there from a refresh until the next update.
	refreshedKey = "refreshed"
	// successorKey is in the plan of a creation, and holds the new object's key.
	// In a replacement, Terraform hands that plan to the old object's Delete.
	successorKey = "successor"
)

var yes = []byte("true")

// Private is a resource's private state.
type Private interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
}

func lookUp(ctx context.Context, private Private, key string) []byte {
	value, _ := private.GetKey(ctx, key) // It fails only for a malformed key.
	return value
}

// Imported reports whether the state holds only what the server told at an import.
func Imported(ctx context.Context, private Private) bool {
	return lookUp(ctx, private, importedKey) != nil
}
