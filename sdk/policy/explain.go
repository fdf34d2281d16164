package policy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Reason says why a project sees an endpoint, or why it does not.
type Reason struct {
	// Entry is as [catalog.Rules.Catalog] gives it, if the project sees it.
	Entry catalog.Entry
	Seen  bool
	// Given is true if the policy's rules give it to the project, and do not hide it.
	Given bool
	// Text is for people, and may change.
	Text string
}

// Explain returns a reason for each endpoint of a cloud, in the catalog's order. It makes no request. The project must have all its associations.
// With a plan from facts that have the project, the reasons name the rules. With nil, they name only the associations.
func Explain(cloud catalog.Cloud, project catalog.Project, plan *Plan) (reasons []Reason) {
	rules, seen := catalog.New(cloud), map[string]catalog.Entry{}
	x := explainer{cloud: cloud, rules: rules, catalog: rules.Catalog(project), plan: plan}
	for _, entry := range x.catalog.Entries {
		seen[entry.Endpoint.ID] = entry
	}
	if plan != nil {
		x.project = plan.asSelected(project.ID)
	}
	for _, entry := range rules.Matches(keystone.EndpointFilters{}) {
		r := Reason{Entry: entry}
		if found, isSeen := seen[entry.Endpoint.ID]; isSeen {
			r.Entry, r.Seen = found, true
		}
		reasons = append(reasons, x.explain(r))
	}
	return reasons
}

type explainer struct {
	cloud   catalog.Cloud
	rules   *catalog.Rules
	catalog catalog.Catalog
	// plan may be nil. project is as its rules see it.
	plan    *Plan
	project Project
}

func (x explainer) explain(r Reason) Reason {
	unusable, source := x.whyUnusable(r.Entry), x.source(r)
	if x.plan == nil {
		r.Text = cmp.Or(unusable, source)
		return r
	}
	if why := x.plan.whyOutside(x.project); why != "" {
		r.Text = sentences(why, cmp.Or(unusable, source))
		return r
	}
	s := x.plan.results[x.project.ID]
	hiding, giving := x.firstRule(s.rules, r.Entry, x.hides), x.firstRule(s.rules, r.Entry, x.gives)
	r.Given = giving >= 0 && hiding < 0
	if !r.Seen || (r.Given && x.catalog.Filtered) { // Then the rules say it all.
		source = ""
	}
	switch {
	case hiding >= 0:
		r.Text = sentences(unusable, fmt.Sprintf("Rule %d hides it from %s.", hiding+1, x.plan.whom(hiding)), x.plan.contrast(hiding, x.project))
		if r.Seen {
			r.Text = sentences(r.Text, "That "+x.notApplied(", or has been undone"), source)
		}
	case giving < 0:
		r.Text = sentences(unusable, "No rule gives it.", x.givenToOthers(r.Entry), source)
	case !r.Seen && unusable == "":
		r.Text = "The rules give it, but that " + x.notApplied("")
	default:
		r.Text = sentences(unusable, fmt.Sprintf("Rule %d gives it to %s.", giving+1, x.plan.whom(giving)), source)
	}
	return r
}

func sentences(all ...string) string { return strings.Join(sets.Except(all, []string{""}), " ") }

// notApplied ends a sentence about what the rules say. more is for rules that can be applied.
func (x explainer) notApplied(more string) string {
	if x.plan.Err != nil {
		return "cannot be applied: " + x.plan.Err.Error() + "."
	}
	return "has not been applied" + more + "."
}

// whyUnusable says why an endpoint is in nobody's catalog, if that is so.
func (x explainer) whyUnusable(e catalog.Entry) string {
	switch {
	case !e.Endpoint.Enabled:
		return "The endpoint is disabled."
	case !e.Service.Enabled:
		return "Its service is disabled."
	case x.rules.Catalog(catalog.Project{EndpointIDs: []string{e.Endpoint.ID}}).Entries == nil:
		return "Keystone cannot fill a placeholder in its URL."
	}
	return ""
}

// source says what the project's associations make of an endpoint.
func (x explainer) source(r Reason) string {
	switch {
	case !r.Seen:
		return "None of the project's associations matches it."
	case !x.catalog.Filtered:
		return "Nothing filters the project, so it sees the whole catalog."
	}
	var ways []string
	for _, group := range x.cloud.Groups {
		if slices.Contains(r.Entry.GroupIDs, group.ID) {
			ways = append(ways, fmt.Sprintf("the group %q", group.Name))
		}
	}
	if slices.Sort(ways); r.Entry.Direct {
		ways = slices.Insert(ways, 0, "a direct association")
	}
	return "The project sees it by " + words.List(ways, mostNamed) + "."
}

// firstRule returns the first of some positions whose rule does something to an endpoint, or -1.
func (x explainer) firstRule(positions []int, e catalog.Entry, does func(Rule, catalog.Entry) bool) int {
	for _, i := range positions {
		if does(x.plan.policy.Rules[i], e) {
			return i
		}
	}
	return -1
}

func (x explainer) hides(r Rule, e catalog.Entry) bool {
	return slices.ContainsFunc(x.plan.Facts.byRegion(onlyValues(r.Hide)...), valuesOf(e).mayOverlap)
}

func (x explainer) gives(r Rule, e catalog.Entry) bool {
	brings := func(groupID string) bool {
		i := slices.IndexFunc(x.cloud.Groups, withID(groupID))
		return i >= 0 && slices.ContainsFunc(x.rules.Matches(x.cloud.Groups[i].Filters), func(m catalog.Entry) bool { return m.Endpoint.ID == e.Endpoint.ID })
	}
	return blocks{given: x.plan.Facts.byRegion(r.given()...)}.shows(valuesOf(e)) || slices.ContainsFunc(r.GroupIDs, brings)
}

// givenToOthers names the first rule that would give an endpoint, if it selected the project.
func (x explainer) givenToOthers(e catalog.Entry) string {
	i := slices.IndexFunc(x.plan.policy.Rules, func(r Rule) bool { return x.gives(r, e) })
	if i < 0 {
		return ""
	}
	return sentences(fmt.Sprintf("Rule %d would, but is only for %s.", i+1, x.plan.whom(i)), x.plan.contrast(i, x.project))
}
