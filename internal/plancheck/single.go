package plancheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// ChangedAssociation warns if a project, as it stands, is harmed by the move and
// those planned for it before. More may follow, so the warning is conditional,
// and comes once for a project and a kind of harm. An ID that is not known yet is empty.
func (c Checks) ChangedAssociation(ctx context.Context, own assoc.Move) {
	if !c.OfCatalogs() {
		return
	}
	if len(own.Add) > 0 {
		defer c.checkProjectID(ctx, singleSubject, own.ProjectID) // Last, since the other checks have mostly seen the project by then.
	}
	own.ProjectID = cmp.Or(own.ProjectID, unknownProject)
	if len(own.Add) > 0 && c.lacksTarget(ctx, own.Add[0]) {
		return
	}
	if own.Undecided() {
		c.warnOfUndecidedServiceProject(ctx, own)
	}
	all := own
	if own.ProjectID != unknownProject { // That may be another project each time.
		all = c.ledger.Joined(own)
	}
	// A group without an ID is one of the new ones, all of which may lead to Keystone.
	if slices.Contains(all.Add, assoc.Link{Group: true}) && c.ledger.NewGroupsLeadToKeystone() {
		return
	}
	undecided := all.Undecided()
	all.Add = slices.DeleteFunc(slices.Clone(all.Add), func(l assoc.Link) bool { return l.ID == "" })
	clouds, after, err := c.decisiveAfter(ctx, all)
	if err == nil {
		harms := c.ofEnabled(ctx, clouds.Single(after, all.Remove, own.Undecided() || c.ledger.Undecided(own.After(catalog.Project{}).GroupIDs)))
		if len(harms) > 0 && c.singles.add(own.ProjectID) {
			c.warnOfSingle(ctx, own, harms[0], "\nEven if the plan gives it that, Terraform's order may leave a gap: a time in the apply without it. "+curesForGap)
		}
		if !undecided && !c.ledger.Undecided(after.GroupIDs) { // Otherwise the apply checks, once it knows.
			err = c.checkNeeds(ctx, clouds, own, all, after, len(harms) > 0)
		}
	}
	if projectIsGone := errors.Is(err, keystone.ErrNotFound); err != nil && !projectIsGone && c.failed.add("single") {
		c.catalogs.onlyWarning().cannotCheck(codes.Error, singleSubject, err)
	}
}

// checkNeeds reports what services will lack in a project. after is the part of it that is known so far.
// The rest is read only if the moves take something away, or if that part is not sound by itself.
func (c Checks) checkNeeds(ctx context.Context, clouds verdict.Clouds, own, all assoc.Move, after catalog.Project, harmed bool) error {
	c.OnlyWarning().needServiceProjects(singleSubject, clouds.Now.ServiceProjectsErr)
	needs, startsToFilter := verdict.OfNeeds(clouds.Planned.CheckProject(after)), false
	if own.ProjectID != unknownProject && len(needs)+len(all.Remove) > 0 {
		before, err := c.cloud.Memberships.CachedProject(ctx, own.ProjectID)
		if err != nil {
			return err
		}
		needs = verdict.OfNeeds(clouds.Planned.CheckProject(all.After(before)))
		startsToFilter = own.Add != nil && !clouds.Now.EmptyIfNoFilter && !clouds.Now.Catalog(before).Filtered
	}
	for _, f := range c.ofEnabled(ctx, needs) {
		switch ofWholeCloud := f.Code == catalog.ServiceProject; {
		case ofWholeCloud && startsToFilter: // Whatever follows, the services lack something until then.
			f.Problem += " A keystone_project_catalog gives it several groups at once."
			c.catalogs.list(singleSubject, "After this change:\n", c.worded(ctx, singleSubject, []catalog.Finding{f}))
		case (ofWholeCloud || !harmed) && c.lacking.add(findingKey{code: f.Code, projectID: f.ProjectID}):
			c.warnOfSingle(ctx, own, f, "")
		}
	}
	return nil
}

// warnOfUndecidedServiceProject does not leave all to the apply where the whole cloud may stop.
func (c Checks) warnOfUndecidedServiceProject(ctx context.Context, own assoc.Move) {
	clouds, err := c.clouds(ctx, catalog.Project{})
	if err != nil || !slices.Contains(clouds.Now.ServiceProjectIDs, own.ProjectID) {
		return // The check that follows reports a failure.
	}
	// An addition cannot harm a project that is filtered already.
	if now, err := c.cloud.Memberships.CachedProject(ctx, own.ProjectID); err != nil || !clouds.Now.Catalog(now).Filtered {
		c.warnOfSingle(ctx, own, catalog.Finding{Code: catalog.ServiceProject, ProjectID: own.ProjectID,
			Problem: "is where the cloud's services sign in, and needs every endpoint. The apply checks what this association gives it."}, "")
	}
}

func (c Checks) warnOfSingle(ctx context.Context, own assoc.Move, f catalog.Finding, more string) {
	const anyOne = "a single association may harm its project"
	about := named(anyOne, anyOne)
	about.general, about.deleted = true, own.Add == nil
	if about.deleted && f.Code != catalog.FallsOpen {
		f.Problem += " If the plan takes its other associations too, it is no longer filtered at all."
	}
	c.catalogs.warn(string(f.Code)+": ", about, func() string {
		return "Unless this plan also gives project " + c.projectName(ctx, own.ProjectID).Short + " " + consequence(f.Code) + "\n" + c.sentence(ctx, f) + more
	})
}

// lacksTarget reports an association with something that does not exist, which Keystone would refuse.
func (c Checks) lacksTarget(ctx context.Context, link assoc.Link) bool {
	if link.ID == "" {
		return false
	}
	needs := assoc.WithLinks("", link)
	clouds, err := c.clouds(ctx, needs)
	if err != nil || clouds.Now.Missing(needs) == nil { // The check that follows reports a failure.
		return false
	}
	c.catalogs.list(singleSubject, "", []finding{{code: string(codes.UnknownEndpoint), line: func() string {
		return fmt.Sprintf("There is no %s with the ID %q, so the apply would fail. If it was deleted, remove this resource, or give it the new ID.", assoc.Noun(link), link.ID)
	}}})
	return true
}

var singleSubject = named("a single association", "further associations")

func consequence(code catalog.Code) string {
	switch code {
	case catalog.FallsOpen:
		return "an association that matches an endpoint, it will see the whole catalog."
	case catalog.EmptyCatalog:
		return "an identity endpoint, its catalog will be empty."
	case catalog.NoIdentity:
		return "an identity endpoint, its users will be locked out of the openstack CLI."
	case catalog.NoPublicIdentity:
		return "a public identity endpoint, those who use the CLI's default interface will be locked out."
	default:
		return "what it lacks:"
	}
}

// decisiveAfter returns a project as a move leaves it, as far as that decides whether it is open or locked out.
func (c *Checker) decisiveAfter(ctx context.Context, move assoc.Move) (verdict.Clouds, catalog.Project, error) {
	after := move.After(catalog.Project{})
	clouds, err := c.clouds(ctx, after)
	if err == nil && move.ProjectID != unknownProject {
		after, err = c.cloud.Memberships.Decisive(ctx, clouds.Planned, move)
	}
	return clouds, after, err
}
