package catalog

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Policy gives projects endpoint groups by rule. Keystone knows nothing of it:
// it is a way to work out associations.
type Policy struct {
	// DomainID limits the policy's scope to one domain, unless it is empty.
	DomainID string
	// ExcludeProjectIDs are outside the scope.
	ExcludeProjectIDs []string
	Rules             []PolicyRule
}

// PolicyRule gives its groups to the projects for which all its selectors hold.
// Without any selector, that is every project in scope.
type PolicyRule struct {
	GroupIDs []string
	// Tags must all be among the project's.
	Tags []string
	// NamePattern, unless it is empty, must match the whole name. In it * stands
	// for any text and ? for one character; all else stands for itself.
	NamePattern string
	// ProjectIDs, unless nil, must hold the project's. An empty list selects nobody.
	ProjectIDs []string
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

// Select applies the policy to projects.
func (p Policy) Select(projects []keystone.TaggedProject) Selection {
	selection := Selection{Assignments: map[string][]string{}, Selected: make([]int, len(p.Rules))}
	selectors := make([]func(keystone.TaggedProject) bool, len(p.Rules))
	for i, rule := range p.Rules {
		selectors[i] = rule.selector()
		for _, groupID := range rule.GroupIDs {
			selection.Assignments[groupID] = []string{}
		}
	}
	excluded := setOf(p.ExcludeProjectIDs)
	for _, project := range slices.SortedFunc(slices.Values(projects), func(a, b keystone.TaggedProject) int { return cmp.Compare(a.ID, b.ID) }) {
		if excluded[project.ID] || (p.DomainID != "" && project.DomainID != p.DomainID) {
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

func (s *Selection) assign(i int, rule PolicyRule, projectID string) {
	s.Selected[i]++
	for _, groupID := range rule.GroupIDs {
		if members := s.Assignments[groupID]; len(members) == 0 || members[len(members)-1] != projectID {
			s.Assignments[groupID] = append(members, projectID)
		}
	}
}

var globWildcards = strings.NewReplacer(`\\`, `\\`, `\*`, `.*`, `\?`, `.`)

func (r PolicyRule) selector() func(keystone.TaggedProject) bool {
	listed := setOf(r.ProjectIDs)
	name := regexp.MustCompile(`(?s)^` + globWildcards.Replace(regexp.QuoteMeta(strings.ToValidUTF8(r.NamePattern, "\ufffd"))) + `$`)
	return func(project keystone.TaggedProject) bool {
		lacks := func(tag string) bool { return !slices.Contains(project.Tags, tag) }
		return (r.ProjectIDs == nil || listed[project.ID]) && !slices.ContainsFunc(r.Tags, lacks) && (r.NamePattern == "" || name.MatchString(project.Name))
	}
}

func setOf(ids []string) map[string]bool {
	set := make(map[string]bool, len(ids))
	for _, id := range ids {
		set[id] = true
	}
	return set
}
