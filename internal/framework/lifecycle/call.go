package lifecycle

import (
	"crypto/rand"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// Run is one plan, or one apply. It exists even while the provider's arguments are unknown.
type Run struct {
	Ledger ledger.Ledger

	// id tells what this run has written to private state from what an earlier one has.
	id      string
	hasRead atomic.Bool
}

// NewRun returns one that has seen no resource.
func NewRun() *Run { return &Run{id: rand.Text()} }

// IsPlan reports whether the run is known to be a plan: it has read some resource, which an apply never does.
// That may be just an imported one, under -refresh=false. For a resource's own state, see [Call.Refreshed].
func (r *Run) IsPlan() bool { return r.hasRead.Load() }

// Provider is what a provider that has signed in gives its resources and data sources.
type Provider struct {
	Cloud   *cloud.Session
	Checker *plancheck.Checker
	// These are the provider's arguments. MaxChangedProjects is nil for no limit.
	OnlyNewProjects    bool
	MaxChangedProjects *int
}

// Data is what Configure hands to each type. Its Provider is nil while the provider's own arguments are unknown.
type Data struct {
	*Run
	*Provider
}

func (d Data) onlyNewProjects() bool { return d.Provider != nil && d.OnlyNewProjects }

// Call is what each step of a resource or a data source works with.
type Call struct {
	Data
	// Diagnostics takes warnings, and errors that belong to one attribute.
	Diagnostics *diag.Diagnostics
	// Checks report to Diagnostics.
	Checks plancheck.Checks
	// Imported is true while planning, if the state holds only what an import found.
	Imported bool
	// Refreshed is true while planning, if this run has refreshed the state of this resource, which must have an [Owner].
	Refreshed bool
	// Unread is true while planning, if the last refresh could not reach the cloud. In a deletion, it is true if its plan could not.
	Unread bool
	// Replacing is true while planning, if a change of the [Resource.Fixed] attributes replaces the object.
	Replacing bool
	// SecondPlan is true while Terraform plans the creation in a replacement, having planned the change as a whole.
	SecondPlan bool
	// Deposed is true in an apply, for the deletion of an object that create_before_destroy has replaced.
	Deposed bool
	// Shared and AddedByEarlierResources are for the resource's [ledger.Claim].
	Shared, AddedByEarlierResources assoc.Associations
}
