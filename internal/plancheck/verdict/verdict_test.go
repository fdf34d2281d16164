package verdict_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// filters are those of the groups, by ID. Keystone is public and internal in the region home.
var filters = map[string]keystone.EndpointFilters{
	"identity": {ServiceID: "keystone"}, "home": {RegionID: "home"}, "internal": {Interface: "internal"},
	"north": {RegionID: "north"}, "south": {RegionID: "south"}, "typo": {RegionID: "nroth"},
}

// snapshot gives some groups the filters of others, as in "identity=north", or with "identity=", deletes them.
func snapshot(changes string) *reads.Snapshot {
	c := catalog.Cloud{Services: []keystone.Service{{ID: "keystone", Type: "identity", Enabled: true}, {ID: "nova", Type: "compute", Enabled: true}}}
	for _, e := range [][3]string{{"keystone", "public", "home"}, {"keystone", "internal", "home"}, {"nova", "public", "north"}, {"nova", "public", "south"}} {
		c.Endpoints = append(c.Endpoints, keystone.Endpoint{ID: fmt.Sprint(e), ServiceID: e[0], Interface: e[1], RegionID: e[2], Enabled: true})
	}
	for id := range filters {
		like := id
		for change := range strings.FieldsSeq(changes) {
			if to, changed := strings.CutPrefix(change, id+"="); changed {
				like = to
			}
		}
		if like != "" {
			c.Groups = append(c.Groups, keystone.EndpointGroup{ID: id, Name: id, Filters: filters[like]})
		}
	}
	return reads.NewSnapshot(c)
}

func clouds(changes string) verdict.Clouds {
	return verdict.Clouds{Now: snapshot(""), Planned: snapshot(changes)}
}

// having is the project p with some groups, of which "?" is not known yet.
func having(groups string) catalog.Project {
	project := catalog.Project{ID: "p"}
	for id := range strings.FieldsSeq(groups) {
		project.GroupIDs = append(project.GroupIDs, strings.TrimPrefix(id, "?"))
	}
	return project
}

func links(groups string) []assoc.Link { return assoc.Links(having(groups)) }

func codes(findings []catalog.Finding) string {
	var all []string
	for _, f := range findings {
		all = append(all, string(f.Code))
	}
	return strings.Join(all, " ")
}

func TestAChangeOfAProjectsGroups(t *testing.T) {
	for _, c := range []struct{ planned, before, after, want string }{
		{"", "", "identity north", ""},
		{"", "identity north", "identity south", ""},
		{"", "identity north", "north", "no_identity"},
		{"", "identity north", "internal north", "no_public_identity"},
		{"", "", "typo", "matches_nothing falls_open"},
		{"identity=north", "", "identity south", "no_identity"},
		{"typo=home", "", "typo north", ""},
		{"", "", "identity", "identity_only"},
		{"", "", "internal", "no_public_identity identity_only"},
		{"", "identity north", "", "unfiltered"},
		{"", "identity north", "typo", "matches_nothing falls_open unfiltered"},
		{"", "typo", "", ""},
	} {
		before, after := having(c.before), having(c.after)
		testcloud.Equal(t, fmt.Sprint("a catalog: ", c), codes(clouds(c.planned).Project(before, after).Findings), c.want)
		moves := map[string]assoc.Move{"p": {ProjectID: "p", Add: links(c.after), Remove: links(c.before)}}
		testcloud.Equal(t, fmt.Sprint("a policy: ", c), codes(clouds(c.planned).Moves(after.GroupIDs, []catalog.Project{before}, moves).Findings), c.want)
	}
}

func TestAChangeOfAGroup(t *testing.T) {
	for _, c := range []struct{ planned, project, group, like, want string }{
		{"", "identity north", "north", "south", ""},
		{"", "identity north", "identity", "south", "no_identity"},
		{"", "identity home north", "identity", "south", ""},
		{"home=south", "identity home north", "identity", "south", "no_identity"},
		{"", "north", "north", "south", ""}, // It was locked out before.
		{"", "north", "north", "typo", "matches_nothing falls_open unfiltered"},
		{"", "identity north", "north", "home", "identity_only"},
		{"", "identity north", "identity", "", "no_identity"},
		{"north=", "identity north", "identity", "", "falls_open"},
	} {
		projects := []catalog.Project{having(c.project)}
		v := clouds(c.planned).GroupDeletion(c.group, projects)
		if c.like != "" {
			v = clouds(c.planned).GroupChange(keystone.EndpointGroup{ID: c.group, Filters: filters[c.like]}, projects)
		}
		testcloud.Equal(t, fmt.Sprint(c), codes(v.Findings), c.want)
	}
}

func TestASingleAssociation(t *testing.T) {
	for _, c := range []struct {
		after, removed string
		undecided      bool
		want           string
	}{
		{"identity", "", false, ""},
		{"north", "", false, "no_identity"},
		{"", "identity", false, "falls_open"},
		{"", "typo", false, ""},
		{"", "", true, "no_identity"},
		{"identity", "", true, ""},
	} {
		testcloud.Equal(t, fmt.Sprint(c), codes(clouds("").Single(having(c.after), links(c.removed), c.undecided)), c.want)
	}
}

func TestAFindingStandsUnlessThePlanEndsIt(t *testing.T) {
	testcloud.Equal(t, "unchanged", codes(clouds("").Standing(having("typo"))), "matches_nothing falls_open")
	testcloud.Equal(t, "mended", codes(clouds("typo=home").Standing(having("typo"))), "")
}

func TestClassesThatOpenComeFirstAndThenTheLargest(t *testing.T) {
	var projects []catalog.Project
	for i, groups := range []string{"identity south", "identity north", "home north", "typo identity"} {
		projects = append(projects, catalog.Project{ID: fmt.Sprint(i), GroupIDs: strings.Fields(groups)})
	}
	var got [][]string
	for _, class := range clouds("").Classes(projects, func(p catalog.Project) catalog.Project { return having(p.GroupIDs[0]) }) {
		got = append(got, class.ProjectIDs)
	}
	testcloud.Equal(t, "the classes", got, [][]string{{"3"}, {"1", "2"}, {"0"}})
}
