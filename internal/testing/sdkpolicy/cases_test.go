package sdkpolicy_test

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

func TestNamedProjectsCostTheSameInALargerCloud(t *testing.T) {
	w := newWorld(t)
	p := customers(all(identity, south), tagged("eu", north), policy.Rule{Tags: []string{"none"}, GroupIDs: []string{w.North}})
	p.InheritTags = true
	parent := w.signUp("parent", "eu")
	w.apply(w.plan(p, policy.ReadOpts{}))
	var costs []int
	for round := range 2 {
		child := w.Make("project", fmt.Sprintf(`"name": "child%d", "domain_id": %q, "parent_id": %q`, round, w.domainID, parent))
		w.Grant(w.AdminID, child, "member")
		w.proxy.Take()
		plan := w.plan(p, policy.ReadOpts{ProjectIDs: []string{child, w.Web}})
		testcloud.Equal(t, "findings", testcloud.Must(w.cloud.Check(t.Context(), plan))(t), nil)
		w.apply(plan)
		requests, _ := w.proxy.Take()
		costs = append(costs, len(requests))
		testcloud.Equal(t, "lists of projects, and writes", []int{testcloud.Count(requests, "^GET .*/projects$"), testcloud.Count(requests, "^(PUT|POST|DELETE)")}, []int{0, 3})
		testcloud.Equal(t, "what it sees", w.regions(child), "RegionOne north south")
		for i := range 10 {
			w.signUp(fmt.Sprint("other", round, i))
		}
	}
	testcloud.Equal(t, "requests in the larger cloud", costs[1], costs[0])

	// The others still have a group that these rules drop.
	before := w.ownGroups()
	w.proxy.Take()
	w.apply(w.plan(customers(all(identity, north)), policy.ReadOpts{ProjectIDs: []string{parent}}))
	requests, _ := w.proxy.Take()
	testcloud.Equal(t, "lists of projects", testcloud.Count(requests, "^GET .*/projects$"), 0)
	testcloud.Equal(t, "the groups", w.ownGroups(), before)
	testcloud.Equal(t, "what it sees", w.regions(parent), "RegionOne north")
	plan := w.plan(p, policy.ReadOpts{ProjectIDs: []string{parent}})
	_, asEarlier := w.cloud.Read(t.Context(), p, policy.ReadOpts{Earlier: plan.Facts})
	plan.Changes = nil
	_, edited := w.cloud.Apply(t.Context(), plan)
	testcloud.Equal(t, "such facts as earlier ones, or without inherited tags; an edited plan; no facts",
		[]bool{asEarlier != nil, customers(all(identity)).Plan(plan.Facts).Err != nil, edited != nil, p.Plan(nil).Err != nil}, []bool{true, true, true, true})
	for _, id := range []string{"absent", w.domainID} {
		_, err := w.cloud.Read(t.Context(), p, policy.ReadOpts{ProjectIDs: []string{id}})
		testcloud.Equal(t, "naming "+id+" fails", err != nil, true)
	}
}

func TestTheCloudChangesBetweenPlanAndApply(t *testing.T) {
	w := newWorld(t)
	groups, ctx := w.Client.EndpointGroups, t.Context()
	shop, doomed := w.signUp("shop"), w.signUp("doomed")
	w.apply(w.plan(customers(all(identity, north)), policy.ReadOpts{}))
	made, next := w.ownGroups(), customers(all(identity, south))

	plan, twin := w.plan(next, policy.ReadOpts{}), w.plan(next, policy.ReadOpts{ProjectIDs: []string{}})
	w.apply(twin) // It makes the group that both plans lack.
	late := w.signUp("late")
	w.Do(http.MethodDelete, "projects/"+doomed, "")
	testcloud.OK(t, errors.Join(groups.RemoveProject(ctx, made["customers: identity"], shop), groups.AddProject(ctx, made["customers: north"], late)))
	after := w.apply(plan)
	testcloud.Equal(t, "a changed project has what it was to keep, and a late one is left alone", []string{w.regions(shop), w.regions(late)}, []string{"RegionOne south", "north"})
	testcloud.Equal(t, "the groups", slices.Sorted(maps.Keys(w.ownGroups())), []string{"customers: identity", "customers: north", "customers: south"})
	testcloud.Equal(t, "projects and own groups in the facts", []int{len(after.Projects), len(after.Owned)}, []int{1, 3})
	testcloud.Equal(t, "the plan stays as it was", len(plan.Facts.Projects), 2)

	plan = w.plan(next, policy.ReadOpts{})
	testcloud.Must(groups.Update(ctx, w.ownGroups()["customers: south"], keystone.EndpointGroupUpdateOpts{Filters: &keystone.EndpointFilters{Interface: "public"}}))(t)
	w.proxy.Take()
	after, err := w.cloud.Apply(ctx, plan)
	testcloud.Equal(t, "stale, with no facts and no write", []bool{errors.Is(err, policy.ErrStale), after == nil, len(w.proxy.Writes()) == 0}, []bool{true, true, true})
	plan.RemakeGroups = true
	w.apply(plan)
	testcloud.Equal(t, "with the group made anew", []string{w.regions(shop), w.regions(late)}, []string{"RegionOne south", "RegionOne south"})

	_, err = w.cloud.Apply(ctx, w.plan(customers(all(identity), policy.Rule{GroupIDs: []string{"absent"}}), policy.ReadOpts{}))
	testcloud.Equal(t, "a group that does not exist", fmt.Sprint(err, " ", w.regions(shop)), `there is no endpoint group with the ID "absent" RegionOne south`)
}

func TestARemovalTakesOnlyWhatThePolicyGave(t *testing.T) {
	w := newWorld(t)
	groups, ctx := w.Client.EndpointGroups, t.Context()
	shop, p := w.signUp("shop"), customers(all(identity), policy.Rule{GroupIDs: []string{w.North}})
	w.apply(w.plan(p, policy.ReadOpts{}))
	testcloud.OK(t, errors.Join(groups.AddProject(ctx, w.South, shop), groups.AddProject(ctx, w.North, w.Web), groups.AddProject(ctx, w.ownGroups()["customers: identity"], w.Web)))
	removal := p.PlanRemoval(w.plan(p, policy.ReadOpts{}).Facts)
	testcloud.Equal(t, "projects to change, one of them in another domain", len(removal.Changes), 2)
	testcloud.OK(t, groups.AddProject(ctx, w.ownGroups()["customers: identity"], w.Data))
	w.apply(removal)
	testcloud.Equal(t, "what is left", []string{w.regions(shop), w.regions(w.Web)}, []string{"south", "north"})
	testcloud.Equal(t, "its groups", w.ownGroups(), nil)
}

func TestFindings(t *testing.T) {
	w := newWorld(t)
	w.ServiceProject("service", "nova", "admin")
	shop, direct := w.signUp("shop", "eu"), w.signUp("direct", "eu")
	w.Do(http.MethodPatch, "projects/"+w.signUp("disabled"), `{"project": {"enabled": false}}`)
	testcloud.OK(t, w.Client.ProjectEndpoints.Add(t.Context(), direct, w.ImageNorth))
	w.apply(w.plan(customers(all(identity, north)), policy.ReadOpts{}))

	excluding, everybody, mistyped := customers(all(identity, north)), customers(all(identity, north)), customers(all(identity, north))
	excluding.ExcludeProjectIDs, everybody.DomainName, mistyped.ExcludeDomainNames = []string{shop}, "", []string{"Customers"}
	mistyped.ExcludeProjectIDs = []string{"shop", w.Web}
	for want, p := range map[string]policy.Policy{
		"[]":                               excluding,
		"[no_identity no_identity]":        customers(all(north)),
		"[no_identity unfiltered]":         customers(tagged("us", identity, north)),
		"[identity_only matches_nothing]":  customers(all(identity, policy.Endpoints{RegionID: "nroth"})),
		"[service_project]":                everybody,
		"[unknown_domain unknown_project]": mistyped,
	} {
		var codes []string
		for _, f := range testcloud.Must(w.cloud.Check(t.Context(), w.plan(p, policy.ReadOpts{})))(t) {
			codes = append(codes, string(f.Code))
		}
		slices.Sort(codes)
		testcloud.Equal(t, fmt.Sprintf("%+v", p), fmt.Sprint(codes), want)
	}
}

func TestKeystoneComesFirstAndGoesLast(t *testing.T) {
	w := newWorld(t)
	shop := w.signUp("shop")
	writes := func(plan *policy.Plan) (labels []string) {
		w.proxy.Take()
		ids := w.ownGroups()
		w.apply(plan)
		maps.Copy(ids, w.ownGroups())
		for _, write := range w.proxy.Writes() {
			for name, id := range ids {
				if strings.Contains(write, id+"/projects/") {
					labels = append(labels, strings.TrimPrefix(name, "customers: "))
				}
			}
		}
		return labels
	}
	// No endpoint is in the East.
	for _, way := range []policy.Endpoints{identity, {RegionID: "RegionOne", Interface: "public"}} {
		p, label := customers(all(policy.Endpoints{RegionID: "East"}, north, way)), cmp.Or(way.ServiceType, "RegionOne public")
		testcloud.Equal(t, "additions", writes(w.plan(p, policy.ReadOpts{})), []string{label, "north", "East"})
		removal := p.PlanRemoval(w.plan(p, policy.ReadOpts{}).Facts)
		testcloud.Equal(t, "removals", writes(removal), []string{"East", "north", label})
	}
	testcloud.Equal(t, "endpoints in the end", len(w.Catalog(shop)), testcloud.WholeSample)
}

func TestADroppedGroupIsTakenOnlyFromThoseWhoHadItFromThePolicy(t *testing.T) {
	w := newWorld(t)
	groups, shop := w.Client.EndpointGroups, w.signUp("shop")
	earlier := w.apply(w.plan(customers(all(identity), policy.Rule{GroupIDs: []string{w.North}}), policy.ReadOpts{}))
	blog := w.signUp("blog")
	testcloud.OK(t, groups.AddProject(t.Context(), w.North, blog))
	plan := w.plan(customers(all(identity, south)), policy.ReadOpts{Earlier: earlier})
	testcloud.OK(t, groups.AddProject(t.Context(), w.ownGroups()["customers: identity"], blog)) // So the apply finds it there.
	w.apply(plan)
	testcloud.Equal(t, "what they see", []string{w.regions(shop), w.regions(blog)}, []string{"RegionOne south", "RegionOne north south"})
}

func TestARefusedListIsNoStaleFact(t *testing.T) {
	w := newWorld(t)
	w.signUp("shop")
	w.proxy.Inject(keystonemock.Fault{PathContains: "/v3/services", Status: http.StatusForbidden})
	for _, p := range []policy.Policy{{DomainName: "customers"}, {DomainID: w.domainID}} {
		p.Rules = []policy.Rule{{GroupIDs: []string{w.Keystone}}}
		facts, err := w.cloud.Read(t.Context(), p, policy.ReadOpts{})
		if err == nil {
			_, err = w.cloud.Apply(t.Context(), p.Plan(facts))
		}
		testcloud.Equal(t, fmt.Sprint("forbidden, and stale: ", err), []bool{errors.Is(err, keystone.ErrForbidden), errors.Is(err, policy.ErrStale)}, []bool{true, false})
	}
}

func TestIDsThatKeystoneFindsThoughNoProjectHasThem(t *testing.T) {
	w := newWorld(t)
	p := policy.Policy{DomainID: strings.ToUpper(w.domainID), ExcludeProjectIDs: []string{w.domainID, strings.ToUpper(w.signUp("shop")), w.Web}}
	var codes []string
	for _, f := range testcloud.Must(w.cloud.Check(t.Context(), w.plan(p, policy.ReadOpts{})))(t) {
		codes = append(codes, string(f.Code))
	}
	testcloud.Equal(t, "findings", codes, []string{"unknown_domain", "unknown_project", "unknown_project"})
}

func TestEndpointsThatMayMatchNothing(t *testing.T) {
	w := newWorld(t)
	w.signUp("shop")
	w.DropAdminEndpoints()
	findings := func(east policy.Endpoints) int {
		plan := w.plan(customers(all(identity, north, policy.Endpoints{Interface: "admin"}, east)), policy.ReadOpts{})
		found := testcloud.Must(w.cloud.Check(t.Context(), plan))(t)
		w.apply(plan)
		return len(found)
	}
	testcloud.Equal(t, "without, and then with, for the group that exists",
		[]int{findings(policy.Endpoints{RegionID: "east"}), findings(policy.Endpoints{RegionID: "east", MayMatchNothing: true})}, []int{1, 0})
	_, err := w.cloud.Read(t.Context(), customers(all(policy.Endpoints{MayMatchNothing: true})), policy.ReadOpts{})
	testcloud.Equal(t, "alone", fmt.Sprint(err), "rule 1 has endpoints with no value set")
}
