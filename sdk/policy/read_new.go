package policy

import (
	"context"
	"errors"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/associations"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// recallServed takes from the earlier facts which projects have been served, and returns those facts' projects by ID.
func (r reading) recallServed() map[string]Project {
	earlier := make(map[string]Project, len(r.earlier.Projects))
	for _, p := range r.earlier.Projects {
		earlier[p.ID] = p
	}
	for i, p := range r.Projects {
		r.Projects[i].Served = earlier[p.ID].Served || (!r.earlier.KnowsServed && len(earlier[p.ID].GroupIDs) > 0)
	}
	r.KnowsServed = true
	return earlier
}

// newProjects reads the associations of the projects that are not served yet. The others keep those of the earlier facts.
func (r reading) newProjects(ctx context.Context, now catalog.Cloud) error {
	earlier, plan := r.recallServed(), r.policy.Plan(r.Facts)
	isDeleted := func(id string) bool { return !slices.ContainsFunc(r.Groups, withID(id)) }
	var unserved []*Project
	for i := range r.Projects {
		p := &r.Projects[i]
		_, inScope := plan.shares[p.ID]
		p.GroupIDs, p.Others = slices.DeleteFunc(slices.Clone(earlier[p.ID].GroupIDs), isDeleted), earlier[p.ID].Others
		if p.Outside = !inScope; plan.waitsFor(*p) {
			unserved = append(unserved, p)
		} else {
			p.LostGroup = earlier[p.ID].LostGroup || len(p.GroupIDs) < len(earlier[p.ID].GroupIDs)
		}
	}

	rules, gone := catalog.New(now), make([]bool, len(unserved))
	err := each(ctx, len(unserved), func(i int) error {
		switch err := r.askAbout(ctx, rules, now, unserved[i]); {
		case errors.Is(err, keystone.ErrNotFound):
			gone[i] = true
		case err != nil: // It is to hold up no other.
			unserved[i].Unread = err.Error()
		}
		return ctx.Err()
	})
	isGone := map[string]bool{}
	for i, p := range unserved {
		isGone[p.ID] = gone[i]
	}
	r.Projects = slices.DeleteFunc(r.Projects, func(p Project) bool { return isGone[p.ID] })
	for _, p := range r.Projects {
		for _, id := range groupIDsOf(p.Others) {
			r.include(now, id)
		}
	}
	plan.noteServed()
	return err
}

// askAbout takes two requests. So it misses a direct association with an endpoint that the project's groups bring anyway.
func (r reading) askAbout(ctx context.Context, rules *catalog.Rules, now catalog.Cloud, p *Project) error {
	groupIDs, err := associations.GroupIDs(ctx, r.client, p.ID)
	if err != nil {
		return err
	}
	endpoints, err := keystone.Collect(r.client.ProjectEndpoints.List(ctx, p.ID))
	if err != nil {
		return err
	}
	byGroups := map[string]bool{}
	for _, group := range now.Groups {
		if slices.Contains(groupIDs, group.ID) {
			for _, entry := range rules.Matches(group.Filters) {
				byGroups[entry.Endpoint.ID] = true
			}
		}
	}
	p.GroupIDs = common(sorted(groupIDs), slices.Concat(r.Owned, r.GroupIDs))
	p.Others = linksTo(except(sorted(groupIDs), p.GroupIDs))
	for _, e := range endpoints {
		if !byGroups[e.ID] {
			p.Others = append(p.Others, Link{ID: e.ID})
		}
	}
	return nil
}
