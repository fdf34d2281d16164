package sdkpolicy_test

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

var clouds = flag.Int("clouds", 0, "how many random clouds each test of a law tries")

// TestTheLawOfHiding applies one random policy after another to a random cloud that keeps
// growing. It works out what each project is to see from the rules alone, and reads real tokens.
func TestTheLawOfHiding(t *testing.T) {
	t.Parallel()
	for seed := range cmp.Or(*clouds, map[bool]int{false: 12, true: 1}[testcloud.Real]) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c := newRandomCloud(newWorld(t), rand.New(rand.NewPCG(uint64(seed), 28)), false)
			for applied := 0; applied < 4; {
				if p := c.policy(); c.tryPolicy(p) {
					applied++
					c.growAndCheck(p)
				}
			}
		})
	}
}

type randomCloud struct {
	*world
	random *rand.Rand
	// tags has each project's one, and types each service's.
	tags, types map[string]string
	// parents has each region's, and allEnabled keeps endpoints from being disabled.
	parents               map[string]string
	allEnabled            bool
	projectIDs            []string
	serviceIDs, regionIDs []string
	endpoints             []keystone.Endpoint
}

var (
	interfaces   = []string{"public", "internal", "admin"}
	serviceTypes = []string{"compute", "image", "object-store", "dns"}
)

func newRandomCloud(w *world, random *rand.Rand, allEnabled bool) *randomCloud {
	c := &randomCloud{
		world: w, random: random, allEnabled: allEnabled, parents: map[string]string{"north-1": "north"},
		tags: map[string]string{}, regionIDs: []string{"RegionOne", "north", "south", "north-1"},
		types: map[string]string{w.IdentityServiceID: "identity", w.Compute: "compute", w.Image: "image"}, serviceIDs: []string{w.IdentityServiceID, w.Compute, w.Image},
	}
	w.Region("north-1", "north")
	for i, tag := range []string{"eu", "us", "asia"} {
		c.projectIDs = append(c.projectIDs, w.signUp(fmt.Sprint("p", i), tag))
		c.tags[c.projectIDs[i]] = tag
	}
	c.register(c.addService("object-store"), "public", "")
	c.register(c.addService("object-store"), "admin", "north-1")
	c.grow(5)
	return c
}

func (c *randomCloud) one(all ...string) string { return all[c.random.IntN(len(all))] }

func (c *randomCloud) addService(serviceType string) string {
	id := c.Service(serviceType)
	c.types[id], c.serviceIDs = serviceType, append(c.serviceIDs, id)
	return id
}

func (c *randomCloud) register(serviceID, iface, regionID string) {
	if id := c.Endpoint(serviceID, iface, regionID); c.random.IntN(6) == 0 && !c.allEnabled {
		c.Do(http.MethodPatch, "endpoints/"+id, `{"endpoint": {"enabled": false}}`)
	}
}

// grow registers endpoints of the services and regions so far, and in no region.
func (c *randomCloud) grow(n int) {
	for range n {
		c.register(c.one(c.serviceIDs[1:]...), c.one(interfaces...), c.one(append([]string{""}, c.regionIDs...)...))
	}
	c.endpoints = testcloud.Must(keystone.Collect(c.Client.Endpoints.List(c.t.Context())))(c.t)
}

func (c *randomCloud) filter() (e policy.Endpoints) {
	for e == (policy.Endpoints{}) {
		e = policy.Endpoints{RegionID: c.one("", "", c.one(c.regionIDs...)), Interface: c.one("", "", c.one(interfaces...))}
		if e.ServiceType = c.one("", "", c.one(serviceTypes...)); e.ServiceType == "" {
			e.ServiceID = c.one("", "", "", c.one(c.serviceIDs...))
		}
	}
	if e.RegionID != "" && c.random.IntN(2) == 0 {
		e.RegionID, e.RegionTree = "", c.one("north", e.RegionID)
	}
	return e
}

func (c *randomCloud) policy() policy.Policy {
	p := customers()
	p.Exclusive = true
	for i := range 1 + c.random.IntN(3) {
		r := policy.Rule{AllEndpoints: c.random.IntN(2+i) == 0}
		for range c.random.IntN(3) {
			r.Endpoints = append(r.Endpoints, c.filter())
		}
		for range c.random.IntN(3) {
			r.Hide = append(r.Hide, c.filter())
		}
		if i > 0 && c.random.IntN(2) == 0 {
			r.Tags = []string{c.one("eu", "us")}
		} else if i > 0 {
			r.WithoutProjectIDs = []string{c.one(c.projectIDs...)}
		}
		p.Rules = append(p.Rules, r)
	}
	return p
}

func (c *randomCloud) fits(f policy.Endpoints, e keystone.Endpoint) bool {
	return slices.Contains([]string{"", c.types[e.ServiceID]}, f.ServiceType) && slices.Contains([]string{"", e.ServiceID}, f.ServiceID) &&
		slices.Contains([]string{"", e.RegionID}, f.RegionID) && slices.Contains([]string{"", e.Interface}, f.Interface) &&
		slices.Contains([]string{"", e.RegionID, c.parents[e.RegionID], c.parents[c.parents[e.RegionID]]}, f.RegionTree)
}

// fate says what the rules make of an endpoint for a project.
func (c *randomCloud) fate(p policy.Policy, projectID string, e keystone.Endpoint) (given, hidden bool) {
	fits := func(f policy.Endpoints) bool { return c.fits(f, e) }
	for _, r := range c.rulesOf(p, projectID) {
		given, hidden = given || r.AllEndpoints || slices.ContainsFunc(r.Endpoints, fits), hidden || slices.ContainsFunc(r.Hide, fits)
	}
	return given, hidden
}

func (c *randomCloud) rulesOf(p policy.Policy, projectID string) []policy.Rule {
	return slices.DeleteFunc(slices.Clone(p.Rules), func(r policy.Rule) bool {
		return (r.Tags != nil && r.Tags[0] != c.tags[projectID]) || slices.Contains(r.WithoutProjectIDs, projectID)
	})
}

// wanted returns the IDs of the enabled endpoints that the rules leave to a project. filtered counts the disabled ones too.
func (c *randomCloud) wanted(p policy.Policy, projectID string) (ids []string, filtered bool) {
	for _, e := range c.endpoints {
		if given, hidden := c.fate(p, projectID, e); given && !hidden {
			if filtered = true; e.Enabled {
				ids = append(ids, e.ID)
			}
		}
	}
	slices.Sort(ids)
	return ids, filtered
}

func (c *randomCloud) sees(projectID string) (ids []string) {
	for _, service := range testcloud.Must(c.Token(projectID).ExtractServiceCatalog())(c.t).Entries {
		for _, e := range service.Endpoints {
			ids = append(ids, e.ID)
		}
	}
	slices.Sort(ids)
	return ids
}

var writtenProject = regexp.MustCompile(`/projects/(\w+)`)

// tryPolicy holds an apply to the laws 1, 3 and 4. It reports whether the policy could be applied.
func (c *randomCloud) tryPolicy(p policy.Policy) bool {
	t, about := c.t, fmt.Sprintf("%+v: ", p)
	opens := slices.ContainsFunc(c.projectIDs, func(id string) bool {
		_, filtered := c.wanted(p, id)
		return !filtered && slices.ContainsFunc(c.rulesOf(p, id), func(r policy.Rule) bool { return r.Hide != nil })
	})
	// Others have been at work. Either request may meet what the last round has left.
	c.Call(http.MethodPut, "OS-EP-FILTER/endpoint_groups/"+c.one(c.North, c.South, c.Typo)+"/projects/"+c.one(c.projectIDs...), "")
	c.Call(http.MethodPut, "OS-EP-FILTER/projects/"+c.one(c.projectIDs...)+"/endpoints/"+c.one(c.ComputeNorth, c.ImageSouth), "")
	plan := c.plan(p, policy.ReadOpts{})
	if testcloud.Equal(t, about+"the plan is refused", errors.Is(plan.Err, policy.ErrFallsOpen), opens); opens {
		return false
	}

	for _, group := range plan.Groups {
		if policy.IsPlanned(group.ID) && slices.ContainsFunc(p.Rules, func(r policy.Rule) bool { return r.Hide != nil }) {
			testcloud.Equal(t, about+group.Name+" matches an endpoint", len(catalog.New(catalog.Cloud{Endpoints: c.endpoints}).Matches(group.Filters)) > 0, true)
		}
	}

	before, wasFiltered := map[string][]string{}, map[string]bool{}
	for _, id := range c.projectIDs {
		before[id], wasFiltered[id] = c.sees(id), testcloud.Must(keystone.Collect(c.Client.ProjectEndpoints.List(t.Context(), id)))(t) != nil
	}
	c.proxy.Faults(func(r *http.Request) keystonemock.Fault {
		if found := writtenProject.FindStringSubmatch(r.URL.Path); found != nil && r.Method != http.MethodGet {
			id := found[1]
			if after, filtered := c.wanted(p, id); filtered && wasFiltered[id] {
				now := c.sees(id)
				testcloud.Equal(t, about+"seen only on the way", without(without(now, before[id]), after), nil)
				testcloud.Equal(t, about+"lost only on the way", without(without(after, without(after, before[id])), now), nil)
			}
		}
		return keystonemock.Fault{}
	})
	c.apply(plan)
	c.proxy.Faults(nil)
	c.requireExact(about+"after the apply", p)

	next := c.plan(p, policy.ReadOpts{})
	testcloud.Equal(t, about+"what is left to do", len(next.Changes)+len(next.Retired), 0)
	testcloud.Equal(t, about+"the texts", next.DescribeBefore(), plan.DescribeAfter())
	changed, texts := map[string]bool{}, plan.DescribeBefore()
	for _, change := range plan.Changes {
		changed[change.ProjectID] = true
	}
	for _, id := range c.projectIDs {
		testcloud.Equal(t, about+"the text shows the change", texts[id] != plan.DescribeAfter()[id], changed[id])
	}
	return true
}

func (c *randomCloud) requireExact(when string, p policy.Policy) {
	for _, id := range c.projectIDs {
		if want, filtered := c.wanted(p, id); filtered {
			testcloud.Equal(c.t, when, c.sees(id), want)
		}
	}
}

// growAndCheck holds the cloud to the laws 2 and 5, and leaves the policy applied.
func (c *randomCloud) growAndCheck(p policy.Policy) {
	t, about := c.t, fmt.Sprintf("%+v: ", p)
	c.grow(3)
	plan := c.plan(p, policy.ReadOpts{})
	changed := map[string]bool{}
	for _, change := range plan.Changes {
		changed[change.ProjectID] = true
		testcloud.Equal(t, about+"what new endpoints take away", change.Remove, nil)
	}
	for _, id := range c.projectIDs {
		if want, filtered := c.wanted(p, id); filtered && !changed[id] {
			testcloud.Equal(t, about+"with new endpoints that need no group", c.sees(id), want)
		}
	}
	c.apply(plan)
	c.requireExact(about+"with new endpoints, after an apply", p)

	serviceID, regionID := c.addService(c.one(serviceTypes...)), fmt.Sprint("new-", len(c.regionIDs))
	c.parents[regionID] = c.one("", "north", "north-1")
	c.Region(regionID, c.parents[regionID])
	c.regionIDs = append(c.regionIDs, regionID)
	c.register(serviceID, c.one(interfaces...), regionID)
	c.register(serviceID, c.one(interfaces...), c.one(c.regionIDs...))
	c.register(c.one(c.serviceIDs...), c.one(interfaces...), regionID)
	c.grow(0)
	for _, id := range c.projectIDs {
		seen := c.sees(id)
		for _, e := range c.endpoints {
			_, hidden := c.fate(p, id, e)
			testcloud.Equal(t, fmt.Sprintf("%s%+v is hidden and seen", about, e), hidden && slices.Contains(seen, e.ID), false)
		}
	}
	c.apply(c.plan(p, policy.ReadOpts{}))
	c.requireExact(about+"with a new service and region, after an apply", p)
}

func without(all, those []string) (rest []string) {
	for _, id := range all {
		if !slices.Contains(those, id) {
			rest = append(rest, id)
		}
	}
	return rest
}

func hiding(hidden ...policy.Endpoints) policy.Policy {
	p := customers(policy.Rule{AllEndpoints: true, Hide: hidden})
	p.Exclusive = true
	return p
}

func TestHidingNeverOpensThoughEndpointsGoAfterThePlan(t *testing.T) {
	w := newWorld(t)
	shop, p := w.signUp("shop"), hiding(home, south, policy.Endpoints{ServiceType: "image"})
	plan := w.plan(p, policy.ReadOpts{})
	w.Do(http.MethodDelete, "endpoints/"+w.ComputeNorth, "")
	w.Endpoint(w.Compute, "public", "") // It is not hidden, but the plan has no group for it.
	w.proxy.Take()
	_, err := w.cloud.Apply(t.Context(), plan)
	testcloud.Equal(t, "refused, with no write", []bool{errors.Is(err, policy.ErrFallsOpen), len(w.proxy.Writes()) == 0, len(w.ownGroups()) == 0}, []bool{true, true, true})

	w.cloud.EmptyIfNoFilter = true
	testcloud.OK(t, w.plan(p, policy.ReadOpts{ProjectIDs: []string{shop}}).Err)
}

func TestAnExclusivePolicyTakesTheRestAndItsRemovalDoesNot(t *testing.T) {
	w := newWorld(t)
	shop, blog, p, ctx := w.signUp("shop"), w.signUp("blog"), hiding(north), t.Context()
	widen := func() {
		for _, id := range []string{shop, blog, w.Web} {
			w.Call(http.MethodPut, "OS-EP-FILTER/endpoint_groups/"+w.South+"/projects/"+id, "")
			testcloud.OK(t, w.Client.ProjectEndpoints.Add(ctx, id, w.ImageNorth))
		}
	}
	widen()
	plan := w.plan(p, policy.ReadOpts{ProjectIDs: []string{shop}})
	testcloud.Equal(t, "removals", plan.Changes[0].Remove, []policy.Link{{Group: true, ID: w.South}, {ID: w.ImageNorth}})
	testcloud.Equal(t, "findings", testcloud.Must(w.cloud.Check(ctx, plan))(t), nil)
	testcloud.Equal(t, "other associations afterwards", w.apply(plan).Projects[0].Others, nil)
	testcloud.Equal(t, "regions", []string{w.regions(shop), w.regions(blog), w.regions(w.Web)}, []string{"RegionOne south", "north south", "north south"})

	w.proxy.Inject(keystonemock.Fault{Method: http.MethodDelete, PathContains: w.ImageNorth, Status: http.StatusForbidden})
	after, err := w.cloud.Apply(ctx, w.plan(p, policy.ReadOpts{}))
	testcloud.Equal(t, "a failure leaves the rest in the facts", []bool{err != nil, len(p.Plan(after).Changes) == 1}, []bool{true, true})
	w.proxy.Faults(nil)

	w.apply(p.PlanRemoval(w.plan(p, policy.ReadOpts{}).Facts))
	testcloud.Equal(t, "what a removal leaves", w.Catalog(blog)[len(w.Catalog(blog))-1], "image public north")
}

func TestAProjectWhoseRulesGiveNothingThatExistsIsAFinding(t *testing.T) {
	w := newWorld(t)
	w.signUp("shop")
	p := customers(all(policy.Endpoints{RegionID: "east", MayMatchNothing: true}), policy.Rule{Tags: []string{"eu"}, Hide: []policy.Endpoints{south}})
	p.Exclusive = true
	for emptyIfNoFilter, want := range map[bool]catalog.Code{false: catalog.FallsOpen, true: catalog.EmptyCatalog} {
		w.cloud.EmptyIfNoFilter = emptyIfNoFilter
		var got []catalog.Code
		for _, f := range testcloud.Must(w.cloud.Check(t.Context(), w.plan(p, policy.ReadOpts{})))(t) {
			got = append(got, f.Code)
		}
		testcloud.Equal(t, "findings", got, []catalog.Code{want})
	}
}

func TestAnApplyFailsOnlyIfItWouldTakeAwayANewEndpoint(t *testing.T) {
	t.Parallel()
	image, compute := policy.Endpoints{ServiceType: "image"}, policy.Endpoints{ServiceType: "compute"}
	addDNS := func(w *world) { w.Endpoint(w.Service("dns"), "public", "south") }
	for name, c := range map[string]struct {
		hiddenBefore []policy.Endpoints
		meanwhile    func(*world)
		stale        bool
	}{
		"the project is open":     {nil, addDNS, true},
		"an old group brings it":  {[]policy.Endpoints{north}, addDNS, true},
		"it does not see it":      {[]policy.Endpoints{compute}, addDNS, false},
		"it is hidden":            {nil, func(w *world) { w.Endpoint(w.Image, "internal", "south") }, false},
		"a planned group has it":  {nil, func(w *world) { w.Endpoint(w.Compute, "internal", "south") }, false},
		"a service's type is new": {nil, func(w *world) { w.Do(http.MethodPatch, "services/"+w.Compute, `{"service": {"type": "computev3"}}`) }, false},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			if w.signUp("shop"); c.hiddenBefore != nil {
				w.apply(w.plan(hiding(c.hiddenBefore...), policy.ReadOpts{}))
			}
			plan := w.plan(hiding(image), policy.ReadOpts{})
			c.meanwhile(w)
			w.proxy.Take()
			_, err := w.cloud.Apply(t.Context(), plan)
			testcloud.Equal(t, fmt.Sprint("stale, failed, and wrote: ", err), []bool{errors.Is(err, policy.ErrStale), err != nil, len(w.proxy.Writes()) > 0}, []bool{c.stale, c.stale, !c.stale})
		})
	}
}

func TestAProjectThatHasLostItsLastGroupIsNamedThoughThatWasEmpty(t *testing.T) {
	w := newWorld(t)
	p := customers(policy.Rule{Endpoints: []policy.Endpoints{south}, Hide: []policy.Endpoints{{ServiceType: "image"}}})
	p.Exclusive = true
	w.signUp("shop")
	earlier := w.apply(w.plan(p, policy.ReadOpts{}))
	w.Do(http.MethodDelete, "endpoints/"+w.ComputeSouth, "")
	testcloud.OK(t, w.Client.EndpointGroups.Delete(t.Context(), w.ownGroups()["customers: compute south"]))
	testcloud.Equal(t, "it may be open", w.plan(p, policy.ReadOpts{Earlier: earlier, OnlyNew: true}).GroupsLost != nil, true)
}
