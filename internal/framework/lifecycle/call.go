package lifecycle

import (
	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
)

// Provider is what a configured provider gives its resources and data sources.
type Provider struct {
	*cloud.Session
	Checks *plancheck.Checker
}

// Call is what each step of a resource or a data source works with.
type Call struct {
	*Provider
	// Diagnostics takes warnings, and errors that belong to one attribute.
	Diagnostics *diag.Diagnostics
}
