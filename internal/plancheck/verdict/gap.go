package verdict

import (
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
)

// One resource orders its own writes. Where several change one project, the order
// is Terraform's, and a provider sees neither that nor depends_on and
// create_before_destroy. So these warnings say what may happen, and name the cure.
const (
	cureForDeletion = "If a resource is only renamed, add a moved block. If another takes over its associations, " +
		"put a removed block with destroy = false in its place; any but a policy must then be imported."
	cureForReplacement  = "A single association that is replaced needs create_before_destroy."
	cureForDeletedGroup = "Terraform deletes a group before it updates the resources that named it, unless the group has create_before_destroy. " +
		"Apply that first, or delete the group in a later apply."
	cureForChangedGroup = "Terraform changes a group before the resources that name it. Give the group its new filters in a later apply."
	cureForChanges      = "The resource that gives the project identity must come first: name it in the others' depends_on. " +
		"Policies that hand projects to each other have no safe order, and belong in one."
)

// CuresForSingles names what keeps single associations from leaving a gap.
func CuresForSingles(anyRemoved bool) string {
	if anyRemoved {
		return cureForDeletion + " " + cureForReplacement
	}
	return cureForChanges
}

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
			steps = append(steps, step{wants: slices.Concat(s.Wants, s.Coming), givesUp: s.GivesUp, cure: cureForChanges})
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

// Gap is the harm that some order of the steps does to a project which has none before and after.
type Gap struct {
	opens, locksOut bool
	// Cures is nil if there is no harm.
	Cures []string
}

// And returns the harms and the cures of both.
func (g Gap) And(other Gap) Gap {
	cures := slices.Concat(g.Cures, other.Cures)
	slices.Sort(cures)
	return Gap{g.opens || other.opens, g.locksOut || other.locksOut, slices.Compact(cures)}
}

// Advice gives the cures, a line each.
func (g Gap) Advice() string { return strings.Join(g.Cures, "\n") }

// Harm says what a project may do in the gap.
func (g Gap) Harm() string {
	switch {
	case g.opens && g.locksOut:
		return "see the whole catalog, or lack an identity endpoint"
	case g.opens:
		return "see the whole catalog"
	}
	return "lack an identity endpoint"
}

// Way leads from the cloud as it is to the planned one. On the way, each group may be as in either.
type Way struct {
	Clouds
	// GroupGoes is [cloud.Ledger.GroupGoes].
	GroupGoes               func(groupID string) (deleted, maybeTainted bool)
	NewGroupsLeadToKeystone bool
}

// Steps counts the calls in which Terraform changes a project.
func Steps(stakes []cloud.Stake) int { return len(stepsOf(stakes)) }

// EachLeadsToKeystone reports whether a project has identity after any one of its steps.
func (w Way) EachLeadsToKeystone(stakes []cloud.Stake) bool {
	return !slices.ContainsFunc(stepsOf(stakes), func(s step) bool { return w.surelyGives(s) < cloud.BringsIdentity })
}

// mayGive and surelyGives rank what a project has from a step on. A resource is
// applied after the groups that it names, and one that is not known yet may be the way to Keystone.
func (w Way) mayGive(s step) cloud.Need {
	if s.undecided() {
		return cloud.BringsPublicIdentity
	}
	return w.Planned.Brings(s.wants...)
}

func (w Way) surelyGives(s step) cloud.Need {
	if s.undecided() && !w.NewGroupsLeadToKeystone {
		return max(cloud.BringsEndpoints, w.Planned.Brings(s.wants...))
	}
	return w.mayGive(s)
}

// Gap judges a project that has these links. The worst order has first all the steps that do not put a harm right.
func (w Way) Gap(links []cloud.Link, stakes []cloud.Stake) (found Gap) {
	steps := stepsOf(stakes)
	if len(steps) == 0 && w.changingGroups(links) < 2 {
		return found
	}
	var all step
	for _, s := range stakes {
		all.wants, all.givesUp = append(all.wants, s.Wants...), append(all.givesUp, s.GivesUp...)
	}
	before, after := w.Now.Brings(links...), max(w.mayGive(all), w.Planned.Brings(cloud.Except(links, all.givesUp)...))
	filteredAtBothEnds := min(before, after) > cloud.BringsNothing
	identityAtBothEnds := w.hasIdentity(before) && w.hasIdentity(after)

	unfiltering := w.midway(links, steps, func(s step) bool { return w.mayGive(s) == cloud.BringsNothing })
	if filteredAtBothEnds && unfiltering.least == cloud.BringsNothing && (identityAtBothEnds || !w.Now.EmptyIfNoFilter) {
		found = Gap{opens: !w.Now.EmptyIfNoFilter, locksOut: w.Now.EmptyIfNoFilter, Cures: unfiltering.cures}
	}

	rescuers := len(slices.DeleteFunc(slices.Clone(steps), func(s step) bool { return w.mayGive(s) < cloud.BringsIdentity }))
	locking := w.midway(links, steps, func(s step) bool {
		rescues := w.surelyGives(s) >= cloud.BringsIdentity || (s.undecided() && rescuers == 1)
		return !rescues && (w.mayGive(s) > cloud.BringsNothing || w.Now.Brings(s.givesUp...) >= cloud.BringsIdentity)
	})
	if identityAtBothEnds && locking.least < cloud.BringsIdentity && locking.mayBeFiltered {
		found = found.And(Gap{locksOut: true, Cures: locking.cures})
	}
	return found
}

func (w Way) hasIdentity(n cloud.Need) bool {
	return n >= cloud.BringsIdentity || (n == cloud.BringsNothing && !w.Now.EmptyIfNoFilter)
}

// changingGroups counts the groups whose new filters change their rank. A deletion is judged on its own.
func (w Way) changingGroups(links []cloud.Link) (n int) {
	for _, l := range links {
		if deleted, _ := w.GroupGoes(l.ID); !deleted && w.Now.Brings(l) != w.Planned.Brings(l) {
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

func (w Way) midway(links []cloud.Link, steps []step, isEarly func(step) bool) (m midway) {
	for _, s := range steps {
		if isEarly(s) {
			links, m.cures = cloud.Except(links, slices.Concat(s.givesUp, s.wants)), append(m.cures, s.cure)
			m.has(w.surelyGives(s))
		}
	}
	for _, l := range links {
		before, after := w.Now.Brings(l), w.Planned.Brings(l)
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
func (w Way) deletion(l cloud.Link, steps []step) (deleted, first bool) {
	if !l.Group {
		return false, false
	}
	deleted, maybeTainted := w.GroupGoes(l.ID)
	first = true
	for _, s := range steps {
		if slices.Contains(s.givesUp, l) {
			deleted = deleted || (maybeTainted && s.undecided())
			first = first && !s.deletes
		}
	}
	return deleted, first
}
