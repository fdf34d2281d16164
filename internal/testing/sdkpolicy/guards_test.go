package sdkpolicy_test

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// TestTheLawsOfTheGuards holds the verdicts, and the count of changed projects, to the tokens before and after an apply.
func TestTheLawsOfTheGuards(t *testing.T) {
	t.Parallel()
	for seed := range cmp.Or(*clouds, map[bool]int{false: 8, true: 1}[testcloud.Real]) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c, happened := newRandomCloud(newWorld(t), rand.New(rand.NewPCG(uint64(seed), 36)), true), map[string]bool{}
			for round := 0; round < 5 || (len(happened) < 3 && round < 30); round++ {
				c.tryGuards(happened)
			}
			testcloud.Equal(t, "what has happened", happened, map[string]bool{"held": true, "breached": true, "changed": true})
		})
	}
}

func (c *randomCloud) expectation() (e catalog.Expectation) {
	if f := []catalog.Filter{catalog.Filter(c.filter())}; c.random.IntN(2) == 0 {
		e.Never = f
	} else {
		e.Sees = f
	}
	if c.random.IntN(3) > 0 {
		e.Tags = []string{c.one("eu", "us", "asia")}
	}
	return e
}

// breaches reports whether a project's token does.
func (c *randomCloud) breaches(e catalog.Expectation, projectID string, seen []string) bool {
	filter := policy.Endpoints(slices.Concat(e.Never, e.Sees)[0])
	seesOne := slices.ContainsFunc(c.endpoints, func(endpoint keystone.Endpoint) bool {
		return c.fits(filter, endpoint) && slices.Contains(seen, endpoint.ID)
	})
	return (e.Tags == nil || e.Tags[0] == c.tags[projectID]) && seesOne == (e.Never != nil)
}

func (c *randomCloud) tryGuards(happened map[string]bool) {
	c.grow(1)
	if c.random.IntN(2) == 0 { // The request may meet what the last round has left.
		c.Call(http.MethodPut, "OS-EP-FILTER/endpoint_groups/"+c.one(c.North, c.Typo)+"/projects/"+c.one(c.projectIDs...), "")
	}
	p := c.policy()
	p.Expect = []catalog.Expectation{c.expectation(), c.expectation()}
	t, about, plan := c.t, fmt.Sprintf("%+v: ", p), c.plan(p, policy.ReadOpts{})
	if errors.Is(plan.Err, policy.ErrFallsOpen) {
		return
	}
	before, hadAny := map[string][]string{}, map[string]bool{}
	for _, id := range c.projectIDs {
		had := testcloud.Must(catalog.LoadProject(t.Context(), c.Client, id))(t)
		before[id], hadAny[id] = c.sees(id), len(had.GroupIDs)+len(had.EndpointIDs) > 0
	}

	c.proxy.Take()
	_, err := c.cloud.Apply(t.Context(), plan)
	isRefused := errors.Is(err, policy.ErrUnexpected)
	if isRefused {
		requests, _ := c.proxy.Take()
		testcloud.Equal(t, about+"writes of a refused apply", testcloud.Count(requests, "^(PUT|POST|DELETE)"), 0)
		unguarded := p
		unguarded.Expect = nil
		_, err = c.cloud.Apply(t.Context(), unguarded.Plan(plan.Facts))
	}
	testcloud.OK(t, err)

	var changed []string
	breaching := make([][]string, len(p.Expect))
	for _, id := range slices.Sorted(slices.Values(c.projectIDs)) {
		seen := c.sees(id)
		if hadAny[id] && !slices.Equal(before[id], seen) {
			changed, happened["changed"] = append(changed, id), true
		}
		for i, e := range p.Expect {
			if c.breaches(e, id, seen) {
				breaching[i] = append(breaching[i], id)
			}
		}
	}
	testcloud.Equal(t, about+"the changed projects", plan.ChangedProjects(), changed)
	testcloud.Equal(t, about+"the apply is refused", isRefused, slices.Concat(breaching...) != nil)
	for i, verdict := range plan.Verdicts() {
		var named []string
		for _, f := range verdict.Findings {
			if f.Code == catalog.Unexpected {
				named = append(named, f.ProjectID)
			}
		}
		testcloud.Equal(t, fmt.Sprint(about, "the projects that breach block ", i+1), named, breaching[i])
	}
	happened[map[bool]string{false: "held", true: "breached"}[isRefused]] = true
}

func TestAnApplyJudgesTheEndpointsThatCameAfterItsPlan(t *testing.T) {
	w := newWorld(t)
	w.signUp("shop")
	p := hiding(policy.Endpoints{Interface: "admin"})
	p.Expect = []catalog.Expectation{{Never: []catalog.Filter{{ServiceType: "dns", MayMatchNothing: true}}}}
	plan := w.plan(p, policy.ReadOpts{})
	testcloud.Equal(t, "findings", testcloud.Must(w.cloud.Check(t.Context(), plan))(t), nil)
	w.Endpoint(w.Service("dns"), "public", "south")
	_, err := w.cloud.Apply(t.Context(), plan)
	testcloud.Equal(t, "refused, with no group made", []bool{errors.Is(err, policy.ErrUnexpected), len(w.ownGroups()) == 0}, []bool{true, true})
	testcloud.Equal(t, "the next check", testcloud.Must(w.cloud.Check(t.Context(), w.plan(p, policy.ReadOpts{})))(t)[0].Code, catalog.Unexpected)
}
