package cloud

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// projectList is the complete list of a target's projects, or its refusal.
type projectList struct {
	memo[set]
	reserved int
}

// Projects returns the IDs of a target's projects, in order. If their list is
// cut off, it asks about each project of the cloud.
func (r *Relation) Projects(ctx context.Context, targetID string) ([]string, error) {
	listed, err := r.listed(ctx, targetID)
	if !isCutOff(ctx, err) {
		return listed, err
	}
	all, listErr := r.session.Projects(ctx, "")
	if listErr != nil {
		return nil, err
	}
	members, err := inParallel(ctx, all, func(ctx context.Context, project keystone.TaggedProject) (string, error) {
		if has, err := r.calls.has(ctx, project.ID, targetID); !has {
			return "", err
		}
		return project.ID, nil
	})
	return slices.DeleteFunc(slices.Sorted(slices.Values(members)), func(id string) bool { return id == "" }), err
}

// isCutOff reports whether a gateway, the server or the timeout gave up on a list.
func isCutOff(ctx context.Context, err error) bool {
	failure, ok := errors.AsType[*keystone.Error](err)
	return ok && ctx.Err() == nil && (failure.StatusCode == 0 || failure.StatusCode >= http.StatusInternalServerError)
}

// listed returns the IDs in a target's list of projects, in order.
func (r *Relation) listed(ctx context.Context, targetID string) ([]string, error) {
	if r.budget == nil {
		projects, err := r.read(ctx, targetID)
		return slices.Sorted(maps.Keys(projects)), err
	}
	listed, err := r.fetch(ctx, targetID, r.list(targetID, 0))
	if err != nil {
		return nil, err
	}
	projects := maps.Clone(listed)
	r.mu.Lock()
	var written []string
	for projectID, writes := range r.written {
		if writes[targetID] != unwritten {
			written = append(written, projectID)
		}
	}
	r.mu.Unlock()
	for _, projectID := range written {
		if err := r.correct(ctx, projects, projectID, projectID, targetID); err != nil {
			return nil, err
		}
	}
	return slices.Sorted(maps.Keys(projects)), nil
}

// correct puts an ID in a set, or takes it out, as the association exists or not.
func (r *Relation) correct(ctx context.Context, ids set, id, projectID, targetID string) error {
	exists, err := r.Has(ctx, projectID, targetID)
	if delete(ids, id); exists {
		ids[id] = struct{}{}
	}
	return err
}

func (r *Relation) listIfItPays(ctx context.Context, targetID string) (set, bool) {
	r.mu.Lock()
	list := r.lists[targetID]
	r.mu.Unlock()
	if list == nil {
		if price, covered := r.budget.price(ctx); covered {
			list = r.list(targetID, price)
		}
	}
	if list == nil {
		return nil, false
	}
	projects, err := r.fetch(ctx, targetID, list)
	return projects, err == nil
}

// list returns a target's list, or nil if there is none and the budget lacks the price.
func (r *Relation) list(targetID string, price int) *projectList {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.lists[targetID] == nil && (price == 0 || r.budget.reserve(price)) {
		r.lists[targetID] = &projectList{reserved: price}
	}
	return r.lists[targetID]
}

func (r *Relation) fetch(ctx context.Context, targetID string, list *projectList) (set, error) {
	return list.get(ctx, func() (set, error) {
		projects, err := r.read(ctx, targetID)
		if !isCutOff(ctx, err) { // That one has cost its full price.
			r.budget.refund(max(0, list.reserved-requestCost-len(projects)))
		}
		return projects, err
	})
}

func (r *Relation) read(ctx context.Context, targetID string) (set, error) {
	found := set{}
	for project, err := range r.calls.projects(ctx, targetID) {
		if err != nil {
			return nil, err
		}
		found[project.ID] = struct{}{}
		r.session.directory.see(project)
	}
	return found, nil
}
