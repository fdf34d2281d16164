package catalogpolicy

import (
	"context"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
)

// A replacement works as an update does: the deletion writes nothing, and the
// creation takes over what the old policy had. So no project is open in between.

func handOver(_ context.Context, call lifecycle.Call, state, successor policy) error {
	had := state.members()
	legacy := cloud.Legacy{Has: had.Associations(), Shared: call.Shared, Coming: call.Coming}
	heir, selectorsKnown, groupsKnown := successor.sdk()
	for i, rule := range heir.Rules {
		heir.Rules[i].GroupIDs = slices.DeleteFunc(rule.GroupIDs, func(id string) bool { return id == "" })
	}
	if selectorsKnown {
		legacy.Heir = &heir
	}
	call.Cloud.Ledger.Bequeath(legacy)

	if groupsKnown {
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

// isHeir reports whether a creation takes over from a policy that this apply has
// deleted. Its plan must not fail then, or no state would hold what that one had.
func isHeir(call lifecycle.Call, state *policy, plan policy) bool {
	if state != nil {
		return false
	}
	rules, _, _ := plan.sdk()
	_, found := call.Cloud.Ledger.Inherit(rules)
	return found
}
