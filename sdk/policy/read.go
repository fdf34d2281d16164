package policy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// ReadOpts say how much to read.
type ReadOpts struct {
	// ProjectIDs, unless nil, limits the facts, and so the plan, to these projects, which must exist.
	//
	// Deprecated: A list that is nil by mistake means the whole scope. Use [Cloud.ReadProjects].
	ProjectIDs []string
	// Earlier are the facts that the last apply for the whole scope returned, if the policy may have changed since.
	// Without them it leaves alone a group by ID that its rules no longer name, and its own groups of a former name or with no mark left.
	Earlier *Facts
	// OnlyNew limits the plan to the projects that no apply has served yet, by Earlier, which must be of the
	// same rules. It lists the projects and no group's, and takes what the others have, and the domains' names, from Earlier.
	OnlyNew bool
}

// Read returns the facts that a policy needs.
func (c Cloud) Read(ctx context.Context, p Policy, opts ReadOpts) (*Facts, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	earlier := cmp.Or(opts.Earlier, new(Facts))
	if earlier.OnlyNamed {
		return nil, errors.New("the earlier facts are of named projects alone; give those of the last apply for the whole scope")
	}
	if opts.OnlyNew && (opts.Earlier == nil || opts.ProjectIDs != nil) {
		return nil, errors.New("OnlyNew needs Earlier, and takes no ProjectIDs")
	}
	f := &Facts{Name: p.Name, GroupIDs: p.groupIDs(), Owned: earlier.Owned, OnlyNamed: opts.ProjectIDs != nil, OnlyNew: opts.OnlyNew}
	if p.Exclusive {
		f.Exclusive, f.EmptyIfNoFilter = true, c.EmptyIfNoFilter
	}
	reader := c.reader(f, reads.PolicyReader{WholeCloud: reads.IsWholeCloud(p.Selectors())})
	if err := (reading{Reader: reader, client: c.Client, policy: p, earlier: earlier, Facts: f}).all(ctx, opts.ProjectIDs); err != nil {
		return nil, err
	}
	return f, nil
}

// ReadProjects limits the facts, and so the plan, to some projects, which must exist. No IDs means no projects.
// No step then costs more in a cloud that has more projects, and the apply deletes no group.
func (c Cloud) ReadProjects(ctx context.Context, p Policy, projectIDs ...string) (*Facts, error) {
	return c.Read(ctx, p, ReadOpts{ProjectIDs: append([]string{}, projectIDs...)})
}

// reading fills in facts.
type reading struct {
	Reader  Reader
	client  *keystone.Client
	policy  Policy
	earlier *Facts
	*Facts
}

func (r reading) all(ctx context.Context, namedIDs []string) (err error) {
	if r.OnlyNamed {
		r.TagsInherited = r.policy.InheritTags
		r.Projects, err = r.namedProjects(ctx, sets.Sorted(namedIDs))
	} else {
		err = r.projects(ctx)
	}
	if err == nil {
		err = r.domains(ctx)
	}
	if err != nil {
		return err
	}
	had := r.earlier.members()
	now, err := r.groups(ctx, slices.Collect(maps.Keys(had)))
	if err == nil && (r.Exclusive || r.policy.hasTrees()) {
		err = r.regionsAndEndpoints(ctx, now)
	}
	if err != nil {
		return err
	}
	if r.OnlyNew {
		return r.newProjects(ctx, now)
	}
	if err = r.memberships(ctx, had); err == nil && r.Exclusive {
		err = r.others(ctx, now)
	}
	if err == nil {
		err = r.domains(ctx) // Projects of other domains may have the policy's own groups.
	}
	r.copyServed()
	plan := r.policy.Plan(r.Facts)
	if plan.noteServed(); plan.Changes != nil { // With nothing to change, record the domains' current names as applied.
		r.AppliedDomains = r.earlier.domainsAsApplied()
	}
	return err
}

// members returns the projects of each group that the facts do not own, in order.
func (f *Facts) members() map[string][]string {
	members := map[string][]string{}
	for _, p := range f.Projects {
		for _, id := range sets.Except(p.GroupIDs, f.Owned) {
			members[id] = append(members[id], p.ID)
		}
	}
	for _, projectIDs := range members {
		slices.Sort(projectIDs)
	}
	return members
}

// namedProjects gives each the tags that it inherits, since the projects above it are not among the facts.
func (r reading) namedProjects(ctx context.Context, ids []string) ([]Project, error) {
	return parallel.Map(ctx, parallel.NewSlots(), ids, func(ctx context.Context, id string) (project Project, _ error) {
		found, err := r.client.Projects.Get(ctx, id)
		if err != nil {
			return project, fmt.Errorf("reading the project %q: %w", id, err)
		}
		if found.DomainID == "" {
			return project, fmt.Errorf("%q is the ID of a domain, not of a project", id)
		}
		for project = newProject(*found); r.TagsInherited && project.ParentID != ""; {
			parent, err := r.client.Projects.Get(ctx, project.ParentID)
			if err != nil {
				return project, fmt.Errorf("reading the projects above %q: %w", id, err)
			}
			project.Tags, project.ParentID = append(project.Tags, parent.Tags...), newProject(*parent).ParentID
		}
		return project, nil
	})
}

func (r reading) projects(ctx context.Context) (err error) {
	r.Domain = keystone.Named{ID: r.policy.DomainID, Name: r.policy.DomainName}
	if r.OnlyNew { // Domains keep their applied names, so that renaming one changes no scope without a person.
		r.Domains = r.earlier.domainsAsApplied()
		if i := slices.IndexFunc(r.Domains, func(d keystone.Named) bool { return d.Name == r.policy.DomainName }); i >= 0 {
			r.Domain.ID = r.Domains[i].ID
			if err := r.listProjects(ctx); err != nil || r.Projects != nil { // One with none may have been made anew.
				return err
			}
		}
	}
	if r.Domain.Name != "" {
		if r.Domain.ID, err = r.Reader.DomainID(ctx, r.Domain.Name); err != nil {
			return fmt.Errorf("finding the domain %q: %w", r.Domain.Name, err)
		}
		if r.Domain.ID == "" {
			return nil
		}
		r.Domains = []keystone.Named{r.Domain}
	}
	return r.listProjects(ctx)
}

func (r reading) listProjects(ctx context.Context) error {
	listed, err := r.Reader.Projects(ctx, r.Domain.ID)
	if err != nil {
		return fmt.Errorf("listing the projects: %w", err)
	}
	for _, p := range listed {
		r.Projects = append(r.Projects, newProject(p))
	}
	return nil
}

// domains reads those of the projects' domains that the facts lack.
func (r reading) domains(ctx context.Context) error {
	lacking := map[string]bool{}
	for _, p := range r.Projects {
		lacking[p.DomainID] = true
	}
	for _, domain := range r.Domains {
		delete(lacking, domain.ID)
	}
	found, err := r.Reader.Domains(ctx, slices.Sorted(maps.Keys(lacking)))
	switch refusal, _ := errors.AsType[*keystone.Error](err); {
	case refusal != nil && refusal.StatusCode == http.StatusForbidden && !r.policy.needsDomains():
		r.LacksNames = true
	case err != nil:
		return fmt.Errorf("reading the projects' domains: %w", err)
	}
	r.Domains = append(r.Domains, found...)
	return nil
}

func (r reading) groups(ctx context.Context, hadIDs []string) (catalog.Cloud, error) {
	now, err := readCatalog(ctx, r.Reader)
	needsOnlyIDs := r.Name == "" && len(r.Owned) == 0 && !r.Exclusive && !r.OnlyNew && !r.policy.Selectors().NamesDomains()
	if err != nil && needsOnlyIDs { // The apply reads again.
		r.LacksNames = true
		return now, nil
	}
	if err != nil {
		return now, err
	}
	for _, s := range now.Services {
		r.Services = append(r.Services, keystone.Service{ID: s.ID, Type: s.Type, Name: s.Name})
	}
	ids := slices.Concat(r.GroupIDs, hadIDs, r.Owned)
	for _, group := range now.Groups {
		if (r.Name != "" && OwnerOf(group) == r.Name) || slices.Contains(ids, group.ID) {
			r.include(now, group.ID)
		}
	}
	r.Owned = r.ownedBy(r.policy)
	return now, nil
}

func readCatalog(ctx context.Context, reader Reader) (catalog.Cloud, error) {
	now, err := reader.Catalog(ctx)
	if err != nil {
		return now, fmt.Errorf("listing the services, endpoints and groups: %w", err)
	}
	return now, nil
}

// memberships reads who has the groups. A group by ID counts in scope only, and once
// the rules no longer name it, only on the projects that had it from this policy.
func (r reading) memberships(ctx context.Context, had map[string][]string) error {
	scope := r.policy.Selectors().SelectIn(r.Domains, r.Tagged()).Scope
	dropped := sets.Except(slices.Sorted(maps.Keys(had)), slices.Concat(r.GroupIDs, r.Owned))
	members, err := r.Reader.MembersAmong(ctx, slices.Concat(r.GroupIDs, dropped), scope)
	if err != nil {
		return fmt.Errorf("listing the groups' projects: %w", err)
	}
	for _, groupID := range dropped {
		members[groupID] = slices.DeleteFunc(members[groupID], func(id string) bool { return !sets.Holds(had[groupID], id) })
	}
	own, err := r.ownMembers(ctx)
	if err != nil {
		return fmt.Errorf("listing the groups' projects: %w", err)
	}
	maps.Copy(members, own)

	has := assoc.Members(members).Associations()
	for i, p := range r.Projects {
		r.Projects[i].GroupIDs, r.Projects[i].Outside = assoc.GroupIDs(has[p.ID]), !sets.Holds(scope, p.ID)
	}
	return nil
}

// ownMembers returns the projects of the policy's own groups, and adds those of other domains to the facts.
// Any other that the list of projects lacks has come or gone between the lists, and waits for the next run.
func (r reading) ownMembers(ctx context.Context) (map[string][]string, error) {
	known := map[string]bool{}
	for _, p := range r.Projects {
		known[p.ID] = true
	}
	if r.OnlyNamed {
		return r.Reader.MembersAmong(ctx, r.Owned, slices.Sorted(maps.Keys(known)))
	}
	members := map[string][]string{}
	// One list at a time, since each may occupy a worker of the server for a minute.
	for _, groupID := range r.Owned {
		listed, err := r.Reader.Members(ctx, groupID)
		if err != nil {
			return nil, err
		}
		for _, p := range listed {
			members[groupID] = append(members[groupID], p.ID)
			if !known[p.ID] && !r.isOfWholeCloud() && cmp.Or(p.DomainID, r.Domain.ID) != r.Domain.ID {
				known[p.ID], r.Projects = true, append(r.Projects, newProject(keystone.TaggedProject{Project: p}))
			}
		}
	}
	return members, nil
}
