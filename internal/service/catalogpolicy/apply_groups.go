package catalogpolicy

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// confirmGroups reads the policy's groups again. One that is to be made and exists by now is taken. One
// that has changed or gone is to be made again, unless the plan has shown its ID, which must then hold.
func (s *survey) confirmGroups(ctx context.Context, call lifecycle.Call, idsShown bool) error {
	now, err := inventory(ctx, call)
	if err != nil && len(s.Groups) > 0 { // Otherwise the first write reports it.
		return err
	}
	for _, wanted := range s.Groups {
		isWanted := func(g keystone.EndpointGroup) bool { return g.ID == wanted.ID }
		switch i := slices.IndexFunc(now.Groups, isWanted); {
		case i >= 0 && now.Groups[i].Filters.String() == wanted.Filters.String():
			continue
		case idsShown && !ledger.IsPlanned(wanted.ID):
			return fmt.Errorf("its group %q has been changed or deleted since the last refresh. Nothing was written; plan again, with a refresh", wanted.Name)
		}
		s.facts.Groups = slices.DeleteFunc(s.facts.Groups, isWanted)
		for _, g := range now.Groups {
			if isWanted(g) || isAlike(g, wanted) {
				s.facts.Groups = append(s.facts.Groups, g)
			}
		}
	}
	s.renew()
	return nil
}

func (s *survey) makeGroups(ctx context.Context, call lifecycle.Call) error {
	defer func() { s.renew(); call.Ledger.WantGroups(s.Groups) }()
	for _, group := range s.Groups {
		if !ledger.IsPlanned(group.ID) {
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
			s.owned = ledger.Except(s.owned, []string{id})
		}
	}
	return nil
}

// deleteGroup leaves a group to another resource that wants it, and keeps one that a project has which the plan did not show.
func (s *survey) deleteGroup(ctx context.Context, call lifecycle.Call, group keystone.EndpointGroup) (stillOwned bool, err error) {
	defer call.Ledger.LockGroups(markedName(group))()
	if call.Ledger.PolicyWants(group.ID) {
		return false, nil
	}
	if call.Ledger.Wanting(ledger.Link{Group: true, ID: group.ID}) != nil || call.Shared.Members()[group.ID] != nil {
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
