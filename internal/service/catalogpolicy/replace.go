package catalogpolicy

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// handOver is the deletion in a replacement. If the name stays, it writes nothing, and the creation
// works as an update does, so that no project has a gap. Any other is an ordinary deletion.
func handOver(ctx context.Context, call lifecycle.Call, state, successor model) error {
	next := successor.rules()
	if next.Name == "" || next.Name != state.Name.ValueString() {
		return destroyBefore(ctx, call, state, &next)
	}
	had := state.members()
	call.Ledger.HandOver(next.Name, ledger.Handover{Has: had.Associations(), Groups: state.groups(), Shared: call.Shared, AddedByEarlierResources: call.AddedByEarlierResources})
	if next.groupsKnown {
		return nil
	}
	// The successor waits for other resources, any of which may fail.
	named := next.groupIDs()
	if dropped := slices.DeleteFunc(had.Groups(), func(id string) bool { return slices.Contains(named, id) || len(had[id]) == 0 }); len(dropped) > 0 {
		call.Diagnostics.AddWarning("The old catalog policy leaves its groups to the new one",
			fmt.Sprintf("The new policy is to take these groups from their projects: %s. If this apply ends before Terraform has begun to create it, the projects keep them. "+
				"To remove them then, put them in the endpoint_group_ids of a rule with project_ids = [], for one apply.", words.Some(dropped)))
	}
	return nil
}

// keptFor returns the groups by ID that an update to the next rules would leave in place: those that
// they give too, and those of a project that leaves the scope. That is how the plan has shown a -replace.
func (s *survey) keptFor(next rules) assoc.Associations {
	selection, kept := next.Selectors().SelectIn(s.Facts.Domains, s.Facts.Tagged()), assoc.Associations{}
	given, own := assoc.Members(selection.Assignments).Associations(), assoc.LinksTo(s.owned())
	for projectID, links := range associationsOf(s.Facts) {
		if kept[projectID] = sets.Except(links, own); sets.Holds(selection.Scope, projectID) {
			kept[projectID] = sets.Common(kept[projectID], given[projectID])
		}
	}
	return kept
}

// ofSuccessor returns the associations with the groups that the new policy of a create_before_destroy
// replacement keeps. The old one leaves those alone, also on a project that has got them since the plan.
func ofSuccessor(call lifecycle.Call, has assoc.Associations) assoc.Associations {
	kept := assoc.Associations{}
	for projectID, links := range has {
		kept[projectID] = slices.DeleteFunc(slices.Clone(links), func(l assoc.Link) bool { return !call.Ledger.PolicyWants(l.ID) })
	}
	return kept
}

// followsHandOver reports whether this is the creation in a replacement whose deletion, [handOver], has written nothing.
// Its plan must not fail then, or no state would hold what the old policy had.
func followsHandOver(call lifecycle.Call, state *model, r rules) bool {
	return state == nil && call.Ledger.HandedOver(r.Name) != nil
}

// takeOver checks and applies such a creation. Whatever fails, what the old policy had must enter the state again.
func takeOver(ctx context.Context, call lifecycle.Call, left *ledger.Handover, plan *model) error {
	had := left.Has.Members()
	plan.assign(had, had.Groups())
	plan.Projects = types.MapNull(types.StringType)
	plan.Groups, _ = types.MapValueFrom(ctx, types.StringType, left.Groups) // The types fit.
	call.Shared, call.AddedByEarlierResources = left.Shared, left.AddedByEarlierResources

	s, err := readSurvey(ctx, call, plan.rules(), plan, asNow)
	if err != nil {
		return err
	}
	if s.Err != nil {
		return s.Err
	}
	call.Ledger.WantGroups(s.Groups)
	limit(ctx, call, s, false)
	if call.Checks.OfCatalogs() {
		check(ctx, call, s, s.claim(call), plan)
	}
	if call.Diagnostics.HasError() {
		return errors.New("its checks have stopped it, and no project was changed")
	}
	return apply(ctx, call, s, plan, lifecycle.Partial)
}
