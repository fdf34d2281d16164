package plancheck

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// checkReferences reports the IDs and names in a policy that nothing has. An ID that the
// policy had before is a finding that stands: its project may have been deleted since.
// A name stands only while nothing changes, since its domain may live on under another.
func (c Checks) checkReferences(ctx context.Context, about subject, p Policy) {
	var introduced, standing []finding
	add := func(isOld bool, code catalog.Code, line func() string) {
		if isOld {
			standing = append(standing, finding{code: string(code), line: line})
		} else {
			introduced = append(introduced, finding{code: string(code), line: line})
		}
	}
	former := p.Former.NamedProjectIDs()
	wasNamed := func(id string) bool { return ledger.Holds(former, id) }
	failed := func(nothingIsNew bool, err error) { c.reporterFor(!nothingIsNew).cannotCheck(Strict, about, err) }

	if !c.catalogs.accepts(string(verdict.UnknownDomain)) {
		if p.DomainID != "" && len(p.Scope) == 0 {
			isOld := p.DomainID == p.Former.DomainID
			if _, err := c.cloud.Directory.Domain(ctx, p.DomainID); errors.Is(err, keystone.ErrNotFound) {
				add(isOld, verdict.UnknownDomain, func() string { return c.wordUnknownDomain(ctx, p.DomainID) })
			} else if err != nil {
				failed(isOld, err)
			}
		}
		for _, name := range p.unseenDomainNames() {
			if id, err := c.cloud.Directory.DomainID(ctx, name); err != nil {
				failed(p.Unchanged, err)
			} else if id == "" {
				add(p.Unchanged, verdict.UnknownDomain, func() string { return c.wordUnknownDomainName(ctx, name, name == p.DomainName) })
			}
		}
	}
	if ids := p.NamedProjectIDs(); !c.catalogs.accepts(string(verdict.UnknownProject)) {
		if p.OnlyChanges {
			ids = slices.DeleteFunc(ids, wasNamed)
		}
		missing, err := c.cloud.Directory.MissingProjects(ctx, ids)
		if err != nil {
			failed(len(slices.DeleteFunc(ids, wasNamed)) == 0, err)
		}
		for _, id := range missing {
			add(wasNamed(id), verdict.UnknownProject, func() string { return c.wordUnknownProject(ctx, id, p.DomainID) })
		}
	}
	c.catalogs.list(about, "", introduced)
	c.catalogs.onlyWarning().list(about, asItStands, standing)
}

// unseenDomainNames returns those of a policy that none of its projects' domains has.
func (p Policy) unseenDomainNames() []string {
	seen := field.Map(p.Domains, func(d keystone.Named) string { return d.Name })
	return ledger.Except(append([]string{p.DomainName}, p.ExcludeDomainNames...), append(seen, ""))
}

// wordUnknownDomain gives the ID of a domain with that name, if it can find one.
func (c *Checker) wordUnknownDomain(ctx context.Context, id string) string {
	line := fmt.Sprintf("No domain has the ID %q, so the policy selects nobody.", id)
	if namesakes, _ := keystone.Collect(c.cloud.Client.Domains.Find(ctx, keystone.FindOpts{Name: id})); len(namesakes) > 0 {
		line += fmt.Sprintf(" That is the name of the domain %q.", namesakes[0].ID)
	}
	return line
}

// wordUnknownDomainName gives the name of a domain that differs only in case, or else lists the names.
func (c *Checker) wordUnknownDomainName(ctx context.Context, name string, isScope bool) string {
	line := fmt.Sprintf("No domain has the name %q, so the policy does not exclude it.", name)
	if isScope {
		line = fmt.Sprintf("No domain has the name %q, so the policy selects nobody.", name)
	}
	all, err := keystone.Collect(c.cloud.Client.Domains.Find(ctx, keystone.FindOpts{}))
	if err != nil {
		return line
	}
	if i := slices.IndexFunc(all, func(d keystone.Named) bool { return strings.EqualFold(d.Name, name) || d.ID == name }); i >= 0 {
		return line + fmt.Sprintf(" Did you mean %q?", all[i].Name)
	}
	return line + " The domains are " + words.Some(field.Map(all, func(d keystone.Named) string { return cloud.Quote(d.Name) })) + "."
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
		c.catalogs.onlyWarning().cannotCheck(Error, about, err)
	}
	if isUnknown {
		c.catalogs.list(about, "", []finding{{code: string(verdict.UnknownProject), line: func() string { return c.wordUnknownProject(ctx, id, "") }}})
	}
}

// wordUnknownProject says what else has the ID, or gives the IDs of the projects with that name, if it can find any.
func (c *Checker) wordUnknownProject(ctx context.Context, id, domainID string) string {
	line := fmt.Sprintf("No project has the ID %q.", id)
	if instead := c.cloud.Directory.Mistaken(ctx, id); instead != "" {
		return line + " " + instead
	}
	namesakes, _ := keystone.Collect(c.cloud.Client.Projects.Find(ctx, keystone.FindOpts{Name: id, DomainID: domainID}))
	switch len(namesakes) {
	case 0:
		return line
	case 1:
		return line + fmt.Sprintf(" That is the name of the project %q.", namesakes[0].ID)
	}
	return line + " That is the name of the projects " + words.Some(field.Map(namesakes, func(p keystone.TaggedProject) string {
		return fmt.Sprintf("%q in domain %s", p.ID, c.cloud.Directory.DomainName(ctx, p.DomainID))
	})) + "."
}
