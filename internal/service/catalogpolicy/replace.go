package catalogpolicy

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
)

// A replacement works as an update does: the deletion writes nothing, and the
// creation takes over what the old policy had. So no project is open in between.

func handOver(_ context.Context, call lifecycle.Call, state, successor policy) error {
	had, heir := state.members(), successor.rules()
	legacy := cloud.Legacy{Has: had.Associations(), Groups: state.groups(), Shared: call.Shared, Coming: call.Coming}
	for i, rule := range heir.Rules {
		heir.Rules[i].GroupIDs = slices.DeleteFunc(rule.GroupIDs, func(id string) bool { return id == "" })
	}
	if heir.selectorsKnown {
		legacy.Heir = &heir.Policy
	}
	if !successor.Name.IsUnknown() {
		legacy.HeirName = &heir.name
	}
	call.Cloud.Ledger.Bequeath(legacy)

	if heir.groupsKnown {
		return nil
	}
	// The successor waits for other resources, any of which may fail.
	named := heir.Select(nil).Assignments
	if dropped := slices.DeleteFunc(had.Groups(), func(id string) bool { return named[id] != nil || len(had[id]) == 0 }); len(dropped) > 0 {
		call.Diagnostics.AddWarning("The old catalog policy leaves its groups to the new one",
			fmt.Sprintf("The new one takes these from their projects: %s. If this apply ends before Terraform has begun to create it, they stay. "+
				"Then name them for one apply in a rule with project_ids = [].", words.Some(dropped)))
	}
	return nil
}

// succeed warns of what a creation takes away if it replaces a tainted policy. A project that leaves the scope keeps its groups by ID.
func succeed(ctx context.Context, call lifecycle.Call, plan policy, claim *cloud.Claim) {
	isByID := func(l cloud.Link) bool { return plan.survey == nil || !hasAnyMark(plan.survey.facts.group(l.ID)) }
	for projectID, links := range claim.Has {
		if _, inScope := claim.Wants[projectID]; !inScope {
			claim.Has[projectID] = slices.DeleteFunc(links, isByID)
		}
	}
	if maps.DeleteFunc(claim.Has, func(_ string, links []cloud.Link) bool { return len(links) == 0 }); len(claim.Has) > 0 {
		call.Checks.TaintedPolicy(ctx, claim.Has)
	}
}

// isHeir reports whether a creation takes over from a policy that this apply has
// deleted. Its plan must not fail then, or no state would hold what that one had.
func isHeir(call lifecycle.Call, state *policy, r rules) bool {
	if state != nil {
		return false
	}
	_, found := call.Cloud.Ledger.Inherit(r.name, r.Policy)
	return found
}

// inherit checks and applies a successor. The old policy has left the state, so whatever fails, what it had must enter it again.
func inherit(ctx context.Context, call lifecycle.Call, legacy cloud.Legacy, plan *policy) error {
	had := legacy.Has.Members()
	plan.assign(had, had.Groups())
	plan.Projects = types.MapNull(types.StringType)
	plan.Groups, _ = types.MapValueFrom(ctx, types.StringType, legacy.Groups) // The types fit.
	call.Shared, call.Coming = legacy.Shared, legacy.Coming

	s, err := wholeSurvey(ctx, call, plan.rules(), plan, asNow)
	if err != nil {
		return err
	}
	if s.unresolved != nil {
		return s.unresolved
	}
	if call.Cloud.Ledger.WantGroups(s.Groups); call.Checks.OfCatalogs() {
		check(ctx, call, s, s.claim(call), plan)
	}
	if call.Diagnostics.HasError() {
		return errors.New("its checks have stopped it, and no project was changed")
	}
	return apply(ctx, call, s, plan)
}
