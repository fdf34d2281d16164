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
	// Coming is what they are to add, for a policy's [Claim].
	Coming Associations `json:"coming,omitempty"`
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

// Refreshed enters what a refresh has found, and waits for the plans of the resources that have some of the same.
func (l *Ledger) Refreshed(ctx context.Context, owner Owner, has Associations) Overlap {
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
			if s.Action != Create {
				own.overlap.Shared.include(projectID, common(links, Except(s.Wants, s.Lacks)))
			}
		}
	}
	own.overlap.Threatened = own.overlap.Threatened || l.anyGivenUp(has)
	if owner.Kind == Policy {
		own.overlap.Coming = l.coming()
	}
	own.due = time.Now().Add(hearingTime + time.Duration(len(has))*hearingTimePerProject)
	close(own.refreshed)
	return own.overlap
}

// coming needs the lock.
func (l *Ledger) coming() Associations {
	all := Associations{}
	for projectID, p := range l.projects {
		for _, s := range p.stakes {
			if s.passed {
				all.include(projectID, slices.DeleteFunc(slices.Clone(s.Lacks), func(l Link) bool { return l.ID == "" || IsPlanned(l.ID) }))
			}
		}
	}
	return all
}

// AwaitsPlan reports whether a resource has been refreshed, and is not planned yet.
func (l *Ledger) AwaitsPlan(owner Owner) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.holders[owner]) > 0
}

// WasPlanned reports, in an apply, whether Terraform has planned a resource's state again.
func (l *Ledger) WasPlanned(owner Owner) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.plannedAhead[owner] > 0
}

// Planned notes that a resource whose state has this owner has declared its claim.
func (l *Ledger) Planned(owner Owner) {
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

// Tainted returns what a creation may be replacing, since Terraform does not say: the
// resources of its kind that were refreshed but are never planned. givenUp is what
// they have and nobody wants.
func (l *Ledger) Tainted(ctx context.Context, creation Owner) (givenUp, shared Associations) {
	overdue := l.replacedBy(ctx, creation)
	l.mu.Lock()
	defer l.mu.Unlock()
	givenUp = Associations{}
	for _, h := range overdue {
		shared = shared.With(h.overlap.Shared)
		for projectID, links := range h.has {
			givenUp.include(projectID, slices.DeleteFunc(slices.Clone(links), l.page(projectID).wants))
		}
	}
	return givenUp, shared
}

func (l *Ledger) replacedBy(ctx context.Context, creation Owner) []*holder {
	waiting := map[*holder]bool{}
	l.mu.Lock()
	like := l.holders[creation]
	for owner, holders := range l.holders {
		for _, h := range holders {
			if owner.Kind == creation.Kind {
				waiting[h] = true
			}
		}
	}
	l.mu.Unlock()
	// Mostly the configuration is the same, and then there is no need to wait.
	if len(like) > 0 {
		select {
		case <-like[0].refreshed:
			l.Planned(creation)
			return like[:1]
		default:
		}
	}
	return unplanned(ctx, waiting)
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
