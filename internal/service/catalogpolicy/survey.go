package catalogpolicy

import (
	"context"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// survey is a policy against the cloud.
type survey struct {
	plancheck.Policy
	// members are the projects in scope that have the policy's groups now.
	members cloud.Members
}

// lister is one of the session's ways to list a domain's projects.
type lister func(ctx context.Context, domainID string) ([]keystone.TaggedProject, error)

// choose lists the projects, and applies the rules to them.
func choose(ctx context.Context, m policy, list lister) (s survey, err error) {
	s.Policy.Policy, _, _ = m.sdk()
	if s.Projects, err = list(ctx, s.DomainID); err != nil {
		return s, fmt.Errorf("listing the projects: %w", err)
	}
	s.Selection = s.Select(s.Projects)
	return s, nil
}

// look also reads the membership of the rules' groups, and of those that the
// policy has owned so far, and works out the moves.
func look(ctx context.Context, call lifecycle.Call, m policy, owned []string, list lister) (survey, error) {
	s, err := choose(ctx, m, list)
	if err != nil {
		return s, err
	}
	groupIDs := slices.Compact(slices.Sorted(slices.Values(slices.Concat(owned, cloud.Members(s.Assignments).Groups()))))
	if s.members, err = call.Members(ctx, groupIDs, s.Scope, s.DomainID == ""); err != nil {
		return s, err
	}
	s.aimAt(s.Assignments)
	return s, nil
}

func (s *survey) aimAt(wanted cloud.Members) {
	s.Assignments, s.Moves = wanted, s.members.MovesTo(wanted, s.Scope)
}

func read(ctx context.Context, call lifecycle.Call, state *policy) error {
	s, err := look(ctx, call, *state, state.owned(), call.Projects)
	if err != nil {
		return lifecycle.Partial(err) // No one request's 404 means that the policy is gone.
	}
	state.assign(s.members, s.Assignments)
	return nil
}
