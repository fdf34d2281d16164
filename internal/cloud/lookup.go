package cloud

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

// MissingProjects returns the IDs that no project has.
func (d *Directory) MissingProjects(ctx context.Context, projectIDs []string) (missing []string, err error) {
	unseen := slices.DeleteFunc(slices.Clone(projectIDs), d.has)
	if len(unseen) > singleLookups {
		if _, err := d.FreshProjects(ctx, ""); err != nil {
			return nil, err
		}
		return slices.DeleteFunc(unseen, d.has), nil
	}
	for _, id := range unseen {
		exists, err := d.lookUp(ctx, id)
		if err != nil {
			return nil, err
		}
		if !exists {
			missing = append(missing, id)
		}
	}
	return missing, nil
}
