package catalogpolicy

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-log/tflog"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
)

// claim notes what a policy has assigned in this apply.
type claim cloud.Members

func create(ctx context.Context, call lifecycle.Call, plan *policy) error {
	return apply(ctx, call, inherited(call, *plan), plan, lifecycle.Unfinished)
}

// inherited returns the groups of the policy that this one replaces, which has
// the same domain and a group in common.
func inherited(call lifecycle.Call, m policy) (groupIDs []string) {
	rules, _, _ := m.sdk()
	named := rules.Select(nil).Assignments
	for _, old := range lifecycle.Recall[policy](call) {
		if old.DomainID.Equal(m.DomainID) && slices.ContainsFunc(old.owned(), func(id string) bool { return named[id] != nil }) {
			groupIDs = append(groupIDs, old.owned()...)
		}
	}
	return groupIDs
}

// apply brings the cloud as it is now in line. partly marks a failure after which the state is to be saved.
func apply(ctx context.Context, call lifecycle.Call, owned []string, plan *policy, partly func(error) error) error {
	s, err := look(ctx, call, *plan, owned, call.FreshProjects)
	if err != nil {
		return err
	}
	lifecycle.Remember(call, claim(s.Assignments))
	done, err := write(ctx, call, s.Moves)
	plan.assign(s.members.After(done, s.Scope), s.Assignments)
	return partly(err)
}

func destroy(ctx context.Context, call lifecycle.Call, state policy) error {
	// The successor takes over, so that no project is open in between.
	if call.Replacing {
		lifecycle.Remember(call, state)
		return nil
	}
	s, err := look(ctx, call, state, state.owned(), call.FreshProjects)
	if err != nil {
		return lifecycle.Partial(err)
	}
	// With create_before_destroy, the successor has come first.
	kept := cloud.Members{}
	for _, other := range lifecycle.Recall[claim](call) {
		for groupID := range s.members {
			kept[groupID] = slices.Sorted(slices.Values(slices.Concat(kept[groupID], other[groupID])))
		}
	}
	s.aimAt(kept)
	_, err = write(ctx, call, s.Moves)
	return lifecycle.Partial(err)
}

func write(ctx context.Context, call lifecycle.Call, moves []cloud.Move) ([]cloud.Move, error) {
	const every = 100
	return call.MakeAll(ctx, moves, func(finished int) {
		if finished%every == 0 || finished == len(moves) {
			tflog.Info(ctx, fmt.Sprintf("Catalog policy: %d of %d projects are in line", finished, len(moves)))
		}
	})
}
