package catalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Expectation says what must be true of the catalogs of some projects. It is judged on endpoints, never on groups
// or rules. Disabled endpoints count as seen, so that maintenance changes no verdict, and disabled projects are judged too.
type Expectation struct {
	// DomainName, unless it is empty, must be that of the project's domain.
	DomainName string
	// The other selectors are those of [PolicyRule]. Without any, it holds for every project that is judged.
	Tags, WithoutTags             []string
	NamePattern                   string
	ProjectIDs, WithoutProjectIDs []string

	// Each of Never must match no endpoint that a selected project sees, and each of Sees at least one.
	Never, Sees []Filter
}

// Directory is what expectations select by.
type Directory struct {
	// Projects are those to be judged, and for InheritTags, those above them.
	Projects []keystone.TaggedProject
	// Domains are needed for [Expectation.DomainName].
	Domains []keystone.Named
	// InheritTags gives a project the tags of the projects above it too.
	InheritTags bool
}

// Verdict says whether one expectation holds.
type Verdict struct {
	// ProjectIDs are those that it selects, in order.
	ProjectIDs []string
	// Breaches has a sentence for each filter that does not hold, which names the projects and the endpoints. It is nil if all do.
	Breaches []string
	// Findings has an [Unexpected] for each project and filter that does not hold,
	// and a [MatchesNothing] for each of Never that cannot fail, since it matches no endpoint.
	Findings []Finding
}

// Judge returns a verdict for each expectation. The projects must have all
// their associations. One that the directory lacks is not judged.
func (r *Rules) Judge(expectations []Expectation, directory Directory, projects []Project) []Verdict {
	if len(expectations) == 0 {
		return nil
	}
	subjects, verdicts := r.subjects(directory, projects), make([]Verdict, len(expectations))
	for i, e := range expectations {
		v, selects, block := &verdicts[i], e.selector(directory.Domains), fmt.Sprintf("block %d has", i+1)
		var selected []subject
		for _, s := range subjects {
			if selects(s.TaggedProject) {
				selected, v.ProjectIDs = append(selected, s), append(v.ProjectIDs, s.ID)
			}
		}
		for _, f := range e.Never {
			r.judgeNever(v, fmt.Sprint(block, " never ", f), f, selected)
		}
		for _, f := range e.Sees {
			r.judgeSees(v, fmt.Sprint(block, " sees ", f), f, selected)
		}
	}
	return verdicts
}

// Selectors returns a rule that has the same, but for DomainName.
func (e Expectation) Selectors() PolicyRule {
	return PolicyRule{Tags: e.Tags, WithoutTags: e.WithoutTags, NamePattern: e.NamePattern, ProjectIDs: e.ProjectIDs, WithoutProjectIDs: e.WithoutProjectIDs}
}

func (e Expectation) selector(domains []keystone.Named) func(keystone.TaggedProject) bool {
	inDomain := Policy{DomainName: e.DomainName}.scope(domains)
	selects := e.Selectors().selector()
	return func(project keystone.TaggedProject) bool { return inDomain(project.Project) && selects(project) }
}

// subject is a project that is judged.
type subject struct {
	keystone.TaggedProject
	// sees says for each of the rules' entries whether the project sees it.
	sees []bool
}

// subjects returns them in order of ID.
func (r *Rules) subjects(directory Directory, projects []Project) (subjects []subject) {
	if directory.InheritTags {
		directory.Projects = withInheritedTags(directory.Projects)
	}
	known := make(map[string]keystone.TaggedProject, len(directory.Projects))
	for _, project := range directory.Projects {
		known[project.ID] = project
	}
	alike := map[string][]bool{}
	for _, project := range projects {
		key := strings.Join(project.GroupIDs, "\x00") + "\x01" + strings.Join(project.EndpointIDs, "\x00")
		if alike[key] == nil {
			alike[key] = r.seenBy(project)
		}
		if tagged, found := known[project.ID]; found {
			subjects = append(subjects, subject{tagged, alike[key]})
		}
	}
	slices.SortFunc(subjects, func(a, b subject) int { return cmp.Compare(a.ID, b.ID) })
	return subjects
}

// seenBy is [Rules.Catalog] with the disabled endpoints.
func (r *Rules) seenBy(project Project) []bool {
	all := r.choiceOf(project)
	seen := slices.Repeat([]bool{!all.chosen && !r.cloud.EmptyIfNoFilter}, len(r.entries))
	for _, i := range all.matched {
		seen[i] = true
	}
	return seen
}

// judgeNever adds to a verdict. claim is as in `block 1 has never { interface = "admin" }`.
func (r *Rules) judgeNever(v *Verdict, claim string, f Filter, selected []subject) {
	forbidden := r.positionsOf(f)
	if forbidden == nil && f.canBeMistyped() && !f.MayMatchNothing {
		message := strings.Join(append([]string{"Expect " + claim + ", which matches no endpoint, and so cannot fail."}, r.SuggestFor(f)...), " ")
		v.Findings = append(v.Findings, Finding{Code: MatchesNothing, Message: message, Problem: message})
	}
	var breaching []subject
	for _, s := range selected {
		if seen := seenByAny(forbidden, s); seen != nil {
			breaching = append(breaching, s)
			v.Findings = append(v.Findings, projectFinding(Unexpected, s.ID, "sees "+r.name(seen)+", though expect "+claim+"."))
		}
	}
	if breaching != nil {
		v.Breaches = append(v.Breaches, "Expect "+claim+", but "+theySee(breaching)+" "+r.name(seenByAny(forbidden, breaching...))+".")
	}
}

// judgeSees is [Rules.judgeNever] for one of Sees.
func (r *Rules) judgeSees(v *Verdict, claim string, f Filter, selected []subject) {
	wanted := r.positionsOf(f)
	var breaching []subject
	for _, s := range selected {
		if !slices.ContainsFunc(wanted, func(i int) bool { return s.sees[i] }) {
			breaching = append(breaching, s)
			v.Findings = append(v.Findings, projectFinding(Unexpected, s.ID, "sees no endpoint that matches, though expect "+claim+"."))
		}
	}
	if breaching == nil {
		return
	}
	more := []string{"The cloud has " + r.name(wanted) + "."}
	if wanted == nil {
		more = append([]string{"The cloud has none."}, r.SuggestFor(f)...)
	}
	v.Breaches = append(v.Breaches, "Expect "+claim+", but "+theySee(breaching)+" no such endpoint. "+strings.Join(more, " "))
}

func seenByAny(positions []int, subjects ...subject) (seen []int) {
	for _, i := range positions {
		if slices.ContainsFunc(subjects, func(s subject) bool { return s.sees[i] }) {
			seen = append(seen, i)
		}
	}
	return seen
}

// theySee begins a clause, as in "2 projects (blog, shop) see".
func theySee(subjects []subject) string {
	byName := slices.SortedStableFunc(slices.Values(subjects), func(a, b subject) int { return cmp.Compare(a.Name, b.Name) })
	sample := words.Sample(byName, func(s subject) (name, id string) { return words.Quote(s.Name), s.ID })
	if len(subjects) == 1 {
		return sample + " sees"
	}
	return sample + " see"
}

// name lists the first few of some entries.
func (r *Rules) name(positions []int) string {
	const most = 3
	var names []string
	for _, i := range positions[:min(most, len(positions))] {
		names = append(names, r.entries[i].String())
	}
	return words.AndMore(strings.Join(names, ", "), len(positions)-most)
}
