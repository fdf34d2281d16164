package reads

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Directory holds what is known of the cloud's projects.
type Directory struct {
	client *keystone.Client

	// lists holds the projects by domain, and all of them under "".
	lists memos[[]keystone.TaggedProject]
	// firstPage and forNames only save requests, so neither is repeated after a failure.
	firstPage attempt[int]
	forNames  attempt[[]keystone.TaggedProject]

	// names holds, by ID, what messages call the projects.
	names       memos[string]
	nameRetries retries

	domains    memos[keystone.Named]
	allDomains attempt[[]keystone.Named]

	mu   sync.RWMutex
	seen map[string]seenProject
	// namesakes counts the seen projects by name.
	namesakes map[string]int
	// whole is true once seen has all that a list of the cloud's projects can give.
	whole   bool
	lookups int
}

type seenProject struct {
	name, domainID string
	disabled       bool
}

func (d *Directory) see(project keystone.Project) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.seen == nil {
		d.seen, d.namesakes = map[string]seenProject{}, map[string]int{}
	}
	if _, known := d.seen[project.ID]; !known {
		d.seen[project.ID] = seenProject{project.Name, project.DomainID, !project.Enabled}
		d.namesakes[project.Name]++
	}
}

func (d *Directory) has(projectID string) bool {
	d.mu.RLock()
	defer d.mu.RUnlock()
	_, known := d.seen[projectID]
	return known
}

// Seen returns a project that some list has shown, without its description.
func (d *Directory) Seen(projectID string) keystone.Project {
	d.mu.RLock()
	defer d.mu.RUnlock()
	seen := d.seen[projectID]
	return keystone.Project{ID: projectID, Name: seen.name, DomainID: seen.domainID, Enabled: !seen.disabled}
}

// CachedProjects returns the projects of a domain, or of the cloud, as first read. The list is shared.
func (d *Directory) CachedProjects(ctx context.Context, domainID string) ([]keystone.TaggedProject, error) {
	return d.lists.of(domainID).get(ctx, func() ([]keystone.TaggedProject, error) { return d.FreshProjects(ctx, domainID) })
}

// FreshProjects returns the projects of a domain, or of the cloud, as they are now.
func (d *Directory) FreshProjects(ctx context.Context, domainID string) ([]keystone.TaggedProject, error) {
	if own := d.client.Scope(); own.DomainID != "" && own.DomainID != domainID {
		return nil, fmt.Errorf("the token is for domain %q, so Keystone would list no other's projects; sign in to a project or to the system", own.DomainName)
	}
	projects, err := d.find(ctx, keystone.FindOpts{DomainID: domainID}, math.MaxInt)
	if domainID == "" && err != nil {
		d.markWhole() // There is no more to be had, so names make do with what other lists show.
	}
	return projects, err
}

// find reads a list of projects, and breaks off once it has more than most.
func (d *Directory) find(ctx context.Context, opts keystone.FindOpts, most int) (projects []keystone.TaggedProject, err error) {
	for project, err := range d.client.Projects.Find(ctx, opts) {
		if err != nil {
			return nil, err
		}
		d.see(project.Project)
		if projects = append(projects, project); len(projects) > most {
			return projects, nil
		}
	}
	if opts == (keystone.FindOpts{}) {
		d.markWhole()
	}
	return projects, nil
}

func (d *Directory) markWhole() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.whole = true
}

// cloudSize counts the cloud's projects, or gives any number past most. Keystone
// makes this list with one query for each page, unlike those of associations.
func (d *Directory) cloudSize(ctx context.Context, most int) int {
	// Counting the cloud would list the seen projects a second time. Past this many, that costs more than it can save.
	const onePage, enough = 999, 5000
	d.mu.RLock()
	seen := len(d.seen)
	d.mu.RUnlock()
	if seen >= enough {
		return seen
	}
	size, err := d.firstPage.get(ctx, func() (int, error) {
		projects, err := d.find(ctx, keystone.FindOpts{}, onePage)
		return len(projects), err
	})
	if err == nil && size > onePage && most >= size {
		if d.lists.of("").hasFailed() {
			return assumedProjects
		}
		var all []keystone.TaggedProject
		all, err = d.CachedProjects(ctx, "")
		size = len(all)
	}
	if err != nil {
		return assumedProjects
	}
	return size
}
