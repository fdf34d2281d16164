package verdict

import (
	"cmp"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// Gain is what some projects will see, and do not now.
type Gain struct {
	Text       string
	ProjectIDs []string
	entries    []catalog.Entry
}

// Gains sums up the classes by what they gain, that of the most projects first.
// It leaves out no project, service or region: past most gains, the last stands for all the rest.
func Gains(classes []*Class, most int) (gains []*Gain) {
	bySignature := map[string]*Gain{}
	for _, c := range classes {
		gained := catalog.Diff(c.Before, c.After).Gained
		if gained == nil {
			continue
		}
		key := signature(catalog.Catalog{Entries: gained})
		if bySignature[key] == nil {
			bySignature[key] = &Gain{Text: inFull(gained), entries: gained}
			gains = append(gains, bySignature[key])
		}
		bySignature[key].ProjectIDs = append(bySignature[key].ProjectIDs, c.ProjectIDs...)
	}
	slices.SortStableFunc(gains, func(a, b *Gain) int { return cmp.Compare(len(b.ProjectIDs), len(a.ProjectIDs)) })
	if len(gains) <= most {
		return gains
	}
	rest := new(Gain)
	for _, gain := range gains[most-1:] {
		rest.ProjectIDs = append(rest.ProjectIDs, gain.ProjectIDs...)
		rest.entries = append(rest.entries, catalog.Diff(catalog.Catalog{Entries: rest.entries}, catalog.Catalog{Entries: gain.entries}).Gained...)
	}
	rest.Text = "some of " + inFull(rest.entries)
	return append(gains[:most-1], rest)
}
