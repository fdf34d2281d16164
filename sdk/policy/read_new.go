package policy

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// copyServed copies from the earlier facts which projects have been served, and returns those facts' projects by ID.
func (r reading) copyServed() map[string]Project {
	earlier := r.earlier.projectsByID()
	for i, p := range r.Projects {
		r.Projects[i].Served = earlier[p.ID].Served || (!r.earlier.KnowsServed && len(earlier[p.ID].GroupIDs) > 0)
	}
	r.KnowsServed = true
	return earlier
}

// newProjects reads the associations of the projects that are not served yet. The others keep those of the earlier facts.
func (r reading) newProjects(ctx context.Context, now catalog.Cloud) error {
	earlier, plan := r.copyServed(), r.policy.Plan(r.Facts)
	isDeleted := func(id string) bool { return !slices.ContainsFunc(r.Groups, withID(id)) }
	snapshot := reads.NewSnapshot(now)
	missed := r.missedGroups(snapshot)
	var unserved []*Project
	for i := range r.Projects {
		p := &r.Projects[i]
		_, inScope := plan.results[p.ID]
		p.GroupIDs, p.Others = slices.DeleteFunc(slices.Clone(earlier[p.ID].GroupIDs), isDeleted), earlier[p.ID].Others
		if p.Outside = !inScope; plan.isNew(*p) {
			unserved = append(unserved, p)
		} else {
			lostAll := len(p.GroupIDs) == 0 && len(earlier[p.ID].GroupIDs) > 0
			p.LostGroup = earlier[p.ID].LostGroup || lostAll || slices.ContainsFunc(earlier[p.ID].GroupIDs, func(id string) bool { return missed[id] })
		}
	}

	goneIDs, err := parallel.Map(ctx, parallel.NewSlots(), unserved, func(ctx context.Context, p *Project) (goneID string, _ error) {
		switch found, err := reads.BeforeMove(ctx, r.client, snapshot, assoc.Move{ProjectID: p.ID}); {
		case errors.Is(err, keystone.ErrNotFound):
			goneID = p.ID
		case err != nil: // The other new projects are served all the same.
			p.Unread = err.Error()
		default:
			p.GroupIDs = sets.Common(sets.Sorted(found.GroupIDs), slices.Concat(r.Owned, r.GroupIDs))
			p.Others = sets.Except(assoc.As[Link](assoc.Links(found)), linksTo(p.GroupIDs))
		}
		return goneID, ctx.Err()
	})
	goneIDs = sets.Sorted(goneIDs)
	r.Projects = slices.DeleteFunc(r.Projects, func(p Project) bool { return sets.Holds(goneIDs, p.ID) })
	for _, p := range r.Projects {
		for _, id := range groupIDsOf(p.Others) {
			r.include(now, id)
		}
	}
	plan.noteServed()
	return err
}

// missedGroups returns those of the earlier facts that have been deleted. In a policy that
// hides, an empty one is not missed: a run for all projects would not make it again.
func (r reading) missedGroups(now *reads.Snapshot) map[string]bool {
	missed := map[string]bool{}
	for _, id := range slices.Concat(r.earlier.Owned, slices.Collect(maps.Keys(r.earlier.members()))) {
		if !now.Has(assoc.Link{Group: true, ID: id}) {
			missed[id] = !r.policy.hides() || len(now.Matches(r.earlier.group(id).Filters)) > 0
		}
	}
	return missed
}
