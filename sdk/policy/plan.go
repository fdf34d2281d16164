package policy

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Plan is what it takes to bring a cloud in line with a policy.
type Plan struct {
	// Err says why the plan cannot be applied. The rest may then lack something.
	Err error
	// Facts are those that it rests on.
	Facts *Facts
	// Selection has the scope, and the projects that are to have each group.
	Selection catalog.Selection
	// Groups are the policy's own that its endpoints call for. One that is yet to be made has an ID for which [IsPlanned] holds.
	Groups []keystone.EndpointGroup
	// Retired are its own that nothing calls for. They are deleted, unless the facts have only the named projects.
	Retired []keystone.EndpointGroup
	// Changes are in the order of the facts' projects. They are for reading: to change fewer projects, name those in [ReadOpts].
	Changes []Change

	// RemakeGroups lets the apply make a group anew that has been changed or deleted since
	// the facts were read, and give it to all its projects. Otherwise that is [ErrStale].
	RemakeGroups bool

	policy  Policy
	removal bool
	// wants holds the groups that the rules give, by project, and labels what each group is called.
	wants  map[string][]string
	labels map[string]string
}

// Change is what one project gains and loses of the policy's groups.
type Change struct {
	ProjectID   string
	Add, Remove []string
}

func (c Change) writes() int { return len(c.Add) + len(c.Remove) }

// Plan applies the rules to the facts. It makes no request, and the same arguments give the same plan.
func (p Policy) Plan(f *Facts) *Plan { return p.plan(f, false) }

// PlanRemoval plans the end of the policy: its own groups are deleted, and those by ID are taken from the projects in scope.
func (p Policy) PlanRemoval(f *Facts) *Plan { return p.plan(f, true) }

func (p Policy) plan(f *Facts, removal bool) *Plan {
	if f == nil {
		return &Plan{Err: errors.New("there are no facts to plan from"), Facts: new(Facts)}
	}
	invalid := p.validate()
	plan := &Plan{Err: invalid, Facts: f, policy: p, removal: removal, wants: map[string][]string{}, labels: map[string]string{}}
	selectors, owned := p.Selectors(), f.ownedBy(p)
	if removal {
		selectors.Rules = nil
	}
	for i := range selectors.Rules {
		selectors.Rules[i].GroupIDs = append(selectors.Rules[i].GroupIDs, plan.callFor(p.Rules[i].Endpoints, owned)...)
	}
	plan.Selection = selectors.SelectIn(f.Domains, f.Tagged())
	if !f.cover(p, plan.Selection.Scope) {
		plan.Err = cmp.Or(invalid, fmt.Errorf("%w: they were read for a policy with another name, a narrower scope, or other groups or tags", ErrStale))
	}
	for _, id := range except(owned, plan.groupIDs()) {
		plan.Retired = append(plan.Retired, f.group(id))
	}
	for _, group := range f.Groups {
		plan.labels[group.ID] = "group " + quote(group.Name)
	}
	for _, group := range slices.Concat(plan.Retired, plan.Groups) {
		plan.labels[group.ID] = f.label(group.Filters)
	}
	plan.findChanges(owned)
	return plan
}

// callFor adds the groups for some endpoints to the plan, and returns their IDs.
func (p *Plan) callFor(all []Endpoints, owned []string) (ids []string) {
	for _, e := range all {
		group, err := p.Facts.groupFor(p.policy.Name, e, owned)
		if err != nil {
			p.Err = cmp.Or(p.Err, err)
			continue
		}
		if ids = append(ids, group.ID); !slices.Contains(p.groupIDs(), group.ID) {
			p.Groups = append(p.Groups, group)
		}
	}
	return ids
}

func (p *Plan) groupIDs() (ids []string) {
	for _, group := range p.Groups {
		ids = append(ids, group.ID)
	}
	return ids
}

func (p *Plan) findChanges(owned []string) {
	for groupID, projectIDs := range p.Selection.Assignments {
		for _, id := range projectIDs {
			p.wants[id] = append(p.wants[id], groupID)
		}
	}
	for _, project := range p.Facts.Projects {
		wants, decided := p.wants[project.ID], project.GroupIDs
		if slices.Sort(wants); !has(p.Selection.Scope, project.ID) {
			decided = common(decided, owned)
		}
		if change := (Change{project.ID, except(wants, decided), except(decided, wants)}); change.writes() > 0 {
			p.Changes = append(p.Changes, change)
		}
	}
}

func (p *Plan) writesTheSameAs(other *Plan) bool {
	return reflect.DeepEqual(p.Changes, other.Changes) && reflect.DeepEqual(p.Groups, other.Groups) && reflect.DeepEqual(p.Retired, other.Retired)
}

// Describe words some of the plan's groups for people, as in "identity; north public". The words may change.
func (p *Plan) Describe(groupIDs []string) string {
	var identity, others []string
	for _, id := range groupIDs {
		if label := cmp.Or(p.labels[id], "group "+id); strings.HasPrefix(label, "identity") {
			identity = append(identity, label)
		} else {
			others = append(others, label)
		}
	}
	slices.Sort(identity)
	slices.Sort(others)
	return strings.Join(append(identity, others...), "; ")
}
