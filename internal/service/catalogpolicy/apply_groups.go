package catalogpolicy

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// confirmGroups fails if a group that the plan relies on has changed since. One that is to be made and exists by now is taken.
func (s *survey) confirmGroups(ctx context.Context, call lifecycle.Call) error {
	now, err := inventory(ctx, call)
	if err != nil && len(s.Groups) > 0 { // Otherwise the first write reports it.
		return err
	}
	for _, wanted := range s.Groups {
		planned := cloud.IsPlanned(wanted.ID)
		i := slices.IndexFunc(now.Groups, func(g keystone.EndpointGroup) bool {
			return (g.ID == wanted.ID && g.Filters.String() == wanted.Filters.String()) || (planned && isAlike(g, wanted))
		})
		switch {
		case planned && i >= 0:
			s.facts.Groups = append(s.facts.Groups, now.Groups[i])
		case !planned && i < 0:
			return fmt.Errorf("its group %q has been changed or deleted since the last refresh. Nothing was written; plan again, with a refresh", wanted.Name)
		}
	}
	s.renew()
	return nil
}

func (s *survey) makeGroups(ctx context.Context, call lifecycle.Call) error {
	defer func() { s.renew(); call.Cloud.Ledger.WantGroups(s.Groups) }()
	for _, group := range s.Groups {
		if !cloud.IsPlanned(group.ID) {
			continue
		}
		made, err := call.Cloud.Client.EndpointGroups.Create(ctx, keystone.EndpointGroupCreateOpts{Name: group.Name, Description: group.Description, Filters: group.Filters})
		if call.Cloud.Inventory.Invalidate(); err != nil {
			return fmt.Errorf("making the group %q, before any project is changed: %w", group.Name, err)
		}
		group.ID = made.ID
		s.facts.Groups = append(s.facts.Groups, group)
	}
	return nil
}

// deleteGroups deletes the retired groups, which the projects have left, so that no cached catalog has them.
func (s *survey) deleteGroups(ctx context.Context, call lifecycle.Call) error {
	for _, id := range s.retired() {
		group := s.facts.group(id)
		stillOwned, err := s.deleteGroup(ctx, call, group)
		if err != nil && !errors.Is(err, keystone.ErrNotFound) {
			return fmt.Errorf("every project is in line, but the group %q, which is no longer needed, cannot be deleted: %w", group.Name, err)
		}
		if !stillOwned {
			s.owned = cloud.Except(s.owned, []string{id})
		}
	}
	return nil
}

// deleteGroup leaves a group to another resource that wants it, and keeps one that a project has which the plan did not show.
func (s *survey) deleteGroup(ctx context.Context, call lifecycle.Call, group keystone.EndpointGroup) (stillOwned bool, err error) {
	ledger := call.Cloud.Ledger
	if ledger.PolicyWants(group.ID) {
		return false, nil
	}
	if ledger.Wanting(cloud.Link{Group: true, ID: group.ID}) != nil || call.Shared.Members()[group.ID] != nil {
		if !call.Deposed { // Then that is its successor.
			call.Diagnostics.AddWarning(fmt.Sprintf("Endpoint group %q stays", group.Name),
				"The policy no longer needs it, but another resource gives it to a project. Delete it once none does.")
		}
		return false, nil
	}
	if s.fromState {
		members, err := call.Cloud.Memberships.EndpointGroups.Projects(ctx, group.ID)
		if len(members) > 0 {
			call.Diagnostics.AddWarning(fmt.Sprintf("Endpoint group %q stays until the next apply", group.Name),
				fmt.Sprintf("Since the plan, it has been given to %s. The next plan shows what becomes of them.", words.Count(len(members), "project")))
		}
		if err != nil || len(members) > 0 {
			return true, err
		}
	}
	return false, call.Cloud.Writer.DeleteGroup(ctx, group.ID)
}
