package plancheck

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

// Acceptable are the codes of what may be meant, and so can be accepted on one mapping.
var Acceptable = []string{string(mapping.AssertsAnyGroup), string(mapping.AssertsLocalUser), string(mapping.UnanchoredPattern)}

// Mapping is a mapping as it is to be.
type Mapping struct {
	Name, Rules string
	Version     mapping.SchemaVersion
	// Accepted are the codes not to report.
	Accepted []string
}

func mappingSubject(name string) subject { return named("mappings", fmt.Sprintf("mapping %q", name)) }

const withoutMappingChecks = "\n\nTo go without the check, set mapping_checks = \"off\"."

// ChangedMapping reports what is wrong with a mapping that is to be written.
func (c *Checker) ChangedMapping(ctx context.Context, diags *diag.Diagnostics, m Mapping) {
	if c.mappingMode == Off {
		return
	}
	findings, err := c.mappingFindings(ctx, m)
	if err != nil {
		c.object(diags, c.mappingMode, "Cannot check the change to ", mappingSubject(m.Name), func() string { return err.Error() + withoutMappingChecks })
	}
	c.listMapping(diags, c.mappingMode, m, findings)
}

// StandingMapping warns of what is wrong with a mapping that a plan leaves unchanged.
// What cannot be checked was said when the mapping was written, and is not repeated.
func (c *Checker) StandingMapping(ctx context.Context, diags *diag.Diagnostics, m Mapping) {
	if c.mappingMode == Off {
		return
	}
	findings, err := c.mappingFindings(ctx, m)
	if err != nil && !errors.Is(err, mapping.ErrUnsupported) {
		c.warn(diags, "Cannot check ", mappingSubject(m.Name), func() string { return err.Error() + withoutMappingChecks })
	}
	c.listMapping(diags, Warn, m, slices.DeleteFunc(findings, func(f mapping.Finding) bool { return f.Code == mapping.Unchecked }))
}

// UndecidedMapping says that a mapping's check has to wait.
func (c *Checker) UndecidedMapping(diags *diag.Diagnostics) {
	if c.mappingMode != Off {
		diags.AddWarning("The rules of a mapping are known only after apply", "They are checked once they are known, before they are written.")
	}
}

// mappingFindings returns those that it has found, also after an error.
func (c *Checker) mappingFindings(ctx context.Context, m Mapping) ([]mapping.Finding, error) {
	rules, err := mapping.Parse(m.Rules)
	if err != nil {
		return nil, err
	}
	findings := rules.Check(m.Version)
	for _, reference := range rules.References(m.Version) {
		lacks, err := c.cloud.Federation.Lacks(ctx, reference)
		if err != nil {
			return findings, err
		}
		if lacks {
			findings = append(findings, reference.Finding())
		}
	}
	return findings, nil
}

func (c *Checker) listMapping(diags *diag.Diagnostics, mode Mode, m Mapping, findings []mapping.Finding) {
	byCode := map[mapping.Code][]string{}
	for _, finding := range findings {
		if !slices.Contains(m.Accepted, string(finding.Code)) {
			byCode[finding.Code] = append(byCode[finding.Code], finding.Message)
		}
	}
	for _, code := range slices.Sorted(maps.Keys(byCode)) {
		detail := cutShort(byCode[code], maxFindings, "")
		if slices.Contains(Acceptable, string(code)) {
			detail += fmt.Sprintf("\nIf this is meant, add %q to accepted_findings.", code)
		}
		severity := mode
		if code == mapping.Unchecked {
			severity = Warn
		}
		c.object(diags, severity, string(code)+": ", mappingSubject(m.Name), func() string { return detail })
	}
}

// DestroyedMapping warns if a protocol uses the mapping. Keystone would delete it all the same.
func (c *Checker) DestroyedMapping(ctx context.Context, diags *diag.Diagnostics, name string) {
	if c.mappingMode == Off {
		return
	}
	about := mappingSubject(name)
	about.deleted = true
	switch protocols, err := c.cloud.Federation.ProtocolsOf(ctx, name); {
	case err != nil:
		c.warn(diags, "Cannot check the change to ", about, func() string { return err.Error() + withoutMappingChecks })
	case len(protocols) > 0:
		c.warn(diags, "A protocol uses ", about, func() string {
			return "Unless this plan also deletes them or gives them another mapping, every login fails through these protocols: " + Some(protocols) + "."
		})
	}
}
