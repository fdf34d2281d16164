package plancheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

func (c *Checker) projectSubject(ctx context.Context, id string) subject {
	return subject{name: func() string { return "the catalog of project " + c.projectName(ctx, id).String() }, others: "further projects"}
}

// ChangedProject checks a change of a project's associations. The ID is empty if it is not known yet.
func (c Checks) ChangedProject(ctx context.Context, before, after catalog.Project) {
	c.checkProjectID(ctx, c.projectSubject(ctx, after.ID), after.ID)
	if !c.OfCatalogs() || c.ledger.Undecided(after.GroupIDs) {
		c.Postpone()
		return
	}
	if before.ID == "" && after.ID != "" { // A new resource may replace another, or take over from one.
		var err error
		if before, err = c.cloud.Memberships.CachedProject(ctx, after.ID); err != nil && !errors.Is(err, keystone.ErrNotFound) {
			c.catalogs.onlyWarning().cannotCheck(codes.Error, c.projectSubject(ctx, after.ID), err)
		}
	}
	after.ID = cmp.Or(after.ID, unknownProject)
	v, err := c.judge(ctx, fmt.Sprint(after.GroupIDs, after.EndpointIDs), after, func(clouds verdict.Clouds) verdict.Verdict { return clouds.Project(before, after) })
	c.announce(ctx, c.projectSubject(ctx, after.ID), v, err)
	c.needServiceProjects(c.projectSubject(ctx, after.ID), v.ServiceProjectsErr)
}

// DestroyedProject says what a project will see without its associations, but for those that are shared.
func (c Checks) DestroyedProject(ctx context.Context, before catalog.Project, shared []assoc.Link) {
	if !c.OfCatalogs() {
		return
	}
	after := c.ledger.Joined(assoc.Move{ProjectID: before.ID, Add: shared}).After(catalog.Project{})
	v, err := c.judge(ctx, before.ID, catalog.Project{}, func(clouds verdict.Clouds) verdict.Verdict { return clouds.ProjectDeletion(before, after) })
	about := c.projectSubject(ctx, before.ID)
	about.deleted = true
	c.announce(ctx, about, v, err)
}
