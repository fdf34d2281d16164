package plancheck

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// vocabulary finds the tags and the domains' names in selectors that no project has, and what may have been meant.
type vocabulary struct {
	projects []keystone.TaggedProject
	domains  []keystone.Named
	// namedTags are all that the selectors have. One of them is no slip for another, as tier1 is none for tier2.
	namedTags []string
}

func newVocabulary(directory catalog.Directory, rules []catalog.PolicyRule, expectations []catalog.Expectation) vocabulary {
	v := vocabulary{projects: directory.Projects, domains: directory.Domains}
	for _, r := range rules {
		v.namedTags = slices.Concat(v.namedTags, r.Tags, r.WithoutTags)
	}
	for _, e := range expectations {
		v.namedTags = slices.Concat(v.namedTags, e.Tags, e.WithoutTags)
	}
	return v
}

func (p Policy) vocabulary() vocabulary {
	return newVocabulary(catalog.Directory{Projects: p.Projects, Domains: p.Domains}, p.Rules, p.Expect)
}

// unusedTags has a sentence for each of some tags that no project has. near holds those of them that have a suggestion.
func (v vocabulary) unusedTags(tags []string) (all, near []string) {
	var inUse []string
	for _, project := range v.projects {
		inUse = append(inUse, project.Tags...)
	}
	inUse = sets.Sorted(inUse)
	for _, tag := range sets.Except(sets.Sorted(tags), inUse) {
		isAnotherTag := func(other string) bool { return slices.Contains(v.namedTags, other) && !strings.EqualFold(other, tag) }
		sentence, found := suggestion(fmt.Sprintf("No project has the tag %q", tag), tag, slices.DeleteFunc(slices.Clone(inUse), isAnotherTag))
		if all = append(all, sentence); found {
			near = append(near, sentence)
		}
	}
	return all, near
}

func suggestion(lead, wanted string, candidates []string) (sentence string, found bool) {
	if meant, found := words.NearestName(wanted, candidates); found {
		return fmt.Sprintf("%s; did you mean %q?", lead, meant), true
	}
	return lead + ".", false
}

// whyNobody ends the warning of selectors that select no project.
func (v vocabulary) whyNobody(tags, domainNames []string) string {
	hints, _ := v.unusedTags(tags)
	var known []string
	for _, domain := range v.domains {
		known = append(known, domain.Name)
	}
	for _, name := range sets.Except(sets.Sorted(domainNames), append(known, "")) {
		sentence, _ := suggestion(fmt.Sprintf("No project is in a domain named %q", name), name, known)
		hints = append(hints, sentence)
	}
	if hints == nil {
		return "Check the scope and the selectors. A project must match all of them, and letter case counts."
	}
	return words.Lines(hints, mostFindings, "")
}

// warnOfMistypedTags is for without_tags, where a slip selects more projects. A tag that is near none may just not be in use yet.
func (c Checks) warnOfMistypedTags(about subject, v vocabulary, withoutTags []string) {
	if withoutTags == nil {
		return
	}
	if _, near := v.unusedTags(withoutTags); near != nil {
		c.catalogs.warn("A tag may be mistyped in ", about, func() string {
			return words.Lines(near, mostFindings, "") + "\nAs it is spelt, that tag in without_tags excludes no project."
		})
	}
}
