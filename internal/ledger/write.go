package ledger

import (
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// write is what this apply has last done with an association.
type write int

const (
	unwritten write = iota
	added
	// removed counts from the moment that the request may be sent.
	removed
)

func (p *project) note(link assoc.Link, w write) {
	if p.written == nil {
		p.written = map[assoc.Link]write{}
	}
	p.written[link] = w
}

// NoteApplying notes that this run is an apply.
func (l *Ledger) NoteApplying() { l.applying.Store(true) }

// Applying reports whether any resource has begun to write or to delete.
func (l *Ledger) Applying() bool { return l.applying.Load() }

// Begin declares a claim whose Has is what the cloud has, and returns the moves that carry it out.
func (l *Ledger) Begin(c Claim) []assoc.Move {
	l.NoteApplying()
	l.Declare(c)
	l.Judge(c, func() bool { return true }) // Terraform applies only what has passed.
	return l.Moves(c)
}

// Moves returns what carries out a declared claim. It adds again what this apply has removed since the claim's Has was read.
func (l *Ledger) Moves(c Claim) (moves []assoc.Move) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, projectID := range c.ProjectIDs() {
		p := l.project(projectID)
		stillHas := slices.DeleteFunc(slices.Clone(c.Has[projectID]), func(link assoc.Link) bool { return p.written[link] == removed })
		move := assoc.Move{
			ProjectID: projectID,
			Add:       sets.Except(c.Wants[projectID], stillHas),
			Remove:    slices.DeleteFunc(c.intent(projectID).Removes, p.wantedInApply),
		}
		if !move.Empty() {
			moves = append(moves, move)
		}
	}
	return moves
}

// LockProject keeps other resources from writing to a project, so that an addition cannot overtake a removal.
func (l *Ledger) LockProject(projectID string) (unlock func()) {
	l.mu.Lock()
	p := l.project(projectID)
	l.mu.Unlock()
	p.writing.Lock()
	return p.writing.Unlock
}

// MayRemove reports whether nobody wants an association. From then on it counts as removed.
func (l *Ledger) MayRemove(projectID string, link assoc.Link) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	p := l.project(projectID)
	if p.wants(link) {
		return false
	}
	p.note(link, removed)
	return true
}

// NoteAdded notes an association that this apply has made, or found made.
func (l *Ledger) NoteAdded(projectID string, link assoc.Link) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.project(projectID).note(link, added)
}

// WasAdded reports whether [Ledger.NoteAdded] is the last word on an association.
func (l *Ledger) WasAdded(projectID string, link assoc.Link) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.project(projectID).written[link] == added
}

// Wanted splits all that the checks have counted on for a project into what it has, and what is yet to be added.
func (l *Ledger) Wanted(projectID string) (present, pending []assoc.Link) {
	l.mu.Lock()
	defer l.mu.Unlock()
	p := l.project(projectID)
	for _, i := range p.intents {
		if !i.passed {
			continue
		}
		byEarlier := p.stillToBeAdded(i)
		lacks := sets.Union(i.Lacks, byEarlier)
		for _, link := range sets.Union(i.Wants, byEarlier) {
			if last := p.written[link]; last == removed || (last == unwritten && slices.Contains(lacks, link)) {
				pending = append(pending, link)
			} else {
				present = append(present, link)
			}
		}
	}
	return present, pending
}
