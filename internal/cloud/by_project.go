package cloud

import (
	"context"
	"maps"
	"slices"
)

// byProject are the further requests of a relation that is read for whole projects.
type byProject struct {
	// all lists every target of the cloud.
	all func(context.Context) ([]string, error)
	// direct lists one project's targets.
	direct func(ctx context.Context, projectID string) ([]string, error)
}

// targetsOf returns the IDs of a project's targets, in order.
func (r *Relation) targetsOf(ctx context.Context, projectID string) ([]string, error) {
	ask := func() ([]string, error) { return r.byProject.direct(ctx, projectID) }
	if r.budget == nil {
		found, err := ask()
		return slices.Sorted(slices.Values(found)), err
	}

	r.budget.earn(1)
	found, ok := r.fromLists(ctx, projectID)
	if !ok {
		var err error
		if r.listsFail.Load() {
			found, err = r.asked.of(projectID).get(ctx, ask)
		} else {
			found, err = share(&r.flights, projectID, ask)
		}
		if err != nil {
			return nil, err
		}
	}
	targets := set{}
	for _, targetID := range found {
		targets[targetID] = struct{}{}
	}
	r.mu.Lock()
	written := slices.Collect(maps.Keys(r.written[projectID]))
	r.mu.Unlock()
	for _, targetID := range written {
		if err := r.correct(ctx, targets, targetID, projectID, targetID); err != nil {
			return nil, err
		}
	}
	return slices.Sorted(maps.Keys(targets)), nil
}

// fromLists answers from the lists of all targets, fetching as many of them as
// the budget covers. Lists cannot show that a project is gone, so they answer
// only for one that is known to exist.
func (r *Relation) fromLists(ctx context.Context, projectID string) (found []string, ok bool) {
	r.mu.Lock()
	begun := len(r.lists) > 0
	r.mu.Unlock()
	if _, covered := r.budget.price(ctx); !covered && !begun {
		return nil, false
	}
	if r.listsFail.Load() || r.targets.hasFailed() {
		return nil, false
	}
	all, err := r.targets.get(ctx, func() ([]string, error) { return r.byProject.all(ctx) })
	if err != nil {
		return nil, false
	}
	for _, targetID := range all {
		projects, ok := r.listIfItPays(ctx, targetID)
		if !ok {
			return nil, false
		}
		if projects.has(projectID) {
			found = append(found, targetID)
		}
	}
	return found, r.budget.exists(projectID)
}

// confirm keeps the candidates with which the project is directly associated.
func (r *Relation) confirm(ctx context.Context, projectID string, candidates []string) ([]string, error) {
	var direct []string
	for _, targetID := range candidates {
		exists, err := r.Has(ctx, projectID, targetID)
		if err != nil {
			return nil, err
		}
		if exists {
			direct = append(direct, targetID)
		}
	}
	return direct, nil
}
