package cloud

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Ledger is all that the resources of one plan, or of one apply, know of each
// other. Terraform runs them side by side, in no order that a provider can choose.
// Two rules make that order harmless: a removal skips what another resource
// wants, and a resource that wants what was just removed puts it back.
type Ledger struct {
	// judging makes a verdict and its record one step. Claims share it, since
	// what they give up is on record before they are judged.
	judging sync.RWMutex

	mu       sync.Mutex
	projects map[string]*page
	// holders and plannedAhead pair each refresh with its plan, by owner.
	holders      map[Owner][]*holder
	plannedAhead map[Owner]int
	givesUpAny   bool
	groups       groupPlans
	namesakes    map[string]*namesakes
	// makers holds the policy whose own each group is.
	makers   map[Link]*Ownership
	legacies []Legacy
	logins   logins
	// applying is true once a claim is being fulfilled, which a plan never does.
	applying atomic.Bool
}

// NewLedger returns an empty ledger.
func NewLedger() *Ledger {
	return &Ledger{
		projects: map[string]*page{}, holders: map[Owner][]*holder{}, plannedAhead: map[Owner]int{},
		groups:    groupPlans{filters: map[string]*keystone.EndpointFilters{}, fates: map[string]fate{}, ofPolicies: map[string]keystone.EndpointGroup{}},
		namesakes: map[string]*namesakes{}, makers: map[Link]*Ownership{},
	}
}

// Applying reports whether any resource has begun to write.
func (l *Ledger) Applying() bool { return l.applying.Load() }

// page is what the ledger knows of one project.
type page struct {
	stakes []Stake
	owners []*Ownership
	// holders have been refreshed, and are not planned yet.
	holders  []*holder
	outcomes map[Link]outcome
	// writing lets one resource at a time write to the project.
	writing sync.Mutex
}

// outcome is what this apply has last done with an association.
type outcome int

const (
	untouched outcome = iota
	// removed counts from the moment that the request is sent.
	removed
	made
	// found was there already when a resource came to make it.
	found
	// handedOver was left in place by a replaced resource, for its successor.
	handedOver
)

func (p *page) note(link Link, o outcome) {
	if p.outcomes == nil {
		p.outcomes = map[Link]outcome{}
	}
	p.outcomes[link] = o
}

func (p *page) wasRemoved(link Link) bool { return p.outcomes[link] == removed }

// page needs the lock.
func (l *Ledger) page(projectID string) *page {
	if l.projects[projectID] == nil {
		l.projects[projectID] = new(page)
	}
	return l.projects[projectID]
}

// Declare enters a claim. If the resource was to be kept but another gives up what
// it wants, it must take part in the apply, and the claim comes back as an [Update].
//
// contested holds what the claim gives up though a resource wants it that stays
// out of the apply. A deletion comes back with that as shared.
func (l *Ledger) Declare(c Claim) (entered Claim, contested Associations) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if c.Action == Keep && l.anyGivenUp(c.Wants) {
		c.Action = Update
	}
	contested = Associations{}
	for _, projectID := range c.ProjectIDs() {
		p, own := l.page(projectID), c.stake(projectID)
		for _, other := range p.stakes {
			if other.Action == Keep && other.Owner != c.Owner {
				contested.include(projectID, common(own.GivesUp, other.Wants))
			}
		}
		if c.Action == Delete {
			own.GivesUp = Except(own.GivesUp, contested[projectID])
		}
		if i := slices.IndexFunc(p.stakes, own.repeats); i >= 0 {
			p.stakes[i] = own.after(p.stakes[i])
		} else {
			p.stakes = append(p.stakes, own)
		}
		l.givesUpAny = l.givesUpAny || own.GivesUp != nil
	}
	if c.Action == Delete {
		c.Shared = c.Shared.With(contested)
	}
	return c, contested
}

// Judge runs the checks of a declared claim, and records whether it has passed.
func (l *Ledger) Judge(c Claim, passes func() bool) {
	l.judging.RLock()
	defer l.judging.RUnlock()
	if !passes() {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	for projectID := range c.Wants {
		stakes := l.page(projectID).stakes
		for i := range stakes {
			stakes[i].passed = stakes[i].passed || stakes[i].Owner == c.Owner
		}
	}
}

// Stakes returns what the resources so far do to a project.
func (l *Ledger) Stakes(projectID string) []Stake {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.page(projectID).stakes)
}

// Wanting returns the projects for which some resource wants a link.
func (l *Ledger) Wanting(link Link) (projectIDs []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for projectID, p := range l.projects {
		if p.wants(link) {
			projectIDs = append(projectIDs, projectID)
		}
	}
	return projectIDs
}

// Joined returns a move together with all that the other resources so far do to its project.
func (l *Ledger) Joined(own Move) Move {
	l.mu.Lock()
	defer l.mu.Unlock()
	p := l.page(own.ProjectID)
	for _, s := range p.stakes {
		if own.Remove = union(own.Remove, s.GivesUp); s.passed {
			own.Add = union(own.Add, s.Wants)
		}
		own.Add = union(own.Add, p.stillComing(s))
	}
	own.Remove = slices.DeleteFunc(slices.Clone(own.Remove), p.wants)
	return own
}

// Moves returns what fulfils a declared claim whose Has is what the cloud has.
func (l *Ledger) Moves(c Claim) (moves []Move) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, projectID := range c.ProjectIDs() {
		p := l.page(projectID)
		move := Move{
			ProjectID: projectID,
			Add:       Except(c.Wants[projectID], slices.DeleteFunc(slices.Clone(c.Has[projectID]), p.wasRemoved)),
			Remove:    slices.DeleteFunc(c.stake(projectID).GivesUp, p.wants),
		}
		if !move.Empty() {
			moves = append(moves, move)
		}
	}
	return moves
}

func (p *page) wants(link Link) bool {
	return slices.ContainsFunc(p.stakes, func(s Stake) bool { return slices.Contains(s.Wants, link) })
}

// stillComing leaves out what has been given up since the refresh.
func (p *page) stillComing(s Stake) []Link {
	return slices.DeleteFunc(slices.Clone(s.Coming), p.givesUp)
}

func (p *page) givesUp(link Link) bool {
	return slices.ContainsFunc(p.stakes, func(s Stake) bool { return slices.Contains(s.GivesUp, link) })
}

// anyGivenUp needs the lock.
func (l *Ledger) anyGivenUp(all Associations) bool {
	for projectID, links := range all {
		if slices.ContainsFunc(links, l.page(projectID).givesUp) {
			return true
		}
	}
	return false
}
