package plancheck

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Mapping is a mapping as it is to be.
type Mapping struct {
	Name, Rules string
	Version     mapping.SchemaVersion
}

func mappingSubject(name string) subject {
	return named(fmt.Sprintf("mapping %q", name), "further mappings")
}

// ChangedMapping reports what is wrong with a mapping that is to be written.
func (c Checks) ChangedMapping(ctx context.Context, m Mapping) {
	if c.mappingLevel == codes.Off {
		return
	}
	findings, err := c.mappingFindings(ctx, m)
	if err != nil {
		c.mappings.cannotCheck(codes.Error, mappingSubject(m.Name), err)
	}
	c.mappings.list(mappingSubject(m.Name), "", findings)
}

// StandingMapping warns of what is wrong with a mapping that a plan leaves unchanged.
// What cannot be checked was said when the mapping was written, and is not repeated; nor is a refusal, since the server has the rules.
func (c Checks) StandingMapping(ctx context.Context, m Mapping) {
	if c.mappingLevel == codes.Off {
		return
	}
	findings, err := c.mappingFindings(ctx, m)
	if err != nil && !errors.Is(err, mapping.ErrUnsupported) {
		c.mappings.warn("Cannot check ", mappingSubject(m.Name), func() string { return err.Error() + "\n\n" + c.mappings.advice(err) })
	}
	findings = slices.DeleteFunc(findings, func(f finding) bool { return f.code == string(mapping.Unchecked) || f.code == string(mapping.Refused) })
	c.mappings.onlyWarning().list(mappingSubject(m.Name), "", findings)
}

// UndecidedMapping says that a mapping's check has to wait.
func (c Checks) UndecidedMapping() {
	if c.mappingLevel != codes.Off {
		c.diags.AddWarning("The rules of a mapping are known only after apply", "They are checked once they are known, before they are written.")
	}
}

// mappingFindings returns those that it has found, also after an error.
func (c *Checker) mappingFindings(ctx context.Context, m Mapping) (findings []finding, err error) {
	rules, err := mapping.Parse(m.Rules)
	if errors.Is(err, mapping.ErrRefused) {
		line := "Stock Keystone will refuse these rules: " + err.Error() + ". On a server that takes them, they go unchecked."
		return []finding{{code: string(mapping.Refused), line: func() string { return line }}}, nil
	}
	if err != nil {
		return nil, err
	}
	add := func(f mapping.Finding) {
		findings = append(findings, finding{code: string(f.Code), line: func() string { return f.Message }})
	}
	for _, f := range rules.Check(m.Version) {
		add(f)
	}
	for _, reference := range rules.References(m.Version) {
		lacks, err := c.cloud.Logins.Lacks(ctx, reference)
		if err != nil {
			return findings, err
		}
		if lacks {
			add(reference.Finding())
		}
	}
	return findings, nil
}

// DestroyedMapping warns if a protocol uses the mapping. Keystone would delete it all the same.
func (c Checks) DestroyedMapping(ctx context.Context, name string) {
	if c.mappingLevel == codes.Off {
		return
	}
	about := mappingSubject(name)
	about.deleted = true
	switch protocols, err := c.cloud.Logins.ProtocolsOf(ctx, name); {
	case err != nil:
		c.mappings.cannotCheck(codes.Error, about, err)
	case len(protocols) > 0:
		c.mappings.warn("A protocol uses ", about, func() string {
			return "Unless this plan also deletes them or gives them another mapping, every login fails through these protocols: " + words.Some(protocols) + "."
		})
	}
}
