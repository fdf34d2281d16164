package catalogpolicy

import (
	"context"
	"errors"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// This file has the plan and the apply under only_new_projects. Both go by the refresh, which has asked about the new projects alone.

// surveyOfNew returns nil if the last refresh was an ordinary one, which has found no project to be new.
func surveyOfNew(state *model) *survey {
	if state.facts == nil || !state.facts.OnlyNew {
		return nil
	}
	applied := state.rules()
	return &survey{Plan: applied.Plan(state.facts), rules: applied, fromState: true}
}

func planNewProjects(ctx context.Context, call lifecycle.Call, state, plan *model) error {
	if !plan.rules().sameAs(state.rules()) {
		return errors.New("its arguments differ from those of the last apply, or are not known yet, and only_new_projects cannot apply a change. " +
			"Apply the change in a run without only_new_projects, or run with the configuration that was last applied. If the last apply failed half-way, run it again")
	}
	plan.Projects, plan.Groups, plan.Assignments = state.Projects, state.Groups, state.Assignments
	s := surveyOfNew(state)
	if s == nil {
		return nil
	}
	if s.Err != nil {
		return s.Err
	}
	plan.survey = s
	plan.showPlanned(s)
	if s.GroupsLost != nil { // That makes the plan an update, whose apply reports it.
		forceUpdate(plan)
	}
	call.Ledger.WantGroups(s.Groups)
	claim := s.claim(call)
	call.Ledger.Declare(claim)
	call.Ledger.Judge(claim, func() bool {
		if call.IsPlan() { // Findings stop nothing, so the apply need not repeat them.
			p := s.checked()
			p.Moves = call.Ledger.Moves(claim)
			call.Checks.NewProjects(ctx, p, plancheck.NewProjects{Has: associationsOf(s.Facts), Left: s.Left, Unservable: s.Unservable, GroupsLost: s.GroupsLost})
			call.Checks.BreachesOfRun(ctx, p, s.Verdicts())
		}
		return true
	})
	return nil
}

func serveNewProjects(ctx context.Context, call lifecycle.Call, state model, plan *model) error {
	if s := surveyOfNew(&state); s != nil {
		return apply(ctx, call, s, plan, lifecycle.Partial)
	}
	plan.facts = state.facts
	return nil
}

// claimOfNew names only the projects to serve, so that the ledger can lead to no other write.
func (s *survey) claimOfNew(call lifecycle.Call) ledger.Claim {
	claim := ledger.Claim{Owner: s.rules.owner(), Name: s.rules.Name, Wants: assoc.Associations{}, AddedByEarlierResources: call.AddedByEarlierResources}
	for _, change := range s.Changes {
		claim.Wants[change.ProjectID] = moveOf(change).Add
	}
	return claim
}
