package policy_test

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

type filters = []policy.Endpoints

var (
	admin, dns   = policy.Endpoints{Interface: "admin"}, policy.Endpoints{ServiceType: "dns"}
	north, south = policy.Endpoints{RegionID: "north"}, policy.Endpoints{RegionID: "south"}
	identity     = policy.Endpoints{ServiceType: "identity"}
	europe       = policy.Endpoints{RegionTree: "europe"}
)

// threeServices has each at every interface of the north and the south, and one project. The north is below europe.
func threeServices() *policy.Facts {
	f := &policy.Facts{Name: "x", Exclusive: true, RegionIDs: []string{"north", "south"}, Projects: []policy.Project{{ID: "p", Name: "shop"}}}
	f.RegionParents = map[string]string{"north": "europe"}
	for _, kind := range []string{"dns", "identity", "image"} {
		addService(f, kind, kind)
	}
	return f
}

func addService(f *policy.Facts, id, kind string) {
	f.Services = append(f.Services, keystone.Service{ID: id, Type: kind})
	for _, region := range f.RegionIDs {
		for _, iface := range []string{"public", "internal", "admin"} {
			f.Endpoints = append(f.Endpoints, keystone.Endpoint{ID: id + "-" + region + "-" + iface, ServiceID: id, RegionID: region, Interface: iface})
		}
	}
}

// addWest adds that region, with an endpoint of image.
func addWest(f *policy.Facts, parentID string) {
	f.RegionIDs, f.RegionParents["west"] = append(f.RegionIDs, "west"), parentID
	f.Endpoints = append(f.Endpoints, keystone.Endpoint{ID: "image-west", ServiceID: "image", RegionID: "west", Interface: "public"})
}

// seeing gives everything if given is nil.
func seeing(given filters, hidden ...policy.Endpoints) policy.Policy {
	return policy.Policy{Name: "x", Exclusive: true, Rules: []policy.Rule{{AllEndpoints: given == nil, Endpoints: given}, {Hide: hidden}}}
}

func groupsOf(plan *policy.Plan) string {
	var names []string
	for _, g := range plan.Groups {
		names = append(names, strings.TrimPrefix(g.Name, "x: "))
	}
	slices.Sort(names)
	return strings.Join(names, "; ")
}

// serve gives the project the groups of a policy.
func serve(f *policy.Facts, p policy.Policy) {
	for _, g := range p.Plan(f).Groups {
		g.ID = strings.TrimPrefix(g.ID, "/")
		f.Groups, f.Projects[0].GroupIDs = append(f.Groups, g), append(f.Projects[0].GroupIDs, g.ID)
	}
}

func TestTheCoverIsEveryWidestFilter(t *testing.T) {
	for _, c := range []struct {
		policy        policy.Policy
		words, groups string
	}{
		{seeing(nil), "all", "admin; internal; public"},
		{seeing(nil, admin), "all but admin", "internal; public"},
		{seeing(nil, dns), "all but dns", "identity; image"},
		{seeing(nil, north), "all but north", "(no region); south"},
		{seeing(nil, policy.Endpoints{RegionID: "North"}), "all but North", "(no region); south"},
		{seeing(nil, north, admin), "all but admin, north", "(no region) internal; (no region) public; south internal; south public"},
		{seeing(nil, admin, dns, admin), "all but dns, admin", "identity internal; identity public; image internal; image public"},
		{seeing(nil, policy.Endpoints{ServiceID: "dns", RegionID: "north"}), "all but dns north", "(no region); identity; image; south"},
		{seeing(nil, policy.Endpoints{ServiceType: "absent"}), "all but absent", "dns; identity; image"},
		{seeing(filters{south, identity}, north), "identity; south; but not north", "identity (no region); south"},
		{seeing(filters{identity, {RegionID: "east"}}, admin), "identity; east; but not admin", "east internal; east public; identity internal; identity public"},
		{seeing(filters{{Interface: "public"}, {Interface: "internal"}, admin}, dns), "admin; internal; public; but not dns", "identity; image"},
	} {
		f := threeServices()
		for _, e := range f.Endpoints { // So that each filter matches one.
			f.Endpoints = append(f.Endpoints, keystone.Endpoint{ServiceID: e.ServiceID, Interface: e.Interface}, keystone.Endpoint{ServiceID: e.ServiceID, Interface: e.Interface, RegionID: "east"})
		}
		plan := c.policy.Plan(f)
		if words := plan.DescribeAfter()["p"]; plan.Err != nil || words != c.words || groupsOf(plan) != c.groups {
			t.Errorf("got %q by %q and %v, want %q by %q", words, groupsOf(plan), plan.Err, c.words, c.groups)
		}
		for _, g := range plan.Groups {
			if findings := catalog.New(catalog.Cloud{}).CheckGroup(g); findings != nil || policy.OwnerOf(g) != "x" {
				t.Errorf("the group %q is owned by %q, and has the findings %v", g.Name, policy.OwnerOf(g), findings)
			}
		}
	}
}

func addEmptyGroupForEast(f *policy.Facts) {
	group := seeing(filters{{RegionID: "east"}}).Plan(f).Groups[0]
	group.ID = "east"
	f.RegionIDs, f.Groups = append(f.RegionIDs, "east"), append(f.Groups, group)
}

func TestAGroupOfTheCoverIsMadeOnlyIfItMatchesAnEndpoint(t *testing.T) {
	f, p := threeServices(), seeing(nil, north, admin)
	holds := func(when, groups string, changes int) {
		t.Helper()
		if plan := p.Plan(f); groupsOf(plan) != groups || len(plan.Changes) != changes || plan.Retired != nil || plan.Err != nil {
			t.Errorf("%s: got the groups %q, the changes %v, the retired %v and %v", when, groupsOf(plan), plan.Changes, plan.Retired, plan.Err)
		}
	}
	f.RegionIDs = append(f.RegionIDs, "east")
	holds("with an empty region", "south internal; south public", 1)

	const three = "east public; south internal; south public"
	f.Endpoints = append(f.Endpoints, keystone.Endpoint{ID: "disabled", ServiceID: "dns", RegionID: "east", Interface: "public"})
	holds("with an endpoint there", three, 1)
	serve(f, p)
	f.Endpoints = f.Endpoints[:len(f.Endpoints)-1]
	holds("once that is deleted", three, 0)

	f.Projects = append(f.Projects, policy.Project{ID: "new"})
	if added := p.Plan(f).Changes[0].Add; len(added) != 3 {
		t.Errorf("a new project gets %v, want the empty group too", added)
	}
	f.Owned = f.Projects[0].GroupIDs
	f.Name, p.Name = "y", "y"
	if plan := p.Plan(f); groupsOf(plan) != "y: south internal; y: south public" || len(plan.Retired) != 3 {
		t.Errorf("under a new name, got the groups %q and the retired %v", groupsOf(plan), plan.Retired)
	}
}

// TestTheGuidesCountsOfGroups has 15 services at three interfaces in each of five regions.
func TestTheGuidesCountsOfGroups(t *testing.T) {
	f := &policy.Facts{Name: "x", Exclusive: true, RegionIDs: []string{"north", "south", "east", "west", "far"}, Projects: []policy.Project{{ID: "p"}}}
	addService(f, "dns", "dns")
	for i := range 14 {
		addService(f, fmt.Sprint("s", i), fmt.Sprint("s", i))
	}
	guide, err := os.ReadFile("../../templates/guides/policies.md.tmpl")
	if err != nil {
		t.Fatal(err)
	}
	for row, hidden := range map[string]filters{
		"an interface": {admin}, "a region": {north}, "a service": {dns}, "a region and an interface": {north, admin}, "a service and an interface": {dns, admin},
		"a service and a region": {dns, north}, "a service, a region and an interface": {dns, north, admin}, "one service in one region": {{ServiceType: "dns", RegionID: "north"}},
	} {
		groups := len(seeing(nil, hidden...).Plan(f).Groups)
		if !regexp.MustCompile(fmt.Sprintf(`\n\| %s \|[^|]*\| %d \|`, row, groups)).Match(guide) {
			t.Errorf("the guide lacks a row for %s, with %d groups", row, groups)
		}
	}
}

func TestAProjectThatIsOutOfLineIsDescribedByWhatItSees(t *testing.T) {
	direct := func(id string) func(*policy.Facts) {
		return func(f *policy.Facts) { f.Projects[0].Others = []policy.Link{{ID: id}} }
	}
	addTwin := func(f *policy.Facts) {
		f.Endpoints = append(f.Endpoints, keystone.Endpoint{ID: "twin", ServiceID: "dns", RegionID: "north", Interface: "public"})
		direct("twin")(f)
	}
	for want, c := range map[string]struct {
		had, has policy.Policy
		then     func(*policy.Facts)
	}{
		"all but compute, dns":                            {seeing(nil, dns), seeing(nil, dns), func(f *policy.Facts) { addService(f, "c", "compute") }},
		"all but admin, north":                            {seeing(nil, admin, north), seeing(nil, admin), nil},
		"all but dns south":                               {seeing(filters{identity, north, {ServiceID: "image"}}), seeing(nil, north), nil},
		"all but dns; plus dns north public":              {seeing(nil, dns), seeing(nil, dns), direct("dns-north-public")},
		"all but dns (has associations that add nothing)": {seeing(nil, dns), seeing(nil, dns), direct("image-north-public")},
		"all but north (needs a group for east)":          {seeing(nil, north), seeing(nil, north), addEmptyGroupForEast},
		"all but south admin":                             {seeing(nil, policy.Endpoints{RegionID: "south", Interface: "admin"}), seeing(nil, admin, north), nil},
		"all but admin":                                   {seeing(nil, admin), seeing(nil, admin, north), nil},
		"all":                                             {seeing(nil), seeing(nil, north), nil},
		"identity; north":                                 {seeing(filters{identity, north}), seeing(filters{identity}), nil},
		"all but europe, west":                            {seeing(nil, europe), seeing(nil, europe), func(f *policy.Facts) { addWest(f, "") }},
		"dns north public (other endpoints of these)":     {seeing(filters{{RegionID: "east"}}), seeing(filters{{ServiceType: "dns", RegionID: "north", Interface: "public"}}), addTwin},
		"all (its associations match nothing)":            {seeing(filters{{RegionID: "east"}}), seeing(nil), nil},
	} {
		f := threeServices()
		if serve(f, c.had); c.then != nil {
			c.then(f)
		}
		if got := c.has.Plan(f).DescribeBefore()["p"]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestASecondServiceOfATypeRenamesNoGroup(t *testing.T) {
	f, p := threeServices(), seeing(filters{dns})
	serve(f, p)
	addService(f, "other", "dns")
	plan := p.Plan(f)
	if got := groupsOf(plan); got != "dns; dns (other)" || len(plan.Changes[0].Add) != 1 || plan.Changes[0].Remove != nil || plan.DescribeAfter()["p"] != "dns" {
		t.Errorf("got the groups %q and the changes %v", got, plan.Changes)
	}
	f.Groups, f.Projects[0].GroupIDs = nil, nil
	serve(f, p)
	f.Services = f.Services[1:]
	if plan = p.Plan(f); groupsOf(plan) != "dns (other)" || plan.Changes[0].Add != nil {
		t.Errorf("without the first, got the groups %q and the changes %v", groupsOf(plan), plan.Changes)
	}
}

func TestHidingNeverOpens(t *testing.T) {
	for _, p := range []policy.Policy{seeing(nil, north, south), seeing(filters{dns}, dns), seeing(filters{}, admin), seeing(filters{{RegionID: "east"}}, admin)} {
		if err := p.Plan(threeServices()).Err; !errors.Is(err, policy.ErrFallsOpen) || !strings.Contains(err.Error(), "shop") {
			t.Errorf("%+v: got %v", p, err)
		}
	}
}

func TestWhatMatchesNothing(t *testing.T) {
	f := threeServices()
	addService(f, "cinder", "block-storage")
	f.Services = append(f.Services, keystone.Service{ID: "idle", Type: "image"})
	cloud := catalog.New(catalog.Cloud{Services: f.Services, Endpoints: f.Endpoints})
	for _, c := range []struct {
		policy policy.Policy
		want   string
	}{
		{seeing(filters{{ServiceType: "image"}, identity}), ""},
		{seeing(nil, policy.Endpoints{RegionID: "North"}), ""},
		{seeing(filters{{RegionID: "nroth"}}), ""}, // Its group has the finding.
		{seeing(filters{{RegionID: "nroth"}, south}, admin), `Rule 1 gives nroth, which matches no endpoint. No endpoint is in region "nroth"; did you mean "north"?`},
		{seeing(filters{{ServiceType: "volumev3"}}), `under another name: ["block-storage"]`},
		{seeing(filters{{ServiceType: "sharev2"}}), `nor one of its other names ["shared-file-system" "share"]`},
		{seeing(filters{{ServiceType: "compute"}}), `the types are ["block-storage" "dns" "identity" "image"]`},
		{seeing(nil, policy.Endpoints{ServiceType: "imgae"}), `Rule 2 hides imgae, which matches no endpoint. No service has the type "imgae"; did you mean "image"?`},
	} {
		var got string
		for _, finding := range c.policy.Plan(f).Unmatched(cloud) {
			got += finding.Message
		}
		if !strings.Contains(cmp.Or(got, "none"), cmp.Or(c.want, "none")) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

// BenchmarkDescribeBefore has 200 projects, each with other direct endpoints among 450.
func BenchmarkDescribeBefore(b *testing.B) {
	f := threeServices()
	for i := range 72 {
		addService(f, fmt.Sprint("s", i), fmt.Sprint("s", i))
	}
	for i := range 200 {
		f.Projects = append(f.Projects, policy.Project{ID: fmt.Sprint(i), Others: []policy.Link{{ID: f.Endpoints[i].ID}, {ID: f.Endpoints[2*i].ID}}})
	}
	for plan := seeing(nil, dns).Plan(f); b.Loop(); {
		plan.DescribeBefore()
	}
}
