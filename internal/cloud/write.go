package cloud

import (
	"context"
	"errors"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud/parallel"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Writer changes projects' associations by the rules of the ledger, and deletes groups.
type Writer struct {
	cloud  *Session
	ledger *ledger.Ledger
}

// Make adds before it removes, so that the project never falls open midway. It
// stops at the first failure, and returns what is left, or may be.
func (w *Writer) Make(ctx context.Context, m ledger.Move) (left ledger.Move, err error) {
	defer w.ledger.LockProject(m.ProjectID)()
	for ; !m.Empty(); m = m.Rest() {
		// Another resource may come at any time, and want what the next removal relies on.
		if err := w.addMostNeeded(ctx, m); err != nil {
			return m, err
		}
		if len(m.Add) > 0 {
			err = w.add(ctx, m.ProjectID, m.Add[0])
		} else {
			err = w.remove(ctx, m.ProjectID, m.Remove[0])
		}
		if err != nil {
			return m, err
		}
	}
	return m, nil
}

// addMostNeeded makes an association that another resource is about to make, if
// the project needs it more than any that it is sure of. The move was judged with it.
func (w *Writer) addMostNeeded(ctx context.Context, m ledger.Move) error {
	present, pending := w.ledger.Wanted(m.ProjectID)
	if pending = ledger.Except(pending, m.Add); pending == nil {
		return nil
	}
	now, err := w.cloud.Inventory.Recent(ctx, ledger.WithLinks("", pending...))
	if err != nil {
		return nil //nolint:nilerr // No verdict was reached without the inventory, so none counts on this.
	}
	if now.Brings(pending...) <= now.Brings(slices.Concat(present, m.Add)...) {
		return nil
	}
	now.mostNeededFirst(pending)
	return w.add(ctx, m.ProjectID, pending[0])
}

func (w *Writer) add(ctx context.Context, projectID string, link ledger.Link) error {
	if w.ledger.WasAdded(projectID, link) {
		return nil
	}
	if err := w.cloud.Memberships.Relation(link).Add(ctx, projectID, link.ID); err != nil && !errors.Is(err, keystone.ErrConflict) {
		return err
	}
	w.ledger.NoteAdded(projectID, link)
	return nil
}

func (w *Writer) remove(ctx context.Context, projectID string, link ledger.Link) error {
	if !w.ledger.MayRemove(projectID, link) {
		return nil
	}
	if err := w.cloud.Memberships.Relation(link).Remove(ctx, projectID, link.ID); !errors.Is(err, keystone.ErrNotFound) {
		return err
	}
	return nil
}

// MakeInTurn is [Writer.Make] for one of many moves, which counts against the provider's bound on requests.
func (w *Writer) MakeInTurn(ctx context.Context, m ledger.Move) (left ledger.Move, err error) {
	left = m
	_, err = parallel.Map(ctx, w.cloud.Memberships.slots, []ledger.Move{m}, func(ctx context.Context, m ledger.Move) (_ struct{}, err error) {
		left, err = w.Make(ctx, m)
		return struct{}{}, err
	})
	return left, err
}

// DeleteGroup deletes an endpoint group, and its associations with it.
func (w *Writer) DeleteGroup(ctx context.Context, id string) error {
	w.cloud.Memberships.deletingGroup.Lock()
	defer w.cloud.Memberships.deletingGroup.Unlock()
	err := w.cloud.Client.EndpointGroups.Delete(ctx, id)
	w.cloud.Inventory.Invalidate()
	w.cloud.Memberships.EndpointGroups.Forget(id)
	return err
}

// FlushCache lets a group's new filters, or its deletion, reach new tokens, if the options ask for that.
func (w *Writer) FlushCache(ctx context.Context) error {
	if !w.cloud.Options.FlushCache {
		return nil
	}
	return w.cloud.Client.FlushCatalogCache(ctx)
}
