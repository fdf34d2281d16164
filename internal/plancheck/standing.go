package plancheck

import (
	"context"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// A standing finding is one that was there before the plan, as when someone has deleted an endpoint.
// These checks look for those in what a plan leaves unchanged. They only warn, since the plan is not at fault.

const asItStands = "As the cloud stands:\n"

// StandingGroup warns of a group that matches nothing.
func (c Checks) StandingGroup(ctx context.Context, groupID string) {
	c.inspect(ctx, func(clouds verdict.Clouds) ([]catalog.Finding, error) {
		return verdict.OfGroups(clouds.Now.Check(catalog.Project{GroupIDs: []string{groupID}})), nil
	})
}

// StandingProject warns of what is wrong with a project, all of whose associations are given.
func (c Checks) StandingProject(ctx context.Context, project catalog.Project) {
	c.inspect(ctx, func(clouds verdict.Clouds) ([]catalog.Finding, error) {
		return c.standingFindings(clouds, project), nil
	})
}

// StandingAssociation warns of what is wrong with the project of one association.
func (c Checks) StandingAssociation(ctx context.Context, projectID string, link assoc.Link) {
	c.inspect(ctx, func(clouds verdict.Clouds) ([]catalog.Finding, error) {
		project, err := c.cloud.Memberships.Decisive(ctx, clouds.Now, assoc.Move{ProjectID: projectID, Add: []assoc.Link{link}})
		if err != nil {
			return nil, err
		}
		return verdict.OfAccess(c.standingFindings(clouds, project)), nil // That is not the whole project.
	})
}

// standingFindings gives none for a project one of whose groups gets filters that are not known yet.
func (c *Checker) standingFindings(clouds verdict.Clouds, project catalog.Project) []catalog.Finding {
	if c.ledger.Undecided(project.GroupIDs) {
		return nil
	}
	return clouds.Standing(project)
}

func (c Checks) inspect(ctx context.Context, find func(verdict.Clouds) ([]catalog.Finding, error)) {
	if !c.OfCatalogs() {
		return
	}
	var findings []catalog.Finding
	clouds, err := c.clouds(ctx, catalog.Project{})
	if err == nil {
		findings, err = find(clouds)
	}
	if err != nil && c.failed.add("standing") {
		c.diags.AddWarning("Cannot check the catalogs as they stand", err.Error()+"\n\n"+c.catalogs.advice(err))
	}
	for _, f := range findings {
		about := c.projectSubject(ctx, f.ProjectID)
		if f.GroupID != "" {
			about = groupSubject(clouds.Now.Group(f.GroupID).Name)
		}
		c.reportStanding(ctx, about, []catalog.Finding{f})
	}
}

type findingKey struct {
	code               catalog.Code
	groupID, projectID string
}

// reportStanding leaves out the findings that another resource has reported.
func (c Checks) reportStanding(ctx context.Context, about subject, findings []catalog.Finding) {
	findings = slices.DeleteFunc(findings, func(f catalog.Finding) bool {
		return c.catalogs.accepts(string(f.Code)) || !c.standing.add(findingKey{f.Code, f.GroupID, f.ProjectID})
	})
	c.catalogs.onlyWarning().list(about, asItStands, c.worded(ctx, about, findings))
}
