package plancheck

import (
	"context"
	"fmt"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// A new resource takes over what exists. These warnings say so in the plan, and are not repeated in the apply.

const takesOver = "Existing associations are taken over by "

// NewProjectCatalog says what a project has already, and what of that will be removed. A link that is not known yet has no ID.
func (c Checks) NewProjectCatalog(ctx context.Context, projectID string, wants []assoc.Link) {
	if !c.OfCatalogs() || c.ledger.Applying() || projectID == "" {
		return
	}
	project, err := c.cloud.Memberships.CachedProject(ctx, projectID)
	has := assoc.Links(project)
	if err != nil || has == nil {
		return // The check of its effect reports a failure.
	}
	c.catalogs.warn(takesOver, c.projectSubject(ctx, projectID), func() string {
		text := "The project has " + c.linkNames(ctx, has) + "."
		switch removed := sets.Except(has, wants); {
		case removed == nil:
			return text + " Nothing is removed."
		case assoc.Move{Add: wants}.Undecided():
			return text + " These are removed, unless a value that is not known yet turns out to name them: " + c.linkNames(ctx, removed) + "."
		default:
			return text + " These are removed: " + c.linkNames(ctx, removed) + "."
		}
	})
}

// NewAssociation says so if an association exists already.
func (c Checks) NewAssociation(ctx context.Context, projectID string, link assoc.Link) {
	if !c.OfCatalogs() || c.ledger.Applying() || projectID == "" || link.ID == "" {
		return
	}
	// A failure leaves out a remark, and the check of the change meets it too.
	if exists, _ := c.cloud.Memberships.Relation(link).Has(ctx, projectID, link.ID); exists {
		c.catalogs.warn(takesOver, singleSubject, func() string {
			return fmt.Sprintf("Project %s has %s already. Nothing is written now, and deleting the resource will remove it.",
				c.projectName(ctx, projectID), c.linkNames(ctx, []assoc.Link{link}))
		})
	}
}

// linkNames names the first few groups by name, and endpoints by ID.
func (c *Checker) linkNames(ctx context.Context, links []assoc.Link) string {
	clouds, err := c.clouds(ctx, catalog.Project{})
	return words.Some(field.Map(links, func(l assoc.Link) string {
		switch {
		case l.ID == "":
			return "a new " + assoc.Noun(l)
		case !l.Group || err != nil: // The ID will do.
			return assoc.Noun(l) + " " + l.ID
		}
		return "group " + words.Quote(clouds.Planned.Group(l.ID).Name)
	}))
}
