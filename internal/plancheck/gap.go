package plancheck

import (
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
)

// step is what Terraform does to a project in one call of the provider, which adds before it removes.
type step struct {
	wants, givesUp []cloud.Link
	// deletes is true if a resource goes, and cure is what keeps the step from coming too early.
	deletes bool
	cure    string
}

func (s step) undecided() bool { return cloud.Move{Add: s.wants}.Undecided() }

// stepsOf returns the steps of a project's stakes, or none if they change nothing.
func stepsOf(stakes []cloud.Stake) (steps []step) {
	changes := false
	// A new policy cannot be told from the successor of a replaced one whose values are not known yet.
	var legacy []cloud.Link
	for _, s := range stakes {
		if s.Owner.Kind == cloud.Policy && (step{wants: s.Wants}).undecided() {
			legacy = append(legacy, s.GivesUp...)
		}
	}
	for _, s := range stakes {
		changes = changes || len(s.GivesUp)+len(s.Lacks) > 0
		switch {
		case s.Action == cloud.Create && s.Owner.Kind == cloud.Policy && legacy != nil:
			steps = append(steps, step{wants: s.Wants, givesUp: slices.Concat(s.GivesUp, legacy), cure: cureForChanges})
		case s.Action == cloud.Keep || len(s.GivesUp)+len(s.Wants) == 0:
		case s.Action == cloud.Create || s.Action == cloud.Update:
			steps = append(steps, step{wants: s.Wants, givesUp: s.GivesUp, cure: cureForChanges})
		case len(s.Wants) == 0:
			steps = append(steps, step{givesUp: s.GivesUp, deletes: true, cure: cureForDeletion})
		default:
			steps = append(steps, step{givesUp: s.GivesUp, deletes: true, cure: cureForReplacement}, step{wants: s.Wants, cure: cureForChanges})
		}
	}
	if !changes {
		return nil
	}
	return steps
}

// gap is the harm that some order of the steps does to a project which has none before and after.
type gap struct {
	opens, locksOut bool
	// cures is nil if there is no harm.
	cures []string
}

func (g gap) and(other gap) gap {
	cures := slices.Concat(g.cures, other.cures)
	slices.Sort(cures)
	return gap{g.opens || other.opens, g.locksOut || other.locksOut, slices.Compact(cures)}
}

func (g gap) harm() string {
	switch {
	case g.opens && g.locksOut:
		return "see the whole catalog, or lack an identity endpoint"
	case g.opens:
		return "see the whole catalog"
	}
	return "lack an identity endpoint"
}

// way is the cloud before and after the plan. On the way, each group may be as in either.
type way struct {
	now, planned            *cloud.Snapshot
	groupGoes               func(groupID string) (deleted, maybeTainted bool)
	newGroupsLeadToKeystone bool
}

// mayGive and surelyGives rank what a project has from a step on. A resource is
// applied after the groups that it names, and one that is not known yet may be the way to Keystone.
func (w way) mayGive(s step) cloud.Need {
	if s.undecided() {
		return cloud.BringsPublicIdentity
	}
	return w.planned.Brings(s.wants...)
}

func (w way) surelyGives(s step) cloud.Need {
	if s.undecided() && !w.newGroupsLeadToKeystone {
		return max(cloud.BringsEndpoints, w.planned.Brings(s.wants...))
	}
	return w.mayGive(s)
}

// gap judges a project that has these links. The worst order has first all the steps that do not put a harm right.
func (w way) gap(links []cloud.Link, stakes []cloud.Stake) (found gap) {
	steps := stepsOf(stakes)
	if len(steps) == 0 && w.changingGroups(links) < 2 {
		return found
	}
	var all step
	for _, s := range stakes {
		all.wants, all.givesUp = append(all.wants, s.Wants...), append(all.givesUp, s.GivesUp...)
	}
	before, after := w.now.Brings(links...), max(w.mayGive(all), w.planned.Brings(without(links, all.givesUp)...))
	filteredAtBothEnds := min(before, after) > cloud.BringsNothing
	identityAtBothEnds := w.hasIdentity(before) && w.hasIdentity(after)

	unfiltering := w.midway(links, steps, func(s step) bool { return w.mayGive(s) == cloud.BringsNothing })
	if filteredAtBothEnds && unfiltering.least == cloud.BringsNothing && (identityAtBothEnds || !w.now.EmptyIfNoFilter) {
		found = gap{opens: !w.now.EmptyIfNoFilter, locksOut: w.now.EmptyIfNoFilter, cures: unfiltering.cures}
	}

	rescuers := len(slices.DeleteFunc(slices.Clone(steps), func(s step) bool { return w.mayGive(s) < cloud.BringsIdentity }))
	locking := w.midway(links, steps, func(s step) bool {
		rescues := w.surelyGives(s) >= cloud.BringsIdentity || (s.undecided() && rescuers == 1)
		return !rescues && (w.mayGive(s) > cloud.BringsNothing || w.now.Brings(s.givesUp...) >= cloud.BringsIdentity)
	})
	if identityAtBothEnds && locking.least < cloud.BringsIdentity && locking.mayBeFiltered {
		found = found.and(gap{locksOut: true, cures: locking.cures})
	}
	return found
}

func (w way) hasIdentity(n cloud.Need) bool {
	return n >= cloud.BringsIdentity || (n == cloud.BringsNothing && !w.now.EmptyIfNoFilter)
}

// changingGroups counts the groups whose new filters change their rank. A deletion is judged on its own.
func (w way) changingGroups(links []cloud.Link) (n int) {
	for _, l := range links {
		if deleted, _ := w.groupGoes(l.ID); !deleted && w.now.Brings(l) != w.planned.Brings(l) {
			n++
		}
	}
	return n
}

// midway is a project after some of the steps.
type midway struct {
	// least is the rank that it is sure of.
	least cloud.Need
	// mayBeFiltered is true if it may have something that filters it, and brings no identity.
	mayBeFiltered bool
	cures         []string
}

func (m *midway) has(ranks ...cloud.Need) {
	m.least = max(m.least, slices.Min(ranks))
	m.mayBeFiltered = m.mayBeFiltered || slices.ContainsFunc(ranks, func(n cloud.Need) bool { return n > cloud.BringsNothing && n < cloud.BringsIdentity })
}

func (w way) midway(links []cloud.Link, steps []step, isEarly func(step) bool) (m midway) {
	for _, s := range steps {
		if isEarly(s) {
			links, m.cures = without(links, slices.Concat(s.givesUp, s.wants)), append(m.cures, s.cure)
			m.has(w.surelyGives(s))
		}
	}
	for _, l := range links {
		before, after := w.now.Brings(l), w.planned.Brings(l)
		switch deleted, first := w.deletion(l, steps); {
		case deleted && first:
			after, m.cures = cloud.BringsNothing, append(m.cures, cureForDeletedGroup)
		case deleted:
			after = before
		case after < before:
			m.cures = append(m.cures, cureForChangedGroup)
		}
		m.has(before, after)
	}
	if m.cures == nil {
		m.cures = []string{cureForChanges}
	}
	return m
}

// deletion reports whether a link is a group that is deleted, and whether that may come
// first. Terraform deletes a group before it updates a resource that named it, but after it deletes one.
func (w way) deletion(l cloud.Link, steps []step) (deleted, first bool) {
	if !l.Group {
		return false, false
	}
	deleted, maybeTainted := w.groupGoes(l.ID)
	first = true
	for _, s := range steps {
		if slices.Contains(s.givesUp, l) {
			deleted = deleted || (maybeTainted && s.undecided())
			first = first && !s.deletes
		}
	}
	return deleted, first
}

func without(links, those []cloud.Link) []cloud.Link {
	return slices.DeleteFunc(slices.Clone(links), func(l cloud.Link) bool { return slices.Contains(those, l) })
}
