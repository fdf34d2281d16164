package verdict

import (
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// step is what one call of the provider does to a project. It adds before it removes.
type step struct {
	wants, removes []assoc.Link
	// deletes is true if a resource goes.
	deletes bool
}

func (s step) undecided() bool { return assoc.Move{Add: s.wants}.Undecided() }

// stepsOf returns the steps of the resources that the apply does not skip, or none if they change nothing.
func stepsOf(intents []ledger.Intent) (steps []step) {
	if !slices.ContainsFunc(intents, func(i ledger.Intent) bool { return len(i.Removes)+len(i.Lacks) > 0 }) {
		return nil
	}
	for _, i := range intents {
		switch {
		case i.Action == ledger.Keep || len(i.Removes)+len(i.Wants) == 0:
		case i.Action == ledger.Create || i.Action == ledger.Update:
			steps = append(steps, step{wants: slices.Concat(i.Wants, i.AddedByEarlierResources), removes: i.Removes})
		case len(i.Wants) == 0:
			steps = append(steps, step{removes: i.Removes, deletes: true})
		default:
			steps = append(steps, step{removes: i.Removes, deletes: true}, step{wants: i.Wants})
		}
	}
	return steps
}

// MayLeaveGap reports whether Terraform's order may leave a project open, or without identity, only on the way.
// It tries no orders. The project is safe if one call changes it, if it keeps an association throughout
// that spares it the harm, or if each call gives it one. newGroups is the rank of a link that is not known yet.
func (c Clouds) MayLeaveGap(has []assoc.Link, intents []ledger.Intent, newGroups catalog.Need) bool {
	steps := stepsOf(intents)
	var all step
	for _, i := range intents {
		all.wants, all.removes = append(all.wants, i.Wants...), append(all.removes, i.Removes...)
	}
	kept := sets.Except(has, all.removes)
	after := c.Planned.Brings(slices.Concat(kept, all.wants)...)
	if all.undecided() {
		after = catalog.BringsPublicIdentity
	}
	need := c.neededThroughout(c.Now.Brings(has...), after)

	groupSteps := c.groupSteps(has, steps)
	lasts := func(l assoc.Link) bool { return min(c.Now.Brings(l), c.Planned.Brings(l)) >= need }
	fallsShort := func(s step) bool { return c.Planned.Brings(s.wants...) < need && (!s.undecided() || newGroups < need) }
	return need > catalog.BringsNothing && len(steps)+groupSteps > 1 && !slices.ContainsFunc(kept, lasts) &&
		(groupSteps > 0 || slices.ContainsFunc(steps, fallsShort))
}

// neededThroughout returns identity for a project that has it at both ends, or else any filter for one that has that.
func (c Clouds) neededThroughout(before, after catalog.Need) catalog.Need {
	hasIdentity := func(n catalog.Need) bool {
		return n >= catalog.BringsIdentity || (n == catalog.BringsNothing && !c.Now.EmptyIfNoFilter)
	}
	if hasIdentity(before) && hasIdentity(after) {
		return catalog.BringsIdentity
	}
	return min(before, after, catalog.BringsEmptyCatalog)
}

// groupSteps counts a project's groups that Terraform may change or delete before it changes the project.
func (c Clouds) groupSteps(has []assoc.Link, steps []step) (n int) {
	for _, l := range has {
		changes := c.Now.Brings(l) != c.Planned.Brings(l)
		for _, s := range steps {
			if l.Group && slices.Contains(s.removes, l) {
				// A deletion comes before that of its groups. A group that gives way to a
				// new one may be replaced, unless it is a policy's own. Terraform does not tell a provider.
				mayBeReplaced := s.undecided() && c.Now.Brings(l) >= catalog.BringsIdentity && policy.OwnerOf(c.Now.Group(l.ID)) == ""
				changes = !s.deletes && (changes || mayBeReplaced)
			}
		}
		if changes {
			n++
		}
	}
	return n
}
