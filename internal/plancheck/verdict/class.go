package verdict

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Class is the projects that go from one catalog to another.
type Class struct {
	Before, After catalog.Catalog
	ProjectIDs    []string
	// Identity holds all of Keystone's endpoints that a catalog can have.
	Identity []catalog.Entry
}

// Opens reports whether the projects cease to be filtered.
func (c *Class) Opens() bool { return c.Before.Filtered && !c.After.Filtered }

// Changes reports whether the two catalogs differ.
func (c *Class) Changes() bool { return signature(c.Before) != signature(c.After) }

// Classes groups projects by what they see before and after a change. Those that
// it opens come first, so that no list cuts them off, and then the largest.
func (c Clouds) Classes(projects []catalog.Project, after func(catalog.Project) catalog.Project) (classes []*Class) {
	byLinks, byCatalogs := map[string]*Class{}, map[string]*Class{}
	identity := c.identity()
	for _, before := range projects {
		after := after(before)
		links := fmt.Sprint(before.GroupIDs, before.EndpointIDs, after.GroupIDs, after.EndpointIDs)
		if byLinks[links] == nil {
			class := &Class{Before: c.Now.Catalog(before), After: c.Planned.Catalog(after), Identity: identity}
			catalogs := signature(class.Before) + " " + signature(class.After)
			if byCatalogs[catalogs] == nil {
				byCatalogs[catalogs], classes = class, append(classes, class)
			}
			byLinks[links] = byCatalogs[catalogs]
		}
		byLinks[links].ProjectIDs = append(byLinks[links].ProjectIDs, before.ID)
	}
	slices.SortStableFunc(classes, func(a, b *Class) int {
		switch {
		case a.Opens() == b.Opens():
			return cmp.Compare(len(b.ProjectIDs), len(a.ProjectIDs))
		case a.Opens():
			return -1
		}
		return 1
	})
	return classes
}

func (c Clouds) identity() []catalog.Entry {
	var withAll catalog.Project
	for _, endpoint := range c.Now.Endpoints {
		withAll.EndpointIDs = append(withAll.EndpointIDs, endpoint.ID)
	}
	return slices.DeleteFunc(c.Now.Catalog(withAll).Entries, func(e catalog.Entry) bool { return !isIdentity(e) })
}

// ByCatalog groups projects by what they see, the largest class first.
func ByCatalog(now *reads.Snapshot, projects []catalog.Project) []*Class {
	return Clouds{now, now}.Classes(projects, func(same catalog.Project) catalog.Project { return same })
}

// signature is the same for catalogs that have the same endpoints.
func signature(seen catalog.Catalog) string {
	parts := []string{strconv.FormatBool(seen.Filtered)}
	for _, entry := range seen.Entries {
		parts = append(parts, entry.Endpoint.ID)
	}
	return strings.Join(parts, "/")
}

// Extent says how much a catalog holds.
func Extent(seen catalog.Catalog) string {
	switch {
	case len(seen.Entries) == 0:
		return "an empty catalog"
	case !seen.Filtered:
		return "the whole catalog"
	}
	return words.Count(len(seen.Entries), "endpoint")
}
