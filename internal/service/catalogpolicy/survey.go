package catalogpolicy

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// lister is one of the session's ways to list a domain's projects.
type lister func(ctx context.Context, domainID string) ([]keystone.TaggedProject, error)

// selection lists the projects, and applies the rules to them.
func selection(ctx context.Context, m policy, list lister) (s plancheck.Policy, err error) {
	s.Policy, _, _ = m.sdk()
	if s.Projects, err = list(ctx, s.DomainID); err != nil {
		return s, fmt.Errorf("listing the projects: %w", err)
	}
	s.Selection = s.Select(s.Projects)
	return s, nil
}

func ownerOf(m policy) cloud.Owner {
	rules, _, _ := m.sdk()
	return cloud.Owner{Kind: cloud.Policy, Key: fmt.Sprintf("%x", sha256.Sum224(fmt.Appendf(nil, "%#v", rules)))}
}

// claimOf leaves out what is out of scope: a project that leaves it keeps what it has.
func claimOf(call lifecycle.Call, m policy, s plancheck.Policy, has cloud.Associations) cloud.Claim {
	wants := cloud.Members(s.Assignments).Associations()
	claim := cloud.Claim{
		Owner: ownerOf(m),
		Has:   make(cloud.Associations, len(s.Scope)), Wants: wants, Shared: call.Shared, Coming: call.Coming,
		DomainID: s.DomainID, Groups: cloud.Links(catalog.Project{GroupIDs: cloud.Members(s.Assignments).Groups()}),
	}
	for _, projectID := range s.Scope {
		claim.Has[projectID], claim.Wants[projectID] = has[projectID], wants[projectID]
	}
	return claim
}

// survey is a policy against the cloud. Its claim has what the cloud has.
type survey struct {
	plancheck.Policy
	claim cloud.Claim
}

// surveyOf reads who has the policy's groups. A group that the rules no longer
// name counts only on the projects that had it from this policy.
func surveyOf(ctx context.Context, call lifecycle.Call, m policy, had cloud.Members, list lister) (survey, error) {
	s, err := selection(ctx, m, list)
	if err != nil {
		return survey{}, err
	}
	groupIDs := slices.Compact(slices.Sorted(slices.Values(slices.Concat(had.Groups(), cloud.Members(s.Assignments).Groups()))))
	members, err := call.Cloud.Memberships.CachedMembers(ctx, groupIDs, s.Scope, s.DomainID == "")
	if err != nil {
		return survey{}, fmt.Errorf("listing the groups' projects: %w", err)
	}
	for groupID := range had {
		if s.Assignments[groupID] == nil {
			members[groupID] = slices.DeleteFunc(members[groupID], func(id string) bool { return !had.Has(groupID, id) })
		}
	}
	return survey{s, claimOf(call, m, s, members.Associations())}, nil
}

// deleted returns the survey of the policy's deletion.
func (s survey) deleted(call lifecycle.Call) survey {
	// The plan has shown the replacement as an update, in which a project that leaves the scope keeps what it has.
	if successors := call.Cloud.Ledger.ScopeOfNewPolicies(); call.Deposed && successors != nil {
		maps.DeleteFunc(s.claim.Has, func(projectID string, _ []cloud.Link) bool { return !successors[projectID] })
	}
	s.claim.Action, s.claim.Wants, s.Assignments = cloud.Delete, nil, nil
	return s
}

func read(ctx context.Context, call lifecycle.Call, state *policy) error {
	s, err := surveyOf(ctx, call, *state, state.members(), call.Cloud.Directory.CachedProjects)
	if err != nil {
		return lifecycle.Partial(err) // No one request's 404 means that the policy is gone.
	}
	state.assign(s.claim.Has.Members(), s.Assignments)
	return nil
}
