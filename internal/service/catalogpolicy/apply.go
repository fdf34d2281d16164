package catalogpolicy

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-log/tflog"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
)

func create(ctx context.Context, call lifecycle.Call, plan *policy) error {
	r := plan.rules()
	defer call.Cloud.Ledger.Turn(r.name)()
	if legacy, isHeir := call.Cloud.Ledger.Inherit(r.name, r.Policy); isHeir {
		return lifecycle.Unfinished(inherit(ctx, call, legacy, plan))
	}
	s, err := checkedSurvey(ctx, call, r, nil)
	if err != nil {
		return err
	}
	return lifecycle.Unfinished(apply(ctx, call, s, plan))
}

func update(ctx context.Context, call lifecycle.Call, state policy, plan *policy) (err error) {
	r := plan.rules()
	defer call.Cloud.Ledger.Turn(r.name)()
	s := surveyOfState(r, &state)
	if s == nil {
		s, err = checkedSurvey(ctx, call, r, &state)
	} else {
		err = s.confirm(ctx, call)
	}
	if err != nil {
		return err
	}
	return lifecycle.Partial(apply(ctx, call, s, plan))
}

// checkedSurvey has the projects that the checks have just seen, when Terraform planned the change again.
func checkedSurvey(ctx context.Context, call lifecycle.Call, r rules, state *policy) (*survey, error) {
	s, err := wholeSurvey(ctx, call, r, state, asFirstRead)
	if err != nil {
		return nil, err
	}
	return s, s.unresolved
}

// confirm reads what the plan's writes rely on, which may have changed since the refresh. A project that
// is moved gets back what it was to keep, or the move could open it or lock it out. It loses no more than planned.
func (s *survey) confirm(ctx context.Context, call lifecycle.Call) error {
	if err := s.confirmGroups(ctx, call); err != nil {
		return err
	}
	var projectIDs []string
	kept := cloud.Associations{}
	for _, id := range s.Scope {
		added, removed := cloud.Except(s.wants[id], s.has[id]), cloud.Except(s.has[id], s.wants[id])
		if links := cloud.Except(s.wants[id], added); links != nil && len(added)+len(removed) > 0 {
			projectIDs, kept[id] = append(projectIDs, id), links
		}
	}
	members, err := call.Cloud.Memberships.CachedMembers(ctx, kept.Members().Groups(), projectIDs, false)
	if err != nil {
		return fmt.Errorf("confirming the groups of the projects to change: %w", err)
	}
	for id, links := range kept {
		s.has[id] = cloud.Except(s.has[id], slices.DeleteFunc(links, func(l cloud.Link) bool { return members.Has(l.ID, id) }))
	}
	return nil
}

// apply makes the new groups, moves the projects and deletes the old groups. Whatever fails, the plan becomes the state.
func apply(ctx context.Context, call lifecycle.Call, s *survey, plan *policy) error {
	if err := s.makeGroups(ctx, call); err != nil {
		plan.record(s, s.claim(call).Has)
		return err
	}
	claim := s.claim(call)
	left, err := move(ctx, call, claim)
	if err == nil {
		err = s.deleteGroups(ctx, call)
	}
	if err != nil || !s.fromState {
		plan.record(s, claim.Wants.Before(left))
		return err
	}
	// The state must be as planned. The next refresh finds the projects that went, and the groups that had to stay.
	plan.record(s, claim.Wants)
	plan.showGroups(s.facts, s.Groups, nil)
	return nil
}

func destroy(ctx context.Context, call lifecycle.Call, state policy) error {
	r := state.rules()
	defer call.Cloud.Ledger.LastTurn(ctx, r.name)()
	s, err := wholeSurvey(ctx, call, r, &state, asNow)
	if err == nil {
		_, err = move(ctx, call, s.deletion(call))
	}
	if err == nil {
		err = s.deleteGroups(ctx, call)
	}
	return lifecycle.Partial(err)
}

func move(ctx context.Context, call lifecycle.Call, claim cloud.Claim) (left []cloud.Move, err error) {
	const every = 100
	moves := call.Cloud.Writer.Begin(claim)
	left, err = call.Cloud.Writer.MakeAll(ctx, moves, func(finished int) {
		if finished%every == 0 || finished == len(moves) {
			tflog.Info(ctx, fmt.Sprintf("Catalog policy: %d of %d projects are in line", finished, len(moves)))
		}
	})
	if err != nil {
		done, begun := 0, 0
		for i, rest := range left {
			if rest.Empty() {
				done++
			} else if rest.Writes() < moves[i].Writes() {
				begun++
			}
		}
		if err = fmt.Errorf("%w\n\nDone: %d of the %s to change", err, done, words.Count(len(moves), "project")); begun > 0 {
			err = fmt.Errorf("%w, and %d in part", err, begun)
		}
	}
	return left, err
}
