package policy_test

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonetest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// shopFixture takes the endpoints of the service dns, and the groups of the project shop. The groups door and gate lead to Keystone.
const shopFixture = `
regions: [{id: north}, {id: south}]
services: [{id: dns, type: dns, endpoints: [%s]}]
domains: [{id: d, name: d}]
endpoint_groups:
  - {id: door, name: door, filters: {service_id: identity}}
  - {id: gate, name: gate, filters: {service_id: identity}}
  - {id: east, name: east, filters: {region_id: east}}
  - {id: dns, name: dns, filters: {service_id: dns}}
  - {id: north, name: north, filters: {region_id: north}}
projects: [{id: shop, name: shop, domain: d, endpoint_groups: [%s]}, {id: staff, name: staff}]`

const dnsInNorth = `{region: north, url: "https://example.com"}`

type shopCloud struct {
	policy.Cloud
	t    *testing.T
	mock *keystonemock.Server
}

func startShop(t *testing.T, endpoints, groups string) shopCloud {
	client, mock := keystonetest.Start(t, keystonemock.Options{Fixture: fmt.Appendf(nil, shopFixture, endpoints, groups)})
	return shopCloud{policy.Cloud{Client: client}, t, mock}
}

func (c shopCloud) ok(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c shopCloud) plan(p policy.Policy, opts policy.ReadOpts) *policy.Plan {
	c.t.Helper()
	facts, err := c.Read(c.t.Context(), p, opts)
	c.ok(err)
	return p.Plan(facts)
}

func (c shopCloud) apply(plan *policy.Plan) *policy.Facts {
	c.t.Helper()
	after, err := c.Apply(c.t.Context(), plan)
	c.ok(err)
	return after
}

// expect compares the names of the groups that a project has on the server.
func (c shopCloud) expect(projectID string, want ...string) {
	c.t.Helper()
	var got []string
	for group, err := range c.Client.EndpointGroups.ListForProject(c.t.Context(), projectID) {
		c.ok(err)
		got = append(got, group.Name)
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		c.t.Errorf("%s has %q, want %q", projectID, got, want)
	}
}

func exclusively(r policy.Rule) policy.Policy {
	return policy.Policy{Name: "x", DomainID: "d", Exclusive: true, Rules: []policy.Rule{r}}
}

func TestAProjectReachesKeystoneWhicheverWriteFails(t *testing.T) {
	for failing, want := range map[string][]string{
		"gate":  {"door", "north"},
		"dns":   {"door", "gate", "north"},
		"east":  {"dns", "door", "gate", "north"},
		"north": {"dns", "door", "east", "gate", "north"},
		"door":  {"dns", "door", "east", "gate"},
	} {
		t.Run(failing, func(t *testing.T) {
			c := startShop(t, dnsInNorth, "door, north")
			plan := c.plan(exclusively(policy.Rule{GroupIDs: []string{"dns", "east", "gate"}}), policy.ReadOpts{})
			c.mock.Inject(keystonemock.Fault{PathContains: failing + "/projects/shop", Status: http.StatusForbidden})
			after, err := c.Apply(t.Context(), plan)
			if err == nil || after == nil {
				t.Fatalf("got the facts %v and the error %v, want both", after, err)
			}
			c.expect("shop", want...)
			recorded := slices.Clone(after.Projects[0].GroupIDs)
			for _, l := range after.Projects[0].Others {
				recorded = append(recorded, l.ID)
			}
			if slices.Sort(recorded); !slices.Equal(recorded, want) {
				t.Errorf("the facts have %q, want %q", recorded, want)
			}
		})
	}
}

func TestAChangedProjectGetsBackWhatItWasToKeep(t *testing.T) {
	c := startShop(t, dnsInNorth, "door, north")
	plan := c.plan(exclusively(policy.Rule{GroupIDs: []string{"door"}}), policy.ReadOpts{})
	c.ok(c.Client.EndpointGroups.RemoveProject(t.Context(), "door", "shop"))
	c.apply(plan)
	c.expect("shop", "door")
}

func TestARetiredGroupGoesUnlessItHasGainedAProject(t *testing.T) {
	c := startShop(t, dnsInNorth, "")
	c.apply(c.plan(exclusively(policy.Rule{Endpoints: filters{north, {ServiceType: "dns"}}}), policy.ReadOpts{}))
	plan := c.plan(exclusively(policy.Rule{GroupIDs: []string{"door"}}), policy.ReadOpts{})
	gains, goes := plan.Retired[0], plan.Retired[1]
	c.ok(c.Client.EndpointGroups.AddProject(t.Context(), gains.ID, "staff"))
	if owned := c.apply(plan).Owned; !slices.Equal(owned, []string{gains.ID}) {
		t.Errorf("the policy still owns %q, want only %q", owned, gains.ID)
	}
	c.expect("shop", "door")
	c.expect("staff", gains.Name)
	if _, err := c.Client.EndpointGroups.Get(t.Context(), goes.ID); !errors.Is(err, keystone.ErrNotFound) {
		t.Errorf("reading the group that nobody has: got %v, want it gone", err)
	}
}

func TestAProjectIsNotOpenedThoughItsLastEndpointGoesAfterThePlan(t *testing.T) {
	p := exclusively(policy.Rule{Endpoints: filters{north}, Hide: filters{admin}})
	for _, opts := range []policy.ReadOpts{{}, {OnlyNew: true, Earlier: new(policy.Facts)}} {
		plan, later := startShop(t, dnsInNorth, "").plan(p, opts), startShop(t, "", "")
		later.ok(plan.Err)
		if _, err := later.Apply(t.Context(), plan); !errors.Is(err, policy.ErrFallsOpen) {
			t.Errorf("OnlyNew %t: got %v, want a refusal", opts.OnlyNew, err)
		}
		later.expect("shop")
	}
}

func TestARunForNewProjectsServesOnceAndKeepsTellingOfALostGroup(t *testing.T) {
	c, p := startShop(t, dnsInNorth, ""), exclusively(policy.Rule{GroupIDs: []string{"door", "north"}})
	facts := c.apply(c.plan(p, policy.ReadOpts{OnlyNew: true, Earlier: new(policy.Facts)}))
	c.expect("shop", "door", "north")

	c.ok(c.Client.EndpointGroups.RemoveProject(t.Context(), "door", "shop"))
	facts = c.apply(c.plan(p, policy.ReadOpts{OnlyNew: true, Earlier: facts}))
	c.expect("shop", "north")

	c.ok(c.Client.EndpointGroups.Delete(t.Context(), "north"))
	for run := range 2 {
		var err error
		facts, err = c.Apply(t.Context(), c.plan(p, policy.ReadOpts{OnlyNew: true, Earlier: facts}))
		if err == nil || !strings.Contains(err.Error(), "may be open or locked out (shop)") {
			t.Fatalf("run %d after a group was deleted: got %v", run+1, err)
		}
	}
	if shop := c.plan(p, policy.ReadOpts{Earlier: facts}).Facts.Projects[0]; shop.LostGroup || !shop.Served {
		t.Errorf("a read for all gives %+v, want it served and with no lost group", shop)
	}
}

func TestAReadMissesNoneOfThePolicysOwnGroups(t *testing.T) {
	c, p := startShop(t, dnsInNorth, ""), exclusively(policy.Rule{Endpoints: filters{identity}})
	c.ok(c.Client.EndpointGroups.AddProject(t.Context(), c.apply(c.plan(p, policy.ReadOpts{})).Owned[0], "staff"))
	if changes := c.plan(p, policy.ReadOpts{}).Changes; len(changes) != 1 || changes[0].ProjectID != "staff" {
		t.Errorf("got %v, want the group taken from the project of another domain", changes)
	}
	c.mock.Inject(keystonemock.Fault{PathContains: "/services", Status: http.StatusForbidden})
	if _, err := c.Read(t.Context(), p, policy.ReadOpts{}); err == nil {
		t.Error("a catalog that cannot be read passes for an empty one")
	}
}
