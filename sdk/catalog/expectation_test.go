package catalog_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// judgedCloud has compute in the south, and disabled dns in a region below the north.
func judgedCloud() catalog.Cloud {
	return catalog.Cloud{
		Services: []keystone.Service{{ID: "c", Type: "compute", Enabled: true}, {ID: "d", Type: "dns", Enabled: true}},
		Endpoints: []keystone.Endpoint{
			{ID: "compute", ServiceID: "c", RegionID: "south", Interface: "public", Enabled: true}, {ID: "dns", ServiceID: "d", RegionID: "north-1", Interface: "internal"},
		},
		Regions: []keystone.Region{{ID: "south"}, {ID: "north"}, {ID: "north-1", ParentID: "north"}},
		Groups:  []keystone.EndpointGroup{{ID: "south", Filters: keystone.EndpointFilters{RegionID: "south"}}, {ID: "typo", Filters: keystone.EndpointFilters{RegionID: "x"}}},
	}
}

// judge has a project that sees the south, one that has the dns endpoint, and two that are open.
func judge(cloud catalog.Cloud, e catalog.Expectation) catalog.Verdict {
	project := func(id, domainID, parentID string, tags ...string) keystone.TaggedProject {
		return keystone.TaggedProject{ID: id, Name: id + "-name", DomainID: domainID, ParentID: parentID, Tags: tags}
	}
	directory := catalog.Directory{
		Projects: []keystone.TaggedProject{project("south", "1", "top"), project("direct", "2", ""), project("bare", "2", "", "us"), project("typo", "2", ""), project("top", "1", "", "eu")},
		Domains:  []keystone.Named{{ID: "1", Name: "customers"}, {ID: "2", Name: "staff"}}, InheritTags: true,
	}
	return catalog.New(cloud).Judge([]catalog.Expectation{e}, directory, []catalog.Project{
		{ID: "south", GroupIDs: []string{"south"}}, {ID: "direct", EndpointIDs: []string{"dns"}}, {ID: "bare"}, {ID: "typo", GroupIDs: []string{"typo"}}, {ID: "unlisted"},
	})[0]
}

func breaching(v catalog.Verdict) string {
	var ids []string
	for _, f := range v.Findings {
		ids = append(ids, f.ProjectID)
	}
	return strings.Join(ids, " ")
}

func TestEverySelectorOfAnExpectationNarrowsIt(t *testing.T) {
	cases := map[string]catalog.Expectation{
		"DomainName": {DomainName: "customers"}, "Tags": {Tags: []string{"eu"}}, "NamePattern": {NamePattern: "s*"}, "ProjectIDs": {ProjectIDs: []string{"south"}},
		"WithoutProjectIDs": {WithoutProjectIDs: []string{"bare", "direct", "typo"}}, "WithoutTags": {WithoutTags: []string{"us"}, ProjectIDs: []string{"south", "bare"}},
	}
	for field := range reflect.TypeFor[catalog.Expectation]().Fields() {
		if got := judge(judgedCloud(), cases[field.Name]).ProjectIDs; field.Name != "Never" && field.Name != "Sees" && !slices.Equal(got, []string{"south"}) {
			t.Errorf("%s selects %v", field.Name, got)
		}
	}
}

func TestEveryFilterOfAnExpectationIsJudgedOnEndpoints(t *testing.T) {
	ofDNS := map[string]catalog.Filter{
		"ServiceType": {ServiceType: "dns"}, "ServiceID": {ServiceID: "d"}, "RegionID": {RegionID: "North-1"}, "RegionTree": {RegionTree: "north"},
		"Interface": {Interface: "internal"}, "MayMatchNothing": {ServiceID: "d", MayMatchNothing: true},
	}
	empty := judgedCloud()
	empty.EmptyIfNoFilter = true
	for field := range reflect.TypeFor[catalog.Filter]().Fields() {
		f := []catalog.Filter{ofDNS[field.Name]}
		got := []string{
			breaching(judge(judgedCloud(), catalog.Expectation{Never: f})), breaching(judge(judgedCloud(), catalog.Expectation{Sees: f})),
			breaching(judge(empty, catalog.Expectation{Never: f})), breaching(judge(empty, catalog.Expectation{Sees: f})),
		}
		if want := []string{"bare direct typo", "south", "direct", "bare south typo"}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", field.Name, got, want)
		}
	}
}

func TestAVerdictNamesTheBlockTheProjectsAndTheEndpoints(t *testing.T) {
	v := judge(judgedCloud(), catalog.Expectation{Never: []catalog.Filter{{RegionTree: "north"}}, Sees: []catalog.Filter{{RegionID: "south", Interface: "public"}, {ServiceType: "dsn"}}})
	want := []string{
		`Expect block 1 has never { region_tree = "north" }, but 3 projects (bare-name, direct-name, typo-name) see dns (internal, north-1).`,
		`Expect block 1 has sees { region_id = "south", interface = "public" }, but 1 project (direct-name, ID direct) sees no such endpoint. The cloud has compute (public, south).`,
		`Expect block 1 has sees { service_type = "dsn" }, but 4 projects (bare-name, direct-name, south-name, …) see no such endpoint. The cloud has none. No service has the type "dsn"; the types are ["compute" "dns"].`,
	}
	if !slices.Equal(v.Breaches, want) {
		t.Errorf("got %q", v.Breaches)
	}
	if got := v.Findings[0].Message; got != `Project bare sees dns (internal, north-1), though expect block 1 has never { region_tree = "north" }.` {
		t.Errorf("got %q", got)
	}
}

func TestANeverThatCannotFailIsAFinding(t *testing.T) {
	for f, want := range map[catalog.Filter]string{
		{RegionTree: "nroth"}:                        `did you mean "north"?`,
		{RegionID: "north"}:                          "put region_tree in the place of region_id",
		{RegionTree: "south", Interface: "admin"}:    "cannot fail",
		{RegionTree: "nroth", MayMatchNothing: true}: "",
		{Interface: "admin"}:                         "",
	} {
		var got string
		for _, finding := range judge(judgedCloud(), catalog.Expectation{Never: []catalog.Filter{f}}).Findings {
			got += string(finding.Code) + ": " + finding.Message
		}
		if !strings.Contains(got, want) || strings.HasPrefix(got, "matches_nothing") == (want == "") {
			t.Errorf("%v: got %q, want %q", f, got, want)
		}
	}
}
