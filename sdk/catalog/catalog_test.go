package catalog_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func sample() catalog.Cloud {
	group := func(id string, filters keystone.EndpointFilters) keystone.EndpointGroup {
		return keystone.EndpointGroup{ID: id, Name: id, Filters: filters}
	}
	return catalog.Cloud{
		Regions:  []keystone.Region{{ID: "north", ParentID: "europe"}, {ID: "south"}, {ID: "europe"}, {ID: "bare"}},
		Services: []keystone.Service{{ID: "k1", Type: "identity", Enabled: true}, {ID: "n1", Type: "compute", Name: "nova", Enabled: true}, {ID: "g1", Type: "image"}},
		Endpoints: []keystone.Endpoint{
			{ID: "keystone", ServiceID: "k1", Interface: "public", Enabled: true},
			{ID: "nova-north", ServiceID: "n1", Interface: "public", RegionID: "north", URL: "https://nova/$(project_id)s", Enabled: true},
			{ID: "nova-south", ServiceID: "n1", Interface: "public", RegionID: "south"},
			{ID: "glance-south", ServiceID: "g1", Interface: "public", RegionID: "south", Enabled: true},
		},
		Groups: []keystone.EndpointGroup{
			group("north", keystone.EndpointFilters{RegionID: "north"}), group("south", keystone.EndpointFilters{RegionID: "south"}),
			group("typo", keystone.EndpointFilters{RegionID: "nroth"}), group("identity", keystone.EndpointFilters{ServiceID: "k1"}),
		},
	}
}

func TestCatalogsAndFindings(t *testing.T) {
	cases := []struct {
		groups, endpoints string
		emptyIfNoFilter   bool
		want              string
	}{
		{"", "", false, "filtered=false [nova-north keystone] []"},
		{"", "", true, "filtered=false [] [empty_catalog]"},
		{"north identity", "", false, "filtered=true [nova-north keystone] []"},
		{"north", "", false, "filtered=true [nova-north] [no_identity]"},
		{"north", "keystone", true, "filtered=true [nova-north keystone] []"},
		{"typo", "", false, "filtered=false [nova-north keystone] [matches_nothing falls_open]"},
		{"typo", "", true, "filtered=false [] [matches_nothing empty_catalog]"},
		{"typo identity", "", false, "filtered=true [keystone] [matches_nothing identity_only]"},
		{"south", "", false, "filtered=true [] [empty_catalog]"},
	}
	for _, c := range cases {
		cloud := sample()
		cloud.EmptyIfNoFilter = c.emptyIfNoFilter
		rules, project := catalog.New(cloud), catalog.Project{ID: "p", GroupIDs: strings.Fields(c.groups), EndpointIDs: strings.Fields(c.endpoints)}
		predicted := rules.Catalog(project)
		var ids []string
		var codes []catalog.Code
		for _, entry := range predicted.Entries {
			ids = append(ids, entry.Endpoint.ID)
		}
		for _, finding := range rules.Check(project) {
			codes = append(codes, finding.Code)
		}
		if got := fmt.Sprint("filtered=", predicted.Filtered, ids, codes); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestAnIdentityEndpointMustBePublic(t *testing.T) {
	for iface, want := range map[string]string{"public": "[]", "internal": "[no_public_identity]", "admin": "[no_public_identity]"} {
		cloud := sample()
		cloud.Endpoints[0].Interface = iface
		var codes []catalog.Code
		for _, finding := range catalog.New(cloud).Check(catalog.Project{GroupIDs: []string{"identity", "north"}}) {
			codes = append(codes, finding.Code)
		}
		if fmt.Sprint(codes) != want {
			t.Errorf("%s: got %v, want %s", iface, codes, want)
		}
	}
}

func TestSuggestions(t *testing.T) {
	for want, filters := range map[string]keystone.EndpointFilters{
		`did you mean "north"?`:                      {RegionID: "nroth"},
		`did you mean "south"?`:                      {RegionID: "SOUTH"},
		`does not match its child regions ["north"]`: {RegionID: "europe"},
		`No endpoint is in region "bare".`:           {RegionID: "bare"},
		`did you mean "n1", the compute service`:     {ServiceID: "nova"},
		`have endpoints are ["north" "south"]`:       {RegionID: "east"},
		`the types ["compute" "identity" "image"]`:   {ServiceID: "database"},
		`An interface is public`:                     {Interface: "publicURL"},
		`a list never matches`:                       {Other: map[string]json.RawMessage{"region_id": []byte(`["north"]`)}},
	} {
		findings := catalog.New(sample()).CheckGroup(keystone.EndpointGroup{Filters: filters})
		if len(findings) != 1 || !strings.Contains(findings[0].Message, want) {
			t.Errorf("%s: got %v, want %q", filters, findings, want)
		}
	}
}

func TestAPlaceholderThatKeystoneDroppedIsNoWayToKeystone(t *testing.T) {
	for _, name := range []string{"public_port", "admin_port", "public_bind_host", "admin_bind_host"} {
		cloud := sample()
		cloud.Endpoints[0].URL = "https://keystone/$(" + name + ")s"
		findings := catalog.New(cloud).Check(catalog.Project{GroupIDs: []string{"identity", "north"}})
		if len(findings) != 1 || findings[0].Code != catalog.NoIdentity || !strings.Contains(findings[0].Message, name) {
			t.Errorf("%s: got %v, want no_identity with the URL", name, findings)
		}
	}
}

func ExampleRules_Catalog() {
	project := catalog.Project{ID: "web", GroupIDs: []string{"north"}, EndpointIDs: []string{"keystone"}}
	for _, entry := range catalog.New(sample()).Catalog(project).Entries {
		fmt.Printf("%s %q direct=%t groups=%v\n", entry, entry.Endpoint.URL, entry.Direct, entry.GroupIDs)
	}
	// Output:
	// compute (public, north) "https://nova/web" direct=false groups=[north]
	// identity (public, no region) "" direct=true groups=[]
}

func ExampleDiff() {
	rules := catalog.New(sample())
	diff := catalog.Diff(rules.Catalog(catalog.Project{GroupIDs: []string{"identity"}}), rules.Catalog(catalog.Project{GroupIDs: []string{"north"}}))
	fmt.Println("gained", diff.Gained, "lost", diff.Lost)
	// Output: gained [compute (public, north)] lost [identity (public, no region)]
}

func ExampleRules_Audit() {
	projects := []catalog.Project{{ID: "web", GroupIDs: []string{"typo"}}, {ID: "data", GroupIDs: []string{"north"}}}
	for _, finding := range catalog.New(sample()).Audit(projects) {
		fmt.Println(finding.Code, finding.GroupID+finding.ProjectID)
	}
	// Output:
	// matches_nothing typo
	// no_identity data
	// falls_open web
}

// BenchmarkAudit has 10,000 projects, each in 5 of 50 groups, and 300 endpoints.
func BenchmarkAudit(b *testing.B) {
	cloud := catalog.Cloud{Services: []keystone.Service{{ID: "s", Type: "compute", Enabled: true}}}
	for i := range 300 {
		cloud.Endpoints = append(cloud.Endpoints, keystone.Endpoint{ID: fmt.Sprint(i), ServiceID: "s", RegionID: fmt.Sprint(i % 50), Enabled: true})
	}
	for i := range 50 {
		cloud.Groups = append(cloud.Groups, keystone.EndpointGroup{ID: fmt.Sprint(i), Filters: keystone.EndpointFilters{RegionID: fmt.Sprint(i)}})
	}
	projects := make([]catalog.Project, 10_000)
	for i := range projects {
		projects[i].ID = fmt.Sprint(i)
		for j := range 5 {
			projects[i].GroupIDs = append(projects[i].GroupIDs, fmt.Sprint((i+j*7)%50))
		}
	}
	for b.Loop() {
		// No project has an identity endpoint, which is the most work.
		if findings := catalog.New(cloud).Audit(projects); len(findings) != len(projects) {
			b.Fatalf("got %d findings", len(findings))
		}
	}
}
