package policy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Apply makes the new groups, changes the projects, eight at a time, and deletes the retired groups. Each project
// gets its additions before its removals, with the way to Keystone first to come and last to go. It checks no finding.
//
// It writes no project that the plan does not change, and one that has been deleted is no error. A retired group
// that has got a project since stays for the next run. It returns the facts as it has left them, also after
// a failure, unless that came before any write. The plan stays as it is.
func (c Cloud) Apply(ctx context.Context, plan *Plan) (*Facts, error) {
	if plan.Err != nil {
		return nil, plan.Err
	}
	a := &application{client: c.Client, reader: c.reader(plan.Facts), writer: c.writer(), Plan: plan}
	if a.replan(plan.Facts.clone()); !a.writesTheSameAs(plan) {
		return nil, errors.New("the plan or its facts have been edited; to change fewer projects, read just those")
	}
	if err := a.confirmKept(ctx); err != nil {
		return nil, err
	}
	var begun bool
	err := a.writer.MakeGroups(func() ([]keystone.EndpointGroup, error) {
		if err := a.confirmGroups(ctx); err != nil {
			return nil, err
		}
		begun = true
		err := a.makeGroups(ctx)
		return a.Groups, err
	})
	if !begun {
		return nil, err
	}
	if err == nil {
		err = a.changeProjects(ctx)
	}
	if err == nil && !a.Facts.OnlyNamed {
		err = a.retireGroups(ctx)
	}
	return a.factsAfter(), err
}

// application is one run of [Cloud.Apply]. Each step corrects its own copy of the facts, and then
// plans again from them. So the plan always follows from the facts, and the facts are the result.
type application struct {
	client *keystone.Client
	reader Reader
	writer Writer
	*Plan
	// now is the cloud's catalog, with the groups that have been made.
	now catalog.Cloud
}

func (a *application) replan(f *Facts) {
	remake := a.RemakeGroups
	a.Plan = a.policy.plan(f, a.removal)
	a.RemakeGroups = remake
}

// confirmKept gives a project that is changed what it was to keep and has lost
// since the facts were read. Otherwise the change could open it, or lock it out.
func (a *application) confirmKept(ctx context.Context) error {
	var groupIDs, projectIDs []string
	kept := map[string][]string{}
	for _, change := range a.Changes {
		if ids := except(a.shares[change.ProjectID].groupIDs, groupIDsOf(change.Add)); ids != nil {
			kept[change.ProjectID], groupIDs, projectIDs = ids, append(groupIDs, except(ids, groupIDs)...), append(projectIDs, change.ProjectID)
		}
	}
	members, err := a.reader.MembersAmong(ctx, sorted(groupIDs), sorted(projectIDs))
	if err != nil {
		return fmt.Errorf("confirming the groups of the projects to change: %w", err)
	}
	for i, p := range a.Facts.Projects {
		lost := slices.DeleteFunc(kept[p.ID], func(groupID string) bool { return has(members[groupID], p.ID) })
		a.Facts.Projects[i].GroupIDs = except(p.GroupIDs, lost)
	}
	a.replan(a.Facts)
	return nil
}

// confirmGroups reads the groups again. One that is to be made and exists by now is taken.
func (a *application) confirmGroups(ctx context.Context) (err error) {
	if a.now, err = readCatalog(ctx, a.reader); err != nil && len(a.Groups)+len(a.Changes) > 0 {
		return err
	}
	for _, change := range a.Changes {
		for _, id := range except(groupIDsOf(change.Add), a.groupIDs()) {
			if !slices.ContainsFunc(a.now.Groups, withID(id)) {
				return fmt.Errorf("there is no endpoint group with the ID %q", id)
			}
		}
	}
	f := a.Facts
	if f.Exclusive && err == nil { // The last endpoint that is left to a project may have gone.
		f.setEndpoints(a.now.Endpoints)
	}
	for _, wanted := range a.Groups {
		isWanted := withID(wanted.ID)
		switch i := slices.IndexFunc(a.now.Groups, isWanted); {
		case i >= 0 && a.now.Groups[i].Filters.String() == wanted.Filters.String():
			continue
		case !a.RemakeGroups && !IsPlanned(wanted.ID):
			return fmt.Errorf("%w: the policy's group %q has been changed or deleted since they were read", ErrStale, wanted.Name)
		}
		f.Groups = slices.DeleteFunc(f.Groups, isWanted)
		for _, g := range a.now.Groups {
			if isWanted(g) || (isAlike(g, wanted) && g.Name == wanted.Name) {
				f.Groups = append(f.Groups, g)
			}
		}
	}
	a.replan(f)
	return a.Err
}

func (a *application) makeGroups(ctx context.Context) error {
	defer a.replan(a.Facts)
	for _, group := range a.Groups {
		if !IsPlanned(group.ID) {
			continue
		}
		made, err := a.client.EndpointGroups.Create(ctx, keystone.EndpointGroupCreateOpts{Name: group.Name, Description: group.Description, Filters: group.Filters})
		if err != nil {
			return fmt.Errorf("making the group %q, before any project is changed: %w", group.Name, err)
		}
		group.ID = made.ID
		a.Facts.Groups, a.now.Groups = append(a.Facts.Groups, group), append(slices.Clip(a.now.Groups), group)
	}
	return nil
}

// changeProjects also brings the facts' projects up to date.
func (a *application) changeProjects(ctx context.Context) error {
	changes := a.ordered(a.writer.Changes(a.Plan))
	a.replan(a.Facts.clone()) // The writer may keep the plan that it has seen.
	left, gone := slices.Clone(changes), make([]bool, len(changes))
	err := each(ctx, len(changes), func(i int) (err error) {
		if left[i], err = a.writer.Write(ctx, changes[i]); err == nil {
			return nil
		}
		if _, lookup := a.client.Projects.Get(ctx, changes[i].ProjectID); errors.Is(lookup, keystone.ErrNotFound) {
			gone[i] = true
			return nil
		}
		return fmt.Errorf("project %s: %w", a.Facts.projectName(changes[i].ProjectID), err)
	})

	leftOf, isGone := map[string]Change{}, map[string]bool{}
	for i, rest := range left {
		leftOf[rest.ProjectID], isGone[rest.ProjectID] = rest, gone[i]
	}
	a.Facts.Projects = slices.DeleteFunc(a.Facts.Projects, func(p Project) bool { return isGone[p.ID] })
	for i, p := range a.Facts.Projects {
		rest := leftOf[p.ID]
		a.Facts.Projects[i].GroupIDs = sorted(append(except(a.shares[p.ID].groupIDs, groupIDsOf(rest.Add)), groupIDsOf(except(rest.Remove, p.Others))...))
		a.Facts.Projects[i].Others = common(p.Others, rest.Remove)
	}
	if err != nil {
		return fmt.Errorf("%w\n\n%s", err, progress(changes, left))
	}
	return nil
}

// progress says how far the changes have come.
func progress(changes, left []Change) string {
	done, inPart := 0, 0
	for i, rest := range left {
		if rest.writes() == 0 {
			done++
		} else if rest.writes() < changes[i].writes() {
			inPart++
		}
	}
	text := fmt.Sprintf("Done: %d of the %d projects to change", done, len(changes))
	if len(changes) == 1 {
		text = fmt.Sprintf("Done: %d of the 1 project to change", done)
	}
	if inPart > 0 {
		text += fmt.Sprintf(", and %d in part", inPart)
	}
	return text
}

// ordered puts what a project needs most first among its additions, and last among its removals.
func (a *application) ordered(changes []Change) []Change {
	rules, needs := catalog.New(a.now), map[Link]catalog.Need{}
	rank := func(l Link) { needs[l] = rules.Brings(withLinks(l)) }
	for _, group := range a.now.Groups {
		rank(Link{Group: true, ID: group.ID})
	}
	for _, endpoint := range a.now.Endpoints {
		rank(Link{ID: endpoint.ID})
	}
	leastFirst := func(x, y Link) int { return cmp.Compare(needs[x], needs[y]) }
	ordered := make([]Change, len(changes))
	for i, c := range changes {
		ordered[i] = Change{
			ProjectID: c.ProjectID,
			Add:       slices.SortedStableFunc(slices.Values(c.Add), func(x, y Link) int { return leastFirst(y, x) }),
			// A deleted group or endpoint has taken its associations with it.
			Remove: slices.DeleteFunc(slices.SortedStableFunc(slices.Values(c.Remove), leastFirst), func(l Link) bool { _, exists := needs[l]; return !exists }),
		}
	}
	return ordered
}

// retireGroups comes once the projects have left them, so that no cached catalog has them.
func (a *application) retireGroups(ctx context.Context) error {
	for _, group := range a.Retired {
		stays, err := a.retire(ctx, group)
		if unlessGone(err) != nil {
			return fmt.Errorf("every project is in line, but the group %q, which is no longer needed, cannot be deleted: %w", group.Name, err)
		}
		if !stays {
			a.Facts.Groups = slices.DeleteFunc(a.Facts.Groups, withID(group.ID))
		}
	}
	return nil
}

func (a *application) retire(ctx context.Context, group keystone.EndpointGroup) (stays bool, err error) {
	var members []keystone.Project
	if !a.removal { // After a removal there is no next run to leave the group to.
		if members, err = a.reader.Members(ctx, group.ID); err != nil {
			return true, err
		}
	}
	return a.writer.Retire(ctx, group, len(members))
}

func (a *application) factsAfter() *Facts {
	f := a.Facts
	f.Owned, f.GroupIDs, f.Exclusive = f.ownedBy(a.policy), a.policy.groupIDs(), a.policy.Exclusive && !a.removal
	for i, p := range f.Projects {
		if f.Projects[i].Outside = !has(a.Selection.Scope, p.ID); f.Projects[i].Outside {
			f.Projects[i].GroupIDs = common(p.GroupIDs, f.Owned)
		}
	}
	return f
}

func (f *Facts) projectName(id string) string {
	if i := slices.IndexFunc(f.Projects, func(p Project) bool { return p.ID == id }); i >= 0 {
		return quote(f.Projects[i].Name) + " (" + id + ")"
	}
	return id
}
