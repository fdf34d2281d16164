package sdkpolicy_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

var association = regexp.MustCompile(`^(PUT|DELETE) .*/endpoint_groups/(\w+)/projects/(\w+)$`)

// TestRandomPolicies goes from one policy to the next, while some writes are refused. Each apply is run
// until it succeeds. The tokens must then be exact, and no write may have left a project without Keystone.
func TestRandomPolicies(t *testing.T) {
	const rounds = 12
	w, random, ctx := newWorld(t), rand.New(rand.NewPCG(27, 1)), t.Context()
	tags := map[string]string{}
	for i, tag := range []string{"eu", "us", "eu", "asia"} {
		tags[w.signUp(fmt.Sprint("p", i), tag)] = tag
	}
	var earlier *policy.Facts
	has, leadsToKeystone, failures := map[string][]string{}, map[string]bool{}, 0
	for round := range rounds {
		// Keystone comes by one of three groups, and each region by one of two.
		p, want := customers([]policy.Rule{all(identity), all(home), {GroupIDs: []string{w.Keystone}}}[random.IntN(3)]), map[string][]string{}
		p.Name = fmt.Sprint("name", random.IntN(2))
		for range random.IntN(3) {
			i, tag := random.IntN(2), []string{"eu", "us"}[random.IntN(2)]
			e := []policy.Endpoints{north, south}[i]
			p.Rules = append(p.Rules, []policy.Rule{tagged(tag, e), {Tags: []string{tag}, GroupIDs: []string{[]string{w.North, w.South}[i]}}}[random.IntN(2)])
			want[tag] = append(want[tag], e.RegionID)
		}

		for done := false; !done; {
			plan := w.plan(p, policy.ReadOpts{Earlier: earlier})
			var writes []string
			w.proxy.Faults(func(r *http.Request) keystonemock.Fault {
				if r.Method != http.MethodGet && (failures+len(writes)+round)%7 == 6 {
					failures++
					return keystonemock.Fault{Status: http.StatusForbidden}
				}
				if r.Method != http.MethodGet {
					writes = append(writes, r.Method+" "+r.URL.Path)
				}
				return keystonemock.Fault{}
			})
			after, err := w.cloud.Apply(ctx, plan)
			w.proxy.Faults(nil)
			earlier, done = after, err == nil

			for _, g := range testcloud.Must(keystone.Collect(w.Client.EndpointGroups.List(ctx, keystone.GroupListOpts{})))(t) {
				leadsToKeystone[g.ID] = g.Filters.RegionID == "" || g.Filters.RegionID == "RegionOne"
			}
			for _, write := range writes {
				if parts := association.FindStringSubmatch(write); parts != nil {
					id := parts[3]
					if has[id] = slices.DeleteFunc(has[id], func(g string) bool { return g == parts[2] }); parts[1] == http.MethodPut {
						has[id] = append(has[id], parts[2])
					}
					testcloud.Equal(t, "Keystone after "+write, slices.ContainsFunc(has[id], func(g string) bool { return leadsToKeystone[g] }), true)
				}
			}
			for _, project := range after.Projects {
				testcloud.Equal(t, "the facts after the apply", project.GroupIDs, slices.Sorted(slices.Values(has[project.ID])))
			}
		}

		for id, tag := range tags {
			testcloud.Equal(t, fmt.Sprintf("round %d, %+v", round, p), w.regions(id), strings.Join(slices.Compact(slices.Sorted(slices.Values(append(want[tag], "RegionOne")))), " "))
		}
		next := w.plan(p, policy.ReadOpts{})
		testcloud.Equal(t, "what is left to do, and the groups", []int{len(next.Changes), len(next.Retired), len(w.ownGroups())}, []int{0, 0, len(next.Groups)})
	}
	testcloud.Equal(t, "some writes were refused", failures > rounds/2, true)
}
