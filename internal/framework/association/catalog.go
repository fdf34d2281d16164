package association

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// inCatalog is a kind of association that policies and project catalogs own too.
type inCatalog struct{ Kind }

func (k inCatalog) describe(r *lifecycle.Resource[types.Object]) {
	r.Owner = &lifecycle.Owner[types.Object]{
		Has: k.has,
		Claim: func(_ lifecycle.Call, state *types.Object, plan types.Object) ledger.Claim {
			return k.claim(state, plan)
		},
		ForceUpdate: func(plan *types.Object) { setID(plan, types.StringUnknown()) },
	}
	r.Create, r.Delete, r.HandOver, r.Review, r.List = k.create, k.remove, k.handOver, k.review, k.list
	r.ListDescription = "Finds each such association, except those of projects that have a group which a policy has made. Import these or `keystone_project_catalog`, not both."
	r.Update = func(ctx context.Context, call lifecycle.Call, state types.Object, plan *types.Object) error {
		k.identify(plan)
		return writeClaim(ctx, call, k.claim(&state, *plan))
	}
	r.Verify = func(ctx context.Context, call lifecycle.Call, key types.Object) error {
		projectID, _ := k.ends(key)
		call.Checks.ImportedProject(ctx, projectID)
		return nil
	}
	r.Inspect = func(ctx context.Context, call lifecycle.Call, state types.Object) {
		projectID, targetID := k.ends(state)
		call.Checks.StandingAssociation(ctx, projectID, k.Link(targetID))
	}
}

func (k inCatalog) list(ctx context.Context, call lifecycle.Call) (found []lifecycle.Found, err error) {
	all, err := call.Cloud.Adoptable(ctx)
	for _, project := range all.Projects {
		for _, link := range assoc.Links(project) {
			if link == k.Link(link.ID) {
				found = append(found, lifecycle.Found{Key: []string{project.ID, link.ID}, Name: call.Cloud.Directory.Path(ctx, project.ID) + ": " + all.Group(link.ID).Name})
			}
		}
	}
	return found, err
}

func (k inCatalog) owner(m types.Object) ledger.Owner {
	projectID, targetID := k.ends(m)
	return ledger.Owner{Kind: ledger.Single, Key: k.Target + " " + projectID + "/" + targetID}
}

// has gives nothing while the project is not known.
func (k inCatalog) has(m types.Object) assoc.Associations {
	projectID, targetID := k.ends(m)
	if projectID == "" {
		return nil
	}
	return assoc.Associations{projectID: {k.Link(targetID)}}
}

func (k inCatalog) claim(state *types.Object, plan types.Object) ledger.Claim {
	claim := ledger.Claim{Owner: k.owner(plan), Wants: k.has(plan)}
	if state != nil {
		if claim.Has = k.has(*state); k.owner(*state) != claim.Owner {
			claim.Action = ledger.Replace
		}
	}
	return claim
}

func writeClaim(ctx context.Context, call lifecycle.Call, claim ledger.Claim) error {
	for _, move := range call.Ledger.Begin(claim) {
		if _, err := call.Cloud.Writer.Make(ctx, move); err != nil {
			return err
		}
	}
	return nil
}

func (k inCatalog) create(ctx context.Context, call lifecycle.Call, plan *types.Object) error {
	k.identify(plan)
	return writeClaim(ctx, call, k.claim(nil, *plan))
}

func (k inCatalog) remove(ctx context.Context, call lifecycle.Call, state types.Object) error {
	return writeClaim(ctx, call, ledger.Claim{Action: ledger.Delete, Has: k.has(state), Shared: call.Shared})
}

// handOver leaves in place what the successor would only make again.
func (k inCatalog) handOver(ctx context.Context, call lifecycle.Call, state, successor types.Object) error {
	if k.owner(state) == k.owner(successor) {
		return nil
	}
	return k.remove(ctx, call, state)
}

func (k inCatalog) review(ctx context.Context, call lifecycle.Call, state, plan *types.Object) {
	var gone, made assoc.Move
	if state != nil {
		projectID, targetID := k.ends(*state)
		if len(call.Shared[projectID]) == 0 {
			gone = assoc.Move{ProjectID: projectID, Remove: []assoc.Link{k.Link(targetID)}}
		}
	}
	if plan != nil {
		projectID, targetID := k.ends(*plan)
		made = assoc.Move{ProjectID: projectID, Add: []assoc.Link{k.Link(targetID)}}
		if state == nil || k.owner(*state) != k.owner(*plan) {
			call.Checks.NewAssociation(ctx, projectID, k.Link(targetID))
		}
	}
	if made.ProjectID == gone.ProjectID { // A replacement within one project is one move.
		made.Remove, gone.Remove = gone.Remove, nil
	}
	for _, move := range slices.DeleteFunc([]assoc.Move{gone, made}, assoc.Move.Empty) {
		call.Checks.ChangedAssociation(ctx, move)
	}
}
