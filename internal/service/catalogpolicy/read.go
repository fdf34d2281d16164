package catalogpolicy

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func read(ctx context.Context, call lifecycle.Call, state *policy) error {
	s, err := wholeSurvey(ctx, call, state.rules(), state, asFirstRead)
	if err != nil {
		return lifecycle.Partial(err) // No one request's 404 means that the policy is gone.
	}
	state.record(s, s.has)
	return nil
}

// warnOfUnusedName lets the import go on, since a policy that gives only groups by ID leaves no mark.
func warnOfUnusedName(ctx context.Context, call lifecycle.Call, key policy) error {
	now, err := inventory(ctx, call)
	if name := key.Name.ValueString(); err == nil && !slices.ContainsFunc(now.Groups, func(g keystone.EndpointGroup) bool { return hasMark(g, name) }) {
		call.Diagnostics.AddWarning(fmt.Sprintf("No endpoint group has the mark of the policy %q", name),
			"That is right for a policy that gives only groups by ID. Otherwise check the name, whose case counts.")
	}
	return err
}

// age says which list of projects will do.
type age bool

const (
	asFirstRead age = false
	// asNow is for an apply, in which other providers may have made projects.
	asNow age = true
)

// wholeSurvey reads all that there is to know. state is nil for a creation.
func wholeSurvey(ctx context.Context, call lifecycle.Call, r rules, state *policy, projects age) (*survey, error) {
	s, err := readSurvey(ctx, call, r, state, projects)
	if err != nil {
		return nil, err
	}
	return s, s.readMembers(ctx, call, state.members())
}

// readSurvey reads all but who has the groups, which takes by far the longest. So far the state says that.
func readSurvey(ctx context.Context, call lifecycle.Call, r rules, state *policy, projects age) (*survey, error) {
	f := &facts{Domain: keystone.Named{ID: r.DomainID, Name: r.DomainName}, Owned: slices.Collect(maps.Values(state.groups()))}
	if state != nil && state.facts != nil {
		f.Owned = append(f.Owned, state.facts.Owned...)
	}
	if err := f.readProjects(ctx, call, projects); err != nil {
		return nil, err
	}
	if err := f.readDomains(ctx, call, r); err != nil {
		return nil, err
	}
	if err := f.readGroups(ctx, call, r, state.members().Groups()); err != nil {
		return nil, err
	}
	return newSurvey(r, f, state.associations()), nil
}

func (f *facts) readProjects(ctx context.Context, call lifecycle.Call, wanted age) (err error) {
	directory := call.Cloud.Directory
	if f.Domain.Name != "" {
		if f.Domain.ID, err = directory.DomainID(ctx, f.Domain.Name); err != nil {
			return fmt.Errorf("finding the domain %q: %w", f.Domain.Name, err)
		}
		if f.Domain.ID == "" {
			return nil
		}
		f.Domains = []keystone.Named{f.Domain}
	}
	if wanted == asNow {
		directory.ForgetProjects(f.Domain.ID)
	}
	listed, err := directory.CachedProjects(ctx, f.Domain.ID)
	if err != nil {
		return fmt.Errorf("listing the projects: %w", err)
	}
	f.Projects = field.Map(listed, newProject)
	return nil
}

// readDomains reads those of the projects' domains that the facts lack.
func (f *facts) readDomains(ctx context.Context, call lifecycle.Call, r rules) error {
	lacking := map[string]bool{}
	for _, p := range f.Projects {
		lacking[p.DomainID] = true
	}
	for _, domain := range f.Domains {
		delete(lacking, domain.ID)
	}
	found, err := call.Cloud.Directory.Domains(ctx, slices.Sorted(maps.Keys(lacking)))
	switch {
	case lifecycle.IsForbidden(err) && !r.NamesDomains():
		f.LacksNames = true
	case err != nil:
		return fmt.Errorf("reading the projects' domains: %w", err)
	}
	f.Domains = append(f.Domains, found...)
	return nil
}

func (f *facts) readGroups(ctx context.Context, call lifecycle.Call, r rules, hadIDs []string) error {
	now, err := inventory(ctx, call)
	if err != nil && r.name == "" && len(f.Owned) == 0 { // The IDs will do, and the checks report the failure.
		f.LacksNames = true
		return nil
	}
	if err != nil {
		return err
	}
	f.Services = field.Map(now.Services, func(s keystone.Service) keystone.Service {
		return keystone.Service{ID: s.ID, Type: s.Type, Name: s.Name}
	})
	ids := slices.Concat(r.groupIDs(), hadIDs, f.Owned)
	for _, group := range now.Groups {
		if group.Links = (keystone.Links{}); hasMark(group, r.name) || slices.Contains(ids, group.ID) {
			f.Groups = append(f.Groups, group)
		}
	}
	return nil
}

// inventory reads anew in what may be an apply.
func inventory(ctx context.Context, call lifecycle.Call) (now *cloud.Snapshot, err error) {
	if call.Refreshing() {
		now, err = call.Cloud.Inventory.Recent(ctx, catalog.Project{})
	} else {
		now, err = call.Cloud.Inventory.Fresh(ctx)
	}
	if err != nil {
		return nil, fmt.Errorf("listing the services, endpoints and groups: %w", err)
	}
	return now, nil
}

// readMembers reads who has the groups. A group by ID counts in scope only, and once
// the rules no longer name it, only on the projects that had it from this policy.
func (s *survey) readMembers(ctx context.Context, call lifecycle.Call, had ledger.Members) error {
	named := ledger.Except(s.rules.groupIDs(), []string{""})
	byID := slices.Concat(named, ledger.Except(had.Groups(), slices.Concat(named, s.owned)))
	members, err := call.Cloud.Memberships.CachedMembers(ctx, byID, s.Scope, s.facts.isOfWholeCloud())
	if err != nil {
		return fmt.Errorf("listing the groups' projects: %w", err)
	}
	for _, groupID := range ledger.Except(byID, named) {
		members[groupID] = slices.DeleteFunc(members[groupID], func(id string) bool { return !had.Has(groupID, id) })
	}
	for _, groupID := range s.owned {
		if members[groupID], err = call.Cloud.Memberships.EndpointGroups.Projects(ctx, groupID); err != nil {
			return fmt.Errorf("listing the groups' projects: %w", err)
		}
	}
	s.has = members.Associations()
	s.addStrangers(call.Cloud.Directory)
	return s.facts.readDomains(ctx, call, s.rules)
}

// addStrangers adds the projects of other domains that have the policy's own groups. Any other that
// the list of projects lacks has come or gone between the lists, and waits for the next run.
func (s *survey) addStrangers(directory *cloud.Directory) {
	f, unlisted := s.facts, maps.Clone(s.has)
	for _, p := range f.Projects {
		delete(unlisted, p.ID)
	}
	for _, id := range slices.Sorted(maps.Keys(unlisted)) {
		if seen := directory.Seen(id); f.isOfWholeCloud() || cmp.Or(seen.DomainID, f.Domain.ID) == f.Domain.ID {
			delete(s.has, id)
		} else {
			f.Projects = append(f.Projects, newProject(keystone.TaggedProject{Project: seen}))
		}
	}
}
