package cloud

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Begin declares a claim whose Has is what the cloud has, and returns the moves that fulfil it.
func (s *Session) Begin(c Claim) []Move {
	s.Ledger.applying.Store(true)
	c, _ = s.Ledger.Declare(c)
	s.Ledger.Judge(c, func() bool { return true }) // Terraform applies only what has passed.
	return s.Ledger.Moves(c)
}

// Applying reports whether any resource has begun.
func (l *Ledger) Applying() bool { return l.applying.Load() }

// Make adds before it removes, so that the project never falls open midway. It
// stops at the first failure, and returns what is left, or may be.
func (s *Session) Make(ctx context.Context, m Move) (left Move, err error) {
	l := s.Ledger
	l.mu.Lock()
	p := l.page(m.ProjectID)
	l.mu.Unlock()
	p.writing.Lock()
	defer p.writing.Unlock()

	for ; !m.Empty(); m = m.rest() {
		// Another resource may come at any time, and want what the next removal relies on.
		if err := s.addMostNeeded(ctx, p, m); err != nil {
			return m, err
		}
		if len(m.Add) > 0 {
			err = s.add(ctx, p, m.ProjectID, m.Add[0])
		} else {
			err = s.remove(ctx, p, m.ProjectID, m.Remove[0])
		}
		if err != nil {
			return m, err
		}
	}
	return m, nil
}

// addMostNeeded makes an association that another resource is about to make, if
// the project needs it more than any that it is sure of. The move was judged with it.
func (s *Session) addMostNeeded(ctx context.Context, p *page, m Move) error {
	var sure, coming []Link
	s.Ledger.mu.Lock()
	for _, stake := range p.stakes {
		for _, link := range stake.Wants {
			switch o := p.outcomes[link]; {
			case !stake.passed:
			case o == removed || (o == untouched && slices.Contains(stake.Lacks, link)):
				coming = append(coming, link)
			default:
				sure = append(sure, link)
			}
		}
	}
	s.Ledger.mu.Unlock()
	if coming = except(coming, m.Add); coming == nil {
		return nil
	}
	now, err := s.Inventory.Recent(ctx, WithLinks("", coming...))
	if err != nil {
		return nil //nolint:nilerr // No verdict was reached without the inventory, so none counts on this.
	}
	if now.Brings(coming...) <= now.Brings(slices.Concat(sure, m.Add)...) {
		return nil
	}
	now.mostNeededFirst(coming)
	return s.add(ctx, p, m.ProjectID, coming[0])
}

func (s *Session) add(ctx context.Context, p *page, projectID string, link Link) error {
	l := s.Ledger
	l.mu.Lock()
	last := p.outcomes[link]
	l.mu.Unlock()
	if last == made || last == found {
		return nil
	}
	err := s.relation(link).Add(ctx, projectID, link.ID)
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

func (s *Session) remove(ctx context.Context, p *page, projectID string, link Link) error {
	l := s.Ledger
	l.mu.Lock()
	wanted := p.wants(link)
	if !wanted {
		p.note(link, removed)
	}
	l.mu.Unlock()
	if wanted {
		return nil
	}
	if err := s.relation(link).Remove(ctx, projectID, link.ID); !errors.Is(err, keystone.ErrNotFound) {
		return err
	}
	return nil
}

// MakeAll makes many moves, several at a time, and returns what is left of each.
// A project that has been deleted meanwhile is no failure.
func (s *Session) MakeAll(ctx context.Context, moves []Move, progress func(finished int)) (left []Move, err error) {
	if len(moves) == 0 {
		return nil, nil
	}
	now, err := s.Inventory.Fresh(ctx)
	if err != nil {
		return moves, fmt.Errorf("finding the identity endpoints, which must come first: %w", err)
	}
	left = slices.Clone(moves)
	places := make([]*Move, len(left))
	for i, move := range left {
		if err := now.Missing(WithLinks("", move.Add...)); err != nil {
			return moves, err
		}
		now.Order(move)
		places[i] = &left[i]
	}
	var finished atomic.Int64
	_, err = inParallel(ctx, s, places, func(ctx context.Context, move *Move) (none struct{}, err error) {
		if *move, err = s.Make(ctx, *move); err != nil && !s.lacksProject(ctx, move.ProjectID) {
			return none, fmt.Errorf("project %s: %w", s.Name(ctx, move.ProjectID), err)
		}
		progress(int(finished.Add(1)))
		return none, nil
	})
	return left, err
}

func (s *Session) lacksProject(ctx context.Context, projectID string) bool {
	_, err := s.Client.Projects.Get(ctx, projectID)
	return errors.Is(err, keystone.ErrNotFound)
}

// AreFree reports whether a new resource may take over some of a project's
// associations: this apply has made them, or the resource that had them hands
// them over or gives them up. Since Terraform may not have come to that one yet, it waits a little.
//
// Those that it wants anyway are free once the apply gives up anything at all.
// Else many renamed resources would fill Terraform's slots, waiting for deletions that cannot begin.
func (l *Ledger) AreFree(ctx context.Context, projectID string, links, wanted []Link) bool {
	const poll = 20 * time.Millisecond
	for deadline := time.Now().Add(hearingTime); ; time.Sleep(poll) {
		l.mu.Lock()
		p := l.page(projectID)
		taken := slices.ContainsFunc(links, func(link Link) bool {
			return p.outcomes[link] != made && p.outcomes[link] != handedOver && !p.givesUp(link) && (!l.givesUpAny || !slices.Contains(wanted, link))
		})
		l.mu.Unlock()
		if !taken || ctx.Err() != nil || time.Now().After(deadline) {
			return !taken
		}
	}
}
