package ledger

import (
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// group is what this run does to an endpoint group. What refers to a group is planned after it.
type group struct {
	// changed is true if it gets new filters. Those are nil if they are not known yet.
	changed bool
	filters *keystone.EndpointFilters
	deleted bool
	// wanted is set for a group that a policy's endpoints call for, made or planned.
	wanted *keystone.EndpointGroup
	// maker is the policy whose own it is.
	maker *Ownership
}

func (l *Ledger) changeGroup(id string, change func(*group)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	change(l.groups.of(id))
	l.groupChanges++
}

func (l *Ledger) anyGroup(ids []string, test func(*group) bool) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(ids, func(id string) bool { return l.groups[id] != nil && test(l.groups[id]) })
}

// JudgeGroup records a group's new filters, which are nil if they are not known yet, if they pass.
// No other change is judged meanwhile, so passes must make no request: read first.
func (l *Ledger) JudgeGroup(id string, filters *keystone.EndpointFilters, passes func() bool) {
	l.judgeGroup(id, passes, func(g *group) { g.changed, g.filters = true, filters })
}

// JudgeGroupDeletion is [Ledger.JudgeGroup] for a deletion.
func (l *Ledger) JudgeGroupDeletion(id string, passes func() bool) {
	l.judgeGroup(id, passes, func(g *group) { g.deleted = true })
}

func (l *Ledger) judgeGroup(id string, passes func() bool, change func(*group)) {
	l.judging.Lock()
	defer l.judging.Unlock()
	if passes() {
		l.changeGroup(id, change)
	}
}

// WantGroups enters the groups that a policy's endpoints call for. One that is still to be made has an ID for which [assoc.IsPlanned] holds.
func (l *Ledger) WantGroups(groups []keystone.EndpointGroup) {
	for _, wanted := range groups {
		l.changeGroup(wanted.ID, func(g *group) { g.wanted = &wanted })
	}
}

// PolicyWants reports whether [Ledger.WantGroups] has entered a group.
func (l *Ledger) PolicyWants(id string) bool {
	return l.anyGroup([]string{id}, func(g *group) bool { return g.wanted != nil })
}

// Undecided reports whether the plan leaves one of the groups' filters unknown.
func (l *Ledger) Undecided(ids []string) bool {
	return l.anyGroup(ids, func(g *group) bool { return g.changed && g.filters == nil })
}

// ChangesGroups reports whether the plan so far deletes any group, or gives it new filters.
func (l *Ledger) ChangesGroups() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, g := range l.groups {
		if g.changed || g.deleted {
			return true
		}
	}
	return false
}

// NewGroup counts a group that the plan makes.
func (l *Ledger) NewGroup(leadsToKeystone bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if leadsToKeystone {
		l.newWithIdentity++
	} else {
		l.newWithout++
	}
}

// NewGroupsLeadToKeystone reports whether there are new groups, and each of them does.
func (l *Ledger) NewGroupsLeadToKeystone() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.newWithIdentity > 0 && l.newWithout == 0
}

// GroupChanges returns a number that grows whenever [Ledger.PlannedGroups] may give another result.
func (l *Ledger) GroupChanges() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.groupChanges
}

// PlannedGroups returns the cloud's groups as the plan so far leaves them.
func (l *Ledger) PlannedGroups(now []keystone.EndpointGroup) (planned []keystone.EndpointGroup) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, existing := range now {
		g := l.groups[existing.ID]
		if g != nil && g.filters != nil {
			existing.Filters = *g.filters
		}
		if g == nil || !g.deleted {
			planned = append(planned, existing)
		}
	}
	for id, g := range l.groups {
		if g.wanted != nil && assoc.IsPlanned(id) {
			planned = append(planned, *g.wanted)
		}
	}
	return planned
}
