package policy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// This file says whom a rule selects, and why a project is not among them.

// asSelected returns a project of the facts with the tags that it inherits too.
func (p *Plan) asSelected(projectID string) Project {
	projects := p.Facts.projectsByID()
	project := projects[projectID]
	for parentID := project.ParentID; p.policy.InheritTags && parentID != ""; {
		parent := projects[parentID]
		delete(projects, parentID) // That ends a circle of parents, which only a caller can make.
		project.Tags, parentID = slices.Concat(project.Tags, parent.Tags), parent.ParentID
	}
	return project
}

// whom says which projects a rule selects.
func (p *Plan) whom(position int) string {
	if phrases := judge.Selectors(p.policy.Selectors().Rules[position]); phrases != nil {
		return "projects " + strings.Join(phrases, ", ")
	}
	return "every project"
}

// contrast gives a project's tags, unless they are as a reader of the rule would expect: it has all of Tags, and the rule has no WithoutTags.
func (p *Plan) contrast(position int, project Project) string {
	r := p.policy.Rules[position]
	if len(r.WithoutTags) == 0 && sets.Except(r.Tags, project.Tags) == nil {
		return ""
	}
	var all, near []string
	for _, tag := range sets.Sorted(project.Tags) {
		all = append(all, words.Quote(tag))
		if _, isNear := words.NearestName(tag, slices.Concat(r.Tags, r.WithoutTags)); isNear {
			near = append(near, words.Quote(tag))
		}
	}
	text := "This one has " + cmp.Or(words.Some(all), "no tags") + "."
	if len(all) > words.MostNames && near != nil {
		text = "This one has " + words.Some(near) + ", among others."
	}
	if project.ParentID != "" && !p.policy.InheritTags {
		text += " Without inherit_tags, the tags of the projects above it do not count."
	}
	return text
}

// whyOutside says why a project is not in the scope, if that is so.
func (p *Plan) whyOutside(project Project) string {
	if _, inScope := p.results[project.ID]; inScope {
		return ""
	}
	domain := keystone.Named{ID: project.DomainID, Name: project.DomainID}
	if i := slices.IndexFunc(p.Facts.Domains, func(d keystone.Named) bool { return d.ID == project.DomainID }); i >= 0 {
		domain = p.Facts.Domains[i]
	}
	switch scope := p.policy; {
	case project.ID == "":
		return "The policy's facts lack the project."
	case slices.Contains(scope.ExcludeProjectIDs, project.ID):
		return "The policy has the project in exclude_project_ids."
	case scope.OnlyProjectIDs != nil && !slices.Contains(scope.OnlyProjectIDs, project.ID):
		return "The policy has only_project_ids, and the project is not among them."
	case slices.Contains(scope.ExcludeDomainNames, domain.Name):
		return fmt.Sprintf("The project is in the domain %q, which the policy excludes.", domain.Name)
	case scope.DomainID != "":
		return fmt.Sprintf("The policy is for the domain with the ID %q, and the project's has the ID %q.", scope.DomainID, domain.ID)
	}
	return fmt.Sprintf("The policy is for the domain %q, and the project is in %q.", p.policy.DomainName, domain.Name)
}

// whyNothing says why the rules give a project no endpoint of a cloud, if that is so.
func (p *Plan) whyNothing(project Project, cloud catalog.Cloud) string {
	s, then := p.results[project.ID], p.addedTo(cloud)
	switch why := p.whyOutside(project); {
	case why != "":
		return why
	case then.Brings(assoc.LinksTo(s.groupIDs)...) > catalog.BringsNothing:
		return ""
	case then.Missing(catalog.Project{GroupIDs: s.groupIDs}) != nil: // The apply names that group.
		return ""
	case s.rules != nil:
		why := "The rules that select it leave it no endpoint that exists."
		if found := append(then.Check(catalog.Project{GroupIDs: s.groupIDs}), p.Unmatched(then.Rules)...); len(found) > 0 && found[0].Code == catalog.MatchesNothing {
			why += " " + found[0].Message
		}
		return why
	}
	why := []string{"No rule selects it."}
	for i := range min(mostNamed, len(p.policy.Rules)) {
		why = append(why, fmt.Sprintf("Rule %d is for %s.", i+1, p.whom(i)))
	}
	byTags := slices.IndexFunc(p.policy.Rules, func(r Rule) bool { return len(r.Tags)+len(r.WithoutTags) > 0 })
	if byTags >= 0 {
		why = append(why, p.contrast(byTags, project))
	}
	return sentences(why...)
}
