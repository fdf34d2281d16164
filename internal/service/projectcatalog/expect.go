package projectcatalog

import (
	"context"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// judged is the audit's expect blocks, with a verdict for each, and all their findings.
type judged struct {
	expectations []catalog.Expectation
	verdicts     []catalog.Verdict
	findings     []catalog.Finding
}

// judgeExpectations judges every project of the directory, and reads its domains if need be. associated is in order of ID.
func judgeExpectations(ctx context.Context, call lifecycle.Call, expectations []catalog.Expectation, directory catalog.Directory, cloud catalog.Cloud, associated []catalog.Project) (j judged, err error) {
	if expectations == nil {
		return j, nil
	}
	domainNames := judge.NamedDomains(catalog.Policy{}, expectations)
	if domainNames != nil {
		domainIDs := sets.Sorted(field.Map(directory.Projects, func(p keystone.TaggedProject) string { return p.DomainID }))
		if directory.Domains, err = call.Cloud.Directory.Domains(ctx, domainIDs); err != nil {
			return j, fmt.Errorf("reading the projects' domains, for the expect blocks: %w", err)
		}
	}
	// The inventory's regions may be missing, or older than its endpoints.
	if cloud.Regions, err = keystone.Collect(call.Cloud.Client.Regions.List(ctx)); err != nil {
		return j, fmt.Errorf("listing the regions, for the expect blocks: %w", err)
	}
	projects := slices.Clone(associated)
	for _, project := range directory.Projects {
		if !isAmong(associated, project.ID) {
			projects = append(projects, catalog.Project{ID: project.ID})
		}
	}
	j = judged{expectations: expectations, verdicts: catalog.New(cloud).Judge(expectations, directory, projects)}
	call.Checks.AuditedExpectations(directory, expectations, j.verdicts)

	for _, name := range sets.Except(domainNames, field.Map(directory.Domains, func(d keystone.Named) string { return d.Name })) {
		if id, err := call.Cloud.Directory.DomainID(ctx, name); err != nil {
			return j, fmt.Errorf("finding the domain %q, for the expect blocks: %w", name, err)
		} else if id == "" {
			j.findings = append(j.findings, catalog.Finding{Code: judge.UnknownDomain, Message: judge.NoDomainNamed(ctx, call.Cloud.Session, name, catalog.Policy{})})
		}
	}
	listed := sets.Sorted(field.Map(directory.Projects, func(p keystone.TaggedProject) string { return p.ID }))
	for _, id := range judge.NamedProjectIDs(catalog.Policy{}, expectations) {
		if !sets.Holds(listed, id) {
			j.findings = append(j.findings, catalog.Finding{Code: judge.UnknownProject, Message: judge.NoProjectWithID(ctx, call.Cloud.Session, id, "")})
		}
	}
	for _, verdict := range j.verdicts {
		j.findings = append(j.findings, verdict.Findings...)
	}
	return j, nil
}
