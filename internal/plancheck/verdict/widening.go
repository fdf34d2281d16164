package verdict

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Widening is what some projects see beyond a policy's groups, by one other association.
type Widening struct {
	// Text is as in `north (compute, image), by the group "old: north" of the policy "old"`.
	Text       string
	ProjectIDs []string
}

// Widenings returns those of the moved projects that a policy gives anything, with the most projects first.
func (c Clouds) Widenings(given assoc.Members, projects []catalog.Project, moves map[string]assoc.Move) (all []*Widening) {
	ownOf, byText, texts := given.Associations(), map[string]*Widening{}, map[string]string{}
	for _, project := range projects {
		own := ownOf[project.ID]
		if own == nil {
			continue
		}
		for _, other := range sets.Except(assoc.Links(moves[project.ID].After(project)), own) {
			key := fmt.Sprint(own, other)
			if _, known := texts[key]; !known {
				texts[key] = c.beyond(own, other)
			}
			text := texts[key]
			if text == "" {
				continue
			}
			if byText[text] == nil {
				byText[text] = &Widening{Text: text}
				all = append(all, byText[text])
			}
			byText[text].ProjectIDs = append(byText[text].ProjectIDs, project.ID)
		}
	}
	slices.SortStableFunc(all, func(a, b *Widening) int { return cmp.Compare(len(b.ProjectIDs), len(a.ProjectIDs)) })
	return all
}

// beyond returns the text of a [Widening], or none if the other link brings nothing more.
func (c Clouds) beyond(own []assoc.Link, other assoc.Link) string {
	seenBy := func(links ...assoc.Link) (seen catalog.Catalog) {
		if c.Planned.Brings(links...) > catalog.BringsNothing {
			seen = c.Planned.Catalog(assoc.WithLinks("", links...))
		}
		return seen
	}
	more := catalog.Diff(seenBy(own...), seenBy(other)).Gained
	switch {
	case more == nil:
		return ""
	case !other.Group:
		return firstOf(parts(more, naming), "; ") + ", by a direct association"
	}
	return firstOf(parts(more, naming), "; ") + ", by " + Source(c.Planned, other)
}

// Source names a link, and for a group, the policy whose mark it has.
func Source(now *reads.Snapshot, l assoc.Link) string {
	if l.Group {
		group := now.Group(l.ID)
		if owner := policy.OwnerOf(group); owner != "" {
			return fmt.Sprintf("the group %q of the policy %q", group.Name, owner)
		}
		return fmt.Sprintf("the group %q", group.Name)
	}
	for _, entry := range now.Matches(keystone.EndpointFilters{}) {
		if entry.Endpoint.ID == l.ID {
			return "the direct endpoint " + entry.String()
		}
	}
	return "the direct endpoint " + l.ID
}
