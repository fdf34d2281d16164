package cloud

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud/parallel"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Writer changes projects' associations by the rules of the ledger, and deletes groups.
type Writer struct {
	cloud  *Session
	ledger *ledger.Ledger
	flush  bool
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

// MakeAll makes many moves, several at a time, and returns what is left of each.
// A project that has been deleted meanwhile is no failure. The caller has just read the inventory.
func (w *Writer) MakeAll(ctx context.Context, moves []ledger.Move, progress func(finished int)) (left []ledger.Move, err error) {
	if len(moves) == 0 {
		return nil, nil
	}
	now, err := w.cloud.Inventory.Recent(ctx, catalog.Project{})
	if err != nil {
		return moves, fmt.Errorf("finding the identity endpoints, which must come first: %w", err)
	}
	left = slices.Clone(moves)
	places := make([]*ledger.Move, len(left))
	for i, move := range left {
		if err := now.Missing(ledger.WithLinks("", move.Add...)); err != nil {
			return moves, err
		}
		// A deleted group has taken its associations with it.
		left[i].Remove = slices.DeleteFunc(slices.Clone(move.Remove), func(l ledger.Link) bool { return now.Missing(ledger.WithLinks("", l)) != nil })
		now.Order(left[i])
		places[i] = &left[i]
	}
	var finished atomic.Int64
	_, err = parallel.Map(ctx, w.cloud.Memberships.slots, places, func(ctx context.Context, move *ledger.Move) (none struct{}, err error) {
		if *move, err = w.Make(ctx, *move); err != nil && !w.lacksProject(ctx, move.ProjectID) {
			return none, fmt.Errorf("project %s: %w", w.cloud.Directory.ProjectName(ctx, move.ProjectID), err)
		}
		progress(int(finished.Add(1)))
		return none, nil
	})
	return left, err
}

func (w *Writer) lacksProject(ctx context.Context, projectID string) bool {
	_, err := w.cloud.Client.Projects.Get(ctx, projectID)
	return errors.Is(err, keystone.ErrNotFound)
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
	if !w.flush {
		return nil
	}
	return w.cloud.Client.FlushCatalogCache(ctx)
}
