package cloud

import (
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// groupPlans is what this plan does to endpoint groups. What refers to a group is planned after it.
type groupPlans struct {
	// filters holds the new filters, by group ID; nil if they are not known yet.
	filters map[string]*keystone.EndpointFilters
	fates   map[string]fate
	// ofPolicies holds, by ID, the groups that policies' endpoints call for, made or planned.
	ofPolicies map[string]keystone.EndpointGroup
	// newWithIdentity and newWithout count the new groups, by whether they lead to Keystone.
	newWithIdentity, newWithout int
	// projected is the last result of [Ledger.AsPlanned].
	projected struct{ from, to *Snapshot }
}

// fate is what becomes of a group.
type fate int

const (
	stays fate = iota
	// notPlanned is the fate of a tainted group, and for a moment of any that has been refreshed.
	notPlanned
	goes
)

// JudgeGroup runs the checks of a group's new filters, and records them if they
// pass. No other change is judged meanwhile. The filters are nil if they are not known yet.
func (l *Ledger) JudgeGroup(groupID string, filters *keystone.EndpointFilters, passes func() bool) {
	l.judging.Lock()
	defer l.judging.Unlock()
	if passes() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.groups.filters[groupID], l.groups.projected.from = filters, nil
	}
}

// JudgeGroupDeletion is [Ledger.JudgeGroup] for a deletion, which no check stops.
func (l *Ledger) JudgeGroupDeletion(groupID string, check func()) {
	l.judging.Lock()
	defer l.judging.Unlock()
	check()
	l.setFate(groupID, goes)
}

// GroupRefreshed notes a group whose plan is to follow.
func (l *Ledger) GroupRefreshed(groupID string) { l.setFate(groupID, notPlanned) }

// GroupStays notes that a group has been planned, and not as a deletion.
func (l *Ledger) GroupStays(groupID string) { l.setFate(groupID, stays) }

func (l *Ledger) setFate(groupID string, f fate) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case l.groups.fates[groupID] == goes: // A refresh may follow the plan of a deletion.
	case f == stays:
		delete(l.groups.fates, groupID)
	default:
		l.groups.fates[groupID] = f
	}
	if f == goes {
		l.groups.projected.from = nil
	}
}

// GroupGoes reports whether the plan deletes a group, and whether it was refreshed but has not been planned.
func (l *Ledger) GroupGoes(groupID string) (deleted, maybeTainted bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.groups.fates[groupID] == goes, l.groups.fates[groupID] == notPlanned
}

// TouchesGroups reports whether the plan may change or delete any group.
func (l *Ledger) TouchesGroups() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.groups.filters)+len(l.groups.fates) > 0
}

// Undecided reports whether the plan leaves one of the groups' filters unknown.
func (l *Ledger) Undecided(groupIDs []string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(groupIDs, func(id string) bool {
		filters, planned := l.groups.filters[id]
		return planned && filters == nil
	})
}

// NewGroup counts a group that the plan makes.
func (l *Ledger) NewGroup(leadsToKeystone bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if leadsToKeystone {
		l.groups.newWithIdentity++
	} else {
		l.groups.newWithout++
	}
}

// NewGroupsLeadToKeystone reports whether there are new groups, and each of them does.
func (l *Ledger) NewGroupsLeadToKeystone() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.groups.newWithIdentity > 0 && l.groups.newWithout == 0
}

// AsPlanned returns the cloud with the groups as the plan so far leaves them.
func (l *Ledger) AsPlanned(now *Snapshot) *Snapshot {
	l.mu.Lock()
	defer l.mu.Unlock()
	plans := &l.groups
	if len(plans.filters)+len(plans.fates)+len(plans.ofPolicies) == 0 {
		return now
	}
	if plans.projected.from != now {
		then := now.Cloud
		then.Groups = slices.DeleteFunc(slices.Clone(then.Groups), func(g keystone.EndpointGroup) bool { return plans.fates[g.ID] == goes })
		for i, group := range then.Groups {
			if filters := plans.filters[group.ID]; filters != nil {
				then.Groups[i].Filters = *filters
			}
		}
		for id, group := range plans.ofPolicies {
			if IsPlanned(id) {
				then.Groups = append(then.Groups, group)
			}
		}
		plans.projected.from, plans.projected.to = now, NewSnapshot(then)
	}
	return plans.projected.to
}
