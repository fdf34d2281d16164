package reads

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
)

// When a list of a target's projects is cut off, the relation falls back, once:
// it begins no more such lists, and asks about each project instead.

// isCutOff reports whether a gateway, the server or the timeout gave up on a
// list, or deletions kept breaking it.
func isCutOff(ctx context.Context, err error) bool {
	failure, ok := errors.AsType[*keystone.Error](err)
	return ok && ctx.Err() == nil && (failure.StatusCode == 0 || failure.StatusCode >= http.StatusInternalServerError ||
		(failure.StatusCode == http.StatusNotFound && errors.Is(err, keystone.ErrTruncated)))
}

func (r *Relation) fallBack(cause error) {
	r.all.firstCutOff.CompareAndSwap(nil, &cause)
	r.listsFail.Store(true)
}

// NewFallback returns the failure that has made the session fall back, to the first who asks after it.
func (m *Memberships) NewFallback() error {
	if cause := m.firstCutOff.Load(); cause != nil && !m.fallbackTold.Swap(true) {
		return *cause
	}
	return nil
}

// listEach returns the lists of the targets, and the targets whose lists it has given up on.
// A target that is gone has no projects.
func (r *Relation) listEach(ctx context.Context, targetIDs []string) (members assoc.Members, unlisted []string, err error) {
	type result struct {
		projectIDs []string
		whole      bool
	}
	results, err := parallel.Map(ctx, r.all.slots, targetIDs, func(ctx context.Context, targetID string) (result, error) {
		if r.listsFail.Load() {
			return result{}, nil
		}
		projectIDs, err := r.listed(ctx, targetID)
		switch {
		case isCutOff(ctx, err) && r.listsFail.Load(): // Otherwise it is not the list that has failed, but a check of one association.
			return result{}, nil
		case errors.Is(err, keystone.ErrNotFound):
			return result{whole: true}, nil
		}
		return result{projectIDs, true}, err
	})
	members = assoc.Members{}
	for i, targetID := range targetIDs {
		if members[targetID] = results[i].projectIDs; !results[i].whole {
			unlisted = append(unlisted, targetID)
		}
	}
	return members, unlisted, err
}

// everyProject returns the IDs of the projects to ask about, in order. If there
// are none to be had, lists are the only way, and the next question tries one again.
func (r *Relation) everyProject(ctx context.Context) ([]string, error) {
	projects, err := r.all.directory.CachedProjects(ctx, "")
	if err != nil {
		r.listsFail.Store(false)
		return nil, fmt.Errorf("%w\n\nThe list of all projects failed too, so they cannot be checked one by one: %s", *r.all.firstCutOff.Load(), err.Error())
	}
	ids := make([]string, len(projects))
	for i, project := range projects {
		ids[i] = project.ID
	}
	slices.Sort(ids)
	return ids, nil
}

// projectsOfEach returns all the projects of each target.
func (r *Relation) projectsOfEach(ctx context.Context, targetIDs []string) (assoc.Members, error) {
	members, unlisted, err := r.listEach(ctx, targetIDs)
	if err != nil || unlisted == nil {
		return members, err
	}
	projectIDs, err := r.everyProject(ctx)
	if err != nil {
		return nil, err
	}
	var answers []answer
	if r.byProject.direct != nil {
		answers, err = r.targetsOfEach(ctx, projectIDs, 0)
	} else {
		answers, err = r.all.askEach(ctx, projectIDs, func(ctx context.Context, projectID string) (found []string, _ error) {
			for _, targetID := range targetIDs {
				exists, err := r.Has(ctx, projectID, targetID)
				if err != nil {
					return nil, err
				}
				if exists {
					found = append(found, targetID)
				}
			}
			return found, nil
		})
	}
	return membersOf(targetIDs, answers), err
}

// Projects returns the IDs of a target's projects, in order.
func (r *Relation) Projects(ctx context.Context, targetID string) ([]string, error) {
	members, err := r.projectsOfEach(ctx, []string{targetID})
	return members[targetID], err
}

// projectsOfEndpoints has no fallback. A project's list of endpoints includes those
// of its groups, so asking about each project would take a check for each of them.
func (m *Memberships) projectsOfEndpoints(ctx context.Context, endpointIDs []string) (assoc.Members, error) {
	members, unlisted, err := m.Endpoints.listEach(ctx, endpointIDs)
	if err == nil && unlisted != nil {
		return nil, m.refuseFallback()
	}
	return members, err
}

func (m *Memberships) refuseFallback() error {
	m.fallbackTold.Store(true) // This error says it.
	return fmt.Errorf("%w\n\nThe projects of an endpoint cannot be listed. Checking the projects one by one would take several requests for each, "+
		"which is too much for a server that is failing. Try again later", *m.firstCutOff.Load())
}
