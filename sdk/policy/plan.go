package policy

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Plan is what it takes to bring a cloud in line with a policy.
type Plan struct {
	// Err says why the plan cannot be applied. The rest may then lack something.
	Err error
	// Facts are those that it rests on.
	Facts *Facts
	// Selection has the scope, and the projects that are to have each group.
	Selection catalog.Selection
	// Groups are the policy's own that its rules call for. One that is yet to be made has an ID for which [IsPlanned] holds.
	// One for [Endpoints.MayMatchNothing] has [catalog.MayBeEmpty] in its description here, even if the cloud's was made without.
	Groups []keystone.EndpointGroup
	// Retired are its own that nothing calls for. They are deleted, unless the facts are of named or new projects alone.
	Retired []keystone.EndpointGroup
	// Changes are in the order of the facts' projects. They are for reading: to change fewer projects, use [Cloud.ReadProjects].
	Changes []Change

	// Left and Unservable are for the facts of [ReadOpts.OnlyNew]. Left holds the IDs of the new projects that wait for a run
	// for all, since they have other associations. Unservable says by ID why some others cannot be served.
	Left       []string
	Unservable map[string]error
	// GroupsLost is for those facts too. It is set if groups have been deleted that served projects had, and says how many
	// may be open. Only a run for all mends that, so the apply serves the new projects and then returns this error.
	GroupsLost error

	// RemakeGroups lets the apply make a group anew that has been changed or deleted since
	// the facts were read, and give it to all its projects. Otherwise that is [ErrStale].
	RemakeGroups bool

	policy  Policy
	removal bool
	owned   []string
	// results holds what the rules give, by project.
	results map[string]result
	// forAllRules holds every group that the rules need. A run for new projects makes only some of them.
	// groupOf gives each filter its group's ID.
	forAllRules []keystone.EndpointGroup
	groupOf     map[Endpoints]string
	// matching holds the filters that match an endpoint of the facts.
	matching map[Endpoints]bool
}

// result is what the rules that select one project give it and hide from it.
type result struct {
	// rules holds their positions.
	rules []int
	// blocks are as the rules have them. In flat, each tree is replaced by its regions.
	blocks, flat blocks
	// groupIDs are in order, and byID are those of them that the rules name.
	groupIDs, byID []string
	// filters are those of its own groups, in a policy that hides.
	filters []Endpoints
	words   string
}

// blocks are what some rules give and hide.
type blocks struct{ given, hidden []Endpoints }

// shows reports whether they give an endpoint, and do not hide it.
func (b blocks) shows(endpoint Endpoints) bool {
	return slices.ContainsFunc(b.given, func(e Endpoints) bool { return e.includes(endpoint) }) && !slices.ContainsFunc(b.hidden, endpoint.mayOverlap)
}

// lacksGroupFor reports whether the rules give an endpoint and do not hide it, and yet none of the filters matches it.
func (r result) lacksGroupFor(endpoint Endpoints) bool {
	matches := func(filter Endpoints) bool {
		filter.ServiceType = "" // A group goes by the service's ID, and the type may have changed.
		return filter.includes(endpoint)
	}
	return r.flat.shows(endpoint) && !slices.ContainsFunc(r.filters, matches)
}

// Change is what one project gains and loses. It gains only groups.
type Change struct {
	ProjectID   string
	Add, Remove []Link
}

func (c Change) writes() int { return len(c.Add) + len(c.Remove) }

// ErrFallsOpen means that hiding would leave a project with no endpoint, for which Keystone gives it the whole catalog.
var ErrFallsOpen = errors.New("hiding would open a project")

// Plan applies the rules to the facts. It makes no request, and the same arguments give the same plan.
func (p Policy) Plan(f *Facts) *Plan { return p.plan(f, false) }

// PlanRemoval plans the end of the policy: its own groups are deleted, and those by ID are taken from the projects in scope.
func (p Policy) PlanRemoval(f *Facts) *Plan { return p.plan(f, true) }

func (p Policy) plan(f *Facts, removal bool) *Plan {
	if f == nil {
		return &Plan{Err: errors.New("there are no facts to plan from"), Facts: new(Facts)}
	}
	plan := &Plan{Facts: f, policy: p, removal: removal, owned: f.ownedBy(p), results: map[string]result{}, groupOf: map[Endpoints]string{}}
	plan.matching = f.filtersThatMatch(f.Endpoints)
	if removal {
		plan.assign(nil)
	} else {
		plan.assign(p.Rules)
		plan.allowEmptyGroups()
	}
	for _, id := range sets.Except(plan.owned, plan.groupIDs()) {
		plan.Retired = append(plan.Retired, f.group(id))
	}
	var opening error
	if plan.forAllRules = plan.Groups; f.OnlyNew {
		plan.Unservable = map[string]error{}
		plan.findNewProjects()
	} else {
		plan.findChanges()
		opening = plan.refuseOpening(plan.matching)
	}
	if plan.Err = p.validate(); plan.Err == nil && (!f.suffice(p, plan.Selection.Scope) || (f.OnlyNew && removal)) {
		plan.Err = fmt.Errorf("%w: they were read for another name, other groups or tags, or fewer projects, or for a policy that is not exclusive or has no tree of regions", ErrStale)
	}
	plan.Err = cmp.Or(plan.Err, opening)
	return plan
}

// assign works out the selection, the groups and each project's result.
func (p *Plan) assign(rules []Rule) {
	rulesOf := p.selectBy(rules)
	p.Selection.Assignments = map[string][]string{}
	hides := p.policy.hides()
	if !hides { // Then each rule has its groups, even while it selects nobody.
		for _, id := range p.resultOf(rules, false).groupIDs {
			p.Selection.Assignments[id] = []string{}
		}
	}
	alike := map[string]result{}
	for _, projectID := range p.Selection.Scope {
		key := strings.Join(rulesOf[projectID], " ")
		s, known := alike[key]
		if !known {
			var holding []Rule
			var positions []int
			for i, rule := range rules {
				if slices.Contains(rulesOf[projectID], strconv.Itoa(i)) {
					holding, positions = append(holding, rule), append(positions, i)
				}
			}
			s = p.resultOf(holding, hides)
			s.rules = positions
			alike[key] = s
		}
		p.results[projectID] = s
		for _, id := range s.groupIDs {
			p.Selection.Assignments[id] = append(p.Selection.Assignments[id], projectID)
		}
	}
}

// selectBy sets the selection, and returns the positions of each project's rules, as text.
func (p *Plan) selectBy(rules []Rule) map[string][]string {
	selectors := p.policy.Selectors()
	selectors.Rules = selectors.Rules[:len(rules)]
	for i := range rules {
		selectors.Rules[i].GroupIDs = []string{strconv.Itoa(i)}
	}
	p.Selection = selectors.SelectIn(p.Facts.Domains, p.Facts.Tagged())
	rulesOf := map[string][]string{}
	for _, rule := range selectors.Rules {
		for _, projectID := range p.Selection.Assignments[rule.GroupIDs[0]] {
			rulesOf[projectID] = append(rulesOf[projectID], rule.GroupIDs[0])
		}
	}
	return rulesOf
}

// resultOf adds the groups that some rules need to the plan. In a policy that hides anything, those are their cover.
func (p *Plan) resultOf(rules []Rule, byCover bool) (s result) {
	f := p.Facts
	for _, r := range rules {
		s.blocks = blocks{append(s.blocks.given, r.given()...), append(s.blocks.hidden, onlyValues(r.Hide)...)}
		s.byID = append(s.byID, r.GroupIDs...)
	}
	s.flat = blocks{f.byRegion(s.blocks.given...), f.byRegion(s.blocks.hidden...)}
	if byCover {
		s.filters = slices.DeleteFunc(f.cover(s.flat.given, s.flat.hidden), p.needsNoGroup)
		s.groupIDs = p.addGroups(s.filters, true)
	} else {
		for _, e := range s.blocks.given {
			s.groupIDs = append(s.groupIDs, p.addPlainGroups(e)...)
		}
	}
	s.groupIDs, s.words = sets.Sorted(append(s.groupIDs, s.byID...)), f.describe(s.blocks, s.byID)
	return s
}

// addPlainGroups is [Plan.addGroups] for a block of a policy that hides nothing. A tree gets none for its empty regions.
func (p *Plan) addPlainGroups(block Endpoints) []string {
	var filters []Endpoints
	for _, e := range p.Facts.byRegion(block) {
		filters = append(filters, p.Facts.plainFilters(e)...)
	}
	if block.RegionTree != "" {
		return p.addGroups(slices.DeleteFunc(filters, p.needsNoGroup), true)
	}
	return p.addGroups(filters, len(filters) > 1)
}

// needsNoGroup reports whether a filter matches no endpoint, and has no group yet. Each group slows tokens down.
// One that exists stays, so that an endpoint which is deleted and registered again causes no write.
func (p *Plan) needsNoGroup(filter Endpoints) bool {
	return !p.matching[filter] && p.groupOf[filter] == "" && IsPlanned(p.Facts.groupFor(p.policy.Name, filter, true, p.owned).ID)
}

// opens reports whether hiding leaves a project no endpoint, so that Keystone would show it everything.
func (p *Plan) opens(projectID string, matching map[Endpoints]bool) bool {
	s := p.results[projectID]
	return s.blocks.hidden != nil && s.byID == nil && !p.Facts.EmptyIfNoFilter && !slices.ContainsFunc(s.filters, func(e Endpoints) bool { return matching[e] })
}

// addGroups adds the groups for some filters to the plan, and returns their IDs.
func (p *Plan) addGroups(filters []Endpoints, mayBeEmpty bool) (ids []string) {
	for _, filter := range filters {
		if p.groupOf[filter] == "" {
			group := p.Facts.groupFor(p.policy.Name, filter, mayBeEmpty, p.owned)
			p.groupOf[filter], p.Groups = group.ID, append(p.Groups, group)
		}
		ids = append(ids, p.groupOf[filter])
	}
	return ids
}

func (p *Plan) refuseOpening(matching map[Endpoints]bool) error {
	var names []string
	for _, project := range p.Facts.Projects {
		if p.opens(project.ID, matching) {
			names = append(names, quote(project.Name))
		}
	}
	if names == nil {
		return nil
	}
	return fmt.Errorf("%w: the rules leave no endpoint to %s, so Keystone would show the whole catalog, with all that is hidden", ErrFallsOpen, words.List(slices.Sorted(slices.Values(names)), mostNamed))
}

func (p *Plan) groupIDs() (ids []string) {
	for _, group := range p.Groups {
		ids = append(ids, group.ID)
	}
	return ids
}

func (p *Plan) makesGroups() bool { return slices.ContainsFunc(p.groupIDs(), IsPlanned) }

func (p *Plan) findChanges() {
	for _, project := range p.Facts.Projects {
		if change := p.changeFor(project); change.writes() > 0 {
			p.Changes = append(p.Changes, change)
		}
	}
}

// changeFor returns what would bring a project in line.
func (p *Plan) changeFor(project Project) Change {
	s, inScope := p.results[project.ID]
	decided := project.GroupIDs
	if !inScope {
		decided = sets.Common(decided, p.owned)
	}
	return Change{project.ID, linksTo(sets.Except(s.groupIDs, decided)), append(linksTo(sets.Except(decided, s.groupIDs)), p.othersOf(project)...)}
}

// othersOf returns the associations that a project loses, though the policy has not given them.
func (p *Plan) othersOf(project Project) []Link {
	if _, inScope := p.results[project.ID]; inScope && p.policy.Exclusive && !p.removal {
		return project.Others
	}
	return nil
}

func (p *Plan) writesTheSameAs(other *Plan) bool {
	return reflect.DeepEqual(p.Changes, other.Changes) && reflect.DeepEqual(p.Groups, other.Groups) && reflect.DeepEqual(p.Retired, other.Retired)
}
