package judge_test

import (
	"slices"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// cloudWith has one endpoint, in a region, and a group for each of north and south.
func cloudWith(region string, emptyIfNoFilter bool) *reads.Snapshot {
	return reads.NewSnapshot(catalog.Cloud{
		EmptyIfNoFilter: emptyIfNoFilter,
		Services:        []keystone.Service{{ID: "s", Type: "dns", Enabled: true}},
		Endpoints:       []keystone.Endpoint{{ID: "e", ServiceID: "s", RegionID: region, Interface: "public", Enabled: true}},
		Groups:          []keystone.EndpointGroup{{ID: "north", Filters: keystone.EndpointFilters{RegionID: "north"}}, {ID: "south", Filters: keystone.EndpointFilters{RegionID: "south"}}},
	})
}

func TestOpening(t *testing.T) {
	now, north, south := cloudWith("north", false), catalog.Project{GroupIDs: []string{"north"}}, catalog.Project{GroupIDs: []string{"south"}}
	for name, c := range map[string]struct {
		to            *reads.Snapshot
		before, after catalog.Project
		opens         bool
	}{
		"it loses its last group":          {now, north, catalog.Project{}, true},
		"its new group matches nothing":    {now, north, south, true},
		"its group comes to match nothing": {cloudWith("south", false), north, north, true},
		"a direct endpoint is left":        {now, north, catalog.Project{EndpointIDs: []string{"e"}}, false},
		"it was open already":              {now, south, catalog.Project{}, false},
		"no filter gives an empty catalog": {cloudWith("north", true), north, catalog.Project{}, false},
	} {
		if got := judge.Opening(now, c.to, c.before, c.after); (len(got) == 1 && got[0].Code == judge.Unfiltered) != c.opens {
			t.Errorf("%s: got %v, want an opening: %t", name, got, c.opens)
		}
	}
}

func TestOnlyTheOpeningsThatWereAskedForAreDropped(t *testing.T) {
	for deleted, want := range map[bool][]string{false: {"unfiltered other", "no_identity excluded"}, true: {"no_identity excluded"}} {
		findings := []catalog.Finding{{Code: judge.Unfiltered, ProjectID: "excluded"}, {Code: judge.Unfiltered, ProjectID: "other"}, {Code: catalog.NoIdentity, ProjectID: "excluded"}}
		var got []string
		for _, f := range judge.WithoutAskedOpenings(findings, deleted, []string{"excluded"}) {
			got = append(got, string(f.Code)+" "+f.ProjectID)
		}
		if !slices.Equal(got, want) {
			t.Errorf("deleted %t: got %q, want %q", deleted, got, want)
		}
	}
}
