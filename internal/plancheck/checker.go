// Package plancheck says in a plan what a change does to projects' catalogs and
// to logins, and what is wrong with it. It reads only through package cloud.
//
// Terraform plans each change again just before it applies it, with every value
// known. So the same checks also run then, before any write.
package plancheck

import (
	"context"
	"strings"
	"sync"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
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
	cloud  *cloud.Session
	ledger *cloud.Ledger
	// mode is for catalogs.
	mode, mappingMode Mode

	mu sync.Mutex
	// seen counts what has been done or said, by a key.
	seen map[string]int
}

// New returns a checker for one plan or one apply.
func New(session *cloud.Session, catalogChecks, mappingChecks Mode) *Checker {
	return &Checker{cloud: session, ledger: session.Ledger, mode: catalogChecks, mappingMode: mappingChecks, seen: map[string]int{}}
}

// nth returns how often it has been called with a key, this call included.
func (c *Checker) nth(key ...string) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	joined := strings.Join(key, "\x00")
	c.seen[joined]++
	return c.seen[joined]
}

// count returns how often nth has been called with a key.
func (c *Checker) count(key ...string) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.seen[strings.Join(key, "\x00")]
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
	rechecked := c.count(subject) > 0
	if result := check(now); len(result.findings) == 0 || rechecked {
		return result, nil
	}

	if now, err = c.cloud.Inventory.Fresh(ctx); err != nil {
		return verdict{}, err
	}
	c.nth(subject)
	return check(now), nil
}
