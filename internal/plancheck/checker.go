// Package plancheck says in a plan what a change does to projects' catalogs and
// to logins, and what is wrong with it. It reads only through package cloud.
//
// Terraform plans each change again just before it applies it, with every value
// known. So the same checks also run then, before any write.
package plancheck

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Mode is the provider's catalog_checks or mapping_checks.
type Mode string

// The modes.
const (
	Warn  Mode = "warn"
	Error Mode = "error"
	Off   Mode = "off"
)

// Checker is safe for concurrent use.
type Checker struct {
	cloud *cloud.Session
	// mode is for catalogs.
	mode, mappingMode Mode

	mu sync.Mutex
	// planned holds, by group ID, the filters that this plan gives a group; nil
	// if they are not known yet. What refers to a group is planned after it.
	planned map[string]*keystone.EndpointFilters
	// projected is the last result of asPlanned.
	projected struct{ from, to *cloud.Snapshot }
	// newGroups counts the groups that this plan makes, by whether they lead to Keystone.
	newGroups map[bool]int
	// singles holds, by project, what this plan's single associations do.
	singles map[string]*single
	// seen counts what has been done or said, by a key.
	seen map[string]int
}

// New returns a checker for one plan or one apply.
func New(session *cloud.Session, catalogChecks, mappingChecks Mode) *Checker {
	return &Checker{
		cloud: session, mode: catalogChecks, mappingMode: mappingChecks,
		planned: map[string]*keystone.EndpointFilters{}, newGroups: map[bool]int{}, singles: map[string]*single{}, seen: map[string]int{},
	}
}

// nth returns how often it has been called with a key, this call included.
func (c *Checker) nth(key ...string) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	joined := strings.Join(key, "\x00")
	c.seen[joined]++
	return c.seen[joined]
}

// verdict is what a check has to say.
type verdict struct {
	effect   string
	findings []catalog.Finding
}

// judge runs a check. It confirms findings against a fresh read, once for each
// subject, since another provider may have added the missing endpoint by now.
func (c *Checker) judge(ctx context.Context, subject string, needs catalog.Project, check func(*cloud.Snapshot) verdict) (verdict, error) {
	now, err := c.cloud.Inventory.Recent(ctx, needs)
	if err == nil {
		err = now.Missing(needs)
	}
	if err != nil {
		return verdict{}, err
	}
	c.mu.Lock()
	rechecked := c.seen[subject] > 0
	c.mu.Unlock()
	if result := check(now); len(result.findings) == 0 || rechecked {
		return result, nil
	}

	if now, err = c.cloud.Inventory.Fresh(ctx); err != nil {
		return verdict{}, err
	}
	c.nth(subject)
	return check(now), nil
}

func (c *Checker) plan(groupID string, filters *keystone.EndpointFilters) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.planned[groupID], c.projected.from = filters, nil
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
func (c *Checker) asPlanned(now *cloud.Snapshot) *cloud.Snapshot {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.planned) == 0 {
		return now
	}
	if c.projected.from == now {
		return c.projected.to
	}
	then := now.Cloud
	then.Groups = slices.Clone(then.Groups)
	for i, group := range then.Groups {
		if filters := c.planned[group.ID]; filters != nil {
			then.Groups[i].Filters = *filters
		}
	}
	c.projected.from, c.projected.to = now, cloud.NewSnapshot(then)
	return c.projected.to
}
