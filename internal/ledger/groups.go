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

// JudgeGroup records a group's new filters, which are nil if they are not known yet. It then runs their checks, with no
// lock held, and takes the record back unless they pass. So of two changes, the later is always checked with the earlier.
func (l *Ledger) JudgeGroup(id string, filters *keystone.EndpointFilters, passes func(earlier GroupPlan) bool) {
	earlier := l.recordInTurn(id, func(g *group) { g.changed, g.filters = true, filters })
	if !passes(earlier) {
		l.changeGroup(id, func(g *group) { g.changed, g.filters = earlier[id].changed, earlier[id].filters })
	}
}

// DeleteGroup records a group's deletion, which no check stops, and returns the plan before it.
func (l *Ledger) DeleteGroup(id string) (earlier GroupPlan) {
	return l.recordInTurn(id, func(g *group) { g.deleted = true })
}

// recordInTurn first lets the claims that are being checked pass or fail, since they have not seen the change.
func (l *Ledger) recordInTurn(id string, change func(*group)) (earlier GroupPlan) {
	l.judging.Lock()
	defer l.judging.Unlock()
	earlier = l.GroupPlan()
	l.changeGroup(id, change)
	return earlier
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

// GroupChanges returns a number that grows whenever [Ledger.GroupPlan] may give another result.
func (l *Ledger) GroupChanges() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.groupChanges
}

// GroupPlan is what a run had planned for the groups at one time, by their IDs.
type GroupPlan map[string]group

// GroupPlan returns the plan so far.
func (l *Ledger) GroupPlan() GroupPlan {
	l.mu.Lock()
	defer l.mu.Unlock()
	plan := GroupPlan{}
	for id, g := range l.groups {
		plan[id] = *g
	}
	return plan
}

// After returns the cloud's groups as the plan leaves them.
func (plan GroupPlan) After(now []keystone.EndpointGroup) (planned []keystone.EndpointGroup) {
	for _, existing := range now {
		g := plan[existing.ID]
		if g.filters != nil {
			existing.Filters = *g.filters
		}
		if !g.deleted {
			planned = append(planned, existing)
		}
	}
	for id, g := range plan {
		if g.wanted != nil && assoc.IsPlanned(id) {
			planned = append(planned, *g.wanted)
		}
	}
	return planned
}
