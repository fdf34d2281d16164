package association

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
)

// inCatalog is a kind of association that policies and project catalogs own too.
type inCatalog struct{ Kind }

func (k inCatalog) describe(r *lifecycle.Resource[types.Object]) {
	r.Owner = &lifecycle.Owner[types.Object]{
		Of: k.owner, Has: k.has,
		Claim: func(_ context.Context, _ lifecycle.Call, state *types.Object, plan types.Object) (cloud.Claim, error) {
			return k.claim(state, plan), nil
		},
		Touch: func(plan *types.Object) { setID(plan, types.StringUnknown()) },
		Succeed: func(_ context.Context, _ lifecycle.Call, _ types.Object, claim *cloud.Claim) {
			claim.Action = cloud.Replace
		},
	}
	r.Create, r.Delete, r.HandOver, r.Review = k.create, k.remove, k.handOver, k.review
	r.Update = func(ctx context.Context, call lifecycle.Call, state types.Object, plan *types.Object) error {
		k.identify(plan)
		return fulfil(ctx, call, k.claim(&state, *plan))
	}
	r.Inspect = func(ctx context.Context, call lifecycle.Call, state types.Object) {
		projectID, targetID := k.ends(state)
		call.Checks.StandingAssociation(ctx, projectID, k.Link(targetID))
	}
}

func (k inCatalog) owner(m types.Object) cloud.Owner {
	projectID, targetID := k.ends(m)
	return cloud.Owner{Kind: cloud.Single, Key: k.Target + " " + projectID + "/" + targetID}
}

// has gives nothing while the project is not known.
func (k inCatalog) has(m types.Object) cloud.Associations {
	projectID, targetID := k.ends(m)
	if projectID == "" {
		return nil
	}
	return cloud.Associations{projectID: {k.Link(targetID)}}
}

func (k inCatalog) claim(state *types.Object, plan types.Object) cloud.Claim {
	claim := cloud.Claim{Owner: k.owner(plan), Wants: k.has(plan)}
	if state != nil {
		if claim.Has = k.has(*state); k.owner(*state) != claim.Owner {
			claim.Action = cloud.Replace
		}
	}
	return claim
}

func fulfil(ctx context.Context, call lifecycle.Call, claim cloud.Claim) error {
	for _, move := range call.Cloud.Writer.Begin(claim) {
		if _, err := call.Cloud.Writer.Make(ctx, move); err != nil {
			return err
		}
	}
	return nil
}

func (k inCatalog) create(ctx context.Context, call lifecycle.Call, plan *types.Object) error {
	projectID, targetID := k.identify(plan)
	if err := fulfil(ctx, call, k.claim(nil, *plan)); err != nil {
		return err
	}
	if own := k.has(*plan)[projectID]; !call.Cloud.Ledger.AreFree(ctx, projectID, own, own) {
		return lifecycle.ExistsError{Key: []string{projectID, targetID}}
	}
	return nil
}

func (k inCatalog) remove(ctx context.Context, call lifecycle.Call, state types.Object) error {
	return fulfil(ctx, call, cloud.Claim{Action: cloud.Delete, Has: k.has(state), Shared: call.Shared})
}

// handOver leaves in place what the successor would only make again.
func (k inCatalog) handOver(ctx context.Context, call lifecycle.Call, state, successor types.Object) error {
	if k.owner(state) == k.owner(successor) {
		call.Cloud.Ledger.HandOver(k.has(state))
		return nil
	}
	return k.remove(ctx, call, state)
}

func (k inCatalog) review(ctx context.Context, call lifecycle.Call, state, plan *types.Object) {
	var gone, made cloud.Move
	if state != nil {
		projectID, targetID := k.ends(*state)
		if len(call.Shared[projectID]) == 0 {
			gone = cloud.Move{ProjectID: projectID, Remove: []cloud.Link{k.Link(targetID)}}
		}
	}
	if plan != nil {
		projectID, targetID := k.ends(*plan)
		made = cloud.Move{ProjectID: projectID, Add: []cloud.Link{k.Link(targetID)}}
	}
	if made.ProjectID == gone.ProjectID { // A replacement within one project is one move.
		made.Remove, gone.Remove = gone.Remove, nil
	}
	for _, move := range slices.DeleteFunc([]cloud.Move{gone, made}, cloud.Move.Empty) {
		call.Checks.ChangedAssociation(ctx, move)
	}
}
