package plancheck

import (
	"context"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
)

// Ownership reports the resources planned so far that own some of the same
// associations as this one. Terraform names this one. The finding belongs to both:
// it is a change's if either changes, and either may accept it.
func (c Checks) Ownership(ctx context.Context, claim ledger.Claim, changes bool) {
	if !c.OfCatalogs() {
		return
	}
	const code = string(judge.Contested)
	var findings []finding
	anyChanges := changes
	for _, contest := range c.ledger.Own(claim, changes, c.catalogs.accepts(code)) {
		contest.ProjectIDs = slices.DeleteFunc(contest.ProjectIDs, func(id string) bool { return c.cloud.Directory.IsDisabled(ctx, id) })
		if (len(contest.ProjectIDs) > 0 || contest.SameName) && !contest.Rival.Accepts {
			anyChanges = anyChanges || contest.Rival.Changes
			findings = append(findings, finding{code: code, line: func() string { return c.wordContest(ctx, contest) }})
		}
	}
	if findings == nil {
		return
	}
	about, reporter := singleSubject, c.catalogs
	switch claim.Owner.Kind {
	case ledger.Policy:
		about = c.policySubject(ctx, claim.Name, claim.DomainID)
	case ledger.ProjectCatalog:
		about = c.projectSubject(ctx, claim.Owner.Key)
	case ledger.Single:
	}
	if !anyChanges {
		reporter = reporter.onlyWarning()
	}
	lead := ""
	if claim.Exclusive {
		lead = "This policy is exclusive, but it cannot remove what another resource gives. So its projects see that too, whatever its rules say.\n"
	}
	reporter.list(about, "Two resources may undo each other's work.\n"+lead, findings)
}

func (c *Checker) wordContest(ctx context.Context, contest *ledger.Contest) string {
	if contest.SameName {
		return fmt.Sprintf("Another keystone_catalog_policy has the name %q. A policy finds its groups by its name, so each removes the groups "+
			"of the other's projects. Those may then see the whole catalog. Give each policy its own name.", contest.Rival.Name)
	}
	rival, what, more := "A keystone_project_catalog", "all associations", ""
	switch other := contest.Rival; {
	case other.Name != "" && other.Exclusive:
		rival, more = fmt.Sprintf("The keystone_catalog_policy %q", other.Name), " That policy is exclusive, but it cannot remove what this resource gives."
	case other.Name != "":
		rival = fmt.Sprintf("The keystone_catalog_policy %q", other.Name)
	case other.Kind == ledger.Policy && other.DomainID != "":
		rival = fmt.Sprintf("The keystone_catalog_policy of domain %s, which names %s,", c.cloud.Directory.DomainName(ctx, other.DomainID), c.linkNames(ctx, other.Links))
	case other.Kind == ledger.Policy:
		rival = fmt.Sprintf("The keystone_catalog_policy of all domains, which names %s,", c.linkNames(ctx, other.Links))
	case other.Kind == ledger.Single && other.Links[0].Group:
		rival = "A keystone_project_endpoint_group"
	case other.Kind == ledger.Single:
		rival = "A keystone_project_endpoint"
	}
	if len(contest.Links) > 0 {
		what = c.linkNames(ctx, contest.Links)
	}
	return fmt.Sprintf("%s also manages %s for %s.", rival, what, c.sample(ctx, contest.ProjectIDs)) + more + " Keep that in one of the two."
}
