package catalog

import (
	"cmp"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/pattern"
)

// Policy gives projects endpoint groups by rule. Keystone knows nothing of it:
// it is a way to work out associations.
type Policy struct {
	// DomainID limits the policy's scope to one domain, unless it is empty.
	DomainID string
	// ExcludeProjectIDs are outside the scope.
	ExcludeProjectIDs []string
	Rules             []PolicyRule
	// DomainName and ExcludeDomainNames limit the scope by the exact names of domains, and need [Policy.SelectIn].
	DomainName         string
	ExcludeDomainNames []string
	// InheritTags gives a project the tags of the projects above it too, whether those are in scope or not. They must be among those that are given to SelectIn.
	InheritTags bool
	// OnlyProjectIDs, unless nil, narrows the scope to these projects. An empty list leaves nobody in it.
	OnlyProjectIDs []string `json:",omitzero"`
}

// PolicyRule gives its groups to the projects for which all its selectors hold.
// Without any selector, that is every project in scope.
type PolicyRule struct {
	GroupIDs []string
	// Tags must all be among the project's, so an empty list selects everybody.
	Tags []string
	// NamePattern, unless it is empty, must match the whole name. In it * stands
	// for any text and ? for one character; all else stands for itself. One of over 1 MiB selects nobody.
	NamePattern string
	// ProjectIDs, unless nil, must hold the project's. An empty list selects nobody.
	ProjectIDs []string
	// WithoutTags must all be absent from the project's.
	WithoutTags []string
	// WithoutProjectIDs must not hold the project's.
	WithoutProjectIDs []string
}

// Selection is what a policy makes of a cloud's projects. Its lists of IDs are sorted.
type Selection struct {
	// Scope holds the projects whose membership of the policy's groups it decides.
	Scope []string
	// Assignments gives each group of the rules its projects, which may be none.
	Assignments map[string][]string
	// Unselected holds the projects in scope that no rule selects.
	Unselected []string
	// Selected counts the projects of each rule.
	Selected []int
}

// Select is [Policy.SelectIn] with no domains.
//
// Deprecated: It selects nobody for a policy with DomainName or ExcludeDomainNames.
// Use SelectIn, or package policy, which reads the domains itself.
func (p Policy) Select(projects []keystone.TaggedProject) Selection { return p.SelectIn(nil, projects) }

// NamesDomains reports whether the scope depends on the names of domains.
func (p Policy) NamesDomains() bool { return p.DomainName != "" || len(p.ExcludeDomainNames) > 0 }

// NamedProjectIDs returns those that the scope and the rules name, in order.
func (p Policy) NamedProjectIDs() []string {
	ids := slices.Concat(p.ExcludeProjectIDs, p.OnlyProjectIDs)
	for _, rule := range p.Rules {
		ids = append(append(ids, rule.ProjectIDs...), rule.WithoutProjectIDs...)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// SelectIn applies the policy to projects. If it names domains, a project whose
// domain is not given is out of scope, since that may be an excluded one.
func (p Policy) SelectIn(domains []keystone.Named, projects []keystone.TaggedProject) Selection {
	selection := Selection{Assignments: map[string][]string{}, Selected: make([]int, len(p.Rules))}
	selectors := make([]func(keystone.TaggedProject) bool, len(p.Rules))
	for i, rule := range p.Rules {
		selectors[i] = rule.selector()
		for _, groupID := range rule.GroupIDs {
			selection.Assignments[groupID] = []string{}
		}
	}
	if p.InheritTags {
		projects = withInheritedTags(projects)
	}
	inScope := p.scope(domains)
	for _, project := range slices.SortedFunc(slices.Values(projects), func(a, b keystone.TaggedProject) int { return cmp.Compare(a.ID, b.ID) }) {
		if !inScope(project.Project) {
			continue
		}
		selection.Scope = append(selection.Scope, project.ID)
		selected := false
		for i, selects := range selectors {
			if selects(project) {
				selected = true
				selection.assign(i, p.Rules[i], project.ID)
			}
		}
		if !selected {
			selection.Unselected = append(selection.Unselected, project.ID)
		}
	}
	return selection
}

func (p Policy) scope(domains []keystone.Named) func(keystone.Project) bool {
	excluded, listed, admitted := setOf(p.ExcludeProjectIDs), setOf(p.OnlyProjectIDs), map[string]bool{}
	for _, domain := range domains {
		admitted[domain.ID] = (p.DomainName == "" || domain.Name == p.DomainName) && !slices.Contains(p.ExcludeDomainNames, domain.Name)
	}
	return func(project keystone.Project) bool {
		return !excluded[project.ID] && (p.OnlyProjectIDs == nil || listed[project.ID]) &&
			(p.DomainID == "" || project.DomainID == p.DomainID) && (!p.NamesDomains() || admitted[project.DomainID])
	}
}

func withInheritedTags(projects []keystone.TaggedProject) []keystone.TaggedProject {
	byID := make(map[string]keystone.TaggedProject, len(projects))
	for _, project := range projects {
		byID[project.ID] = project
	}
	heirs := slices.Clone(projects)
	for i, project := range projects {
		var above []string // It ends a circle of parents, which only a caller can make.
		for id := project.ParentID; id != "" && !slices.Contains(above, id); id = byID[id].ParentID {
			above, heirs[i].Tags = append(above, id), slices.Concat(heirs[i].Tags, byID[id].Tags)
		}
	}
	return heirs
}

func (s *Selection) assign(i int, rule PolicyRule, projectID string) {
	s.Selected[i]++
	for _, groupID := range rule.GroupIDs {
		if members := s.Assignments[groupID]; len(members) == 0 || members[len(members)-1] != projectID {
			s.Assignments[groupID] = append(members, projectID)
		}
	}
}

func (r PolicyRule) selector() func(keystone.TaggedProject) bool {
	listed, excepted := setOf(r.ProjectIDs), setOf(r.WithoutProjectIDs)
	name, err := pattern.Compile(r.NamePattern)
	return func(project keystone.TaggedProject) bool {
		has := func(tag string) bool { return slices.Contains(project.Tags, tag) }
		lacks := func(tag string) bool { return !has(tag) }
		return (r.ProjectIDs == nil || listed[project.ID]) && !excepted[project.ID] &&
			!slices.ContainsFunc(r.Tags, lacks) && !slices.ContainsFunc(r.WithoutTags, has) &&
			(r.NamePattern == "" || (err == nil && name.MatchString(project.Name)))
	}
}

func setOf(ids []string) map[string]bool {
	set := make(map[string]bool, len(ids))
	for _, id := range ids {
		set[id] = true
	}
	return set
}
