package lifecycle

import (
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
)

// Provider is what a configured provider gives its resources and data sources.
// It lasts for one plan or one apply.
type Provider struct {
	Cloud   *cloud.Session
	Checker *plancheck.Checker

	refreshing atomic.Bool
}

// Refreshing reports whether a resource has been read, which an apply never does.
func (p *Provider) Refreshing() bool { return p.refreshing.Load() }

// Call is what each step of a resource or a data source works with.
type Call struct {
	*Provider
	// Diagnostics takes warnings, and errors that belong to one attribute.
	Diagnostics *diag.Diagnostics
	// Checks report to Diagnostics.
	Checks plancheck.Checks
	// Imported is true while planning, if the state holds only what an import found.
	Imported bool
	// Replacing is true while planning, if a change of the [Resource.Fixed] attributes replaces the object.
	Replacing bool
	// SecondPlan is true while Terraform plans the creation in a replacement, having planned the change as a whole.
	SecondPlan bool
	// Deposed is true in an apply, for the deletion of an object that create_before_destroy has replaced.
	Deposed bool
	// Shared and Coming are for the resource's [cloud.Claim].
	Shared, Coming cloud.Associations
}
