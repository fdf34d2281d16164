package reads

import (
	"context"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// IsDisabled reports whether a project is known to be disabled.
func (d *Directory) IsDisabled(ctx context.Context, projectID string) bool {
	if !d.has(projectID) {
		d.countLookup(ctx)
		_, _ = d.lookUp(ctx, projectID) // In doubt it counts as enabled, which hides nothing.
	}
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.seen[projectID].disabled
}

// OfEnabled drops the findings of disabled projects, for which nobody gets a token.
func (d *Directory) OfEnabled(ctx context.Context, findings []catalog.Finding) []catalog.Finding {
	return slices.DeleteFunc(findings, func(f catalog.Finding) bool { return f.ProjectID != "" && d.IsDisabled(ctx, f.ProjectID) })
}

// MissingProjects returns the IDs that no project has, in just that spelling.
func (d *Directory) MissingProjects(ctx context.Context, projectIDs []string) ([]string, error) {
	unseen := slices.DeleteFunc(slices.Clone(projectIDs), d.has)
	if len(unseen) > singleLookups {
		if _, err := d.FreshProjects(ctx, ""); err == nil { // Otherwise each is asked for.
			unseen = nil
		}
	}
	for _, id := range unseen {
		if _, err := d.lookUp(ctx, id); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(slices.Clone(projectIDs), d.isProject), nil
}

// IsMissingProject is [Directory.MissingProjects] for the one ID of a resource, of which there may be thousands.
func (d *Directory) IsMissingProject(ctx context.Context, projectID string) (bool, error) {
	if !d.has(projectID) {
		d.countLookup(ctx)
	}
	missing, err := d.MissingProjects(ctx, []string{projectID})
	return len(missing) > 0, err
}

// isProject is false for a domain, which Keystone serves as a project that is in no domain.
func (d *Directory) isProject(id string) bool { return d.Seen(id).DomainID != "" }
