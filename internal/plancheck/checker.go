// Package plancheck says in a plan what a change does to projects' catalogs and
// to logins, and what is wrong with it. A check reads through package cloud, has
// package verdict or the SDK judge, and hands the result to the reporter.
//
// Terraform plans each change again just before it applies it, with every value
// known. So the same checks also run then, before any write.
package plancheck

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// Checker is what the checks of one plan, or of one apply, share. It is safe for concurrent use.
type Checker struct {
	cloud                      *cloud.Session
	ledger                     *ledger.Ledger
	catalogLevel, mappingLevel codes.Level
	counts                     warningCounts

	planned plannedCloud
	// confirmed holds the verdicts whose findings a fresh read has confirmed.
	confirmed set[string]
	// standing holds the older findings that have been reported, and lacking those of what a project of single associations lacks.
	standing, lacking set[findingKey]
	// singles holds the projects that a warning about single associations has named, and failed the kinds of check that have failed.
	singles, failed   set[string]
	gapTold, sizeTold atomic.Bool
}

// New returns a checker for one plan or one apply.
func New(session *cloud.Session, l *ledger.Ledger, catalogChecks, mappingChecks codes.Level) *Checker {
	return &Checker{cloud: session, ledger: l, catalogLevel: catalogChecks, mappingLevel: mappingChecks}
}

// Checks are those of one resource.
type Checks struct {
	*Checker
	diags              *diag.Diagnostics
	catalogs, mappings reporter
}

// For returns the checks of a resource, which accepts some codes.
func (c *Checker) For(diags *diag.Diagnostics, accepted []string) Checks {
	const catalogReads = "The check lists all services, endpoints and endpoint groups, and their projects. To go without it, set catalog_checks = \"off\"."
	return Checks{
		Checker: c, diags: diags,
		catalogs: reporter{topic{c.catalogLevel, codes.OfCatalogs, catalogReads}, &c.counts, diags, accepted},
		mappings: reporter{topic{c.mappingLevel, codes.OfMappings, "To go without the check, set mapping_checks = \"off\"."}, &c.counts, diags, accepted},
	}
}

// OnlyWarning returns checks that stop nothing.
func (c Checks) OnlyWarning() Checks {
	c.catalogs, c.mappings = c.catalogs.onlyWarning(), c.mappings.onlyWarning()
	return c
}

// OfCatalogs reports whether it is worth reading anything for a check of catalogs.
func (c Checks) OfCatalogs() bool { return c.catalogLevel != codes.Off }

// Postpone says that a check has to wait. Its summary differs from that of the effect,
// or Terraform would fold the two when one command both plans and applies.
func (c Checks) Postpone() {
	if c.OfCatalogs() {
		c.diags.AddWarning("The effect on catalogs is known only after apply",
			"Some values are not known yet. The effect is worked out and checked once they are, before this change is made.")
	}
}

// clouds reads the cloud again if it lacks something that a project needs.
func (c *Checker) clouds(ctx context.Context, needs catalog.Project) (verdict.Clouds, error) {
	now, err := c.cloud.Inventory.Recent(ctx, needs)
	if err != nil {
		return verdict.Clouds{}, err
	}
	return c.cloudsFrom(ctx, now), nil
}

func (c *Checker) cloudsFrom(ctx context.Context, now *reads.Snapshot) verdict.Clouds {
	now = c.cloud.Inventory.WithServiceProjects(ctx, now)
	return verdict.Clouds{Now: now, Planned: c.planned.of(now, c.ledger)}
}

// judge reaches a verdict. It confirms findings against a fresh read, once for each
// key, since another provider may have added the missing endpoint by now.
func (c *Checker) judge(ctx context.Context, key string, needs catalog.Project, rule func(verdict.Clouds) verdict.Verdict) (verdict.Verdict, error) {
	clouds, err := c.clouds(ctx, needs)
	if err == nil {
		err = clouds.Now.Missing(needs)
	}
	if err != nil {
		return verdict.Verdict{}, err
	}
	confirmed := c.confirmed.has(key)
	reach := func(clouds verdict.Clouds) verdict.Verdict {
		v := rule(clouds)
		v.ServiceProjectsErr = clouds.Now.ServiceProjectsErr
		return v
	}
	if v := reach(clouds); len(v.Findings) == 0 || confirmed {
		return v, nil
	}
	now, err := c.cloud.Inventory.Fresh(ctx)
	if err != nil {
		return verdict.Verdict{}, err
	}
	c.confirmed.add(key)
	return reach(c.cloudsFrom(ctx, now)), nil
}

// plannedCloud keeps the last cloud that has been worked out with the groups as planned.
type plannedCloud struct {
	mu           sync.Mutex
	from, result *reads.Snapshot
	groupChanges int
}

func (p *plannedCloud) of(now *reads.Snapshot, l *ledger.Ledger) *reads.Snapshot {
	p.mu.Lock()
	defer p.mu.Unlock()
	changes := l.GroupChanges()
	if changes == 0 {
		return now
	}
	if p.from != now || p.groupChanges != changes {
		then := now.Cloud
		then.Groups = l.PlannedGroups(now.Groups)
		p.from, p.groupChanges, p.result = now, changes, reads.NewSnapshot(then)
	}
	return p.result
}

// set is safe for concurrent use.
type set[K comparable] struct{ keys sync.Map }

// add reports whether the key is new.
func (s *set[K]) add(key K) bool {
	_, had := s.keys.LoadOrStore(key, struct{}{})
	return !had
}

func (s *set[K]) has(key K) bool {
	_, has := s.keys.Load(key)
	return has
}
