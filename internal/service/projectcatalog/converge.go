package projectcatalog

import (
	"context"
	"fmt"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// associations gives nothing while the project is not known.
func associations(project catalog.Project) assoc.Associations {
	if project.ID == "" {
		return nil
	}
	return assoc.Associations{project.ID: assoc.Links(project)}
}

func claimOf(current, wanted catalog.Project) ledger.Claim {
	return ledger.Claim{Owner: ledger.Owner{Kind: ledger.ProjectCatalog, Key: wanted.ID}, Has: associations(current), Wants: associations(wanted)}
}

// converge takes a project from its current associations to the wanted ones. It
// stops at the first failure, and returns the associations that it has then.
func converge(ctx context.Context, call lifecycle.Call, action ledger.Action, current, wanted catalog.Project) (catalog.Project, error) {
	claim := claimOf(current, wanted)
	claim.Action, claim.Shared = action, call.Shared
	moves := call.Ledger.Begin(claim)
	if moves == nil {
		return wanted, nil
	}
	move := moves[0]
	if len(move.Add) > 1 || len(move.Remove) > 1 {
		if now, err := call.Cloud.Inventory.Recent(ctx, wanted); err == nil {
			move = now.Ordered(move)
		} else {
			call.Diagnostics.AddWarning("Cannot order the changes to the catalog of project "+call.Cloud.Directory.ProjectName(ctx, current.ID).String(),
				"Additions come before removals, but the project may lack its identity endpoint for a moment.\n\n"+err.Error())
		}
	}
	left, err := call.Cloud.Writer.Make(ctx, move)
	if err == nil {
		return wanted, nil
	}
	err = fmt.Errorf("%w\n\nDone: %d of %s", err, move.Writes()-left.Writes(), words.Count(move.Writes(), "write"))
	// The failed write may have been carried out all the same.
	if found, readErr := call.Cloud.Memberships.CachedProject(ctx, current.ID); readErr == nil {
		return found, err
	}
	return assoc.WithLinks(current.ID, claim.Wants.Before([]assoc.Move{left})[current.ID]...), err
}
