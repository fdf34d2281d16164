// Package ledger holds all that the resources of one plan, or of one apply, know of
// each other. It makes no request, has no clock, and never waits for a resource.
//
// Terraform runs resources side by side or one at a time, in an order that a
// provider cannot choose. Two rules give the right end in any order:
//
//  1. A removal skips what another resource has said that it wants.
//  2. A resource that wants what this apply has removed puts it back.
//
// Terraform does not call the provider for an unchanged resource during an apply, so that cannot say
// what it wants. Where that matters, [Ledger.Enter] has the plan show the resource as an update.
package ledger

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Ledger is safe for concurrent use. Its zero value is empty.
type Ledger struct {
	// judging makes a group's verdict and its record one step, during which no claim is
	// checked. Claims share it, since each has recorded its removals before it is checked.
	judging sync.RWMutex
	// applying is true once a resource is written or deleted, which a plan never does.
	applying atomic.Bool

	mu       sync.Mutex
	projects table[string, project]
	names    table[string, policyName]
	groups   table[string, group]
	// groupChanges counts the changes to groups, so that what is worked out from them can be kept meanwhile.
	groupChanges int
	// newWithIdentity and newWithout count the new groups, by whether they lead to Keystone.
	newWithIdentity, newWithout int
}

// table makes an empty entry for a key that it lacks.
type table[K comparable, V any] map[K]*V

func (t *table[K, V]) of(key K) *V {
	if *t == nil {
		*t = table[K, V]{}
	}
	if (*t)[key] == nil {
		(*t)[key] = new(V)
	}
	return (*t)[key]
}

// project is what the ledger knows of one project.
type project struct {
	id string
	// entered holds what the states of the resources so far have.
	entered []assoc.Link
	// unwanted holds what exclusive policies so far would take away, though they have not given it.
	unwanted []assoc.Link
	intents  []Intent
	owners   []owner
	written  map[assoc.Link]write
	// writing lets one resource at a time write to the project.
	writing sync.Mutex
}

// project ignores letter case, as Keystone on MySQL does. So a resource whose project_id is
// corrected does not remove, under the old spelling, what it has made under the new one.
func (l *Ledger) project(id string) *project {
	p := l.projects.of(strings.ToLower(id))
	p.id = id
	return p
}

func (p *project) wants(link assoc.Link) bool {
	return slices.ContainsFunc(p.intents, func(i Intent) bool { return slices.Contains(i.Wants, link) })
}

// wantedInApply is wants, without the resources that the apply skips.
func (p *project) wantedInApply(link assoc.Link) bool {
	return slices.ContainsFunc(p.intents, func(i Intent) bool { return !i.skippedByApply && slices.Contains(i.Wants, link) })
}

func (p *project) anyRemoves(link assoc.Link) bool {
	return slices.ContainsFunc(p.intents, func(i Intent) bool { return slices.Contains(i.Removes, link) })
}

// stillToBeAdded returns what earlier resources were to add, less what some resource removes.
func (p *project) stillToBeAdded(i Intent) []assoc.Link {
	return slices.DeleteFunc(slices.Clone(i.AddedByEarlierResources), p.anyRemoves)
}

// Enter notes what a resource's state has, and returns the part that an earlier resource has too.
//
// The caller must then plan an update, even if nothing has changed, and must never remove that part: only
// the earlier resource may. If that one removes it and the caller wants it, the two rules put it right.
func (l *Ledger) Enter(has assoc.Associations) (shared assoc.Associations) {
	l.mu.Lock()
	defer l.mu.Unlock()
	shared = assoc.Associations{}
	for projectID, links := range has {
		p := l.project(projectID)
		shared.Include(projectID, sets.Common(links, p.entered))
		p.entered = sets.Union(p.entered, links)
	}
	return shared
}

// EnterUnwanted is [Ledger.Enter] for what an exclusive policy would take away, beside what its state has.
// A later resource that has such an association still removes it itself, since the policy does not once it is deleted or narrowed.
func (l *Ledger) EnterUnwanted(c Claim, has assoc.Associations) (shared assoc.Associations) {
	l.mu.Lock()
	defer l.mu.Unlock()
	shared = assoc.Associations{}
	for projectID, links := range c.Has {
		p, unwanted := l.project(projectID), sets.Except(links, has[projectID])
		shared.Include(projectID, sets.Common(unwanted, p.entered))
		p.unwanted = sets.Union(p.unwanted, unwanted)
	}
	return shared
}

// AnyUnwanted reports whether an earlier policy would take away something that
// a state has. Then the resource must plan an update, even if nothing has changed.
func (l *Ledger) AnyUnwanted(has assoc.Associations) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	for projectID, links := range has {
		if sets.Common(links, l.project(projectID).unwanted) != nil {
			return true
		}
	}
	return false
}

// Declare records a claim. It counts the projects that a plan without a refresh would harm: one
// resource removes an association there, and another, which the apply skips, wants it.
func (l *Ledger) Declare(c Claim) (conflicts int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, projectID := range c.ProjectIDs() {
		p, own := l.project(projectID), c.intent(projectID)
		if slices.ContainsFunc(p.intents, own.conflictsWith) {
			conflicts++
		}
		if i := slices.IndexFunc(p.intents, own.repeats); i >= 0 {
			p.intents[i] = own.after(p.intents[i])
		} else {
			p.intents = append(p.intents, own)
		}
	}
	return conflicts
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
		intents := l.project(projectID).intents
		for i := range intents {
			intents[i].passed = intents[i].passed || intents[i].Owner == c.Owner
		}
	}
}

// Intents returns what the resources so far do to a project.
func (l *Ledger) Intents(projectID string) []Intent {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.project(projectID).intents)
}

// Wanting returns the projects for which some resource wants a link.
func (l *Ledger) Wanting(link assoc.Link) (projectIDs []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, p := range l.projects {
		if p.wants(link) {
			projectIDs = append(projectIDs, p.id)
		}
	}
	return projectIDs
}

// Joined returns a move with the additions and removals that the resources so far make on the same project.
func (l *Ledger) Joined(own assoc.Move) assoc.Move {
	l.mu.Lock()
	defer l.mu.Unlock()
	p := l.project(own.ProjectID)
	for _, i := range p.intents {
		if own.Remove = sets.Union(own.Remove, i.Removes); i.passed {
			own.Add = sets.Union(own.Add, i.Wants)
		}
		own.Add = sets.Union(own.Add, p.stillToBeAdded(i))
	}
	own.Remove = slices.DeleteFunc(slices.Clone(own.Remove), p.wantedInApply)
	own.Add = sets.Except(own.Add, own.Remove)
	return own
}

// EarlierAdditions returns the existing groups and endpoints that the changes which have passed so far
// give to the projects to which a claim adds something too. That is the claim's [Claim.AddedByEarlierResources].
func (l *Ledger) EarlierAdditions(c Claim) assoc.Associations {
	l.mu.Lock()
	defer l.mu.Unlock()
	all := assoc.Associations{}
	for projectID, wants := range c.Wants {
		if sets.Except(wants, c.Has[projectID]) == nil {
			continue
		}
		for _, i := range l.project(projectID).intents {
			if i.passed {
				all.Include(projectID, slices.DeleteFunc(slices.Clone(i.Lacks), func(l assoc.Link) bool { return l.ID == "" || assoc.IsPlanned(l.ID) }))
			}
		}
	}
	return all
}
