package policy_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

func TestTheGroupsForATreeOfRegions(t *testing.T) {
	f := threeServices()
	addWest(f, "north")
	f.RegionIDs, f.RegionParents["empty"] = append(f.RegionIDs, "empty", "europe"), "europe"
	for want, p := range map[string]policy.Policy{
		"north; west":               seeing(filters{europe}),
		"south":                     seeing(nil, europe),
		"image north; image west":   seeing(filters{{ServiceType: "image", RegionTree: "north"}}),
		"dns north; identity north": seeing(filters{europe}, policy.Endpoints{ServiceType: "image"}),
		"empty; north; west":        seeing(filters{europe, {RegionID: "empty"}}),
		"dns; identity; south":      seeing(nil, policy.Endpoints{ServiceType: "image", RegionTree: "europe"}),
	} {
		if plan := p.Plan(f); groupsOf(plan) != want || plan.Err != nil {
			t.Errorf("got %q and the error %v, want %q", groupsOf(plan), plan.Err, want)
		}
	}
}

func TestFactsWithoutParentsDoNotSufficeForATree(t *testing.T) {
	for parents, isStale := range map[string]bool{"": true, `, "region_parents": {}`: false} {
		var f, kept policy.Facts
		err := json.Unmarshal([]byte(`{"name": "x", "exclusive": true, "empty_if_no_filter": true`+parents+"}"), &f)
		text, _ := json.Marshal(f)
		if err = errors.Join(err, json.Unmarshal(text, &kept)); err != nil {
			t.Fatal(err)
		}
		expecting := seeing(nil)
		expecting.Expect = []catalog.Expectation{{Never: []catalog.Filter{{RegionTree: "north"}}}}
		for _, p := range []policy.Policy{seeing(nil, europe), expecting} {
			if got := p.Plan(&kept).Err; errors.Is(got, policy.ErrStale) != isStale {
				t.Errorf("with %q the error is %v", parents, got)
			}
		}
	}
}

func TestAHideThatLeavesAPartVisible(t *testing.T) {
	west, volumes, blocks := policy.Endpoints{RegionID: "west"}, policy.Endpoints{ServiceType: "volumev3"}, policy.Endpoints{ServiceType: "block-storage"}
	andAll := func(p policy.Policy) policy.Policy { p.Rules[0].AllEndpoints = true; return p }
	namedForOthers := seeing(nil, north)
	namedForOthers.Rules = append(namedForOthers.Rules, policy.Rule{Tags: []string{"eu"}, Endpoints: filters{west}})
	for name, c := range map[string]struct {
		p    policy.Policy
		want string
	}{
		"a region below":             {seeing(nil, north), "Rule 2 hides north, and leaves visible west, below north."},
		"of one service":             {seeing(nil, policy.Endpoints{ServiceType: "image", RegionID: "north"}), "Rule 2 hides image north, and leaves visible west,"},
		"that has no such service":   {seeing(nil, policy.Endpoints{ServiceType: "dns", RegionID: "north"}), ""},
		"that is hidden too":         {seeing(nil, north, west), ""},
		"that is not given":          {seeing(filters{south}, north), ""},
		"that a block names":         {andAll(seeing(filters{west}, north)), ""},
		"that a block names by tree": {andAll(seeing(filters{{RegionTree: "west"}}, north)), ""},
		"given by a tree above":      {seeing(filters{europe, south}, north), "Rule 2 hides north, and leaves visible west,"},
		"named for other projects":   {namedForOthers, "Rule 2 hides north, and leaves visible west,"},
		"a tree":                     {seeing(nil, policy.Endpoints{RegionTree: "north"}), ""},
		"another name":               {seeing(nil, volumes), "Rule 2 hides volumev3, and leaves visible block-storage, which is the same service under another name"},
		"both names":                 {seeing(nil, volumes, blocks), ""},
		"a name that a block gives":  {andAll(seeing(filters{blocks}, volumes)), ""},
	} {
		f := threeServices()
		addService(f, "v", "volumev3")
		addService(f, "b", "block-storage")
		addWest(f, "north")
		var got string
		for _, finding := range c.p.Plan(f).PartlyHidden() {
			got += finding.Message
		}
		if !strings.HasPrefix(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestWhichProjectsCountAsChanged(t *testing.T) {
	plain := func(given ...policy.Endpoints) policy.Policy {
		return policy.Policy{Name: "x", Rules: []policy.Rule{{Endpoints: given}}}
	}
	pilot := seeing(nil, north)
	pilot.OnlyProjectIDs = []string{}
	for name, c := range map[string]struct {
		had    *policy.Policy
		direct string
		has    policy.Policy
		counts bool
	}{
		"a new project":                     {nil, "", seeing(nil, north), false},
		"it gains":                          {new(seeing(nil, north)), "", seeing(nil), true},
		"it loses":                          {new(seeing(nil)), "", seeing(nil, north), true},
		"other groups, the same endpoints":  {new(seeing(filters{north, south})), "", seeing(nil), false},
		"it loses what was added by hand":   {nil, "dns-north-public", seeing(filters{south}), true},
		"what was added brings nothing new": {new(seeing(filters{south})), "dns-south-public", seeing(filters{south}), false},
		"it was open, with an association":  {new(seeing(filters{{RegionID: "east"}})), "", seeing(nil, north), true},
		"it was open, and gets everything":  {new(seeing(filters{{RegionID: "east"}})), "", seeing(nil), false},
		"it leaves the scope":               {new(seeing(nil, north)), "", pilot, true},
		"not exclusive: other groups":       {new(plain(north, south)), "", plain(north, policy.Endpoints{RegionID: "south", Interface: "public"}), true},
		"not exclusive: its first group":    {nil, "dns-north-public", plain(south), false},
	} {
		f := threeServices()
		if c.had != nil {
			serve(f, *c.had)
		}
		if c.direct != "" {
			f.Projects[0].Others = []policy.Link{{ID: c.direct}}
		}
		if plan := c.has.Plan(f); len(plan.Changes) != 1 || (plan.ChangedProjects() != nil) != c.counts {
			t.Errorf("%s: the changes %v count as %v", name, plan.Changes, plan.ChangedProjects())
		}
	}
}

func TestExpectationsAreJudgedAsThePlanLeavesTheScope(t *testing.T) {
	f := threeServices()
	f.Domains = []keystone.Named{{ID: "d", Name: "customers"}}
	f.Projects = []policy.Project{
		{ID: "a", Name: "blog", DomainID: "d", Others: []policy.Link{{ID: "dns-north-public"}}}, {ID: "b", Name: "shop", DomainID: "d", Tags: []string{"eu"}}, {ID: "c", Name: "out", DomainID: "d"},
	}
	p := seeing(nil, europe)
	p.ExcludeProjectIDs, p.Expect = []string{"c"}, []catalog.Expectation{{DomainName: "customers", Never: []catalog.Filter{{RegionID: "north"}}}}
	breaching := func(plan *policy.Plan) (ids []string) {
		for _, finding := range plan.Verdicts()[0].Findings {
			ids = append(ids, finding.ProjectID)
		}
		return ids
	}
	if plan := p.Plan(f); breaching(plan) != nil || !slices.Equal(plan.Verdicts()[0].ProjectIDs, []string{"a", "b"}) || p.PlanRemoval(f).Verdicts() != nil {
		t.Errorf("sound rules have the verdicts %v", plan.Verdicts())
	}
	p.Rules[1].WithoutTags = []string{"eu"}
	if got := breaching(p.Plan(f)); !slices.Equal(got, []string{"b"}) {
		t.Errorf("the rules give b the north, and the breaches are of %v", got)
	}
	f.OnlyNew = true // That run leaves a what was added by hand.
	if got := breaching(p.Plan(f)); !slices.Equal(got, []string{"a", "b"}) {
		t.Errorf("in a run for new projects the breaches are of %v", got)
	}
}

func TestExpectationsThatAreRefused(t *testing.T) {
	for want, e := range map[string]catalog.Expectation{
		"neither Never nor Sees":   {Tags: []string{"eu"}},
		"no value set":             {Never: []catalog.Filter{{MayMatchNothing: true}}},
		"ID and a tree of regions": {Never: []catalog.Filter{{RegionID: "a", RegionTree: "b"}}},
		"MayMatchNothing in Sees":  {Sees: []catalog.Filter{{RegionID: "a", MayMatchNothing: true}}},
		"empty list of tags":       {WithoutTags: []string{}, Sees: []catalog.Filter{{RegionID: "a"}}},
		"must be exclusive":        {Sees: []catalog.Filter{{RegionID: "a"}}},
	} {
		p := seeing(nil)
		p.Exclusive, p.Expect = want != "must be exclusive", []catalog.Expectation{e}
		if got := fmt.Sprint(p.Plan(threeServices()).Err); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
