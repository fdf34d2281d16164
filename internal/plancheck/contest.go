package plancheck

import (
	"context"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// Ownership reports the resources planned so far that own some of the same
// associations as this one. Terraform names this one. The finding belongs to both:
// it is a change's if either changes, and either may accept it.
func (c Checks) Ownership(ctx context.Context, claim cloud.Claim, changes bool) {
	if !c.OfCatalogs() {
		return
	}
	const code = string(verdict.Contested)
	var findings []finding
	anyChanges := changes
	for _, contest := range c.ledger.Own(claim, changes, c.catalogs.accepts(code)) {
		contest.ProjectIDs = slices.DeleteFunc(contest.ProjectIDs, func(id string) bool { return c.cloud.Directory.IsDisabled(ctx, id) })
		if (len(contest.ProjectIDs) > 0 || contest.SameName) && !contest.Rival.Accepts {
			anyChanges = anyChanges || contest.Rival.Changes
			findings = append(findings, finding{code, func() string { return c.wordContest(ctx, contest) }})
		}
	}
	if findings == nil {
		return
	}
	about, reporter := singleSubject, c.catalogs
	switch claim.Owner.Kind {
	case cloud.Policy:
		about = c.policySubject(ctx, claim.Name, claim.DomainID)
	case cloud.ProjectCatalog:
		about = c.projectSubject(ctx, claim.Owner.Key)
	case cloud.Single:
	}
	if !anyChanges {
		reporter = reporter.onlyWarning()
	}
	reporter.list(about, "An association needs one owner, or each apply may undo the last. This resource has rivals:\n", findings)
}

func (c *Checker) wordContest(ctx context.Context, contest *cloud.Contest) string {
	if contest.SameName {
		return fmt.Sprintf("Another keystone_catalog_policy has the name %q. Each takes the other's groups for its own, and so takes them "+
			"from the other's projects, which may open them. Give each its own name.", contest.Rival.Name)
	}
	clouds, err := c.clouds(ctx, catalog.Project{})
	names := func(links []cloud.Link) string {
		return words.Some(field.Map(links, func(l cloud.Link) string {
			switch {
			case l.ID == "":
				return "a new " + l.Noun()
			case !l.Group || err != nil: // The ID will do.
				return l.Noun() + " " + l.ID
			}
			return "group " + cloud.Quote(clouds.Planned.GroupName(l.ID))
		}))
	}
	rival, what := "A keystone_project_catalog", "all associations"
	switch other := contest.Rival; {
	case other.Name != "":
		rival = fmt.Sprintf("The keystone_catalog_policy %q", other.Name)
	case other.Kind == cloud.Policy && other.DomainID != "":
		rival = fmt.Sprintf("The keystone_catalog_policy of domain %s, which names %s,", c.cloud.Directory.DomainName(ctx, other.DomainID), names(other.Links))
	case other.Kind == cloud.Policy:
		rival = fmt.Sprintf("The keystone_catalog_policy of all domains, which names %s,", names(other.Links))
	case other.Kind == cloud.Single && other.Links[0].Group:
		rival = "A keystone_project_endpoint_group"
	case other.Kind == cloud.Single:
		rival = "A keystone_project_endpoint"
	}
	if len(contest.Links) > 0 {
		what = names(contest.Links)
	}
	return fmt.Sprintf("%s also decides %s for %s.", rival, what, c.sample(ctx, contest.ProjectIDs))
}
