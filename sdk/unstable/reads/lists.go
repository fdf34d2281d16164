package reads

import (
	"context"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
)

// projectList is the complete list of a target's projects, or its refusal.
type projectList struct {
	memo[set]
	reserved int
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

// allListsIfTheyPay returns every target's list, in the place of so many other requests. It begins the missing
// ones only once they spare as many requests in this run, and the budget may last for all: some would answer nothing.
func (r *Relation) allListsIfTheyPay(ctx context.Context, requests int) (lists map[string]set, whole bool) {
	if r.budget == nil || requests == 0 {
		return nil, false
	}
	r.budget.earn(requests)
	r.mu.Lock()
	r.questions += requests
	questions, anyBegun := r.questions, len(r.lists) > 0
	r.mu.Unlock()
	if _, covered := r.budget.price(ctx); (!covered && !anyBegun) || r.listsFail.Load() || r.targets.hasFailed() {
		return nil, false
	}
	all, err := r.targets.get(ctx, func() ([]string, error) { return r.byProject.all(ctx) })
	if err != nil {
		return nil, false
	}
	if n := len(r.notBegun(all)); n > 0 && (n > questions || !r.budget.mayCover(ctx, n) || !r.listSideBySide(ctx, all)) {
		return nil, false
	}
	lists = make(map[string]set, len(all))
	for _, targetID := range all {
		if lists[targetID], whole = r.listIfItPays(ctx, targetID); !whole {
			return nil, false
		}
	}
	return lists, true
}

// listSideBySide reports whether the budget has let it begin all the targets' lists. Each holds its
// highest price until it ends, so a small budget takes them in several rounds.
func (r *Relation) listSideBySide(ctx context.Context, targetIDs []string) bool {
	for rest := r.notBegun(targetIDs); len(rest) > 0; {
		// A list that fails, or is never begun, leaves the caller to ask about each project.
		_, _ = parallel.Map(ctx, r.all.slots, rest, func(ctx context.Context, targetID string) (listed bool, _ error) {
			if r.notBegun([]string{targetID}) != nil { // Waiting for another's list would hold a slot idle.
				_, listed = r.listIfItPays(ctx, targetID)
			}
			return listed, nil
		})
		before := len(rest)
		if rest = r.notBegun(rest); len(rest) == before {
			return false
		}
	}
	return true
}

func (r *Relation) notBegun(targetIDs []string) (rest []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, targetID := range targetIDs {
		if r.lists[targetID] == nil {
			rest = append(rest, targetID)
		}
	}
	return rest
}

func (r *Relation) listIfItPays(ctx context.Context, targetID string) (set, bool) {
	r.mu.Lock()
	list := r.lists[targetID]
	r.mu.Unlock()
	if list == nil && !r.listsFail.Load() {
		if price, covered := r.budget.price(ctx); covered {
			list = r.list(targetID, price)
		}
	}
	if list == nil || list.hasFailed() {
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
		list.reserved = 0
		return projects, err
	})
}

func (r *Relation) read(ctx context.Context, targetID string) (set, error) {
	found := set{}
	for project, err := range r.calls.projects(ctx, targetID) {
		if isCutOff(ctx, err) {
			r.fallBack(err)
		}
		if err != nil {
			return nil, err
		}
		found[project.ID] = struct{}{}
		r.all.directory.see(project)
	}
	return found, nil
}
