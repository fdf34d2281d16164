package catalogpolicy

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// someFacts have the policy's own group own, the groups g and h that it gives by ID, and the endpoint e that it has not given.
func someFacts() *policy.Facts {
	mark := new("Owned by the Terraform catalog policy: x")
	return &policy.Facts{
		Name: "x", GroupIDs: []string{"g", "h"}, Owned: []string{"own"}, Exclusive: true,
		Services: []keystone.Service{{ID: "s", Type: "dns"}},
		Groups:   []keystone.EndpointGroup{{ID: "own", Name: "x: north", Description: mark, Filters: keystone.EndpointFilters{RegionID: "north"}}, {ID: "g"}, {ID: "h"}},
		Projects: []policy.Project{
			{ID: "bare"},
			{ID: "leaves", GroupIDs: []string{"g", "own"}},
			{ID: "stays", Tags: []string{"eu"}, GroupIDs: []string{"g", "h", "own"}, Others: []policy.Link{{ID: "e"}}},
		},
	}
}

// someRules give g to the project stays, and leave out the project leaves.
func someRules() rules {
	return rules{policy.Policy{Name: "x", ExcludeProjectIDs: []string{"leaves"}, Rules: []policy.Rule{{Tags: []string{"eu"}, GroupIDs: []string{"g"}}}}, true, true, true}
}

func toGroups(ids ...string) []assoc.Link { return assoc.LinksTo(ids) }

func TestWhenTheFactsOfAStateTellTheResult(t *testing.T) {
	for name, c := range map[string]struct {
		edit  func(*rules, *model)
		tells bool
	}{
		"a project that they have":  {func(r *rules, _ *model) { r.Rules[0].ProjectIDs = []string{"bare"} }, true},
		"a project that they lack":  {func(r *rules, _ *model) { r.Rules[0].ProjectIDs = []string{"new"} }, false},
		"a service that they have":  {func(r *rules, _ *model) { r.Rules[0].Endpoints = []policy.Endpoints{{ServiceType: "dns"}} }, true},
		"a service that they lack":  {func(r *rules, _ *model) { r.Rules[0].Endpoints = []policy.Endpoints{{ServiceType: "new"}} }, false},
		"a group that they lack":    {func(r *rules, _ *model) { r.Rules[0].GroupIDs = []string{"new"} }, false},
		"groups that are not known": {func(r *rules, _ *model) { r.groupsKnown = false }, false},
		"a marked group, not owned": {func(_ *rules, m *model) { m.facts.Owned = nil }, false},
		"facts of new projects":     {func(_ *rules, m *model) { m.facts.OnlyNew = true }, false},
		"no facts":                  {func(_ *rules, m *model) { m.facts = nil }, false},
	} {
		r, state := someRules(), &model{facts: someFacts()}
		c.edit(&r, state)
		testcloud.Equal(t, name, surveyOfState(r, state) != nil, c.tells)
	}
}

func TestAClaimHasOnlyWhatThePolicyDecides(t *testing.T) {
	for exclusive, others := range map[bool][]assoc.Link{false: nil, true: {{ID: "e"}}} {
		r := someRules()
		r.Exclusive = exclusive
		claim := surveyOfState(r, &model{facts: someFacts()}).claim(lifecycle.Call{})
		testcloud.Equal(t, "has", claim.Has, assoc.Associations{"leaves": toGroups("own"), "stays": append(toGroups("g", "h", "own"), others...)})
		testcloud.Equal(t, "wants", claim.Wants, assoc.Associations{"bare": nil, "stays": toGroups("g")})
	}
}

func TestAReplacementKeepsWhatAnUpdateWould(t *testing.T) {
	old := &survey{Plan: policy.Policy{Name: "x"}.PlanRemoval(someFacts())}
	testcloud.Equal(t, "kept", old.keptFor(someRules()), assoc.Associations{"leaves": toGroups("g"), "stays": toGroups("g")})
}

func TestAPolicyIsNewWhenItIsCreatedOrRenamed(t *testing.T) {
	x, y, unknown := &model{Name: types.StringValue("x")}, &model{Name: types.StringValue("y")}, &model{Name: types.StringUnknown()}
	testcloud.Equal(t, "created", isNew(lifecycle.Call{}, nil, x), true)
	testcloud.Equal(t, "renamed", isNew(lifecycle.Call{}, x, y), true)
	testcloud.Equal(t, "updated", isNew(lifecycle.Call{}, x, x), false)
	testcloud.Equal(t, "with a name that is not known", isNew(lifecycle.Call{}, x, unknown), false)
	testcloud.Equal(t, "in the second plan of a replacement", isNew(lifecycle.Call{SecondPlan: true}, nil, x), false)
}

func TestAStateHasItsOwnGroupsToo(t *testing.T) {
	testcloud.Equal(t, "associations", (&model{facts: someFacts()}).associations(), assoc.Associations{"leaves": toGroups("g", "own"), "stays": toGroups("g", "h", "own")})
}

func TestAnEmptyListOfProjectsSelectsNobody(t *testing.T) {
	var r rules
	var listed rule
	listed.ProjectIDs = types.ListValueMust(types.StringType, nil)
	r.add(listed, true)
	testcloud.Equal(t, "selected", r.Plan(someFacts()).Selection.Selected, []int{0})
}

func TestAChangeThatCannotBeCheckedYetSaysSo(t *testing.T) {
	var diags diag.Diagnostics
	review(t.Context(), lifecycle.Call{Checks: plancheck.New(nil, nil, codes.Error, codes.Error).For(&diags, nil)}, new(model), new(model))
	testcloud.Equal(t, "warnings", diags.WarningsCount(), 1)
}
