package sdkpolicy_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// TestTheReasonsAgreeWithThePlan holds them to the tokens before and after random policies are applied.
func TestTheReasonsAgreeWithThePlan(t *testing.T) {
	t.Parallel()
	for seed := range cmp.Or(*clouds, 6) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c := newRandomCloud(newWorld(t), rand.New(rand.NewPCG(uint64(seed), 37)), false)
			for applied := 0; applied < 4; {
				p := c.policy()
				if plan := c.plan(p, policy.ReadOpts{}); plan.Err == nil {
					applied++
					before := c.reasons(p)
					c.apply(plan)
					c.requireAgreement(p, before, c.reasons(p))
				}
			}
		})
	}
}

// reasons also holds Seen to the projects' tokens.
func (c *randomCloud) reasons(p policy.Policy) map[string][]policy.Reason {
	t, ctx, all := c.t, c.t.Context(), map[string][]policy.Reason{}
	cloud := testcloud.Must(catalog.Load(ctx, c.Client))(t)
	for _, id := range c.projectIDs {
		all[id] = policy.Explain(cloud, testcloud.Must(catalog.LoadProject(ctx, c.Client, id))(t), p.Plan(testcloud.Must(c.cloud.ReadProjects(ctx, p, id))(t)))
		var seen []string
		for _, r := range all[id] {
			if r.Seen {
				seen = append(seen, r.Entry.Endpoint.ID)
			}
		}
		testcloud.Equal(t, "what is seen", slices.Sorted(slices.Values(seen)), c.sees(id))
		testcloud.Equal(t, "a reason for each endpoint", len(all[id]), len(c.endpoints))
	}
	return all
}

var namedRule = regexp.MustCompile(`Rule (\d) (hides|gives) it`)

func (c *randomCloud) requireAgreement(p policy.Policy, before, after map[string][]policy.Reason) {
	for _, id := range c.projectIDs {
		_, isFiltered := c.wanted(p, id)
		for i, r := range before[id] {
			e, then := r.Entry.Endpoint, after[id][i]
			about := fmt.Sprintf("%+v, %+v: %q, and then %q: ", p, e, r.Text, then.Text)
			given, hidden := c.fate(p, id, e)
			testcloud.Equal(c.t, about+"given, hidden, given by no rule", []bool{r.Given, strings.Contains(r.Text, "hides it"), strings.Contains(r.Text, "No rule gives it")},
				[]bool{given && !hidden, hidden, !given && !hidden})
			if isFiltered {
				isUnapplied := strings.Contains(r.Text, "not been applied") || (r.Seen && strings.Contains(r.Text, "No rule gives it"))
				testcloud.Equal(c.t, about+"the apply changes it", r.Seen != then.Seen, isUnapplied)
				testcloud.Equal(c.t, about+"seen afterwards, and still to be applied", []bool{then.Seen, strings.Contains(then.Text, "not been applied")}, []bool{r.Given && e.Enabled, false})
			}
			if found := namedRule.FindStringSubmatch(r.Text); found != nil {
				n := testcloud.Must(strconv.Atoi(found[1]))(c.t)
				gives, hides := c.fate(policy.Policy{Rules: p.Rules[n-1 : n]}, id, e)
				testcloud.Equal(c.t, about+"that rule does so", map[string]bool{"gives": gives, "hides": hides}[found[2]], true)
			}
		}
	}
}
