package projectcatalog

import (
	"context"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// converge takes a project from its current associations to the wanted ones. It
// stops at the first failure, and returns the associations that it has then.
func converge(ctx context.Context, call lifecycle.Call, current, wanted catalog.Project) (catalog.Project, error) {
	move := cloud.MoveBetween(current, wanted)
	if len(move.Add) > 1 || len(move.Remove) > 1 {
		if now, err := call.Inventory.Recent(ctx, wanted); err == nil {
			now.Order(move)
		} else {
			call.Diagnostics.AddWarning("Cannot order the changes to the catalog of project "+call.Name(ctx, current.ID).String(),
				"Additions come before removals, but the project may lack its identity endpoint for a moment.\n\n"+err.Error())
		}
	}
	done, err := call.Make(ctx, move)
	if err == nil {
		return wanted, nil
	}
	// The failed write may have been carried out all the same.
	if found, readErr := call.Project(ctx, current.ID); readErr == nil {
		return found, err
	}
	return done.After(current), err
}
