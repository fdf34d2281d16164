package plancheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// ChangedAssociation warns if a project, as it stands, is harmed by the move and
// those planned for it before. More may follow, so the warning is conditional,
// stops nothing, and comes once for a project and a kind of harm. An ID that is not known yet is empty.
func (c Checks) ChangedAssociation(ctx context.Context, own cloud.Move) {
	if !c.OfCatalogs() {
		return
	}
	own.ProjectID = cmp.Or(own.ProjectID, unknownProject)
	if len(own.Add) > 0 && c.lacksTarget(ctx, own.Add[0]) {
		return
	}
	all := own
	if own.ProjectID != unknownProject { // That may be another project each time.
		all = c.ledger.Joined(own)
	}
	// A group without an ID is one of the new ones, all of which may lead to Keystone.
	if slices.Contains(all.Add, cloud.Link{Group: true}) && c.ledger.NewGroupsLeadToKeystone() {
		return
	}
	undecided := all.Undecided()
	all.Add = slices.DeleteFunc(slices.Clone(all.Add), func(l cloud.Link) bool { return l.ID == "" })
	findings, err := c.findingsAfter(ctx, all, own.Undecided() || c.ledger.Undecided(own.After(catalog.Project{}).GroupIDs))
	projectIsGone := errors.Is(err, keystone.ErrNotFound)
	if err != nil && !projectIsGone && c.failed.add("single") {
		c.catalogs.onlyWarning().cannotCheck(Error, singleSubject, err)
	}
	if findings = c.ofEnabled(ctx, findings); len(findings) > 0 && c.singles.add(own.ProjectID) {
		c.warnOfSingle(ctx, own, findings[0], "\nIf the plan does give it that, Terraform's order may leave a gap. "+verdict.CuresForSingles(len(all.Remove)+len(own.Remove) > 0))
	}
	if err != nil || undecided { // The apply knows all, and checks again.
		return
	}

	c.OnlyWarning().needServiceProjects(ctx, singleSubject)
	needs, err := c.needsAfter(ctx, all)
	if err != nil && !errors.Is(err, keystone.ErrNotFound) && c.failed.add("single") {
		c.catalogs.onlyWarning().cannotCheck(Error, singleSubject, err)
	}
	for _, f := range c.ofEnabled(ctx, needs) {
		// Beside a lockout, only harm to the whole cloud is worth a second warning.
		if (len(findings) == 0 || f.Code == catalog.ServiceProject) && c.lacking.add(string(f.Code)+own.ProjectID) {
			c.warnOfSingle(ctx, own, f, "")
		}
	}
}

func (c Checks) warnOfSingle(ctx context.Context, own cloud.Move, f catalog.Finding, more string) {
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

// needsAfter returns what a project lacks after a move. Its other associations are read
// only if the move takes something away, or if what it adds is not sound by itself.
func (c *Checker) needsAfter(ctx context.Context, move cloud.Move) ([]catalog.Finding, error) {
	after := move.After(catalog.Project{})
	clouds, err := c.clouds(ctx, after)
	if err != nil || c.ledger.Undecided(after.GroupIDs) {
		return nil, err
	}
	findings := verdict.OfNeeds(clouds.Planned.CheckProject(after))
	if move.ProjectID == unknownProject || len(findings)+len(move.Remove) == 0 {
		return findings, nil
	}
	whole, err := c.cloud.Memberships.CachedProject(ctx, move.ProjectID)
	if err != nil {
		return nil, err
	}
	return verdict.OfNeeds(clouds.Planned.CheckProject(move.After(whole))), nil
}

// lacksTarget reports an association with something that does not exist, which Keystone would refuse.
func (c Checks) lacksTarget(ctx context.Context, link cloud.Link) bool {
	if link.ID == "" {
		return false
	}
	needs := cloud.WithLinks("", link)
	clouds, err := c.clouds(ctx, needs)
	if err != nil || clouds.Now.Missing(needs) == nil { // The check that follows reports a failure.
		return false
	}
	c.catalogs.list(singleSubject, "", []finding{{string(verdict.UnknownEndpoint), func() string {
		return fmt.Sprintf("There is no %s with the ID %q, so the apply would fail. If it was deleted, remove this resource, or give it the new ID.", link.Noun(), link.ID)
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

func (c *Checker) findingsAfter(ctx context.Context, move cloud.Move, undecided bool) ([]catalog.Finding, error) {
	after := move.After(catalog.Project{})
	clouds, err := c.clouds(ctx, after)
	if err == nil && move.ProjectID != unknownProject {
		after, err = c.cloud.Memberships.Decisive(ctx, clouds.Planned, move)
	}
	if err != nil {
		return nil, err
	}
	return clouds.Single(after, move.Remove, undecided), nil
}
