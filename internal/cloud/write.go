package cloud

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Writer changes projects' associations by the rules of the [Ledger], and deletes groups.
type Writer struct {
	cloud *Session
	flush bool
}

// Begin declares a claim whose Has is what the cloud has, and returns the moves that fulfil it.
func (w *Writer) Begin(c Claim) []Move {
	w.cloud.Ledger.applying.Store(true)
	c, _ = w.cloud.Ledger.Declare(c)
	w.cloud.Ledger.Judge(c, func() bool { return true }) // Terraform applies only what has passed.
	return w.cloud.Ledger.Moves(c)
}

// Make adds before it removes, so that the project never falls open midway. It
// stops at the first failure, and returns what is left, or may be.
func (w *Writer) Make(ctx context.Context, m Move) (left Move, err error) {
	l := w.cloud.Ledger
	l.mu.Lock()
	p := l.page(m.ProjectID)
	l.mu.Unlock()
	p.writing.Lock()
	defer p.writing.Unlock()

	for ; !m.Empty(); m = m.rest() {
		// Another resource may come at any time, and want what the next removal relies on.
		if err := w.addMostNeeded(ctx, p, m); err != nil {
			return m, err
		}
		if len(m.Add) > 0 {
			err = w.add(ctx, p, m.ProjectID, m.Add[0])
		} else {
			err = w.remove(ctx, p, m.ProjectID, m.Remove[0])
		}
		if err != nil {
			return m, err
		}
	}
	return m, nil
}

// addMostNeeded makes an association that another resource is about to make, if
// the project needs it more than any that it is sure of. The move was judged with it.
func (w *Writer) addMostNeeded(ctx context.Context, p *page, m Move) error {
	var sure, coming []Link
	w.cloud.Ledger.mu.Lock()
	for _, stake := range p.stakes {
		foreseen := p.stillComing(stake)
		for _, link := range union(stake.Wants, foreseen) {
			switch o := p.outcomes[link]; {
			case !stake.passed:
			case o == removed || (o == untouched && slices.Contains(union(stake.Lacks, foreseen), link)):
				coming = append(coming, link)
			default:
				sure = append(sure, link)
			}
		}
	}
	w.cloud.Ledger.mu.Unlock()
	if coming = Except(coming, m.Add); coming == nil {
		return nil
	}
	now, err := w.cloud.Inventory.Recent(ctx, WithLinks("", coming...))
	if err != nil {
		return nil //nolint:nilerr // No verdict was reached without the inventory, so none counts on this.
	}
	if now.Brings(coming...) <= now.Brings(slices.Concat(sure, m.Add)...) {
		return nil
	}
	now.mostNeededFirst(coming)
	return w.add(ctx, p, m.ProjectID, coming[0])
}

func (w *Writer) add(ctx context.Context, p *page, projectID string, link Link) error {
	l := w.cloud.Ledger
	l.mu.Lock()
	last := p.outcomes[link]
	l.mu.Unlock()
	if last == made || last == found {
		return nil
	}
	err := w.cloud.Memberships.relation(link).Add(ctx, projectID, link.ID)
	if err != nil && !errors.Is(err, keystone.ErrConflict) {
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if err == nil || last != untouched {
		p.note(link, made)
	} else {
		p.note(link, found)
	}
	return nil
}

func (w *Writer) remove(ctx context.Context, p *page, projectID string, link Link) error {
	l := w.cloud.Ledger
	l.mu.Lock()
	wanted := p.wants(link)
	if !wanted {
		p.note(link, removed)
	}
	l.mu.Unlock()
	if wanted {
		return nil
	}
	if err := w.cloud.Memberships.relation(link).Remove(ctx, projectID, link.ID); !errors.Is(err, keystone.ErrNotFound) {
		return err
	}
	return nil
}

// MakeAll makes many moves, several at a time, and returns what is left of each.
// A project that has been deleted meanwhile is no failure. The caller has just read the inventory.
func (w *Writer) MakeAll(ctx context.Context, moves []Move, progress func(finished int)) (left []Move, err error) {
	if len(moves) == 0 {
		return nil, nil
	}
	now, err := w.cloud.Inventory.Recent(ctx, catalog.Project{})
	if err != nil {
		return moves, fmt.Errorf("finding the identity endpoints, which must come first: %w", err)
	}
	left = slices.Clone(moves)
	places := make([]*Move, len(left))
	for i, move := range left {
		if err := now.Missing(WithLinks("", move.Add...)); err != nil {
			return moves, err
		}
		// A deleted group has taken its associations with it.
		left[i].Remove = slices.DeleteFunc(slices.Clone(move.Remove), func(l Link) bool { return now.Missing(WithLinks("", l)) != nil })
		now.Order(left[i])
		places[i] = &left[i]
	}
	var finished atomic.Int64
	_, err = inParallel(ctx, w.cloud.Memberships.slots, places, func(ctx context.Context, move *Move) (none struct{}, err error) {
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
