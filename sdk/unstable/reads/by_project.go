package reads

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
)

// byProject are the further requests of a relation that is read for whole projects.
type byProject struct {
	// all lists every target of the cloud.
	all func(context.Context) ([]string, error)
	// direct lists one project's targets.
	direct func(ctx context.Context, projectID string) ([]string, error)
	// listsTooMany is true if that list also has targets with which the project is not itself associated.
	listsTooMany bool
}

// answer is a project's targets.
type answer struct {
	projectID string
	targetIDs []string
	// gone is the server's error for a project that does not exist.
	gone error
}

// targetsOfEach returns an answer for each project, with the targets in order. It reads
// side by side, by a list for each target or a request for each project, whichever takes fewer.
// followUps is how many more requests the answers about each project are known to take.
func (r *Relation) targetsOfEach(ctx context.Context, projectIDs []string, followUps int) ([]answer, error) {
	answers, rest := r.fromLists(ctx, projectIDs, followUps)
	if r.listsFail.Load() && followUps > 0 && len(rest) > fewProjects {
		return nil, r.all.refuseFallback()
	}
	asked, err := r.all.askEach(ctx, rest, r.ask)
	if err == nil && r.byProject.listsTooMany {
		err = r.keepDirect(ctx, asked)
	}
	if err != nil {
		return nil, err
	}
	for _, a := range asked {
		answers[a.projectID] = a
	}
	ordered := make([]answer, len(projectIDs))
	for i, projectID := range projectIDs {
		if ordered[i], err = r.corrected(ctx, answers[projectID]); err != nil {
			return nil, err
		}
	}
	return ordered, nil
}

// fromLists answers from the lists of all targets, if those pay, and returns the projects that are left.
// Lists cannot show that a project is gone, so they answer only for one that is known to exist.
func (r *Relation) fromLists(ctx context.Context, projectIDs []string, followUps int) (answers map[string]answer, rest []string) {
	answers = make(map[string]answer, len(projectIDs))
	lists, whole := r.allListsIfTheyPay(ctx, len(projectIDs)+followUps)
	for _, projectID := range projectIDs {
		if !whole || !r.budget.exists(projectID) {
			rest = append(rest, projectID)
			continue
		}
		a := answer{projectID: projectID}
		for targetID, projects := range lists {
			if projects.has(projectID) {
				a.targetIDs = append(a.targetIDs, targetID)
			}
		}
		answers[projectID] = a
	}
	return answers, rest
}

// ask makes one project's request, which others may share.
func (r *Relation) ask(ctx context.Context, projectID string) ([]string, error) {
	ask := func() ([]string, error) { return r.byProject.direct(ctx, projectID) }
	switch {
	case r.budget == nil:
		return ask()
	case r.listsFail.Load():
		return r.asked.of(projectID).get(ctx, ask)
	}
	return askOnce(&r.flights, projectID, ask)
}

// askEach asks about the projects side by side.
func (m *Memberships) askEach(ctx context.Context, projectIDs []string, ask func(ctx context.Context, projectID string) ([]string, error)) ([]answer, error) {
	return parallel.Map(ctx, m.slots, projectIDs, func(ctx context.Context, projectID string) (answer, error) {
		targetIDs, err := ask(ctx, projectID)
		if errors.Is(err, keystone.ErrNotFound) {
			return answer{projectID: projectID, gone: err}, nil
		}
		return answer{projectID: projectID, targetIDs: targetIDs}, err
	})
}

// keepDirect leaves in each answer the targets with which its project is itself associated.
func (r *Relation) keepDirect(ctx context.Context, answers []answer) error {
	type check struct {
		of       *answer
		targetID string
	}
	var checks []check
	for i, a := range answers {
		for _, targetID := range a.targetIDs {
			checks = append(checks, check{&answers[i], targetID})
		}
		answers[i].targetIDs = nil
	}
	if r.budget != nil {
		r.budget.earn(len(checks)) // At once, so that lists can spare the first checks too.
	}
	direct, err := parallel.Map(ctx, r.all.slots, checks, func(ctx context.Context, c check) (bool, error) { return r.has(ctx, c.of.projectID, c.targetID) })
	for i, c := range checks {
		if direct[i] {
			c.of.targetIDs = append(c.of.targetIDs, c.targetID)
		}
	}
	return err
}

// corrected puts an answer in order, and in line with the provider's own writes.
func (r *Relation) corrected(ctx context.Context, a answer) (answer, error) {
	targets := set{}.add(a.targetIDs...)
	r.mu.Lock()
	written := slices.Collect(maps.Keys(r.written[a.projectID]))
	r.mu.Unlock()
	for _, targetID := range written {
		if err := r.correct(ctx, targets, targetID, a.projectID, targetID); err != nil {
			return a, err
		}
	}
	a.targetIDs = slices.Sorted(maps.Keys(targets))
	return a, nil
}

// membersOf gives some targets the projects whose answers have them.
func membersOf(targetIDs []string, answers []answer) assoc.Members {
	members := assoc.Members{}
	for _, targetID := range targetIDs {
		members[targetID] = nil
		for _, a := range answers {
			if a.gone == nil && slices.Contains(a.targetIDs, targetID) {
				members[targetID] = append(members[targetID], a.projectID)
			}
		}
	}
	return members
}
