// Package plancheck says in a plan what a change does to projects' catalogs,
// and what is wrong with it.
//
// Terraform plans each change again just before it applies it, with every value
// known. So the same checks also run then, before any write.
package plancheck

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Mode is the provider's catalog_checks.
type Mode string

// The modes.
const (
	Warn  Mode = "warn"
	Error Mode = "error"
	Off   Mode = "off"
)

// Checker is safe for concurrent use.
type Checker struct {
	Cloud *cloud.Session
	Mode  Mode

	mu sync.Mutex
	// planned holds, by group ID, the filters that this plan gives a group; nil
	// if they are not known yet. What refers to a group is planned after it.
	planned map[string]*keystone.EndpointFilters
	// rechecked holds the subjects for which the cloud has been read again.
	rechecked map[string]bool
}

// verdict is what a check has to say.
type verdict struct {
	effect   string
	findings []catalog.Finding
}

// judge runs a check. It confirms findings against a fresh read, once for each
// subject, since another provider may have added the missing endpoint by now.
func (c *Checker) judge(ctx context.Context, subject string, needs catalog.Project, check func(catalog.Cloud) verdict) (verdict, error) {
	now, err := c.Cloud.Inventory.Recent(ctx, needs)
	if err == nil {
		err = cloud.Missing(now, needs)
	}
	if err != nil {
		return verdict{}, err
	}
	c.mu.Lock()
	rechecked := c.rechecked[subject]
	c.mu.Unlock()
	if result := check(now); len(result.findings) == 0 || rechecked {
		return result, nil
	}

	if now, err = c.Cloud.Inventory.Fresh(ctx); err != nil {
		return verdict{}, err
	}
	c.mu.Lock()
	if c.rechecked == nil {
		c.rechecked = map[string]bool{}
	}
	c.rechecked[subject] = true
	c.mu.Unlock()
	return check(now), nil
}

func (c *Checker) plan(groupID string, filters *keystone.EndpointFilters) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.planned == nil {
		c.planned = map[string]*keystone.EndpointFilters{}
	}
	c.planned[groupID] = filters
}

// undecided reports whether the plan leaves one of the groups' filters unknown.
func (c *Checker) undecided(groupIDs []string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.ContainsFunc(groupIDs, func(id string) bool {
		filters, planned := c.planned[id]
		return planned && filters == nil
	})
}

// asPlanned returns the cloud with the groups' planned filters.
func (c *Checker) asPlanned(cloud catalog.Cloud) catalog.Cloud {
	c.mu.Lock()
	defer c.mu.Unlock()
	cloud.Groups = slices.Clone(cloud.Groups)
	for i, group := range cloud.Groups {
		if filters := c.planned[group.ID]; filters != nil {
			cloud.Groups[i].Filters = *filters
		}
	}
	return cloud
}

// wayOut ends each error of a check. A destroy begins with an ordinary plan, which the provider cannot tell from any other.
const wayOut = "If this stops terraform destroy, add -refresh=false, which skips the ordinary plan that a destroy begins with."

// announce turns a verdict into diagnostics. Each summary names its subject,
// since Terraform shows only one of the warnings that share a summary.
func announce(diags *diag.Diagnostics, mode Mode, subject string, result verdict, err error) {
	add := diags.AddWarning
	if mode == Error {
		add = func(summary, detail string) { diags.AddError(summary, detail+"\n\n"+wayOut) }
	}
	if err != nil {
		add("Cannot check the change to "+subject, err.Error()+"\n\nThe check lists all services, endpoints and endpoint groups, "+
			"and their projects. To go without it, set catalog_checks = \"off\".")
		return
	}
	if result.effect != "" {
		diags.AddWarning("Effect of the change to "+subject, result.effect)
	}
	for _, code := range []catalog.Code{catalog.MatchesNothing, catalog.FallsOpen, catalog.EmptyCatalog, catalog.NoIdentity} {
		var messages []string
		for _, finding := range result.findings {
			if finding.Code == code {
				messages = append(messages, finding.Message)
			}
		}
		if messages != nil {
			add(fmt.Sprintf("%s: %s", code, subject), "After this change:\n"+cutShort(messages, maxFindings, ""))
		}
	}
}

// Postpone says that a check has to wait. With the summary of the effect, it
// would hide that warning when one command both plans and applies.
func (c *Checker) Postpone(diags *diag.Diagnostics) {
	if c.Mode == Off {
		return
	}
	diags.AddWarning("The effect on catalogs is known only after apply",
		"Some values are not known yet. The effect is worked out and checked once they are, before this change is made.")
}
