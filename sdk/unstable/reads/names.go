package reads

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Name is how a message names a project.
type Name struct {
	// Short is the project's name, with its domain if another project has the
	// name too. It is the ID if the name cannot be learned.
	Short string
	ID    string
}

// String adds the ID.
func (n Name) String() string {
	if n.Short == n.ID {
		return n.ID
	}
	return n.Short + " (" + n.ID + ")"
}

const (
	// singleLookups is how many names are looked up before one list of all is cheaper.
	singleLookups = 8
	// nameTimeout bounds the wait for a name, which no message depends on.
	nameTimeout = 20 * time.Second
)

// ProjectName looks a project's name up. Ask only for what is printed.
func (d *Directory) ProjectName(ctx context.Context, projectID string) Name {
	ctx, cancel := context.WithTimeout(ctx, nameTimeout)
	defer cancel()
	name, _ := d.names.of(projectID).get(ctx, func() (string, error) { return d.shortName(ctx, projectID) })
	return Name{Short: cmp.Or(name, projectID), ID: projectID}
}

// lookUp makes sure that the directory has seen a project, and reports whether there is one.
func (d *Directory) lookUp(ctx context.Context, projectID string) (exists bool, err error) {
	if d.has(projectID) {
		return true, nil
	}
	if !d.nameRetries.allows() {
		return false, errors.New("too many lookups of projects have failed")
	}
	found, err := d.client.Projects.Get(ctx, projectID)
	if errors.Is(err, keystone.ErrNotFound) {
		return false, nil
	}
	if d.nameRetries.note(err); err != nil {
		return false, err
	}
	d.see(found.Project)
	return found.ID == projectID, nil // MySQL finds an ID in any letter case.
}

// countLookup lists all projects once that is cheaper than asking for each.
func (d *Directory) countLookup(ctx context.Context) {
	d.mu.Lock()
	d.lookups++
	many := !d.whole && d.lookups > singleLookups
	d.mu.Unlock()
	if many {
		// This leaves what it finds in the directory. It is not the shared list, which a name's short timeout would fail for everyone.
		_, _ = d.forNames.get(ctx, func() ([]keystone.TaggedProject, error) { return d.FreshProjects(ctx, "") })
	}
}

func (d *Directory) shortName(ctx context.Context, projectID string) (string, error) {
	d.countLookup(ctx)
	if exists, err := d.lookUp(ctx, projectID); !exists {
		return "", err
	}

	d.mu.RLock()
	project, whole := d.seen[projectID], d.whole
	d.mu.RUnlock()
	if !whole {
		_, _ = d.find(ctx, keystone.FindOpts{Name: project.name}, math.MaxInt)
	}
	d.mu.RLock()
	unique := d.namesakes[project.name] == 1
	d.mu.RUnlock()
	if unique {
		return words.Quote(project.name), nil
	}
	return words.Quote(project.name) + " in domain " + d.DomainName(ctx, project.domainID), nil
}

// Path names a project that some list has shown as domain/name.
func (d *Directory) Path(ctx context.Context, projectID string) string {
	project := d.Seen(projectID)
	if project.DomainID == "" { // It is itself a domain.
		return project.Name
	}
	domain, _ := d.Domain(ctx, project.DomainID) // Its ID will do.
	return cmp.Or(domain.Name, project.DomainID) + "/" + project.Name
}

// SortByName sorts projects by the names that lists have shown, and makes no request.
func (d *Directory) SortByName(projectIDs []string) []string {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return slices.SortedFunc(slices.Values(projectIDs), func(a, b string) int {
		return cmp.Or(cmp.Compare(d.seen[a].name, d.seen[b].name), cmp.Compare(a, b))
	})
}

// Sentence words a finding, with the name of its project.
func (d *Directory) Sentence(ctx context.Context, finding catalog.Finding) string {
	if finding.ProjectID == "" {
		return finding.Message
	}
	return "Project " + d.ProjectName(ctx, finding.ProjectID).String() + " " + finding.Problem
}
