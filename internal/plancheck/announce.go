package plancheck

import (
	"context"
	"slices"
	"strconv"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// subject is what a check is about.
type subject struct {
	// class is the plural of what it is.
	class string
	// name is called only if something is printed.
	name func() string
	// deleted is true if the resource goes. That stops nothing, or it could never go.
	deleted bool
}

func named(class, name string) subject {
	return subject{class: class, name: func() string { return name }}
}

// ownSummaries is how many warnings of a kind name their subject in the summary.
const ownSummaries = 3

// warn keeps a plan readable at any size. Terraform shows one of the warnings
// that share a summary, and counts the rest; so after the first few, those of a kind do.
// Each class counts apart, or a group's warning could be folded away among its projects'.
func (c *Checker) warn(diags *diag.Diagnostics, kind string, about subject, detail func() string) {
	switch n := c.nth("kind", kind, about.class, strconv.FormatBool(about.deleted)); {
	case n <= ownSummaries:
		diags.AddWarning(kind+about.name(), detail())
	case !about.deleted:
		diags.AddWarning(kind+"further "+about.class, "For "+about.name()+":\n"+detail())
	case n == ownSummaries+1:
		// Terraform cannot fold the warnings of what has left the configuration.
		diags.AddWarning(kind+"further "+about.class+", by deletions", "Only the first few of these warnings are shown.")
	}
}

// WayOut ends each error of a check. A destroy begins with an ordinary plan, which the provider cannot tell from any other.
const WayOut = "If this stops terraform destroy, add -refresh=false, which skips the ordinary plan that a destroy begins with."

// object is [Checker.warn], or in the mode Error, an error.
func (c *Checker) object(diags *diag.Diagnostics, mode Mode, kind string, about subject, detail func() string) {
	if mode == Error && !about.deleted {
		diags.AddError(kind+about.name(), detail()+"\n\n"+WayOut)
	} else {
		c.warn(diags, kind, about, detail)
	}
}

func (c *Checker) cannotCheck(diags *diag.Diagnostics, mode Mode, about subject, err error) {
	c.object(diags, mode, "Cannot check the change to ", about, func() string { return err.Error() + "\n\n" + whatChecksRead })
}

const whatChecksRead = "The check lists all services, endpoints and endpoint groups, and their projects. To go without it, set catalog_checks = \"off\"."

// announce turns a verdict into diagnostics.
func (c *Checker) announce(ctx context.Context, diags *diag.Diagnostics, about subject, result verdict, err error) {
	if err != nil {
		c.cannotCheck(diags, c.mode, about, err)
		return
	}
	if result.effect != "" {
		c.warn(diags, "Effect of the change to ", about, func() string { return result.effect })
	}
	lead := map[bool]string{false: "After this change:", true: "Unless the rest of this plan prevents it:"}[about.deleted]
	c.list(ctx, diags, c.mode, about, lead, result.findings)
}

// list gives one diagnostic for each code among the findings.
func (c *Checker) list(ctx context.Context, diags *diag.Diagnostics, mode Mode, about subject, lead string, findings []catalog.Finding) {
	for _, code := range []catalog.Code{catalog.MatchesNothing, catalog.FallsOpen, catalog.EmptyCatalog, catalog.NoIdentity, catalog.NoPublicIdentity} {
		those := slices.DeleteFunc(slices.Clone(findings), func(f catalog.Finding) bool { return f.Code != code })
		if len(those) == 0 {
			continue
		}
		if code == catalog.NoPublicIdentity {
			mode = Warn // Such a catalog may be meant, for clients on the internal network.
		}
		c.object(diags, mode, string(code)+": ", about, func() string {
			return lead + "\n" + firstOf(those, maxFindings, "", func(f catalog.Finding) string { return c.message(ctx, f) })
		})
	}
}

// Postpone says that a check has to wait. With the summary of the effect, it
// would hide that warning when one command both plans and applies.
func (c *Checker) Postpone(diags *diag.Diagnostics) {
	if c.mode == Off {
		return
	}
	diags.AddWarning("The effect on catalogs is known only after apply",
		"Some values are not known yet. The effect is worked out and checked once they are, before this change is made.")
}
