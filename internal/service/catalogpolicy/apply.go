package catalogpolicy

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-log/tflog"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
)

func create(ctx context.Context, call lifecycle.Call, plan *policy) error {
	r := plan.rules()
	if left := call.Ledger.HandedOver(r.name); left != nil {
		return lifecycle.Unfinished(takeOver(ctx, call, left, plan))
	}
	s, err := checkedSurvey(ctx, call, r, nil)
	if err != nil {
		return err
	}
	return apply(ctx, call, s, plan, lifecycle.Unfinished)
}

func update(ctx context.Context, call lifecycle.Call, state policy, plan *policy) (err error) {
	r := plan.rules()
	s := surveyOfState(r, &state)
	if s == nil {
		s, err = checkedSurvey(ctx, call, r, &state)
	} else {
		err = s.confirm(ctx, call)
	}
	if err != nil {
		return err
	}
	return apply(ctx, call, s, plan, lifecycle.Partial)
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
	var projectIDs []string
	kept := ledger.Associations{}
	for _, id := range s.Scope {
		added, removed := ledger.Except(s.wants[id], s.has[id]), ledger.Except(s.has[id], s.wants[id])
		if links := ledger.Except(s.wants[id], added); links != nil && len(added)+len(removed) > 0 {
			projectIDs, kept[id] = append(projectIDs, id), links
		}
	}
	members, err := call.Cloud.Memberships.CachedMembers(ctx, kept.Members().Groups(), projectIDs, false)
	if err != nil {
		return fmt.Errorf("confirming the groups of the projects to change: %w", err)
	}
	for id, links := range kept {
		s.has[id] = ledger.Except(s.has[id], slices.DeleteFunc(links, func(l ledger.Link) bool { return members.Has(l.ID, id) }))
	}
	return nil
}

// apply makes the new groups, moves the projects and deletes the old groups. From its
// first write on, the plan becomes the state whatever fails, and partial marks the error so.
func apply(ctx context.Context, call lifecycle.Call, s *survey, plan *policy, partial func(error) error) error {
	unlock := call.Ledger.LockGroups(s.Name)
	if err := s.confirmGroups(ctx, call, !plan.Groups.IsUnknown() && s.fromState); err != nil {
		unlock()
		return err
	}
	err := s.makeGroups(ctx, call)
	if unlock(); err != nil {
		plan.record(s, s.claim(call).Has)
		return partial(err)
	}
	claim := s.claim(call)
	left, err := move(ctx, call, claim)
	if err == nil {
		err = s.deleteGroups(ctx, call)
	}
	if err != nil || !s.fromState {
		plan.record(s, claim.Wants.Before(left))
		return partial(err)
	}
	// The state must be as planned. The next refresh finds the projects that went, and the groups that had to stay.
	plan.record(s, claim.Wants)
	plan.showGroups(s.facts, s.Groups, nil)
	return nil
}

func destroy(ctx context.Context, call lifecycle.Call, state policy) error {
	return destroyBefore(ctx, call, state, nil)
}

// destroyBefore deletes a policy. next has the rules of the one that replaces it, if there is one.
func destroyBefore(ctx context.Context, call lifecycle.Call, state policy, next *rules) error {
	s, err := wholeSurvey(ctx, call, state.rules(), &state, asNow)
	if err == nil {
		claim := s.deletion(call)
		if next != nil && next.selectorsKnown {
			claim.Shared = claim.Shared.With(s.keptFor(*next))
		}
		_, err = move(ctx, call, claim)
	}
	if err == nil {
		err = s.deleteGroups(ctx, call)
	}
	return lifecycle.Partial(err)
}

func move(ctx context.Context, call lifecycle.Call, claim ledger.Claim) (left []ledger.Move, err error) {
	const every = 100
	moves := call.Ledger.Begin(claim)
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
