package plancheck

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// NewProjects are those that a policy has not served yet.
type NewProjects struct {
	// Has holds all the associations of those that it is to serve.
	Has assoc.Associations
	// Left, Unservable and GroupsLost are those of [policy.Plan].
	Left       []string
	Unservable map[string]error
	GroupsLost error
}

// NewProjects is [Checks.ChangedPolicy] under only_new_projects. It reads no association, and speaks of no other project.
func (c Checks) NewProjects(ctx context.Context, p Policy, projects NewProjects) {
	about := c.subjectOf(ctx, p)
	if projects.Left != nil { // Like the next, this says what the run leaves undone, and so is not silenced.
		c.catalogs.warn("New projects wait for an ordinary apply of ", about, func() string {
			return "The policy has not given its groups to " + c.sample(ctx, projects.Left) + ". Each has associations that the rules do not give it. " +
				"Run without only_new_projects to see what the policy would do with those, and to apply it."
		})
	}
	if ids := c.cloud.Directory.SortByName(slices.Collect(maps.Keys(projects.Unservable))); ids != nil {
		c.catalogs.warn("New projects cannot be filtered by ", about, func() string {
			return "The apply filters the others, and then fails.\n" + words.First(ids, mostFindings, "", func(id string) string {
				return "Project " + c.projectName(ctx, id).String() + ": " + withCode(projects.Unservable[id]) + "."
			})
		})
	}
	if projects.GroupsLost != nil {
		c.catalogs.warn("Groups have been deleted from ", about, func() string {
			return projects.GroupsLost.Error() + ", without only_new_projects. Until then, each apply filters this policy's new projects and then fails, " +
				"so Terraform skips any policy that depends on it."
		})
	}
	if !c.OfCatalogs() || p.Moves == nil {
		return
	}
	moves, added := p.movesByProject(), assoc.Associations{}
	var before []catalog.Project
	for _, id := range c.cloud.Directory.SortByName(slices.Collect(maps.Keys(moves))) {
		before, added[id] = append(before, assoc.WithLinks(id, projects.Has[id]...)), moves[id].Add
		moves[id] = c.ledger.Joined(moves[id])
	}
	clouds, err := c.clouds(ctx, catalog.Project{})
	var v verdict.Verdict
	if groupIDs := added.Members().Groups(); err == nil {
		if missing := clouds.Now.Missing(catalog.Project{GroupIDs: groupIDs}); missing != nil {
			c.catalogs.warn("A group is missing for ", about, func() string {
				return "The apply will fail for the new projects that need it, since " + missing.Error() + "."
			})
		}
		v = clouds.Moves(judge.GroupsToCheck(groupIDs, p.Groups), before, moves)
		c.needServiceProjects(about, clouds.Now.ServiceProjectsErr)
	}
	c.announce(ctx, about, v, err)
	c.catalogs.list(about, "", c.worded(ctx, about, p.PartlyHidden()))
}

func withCode(err error) string {
	if errors.Is(err, policy.ErrFallsOpen) {
		return string(catalog.FallsOpen) + ": " + err.Error()
	}
	return err.Error()
}
