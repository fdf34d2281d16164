package policy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Apply makes the new groups, changes the projects, eight at a time, and deletes the retired groups. Each project
// gets its additions before its removals, with the way to Keystone first to come and last to go.
// It checks no finding, but fails with [ErrUnexpected] before any write if an expectation would not hold, unless the facts are of new projects.
//
// A failure ends it, but for the facts of [ReadOpts.OnlyNew]: then it serves all that it can, and the error names the rest.
//
// It writes no project that the plan does not change, and one that has been deleted is no error. A retired group
// that has got a project since stays for the next run. It returns the facts as it has left them, also after
// a failure, unless that came before any write. The plan stays as it is.
func (c Cloud) Apply(ctx context.Context, plan *Plan) (*Facts, error) {
	if plan.Err != nil {
		return nil, plan.Err
	}
	a := &application{client: c.Client, reader: c.reader(plan.Facts, reads.PolicyReader{FreshMembers: true}), writer: c.writer(), Plan: plan, unmade: map[string]error{}}
	if a.replan(plan.Facts.clone()); !a.writesTheSameAs(plan) {
		return nil, errors.New("the plan or its facts have been edited; to change fewer projects, read just those")
	}
	if err := a.confirmKept(ctx); err != nil {
		return nil, err
	}
	var begun bool
	err := a.writer.MakeGroups(func() ([]keystone.EndpointGroup, error) {
		if c.Writer == nil && (a.makesGroups() || a.RemakeGroups) { // Another Writer has its own lock.
			lock := groupLock(a.policy.Name)
			if err := lock.Acquire(ctx, 1); err != nil {
				return nil, fmt.Errorf("waiting for another call that makes the policy's groups: %w", err)
			}
			defer lock.Release(1)
		}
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
	if err == nil && !a.Facts.OnlyNamed && !a.Facts.OnlyNew {
		err = a.retireGroups(ctx)
	}
	return a.factsAfter(), errors.Join(err, plan.GroupsLost)
}

var groupLocks sync.Map

// groupLock is this process's lock for a policy's name. Keystone lets groups share a name, so without it each call that misses a group would make one.
func groupLock(name string) *semaphore.Weighted {
	lock, _ := groupLocks.LoadOrStore(name, semaphore.NewWeighted(1))
	return lock.(*semaphore.Weighted)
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
	// matchingNow holds the filters that match one of its endpoints.
	matchingNow map[Endpoints]bool
	// unmade says, in a run for new projects, why planned groups could not be made.
	unmade map[string]error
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
		if ids := sets.Except(a.results[change.ProjectID].groupIDs, groupIDsOf(change.Add)); ids != nil {
			kept[change.ProjectID], groupIDs, projectIDs = ids, append(groupIDs, sets.Except(ids, groupIDs)...), append(projectIDs, change.ProjectID)
		}
	}
	members, err := a.reader.MembersAmong(ctx, sets.Sorted(groupIDs), sets.Sorted(projectIDs))
	if err != nil {
		return fmt.Errorf("confirming the groups of the projects to change: %w", err)
	}
	for i, p := range a.Facts.Projects {
		lost := slices.DeleteFunc(kept[p.ID], func(groupID string) bool { return sets.Holds(members[groupID], p.ID) })
		a.Facts.Projects[i].GroupIDs = sets.Except(p.GroupIDs, lost)
	}
	a.replan(a.Facts)
	return nil
}

// confirmGroups reads the groups again. One that is to be made and exists by now is taken.
func (a *application) confirmGroups(ctx context.Context) (err error) {
	if a.now, err = readCatalog(ctx, a.reader); err != nil && len(a.Groups)+len(a.Changes)+len(a.policy.Expect) > 0 {
		return err
	}
	for _, change := range a.Changes {
		for _, id := range sets.Except(groupIDsOf(change.Add), a.groupIDs()) {
			if !slices.ContainsFunc(a.now.Groups, withID(id)) && !a.Facts.OnlyNew { // A run for new projects goes on, and fails for those that need the group.
				return fmt.Errorf("there is no endpoint group with the ID %q", id)
			}
		}
	}
	f := a.Facts
	if a.matchingNow = a.matching; err == nil { // The last endpoint that is left to a project may have gone.
		a.matchingNow = f.filtersThatMatch(a.now.Endpoints)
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
		f.include(a.now, wanted.ID)
		f.include(a.now, firstLike(wanted, a.now.Groups))
	}
	if a.replan(f); f.OnlyNew { // That run goes on, and write refuses each project that has no endpoint left.
		return nil
	}
	return cmp.Or(a.refuseOpening(a.matchingNow), a.refuseLosingNewEndpoints(), a.refuseBreaches(a.now))
}

// refuseLosingNewEndpoints fails if a project would lose an endpoint that it sees and that the
// rules give it, because that was registered after the facts were read, and the plan has no group for it.
func (a *application) refuseLosingNewEndpoints() error {
	if !a.policy.hides() {
		return nil
	}
	now := a.now
	now.EmptyIfNoFilter = a.Facts.EmptyIfNoFilter
	rules, names, projects := catalog.New(now), &Facts{Services: now.Services}, a.Facts.projectsByID()
	for _, e := range now.Endpoints {
		endpoint := names.narrowestFor(e)
		isIt := func(entry catalog.Entry) bool { return entry.Endpoint.ID == e.ID }
		losesIt := func(c Change) bool {
			return a.results[c.ProjectID].lacksGroupFor(endpoint) && slices.ContainsFunc(rules.Catalog(projects[c.ProjectID].associations()).Entries, isIt)
		}
		if !a.matching[endpoint] && slices.ContainsFunc(a.Changes, losesIt) {
			return fmt.Errorf("%w: the endpoint %q has been registered since they were read, and needs a group that the plan lacks", ErrStale, names.label(endpoint.filters()))
		}
	}
	return nil
}

// firstLike returns the ID of the group that a plan would take for a wanted one, or "". Two programs may
// each have made one. The second is left to the next run, since this run's plan has not shown it.
func firstLike(wanted keystone.EndpointGroup, groups []keystone.EndpointGroup) (id string) {
	for _, g := range groups {
		if isAlike(g, wanted) && g.Name == wanted.Name && (id == "" || g.ID < id) {
			id = g.ID
		}
	}
	return id
}

func (a *application) makeGroups(ctx context.Context) error {
	defer a.replan(a.Facts)
	for _, group := range a.Groups {
		if !IsPlanned(group.ID) {
			continue
		}
		made, err := a.client.EndpointGroups.Create(ctx, keystone.EndpointGroupCreateOpts{Name: group.Name, Description: group.Description, Filters: group.Filters})
		if err != nil && a.Facts.OnlyNew {
			a.unmade[group.ID] = fmt.Errorf("making the group %q: %w", group.Name, err)
			continue
		} else if err != nil {
			return fmt.Errorf("making the group %q, before any project is changed: %w", group.Name, err)
		}
		group.ID = made.ID
		a.Facts.Groups, a.now.Groups = append(a.Facts.Groups, group), append(slices.Clip(a.now.Groups), group)
	}
	return nil
}

// retireGroups deletes them only after their associations: Keystone empties its cache for those, and not for a deleted group.
func (a *application) retireGroups(ctx context.Context) error {
	for _, group := range a.Retired {
		stays, err := a.retire(ctx, group)
		if unlessGone(err) != nil {
			return fmt.Errorf("the projects have been changed, but the group %q, which is no longer needed, cannot be deleted: %w", group.Name, err)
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
	f.AppliedDomains = nil
	for i, p := range f.Projects {
		if !f.OnlyNew && !sets.Holds(a.Selection.Scope, p.ID) {
			f.Projects[i].GroupIDs, f.Projects[i].Others, f.Projects[i].Outside = sets.Common(p.GroupIDs, f.Owned), nil, true
		}
	}
	a.noteServed()
	return f
}
