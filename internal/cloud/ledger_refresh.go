package cloud

import (
	"context"
	"slices"
	"time"
)

// An apply hears nothing of a resource that it leaves unchanged. So where two
// resources have the same association, the plan settles it. The one that is
// refreshed second waits until the first is planned, and takes an [Overlap] into the apply.

// Overlap is what a refresh has learned of the resources that were planned before it.
type Overlap struct {
	// Shared is what one of them has and wants too, so that it must stay.
	Shared Associations `json:"shared,omitempty"`
	// Threatened is true if one of them gives up something that this resource has.
	Threatened bool `json:"threatened,omitempty"`
}

// holder is a resource between its refresh and its plan.
type holder struct {
	has Associations
	// overlap and due are set before refreshed is closed.
	overlap Overlap
	// due is when to stop waiting for the plan. Terraform plans each resource
	// straight after its refresh, but never one that is tainted.
	due                time.Time
	refreshed, planned chan struct{}
}

const (
	// hearingTime is how long it may take to hear of a resource that Terraform is at work on.
	hearingTime = 3 * time.Second
	// hearingTimePerProject is added for a large resource, whose values Terraform is slow to handle.
	hearingTimePerProject = time.Millisecond
)

// Hold enters what a refresh has found, and waits for the plans of the resources that have some of the same.
func (l *Ledger) Hold(ctx context.Context, owner string, has Associations) Overlap {
	own := &holder{has: has, refreshed: make(chan struct{}), planned: make(chan struct{})}
	earlier := map[*holder]bool{}
	l.mu.Lock()
	if l.plannedAhead[owner] > 0 {
		l.plannedAhead[owner]--
		l.mu.Unlock()
		return Overlap{}
	}
	l.holders[owner] = append(l.holders[owner], own)
	for projectID, links := range has {
		p := l.page(projectID)
		for _, other := range p.holders {
			if common(links, other.has[projectID]) != nil {
				earlier[other] = true
			}
		}
		p.holders = append(p.holders, own)
	}
	l.mu.Unlock()

	own.overlap = Overlap{Shared: Associations{}, Threatened: unplanned(ctx, earlier) != nil}
	l.mu.Lock()
	defer l.mu.Unlock()
	for projectID, links := range has {
		for _, s := range l.page(projectID).stakes {
			own.overlap.Shared.include(projectID, common(links, except(s.Wants, s.Lacks)))
		}
	}
	own.overlap.Threatened = own.overlap.Threatened || l.anyGivenUp(has)
	own.due = time.Now().Add(hearingTime + time.Duration(len(has))*hearingTimePerProject)
	close(own.refreshed)
	return own.overlap
}

// Release notes that a resource whose state has this owner has declared its claim.
func (l *Ledger) Release(owner string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.holders[owner]) == 0 {
		// Terraform 1.11 plans what has left the configuration first, and refreshes it then.
		l.plannedAhead[owner]++
		return
	}
	own := l.holders[owner][0] // Of two that are equal, the second is waiting for the first.
	if l.holders[owner] = l.holders[owner][1:]; len(l.holders[owner]) == 0 {
		delete(l.holders, owner)
	}
	close(own.planned)
	for projectID := range own.has {
		p := l.page(projectID)
		p.holders = slices.DeleteFunc(p.holders, func(h *holder) bool { return h == own })
	}
}

// Tainted returns what the resources that were refreshed but are never planned
// have on some projects, and the part of it that is shared.
func (l *Ledger) Tainted(ctx context.Context, projectIDs []string) (has, shared Associations) {
	waiting := map[*holder]bool{}
	l.mu.Lock()
	for _, projectID := range projectIDs {
		for _, h := range l.page(projectID).holders {
			waiting[h] = true
		}
	}
	l.mu.Unlock()
	has, shared = Associations{}, Associations{}
	for _, h := range unplanned(ctx, waiting) {
		for _, projectID := range projectIDs {
			has.include(projectID, h.has[projectID])
			shared.include(projectID, h.overlap.Shared[projectID])
		}
	}
	return has, shared
}

// unplanned waits for the holders' plans, and returns those whose plan is overdue.
func unplanned(ctx context.Context, holders map[*holder]bool) (overdue []*holder) {
	for h := range holders {
		select {
		case <-h.refreshed:
		case <-ctx.Done():
			return overdue
		}
		select {
		case <-h.planned:
		case <-time.After(time.Until(h.due)):
		case <-ctx.Done():
		}
		select {
		case <-h.planned:
		default:
			overdue = append(overdue, h)
		}
	}
	return overdue
}
