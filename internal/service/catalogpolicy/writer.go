package catalogpolicy

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-log/tflog"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// writer makes a policy's writes follow the ledger's two rules.
type writer struct {
	call lifecycle.Call
	// survey is what is applied. [writer.Changes] replaces it by one that has the new groups' IDs, which the state needs.
	survey *survey
	claim  func(*survey, lifecycle.Call) ledger.Claim
	// isDeletion is true if the policy goes. Then its groups are deleted whoever has them.
	isDeletion bool

	// changed holds the projects whose associations the apply changes.
	changed  []string
	finished atomic.Int64
}

func (w *writer) apply(ctx context.Context) (*policy.Facts, error) {
	reader := &reads.PolicyReader{Session: w.call.Cloud.Session, FreshCatalog: true, FreshMembers: true}
	return policy.Cloud{Client: w.call.Cloud.Client, Reader: reader, Writer: w}.Apply(ctx, w.survey.Plan)
}

func (w *writer) MakeGroups(findOrMake func() ([]keystone.EndpointGroup, error)) error {
	defer w.call.Ledger.LockGroups(w.survey.rules.Name)()
	groups, err := findOrMake()
	w.call.Ledger.WantGroups(groups)
	if !slices.EqualFunc(groups, w.survey.Groups, func(a, b keystone.EndpointGroup) bool { return a.ID == b.ID }) {
		w.call.Cloud.Inventory.Invalidate()
	}
	return err
}

func (w *writer) Changes(plan *policy.Plan) []policy.Change {
	w.survey = &survey{Plan: plan, rules: w.survey.rules}
	moves := w.call.Ledger.Begin(w.claim(w.survey, w.call))
	w.changed = field.Map(moves, func(m assoc.Move) string { return m.ProjectID })
	return field.Map(moves, changeOf)
}

func changeOf(m assoc.Move) policy.Change {
	return policy.Change{ProjectID: m.ProjectID, Add: assoc.As[policy.Link](m.Add), Remove: assoc.As[policy.Link](m.Remove)}
}

func moveOf(c policy.Change) assoc.Move {
	return assoc.Move{ProjectID: c.ProjectID, Add: assoc.As[assoc.Link](c.Add), Remove: assoc.As[assoc.Link](c.Remove)}
}

func (w *writer) Write(ctx context.Context, c policy.Change) (policy.Change, error) {
	const every = 100
	left, err := w.call.Cloud.Writer.MakeInTurn(ctx, moveOf(c))
	if n := int(w.finished.Add(1)); err == nil && (n%every == 0 || n == len(w.changed)) {
		tflog.Info(ctx, fmt.Sprintf("Catalog policy: %d of %d projects are done", n, len(w.changed)))
	}
	return changeOf(left), err
}

// Retire leaves a group to another resource that wants it.
func (w *writer) Retire(ctx context.Context, group keystone.EndpointGroup, members int) (stays bool, err error) {
	call := w.call
	defer call.Ledger.LockGroups(policy.OwnerOf(group))()
	switch {
	case call.Ledger.PolicyWants(group.ID):
		return false, nil
	case call.Ledger.Wanting(assoc.Link{Group: true, ID: group.ID}) != nil || call.Shared.Members()[group.ID] != nil:
		if !call.Deposed { // Then that is its successor.
			call.Diagnostics.AddWarning(fmt.Sprintf("Endpoint group %q stays", group.Name),
				"The policy no longer needs it, but another resource gives it to a project. Delete it once none does.")
		}
		return false, nil
	case members > 0:
		call.Ledger.WantGroups([]keystone.EndpointGroup{group}) // Under create_before_destroy, the old policy's deletion follows.
		call.Diagnostics.AddWarning(fmt.Sprintf("Endpoint group %q stays until the next apply", group.Name),
			fmt.Sprintf("Since the plan, it has been given to %s. Apply again to give those projects what the rules say, and to delete the group.", words.Count(members, "project")))
		return true, nil
	case w.isDeletion:
		late, err := call.Cloud.CurrentMembers(ctx, group.ID)
		if err != nil {
			call.Diagnostics.AddWarning(fmt.Sprintf("Cannot tell which projects lose endpoint group %q", group.Name),
				"It is deleted all the same. A project that has got it during this apply may then see the whole catalog.\n\n"+err.Error())
		}
		w.changed = append(w.changed, field.Map(late, func(p keystone.Project) string { return p.ID })...)
	}
	return false, call.Cloud.DeleteGroup(ctx, group.ID)
}
