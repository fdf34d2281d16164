package lifecycle

import (
	"reflect"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
)

// Provider is what a configured provider gives its resources and data sources.
// It lasts for one plan or one apply.
type Provider struct {
	*cloud.Session
	Checks *plancheck.Checker

	// refreshing is true once a resource has been read, which an apply never does.
	refreshing atomic.Bool

	mu    sync.Mutex
	notes map[reflect.Type]any // each a slice of its key's type
}

// Call is what each step of a resource or a data source works with.
type Call struct {
	*Provider
	// Diagnostics takes warnings, and errors that belong to one attribute.
	Diagnostics *diag.Diagnostics
	// Imported is true while planning, if the state holds only what an import found.
	Imported bool
	// Replacing is true in a Delete that a Create follows, and while planning
	// if a change of the [Resource.Fixed] attributes replaces the object.
	Replacing bool
	// Successor is, in such a Delete, the key of what follows, as far as the plan knew it.
	Successor []string
}

// Remember leaves a note for the later steps of this plan or this apply.
func Remember[T any](call Call, note T) {
	call.mu.Lock()
	defer call.mu.Unlock()
	if call.notes == nil {
		call.notes = map[reflect.Type]any{}
	}
	earlier, _ := call.notes[reflect.TypeFor[T]()].([]T)
	call.notes[reflect.TypeFor[T]()] = append(earlier, note)
}

// Recall returns the notes of a type.
func Recall[T any](call Call) []T {
	call.mu.Lock()
	defer call.mu.Unlock()
	notes, _ := call.notes[reflect.TypeFor[T]()].([]T)
	return slices.Clip(notes)
}
