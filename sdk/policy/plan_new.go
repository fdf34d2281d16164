package policy

import (
	"errors"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

var errNothingLeft = fmt.Errorf("%w: the rules leave it no endpoint, so it still sees the whole catalog", ErrFallsOpen)

// noteServed marks in the facts the projects that have all that the rules give them.
func (p *Plan) noteServed() {
	for i, project := range p.Facts.Projects {
		switch wanted := p.results[project.ID].groupIDs; {
		case wanted != nil && sets.Except(wanted, project.GroupIDs) == nil:
			p.Facts.Projects[i].Served = true
		case wanted == nil && len(project.GroupIDs) == 0 && !p.Facts.OnlyNew:
			p.Facts.Projects[i].Served = false
		}
	}
}

// isNew reports whether no apply has served a project yet, and the rules give it or hide from it something.
func (p *Plan) isNew(project Project) bool {
	return !project.Served && (p.results[project.ID].groupIDs != nil || p.opens(project.ID, p.matching))
}

// findNewProjects is [Plan.findChanges] for the facts of [ReadOpts.OnlyNew]. All other projects are to keep what they have.
func (p *Plan) findNewProjects() {
	members := map[string][]string{}
	for _, id := range p.policy.groupIDs() {
		members[id] = nil
	}
	for _, project := range p.Facts.Projects {
		willHave := project.GroupIDs
		if p.isNew(project) && p.planNewProject(project) {
			willHave = p.results[project.ID].groupIDs
		}
		for _, id := range willHave {
			members[id] = append(members[id], project.ID)
		}
	}
	for _, projectIDs := range members {
		slices.Sort(projectIDs)
	}
	p.Selection.Assignments, p.GroupsLost = members, p.Facts.lostGroups()
	p.Groups = slices.DeleteFunc(slices.Clone(p.Groups), func(g keystone.EndpointGroup) bool { return IsPlanned(g.ID) && members[g.ID] == nil })
}

// lostGroups returns the error for the projects that have lost a group, if there are any.
func (f *Facts) lostGroups() error {
	var names []string
	for _, project := range f.Projects {
		if project.LostGroup {
			names = append(names, quote(project.Name))
		}
	}
	if names == nil {
		return nil
	}
	slices.Sort(names)
	return fmt.Errorf("%s may be open or locked out (%s): endpoint groups that the policy had given have been deleted. "+
		"A run for new projects does not give them again; apply the policy to all its projects", words.Count(len(names), "project"), words.List(names, mostNamed))
}

// planNewProject adds the change for a new project, or notes why there is none. It reports whether there is one.
func (p *Plan) planNewProject(project Project) bool {
	switch change := p.changeFor(project); {
	case project.Unread != "":
		p.Unservable[project.ID] = errors.New("reading its associations: " + project.Unread)
	case change.Remove != nil || project.Others != nil:
		p.Left = append(p.Left, project.ID)
	case p.opens(project.ID, p.matching):
		p.Unservable[project.ID] = errNothingLeft
	case change.Add != nil: // What it has is given again, which costs no more than to confirm it.
		p.Changes = append(p.Changes, Change{ProjectID: project.ID, Add: linksTo(p.results[project.ID].groupIDs)})
		return true
	}
	return false
}
