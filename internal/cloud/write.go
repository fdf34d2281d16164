package cloud

import (
	"context"
	"errors"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Writer changes projects' associations by the rules of the ledger.
type Writer struct {
	cloud        *reads.Session
	ledger       *ledger.Ledger
	flushesCache bool
}

// Make adds before it removes, so that the project never falls open midway. It
// stops at the first failure, and returns what is left, or may be.
func (w *Writer) Make(ctx context.Context, m assoc.Move) (left assoc.Move, err error) {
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
func (w *Writer) addMostNeeded(ctx context.Context, m assoc.Move) error {
	present, pending := w.ledger.Wanted(m.ProjectID)
	if pending = sets.Except(pending, m.Add); pending == nil {
		return nil
	}
	now, err := w.cloud.Inventory.Recent(ctx, assoc.WithLinks("", pending...))
	if err != nil {
		return nil //nolint:nilerr // No verdict was reached without the inventory, so none counts on this.
	}
	if now.Brings(pending...) <= now.Brings(slices.Concat(present, m.Add)...) {
		return nil
	}
	return w.add(ctx, m.ProjectID, now.Ordered(assoc.Move{Add: pending}).Add[0])
}

func (w *Writer) add(ctx context.Context, projectID string, link assoc.Link) error {
	if w.ledger.WasAdded(projectID, link) {
		return nil
	}
	if err := w.cloud.Memberships.Relation(link).Add(ctx, projectID, link.ID); err != nil && !errors.Is(err, keystone.ErrConflict) {
		return err
	}
	w.ledger.NoteAdded(projectID, link)
	return nil
}

func (w *Writer) remove(ctx context.Context, projectID string, link assoc.Link) error {
	if !w.ledger.MayRemove(projectID, link) {
		return nil
	}
	if err := w.cloud.Memberships.Relation(link).Remove(ctx, projectID, link.ID); !errors.Is(err, keystone.ErrNotFound) {
		return err
	}
	return nil
}

// MakeInTurn is [Writer.Make] for one of many moves, which counts against the provider's bound on requests.
func (w *Writer) MakeInTurn(ctx context.Context, m assoc.Move) (left assoc.Move, err error) {
	left = m
	_, err = parallel.Map(ctx, w.cloud.Slots, []assoc.Move{m}, func(ctx context.Context, m assoc.Move) (_ struct{}, err error) {
		left, err = w.Make(ctx, m)
		return struct{}{}, err
	})
	return left, err
}

// FlushCache lets a group's new filters, or its deletion, reach new tokens, if the options ask for that.
func (w *Writer) FlushCache(ctx context.Context) error {
	if !w.flushesCache {
		return nil
	}
	return w.cloud.Client.FlushCatalogCache(ctx)
}
