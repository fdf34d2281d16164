package plancheck

import (
	"context"
	"errors"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// checkReferences reports the IDs and names in a policy that nothing has. An ID that the policy
// had before only warns, since its project may just have been deleted. A domain's name stops any
// change, since the domain may have been renamed, and then its projects have left the scope.
func (c Checks) checkReferences(ctx context.Context, about subject, p Policy) {
	var introduced, standing []finding
	add := func(isOld bool, code catalog.Code, line func() string) {
		if isOld {
			standing = append(standing, finding{code: string(code), line: line})
		} else {
			introduced = append(introduced, finding{code: string(code), line: line})
		}
	}
	former := judge.NamedProjectIDs(p.Former, p.FormerExpect)
	wasNamed := func(id string) bool { return sets.Holds(former, id) }
	failed := func(nothingIsNew bool, err error) { c.reporterFor(!nothingIsNew).cannotCheck(codes.Strict, about, err) }

	if !c.catalogs.accepts(string(judge.UnknownDomain)) {
		if p.DomainID != "" && len(p.Scope) == 0 {
			isOld := p.DomainID == p.Former.DomainID
			if _, err := c.cloud.Directory.Domain(ctx, p.DomainID); errors.Is(err, keystone.ErrNotFound) {
				add(isOld, judge.UnknownDomain, func() string { return judge.NoDomainWithID(ctx, c.cloud.Session, p.DomainID) })
			} else if err != nil {
				failed(isOld, err)
			}
		}
		for _, name := range p.unseenDomainNames() {
			if id, err := c.cloud.Directory.DomainID(ctx, name); err != nil {
				failed(p.Unchanged, err)
			} else if id == "" {
				add(p.Unchanged, judge.UnknownDomain, func() string { return judge.NoDomainNamed(ctx, c.cloud.Session, name, p.Policy) })
			}
		}
	}
	if ids := judge.NamedProjectIDs(p.Policy, p.Expect); !c.catalogs.accepts(string(judge.UnknownProject)) {
		if p.OnlyChanges {
			ids = slices.DeleteFunc(ids, wasNamed)
		}
		missing, err := c.cloud.Directory.MissingProjects(ctx, ids)
		if err != nil {
			failed(len(slices.DeleteFunc(ids, wasNamed)) == 0, err)
		}
		for _, id := range missing {
			add(wasNamed(id), judge.UnknownProject, func() string { return judge.NoProjectWithID(ctx, c.cloud.Session, id, p.DomainID) })
		}
	}
	c.catalogs.list(about, "", introduced)
	c.catalogs.onlyWarning().list(about, asItStands, standing)
}

// unseenDomainNames returns those of a policy that none of its projects' domains has.
func (p Policy) unseenDomainNames() []string {
	seen := field.Map(p.Domains, func(d keystone.Named) string { return d.Name })
	return sets.Except(judge.NamedDomains(p.Policy, p.Expect), seen)
}

// ImportedProject reports the project_id of an import, if no project has it.
func (c Checks) ImportedProject(ctx context.Context, id string) {
	c.checkProjectID(ctx, named("an import", "further imports"), id)
}

// checkProjectID reports the project_id of a resource, if no project has it. It is empty if it is not known yet.
func (c Checks) checkProjectID(ctx context.Context, about subject, id string) {
	if !c.OfCatalogs() || id == "" {
		return
	}
	isUnknown, err := c.cloud.Directory.IsMissingProject(ctx, id)
	if err != nil && c.failed.add("project ID") {
		c.catalogs.onlyWarning().cannotCheck(codes.Error, about, err)
	}
	if isUnknown {
		c.catalogs.list(about, "", []finding{{code: string(judge.UnknownProject), line: func() string { return judge.NoProjectWithID(ctx, c.cloud.Session, id, "") }}})
	}
}
