package catalogpolicy_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// TestTokensCarryWhatTheRulesSay applies one random policy after another. It works
// out what each project is to see from the rules alone, without package catalog.
func TestTokensCarryWhatTheRulesSay(t *testing.T) {
	t.Parallel()
	for seed := range uint64(2) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { randomPolicies(t, newEstate(t), rand.New(rand.NewPCG(seed, 5))) })
	}
}

type subject struct {
	id, name, domainID string
	tags, groupIDs     []string
}

func randomPolicies(t *testing.T, e estate, random *rand.Rand) {
	some := func(all ...string) []string {
		return slices.DeleteFunc(slices.Clone(all), func(string) bool { return random.IntN(2) == 0 })
	}
	one := func(all ...string) string { return all[random.IntN(len(all))] }
	brings := map[string][]string{
		e.Keystone: {"identity public RegionOne"}, e.North: {"compute public north", "image public north"}, e.South: {"compute public south", "image public south"},
	}
	whole, staff := e.Catalog(e.Web), e.Make("domain", `"name": "staff"`)
	var projects []*subject
	var ids []string
	for i := range 10 {
		p := &subject{name: fmt.Sprint(one("lab-", "shop-"), i), domainID: one("default", staff, staff), tags: some("eu", "gold")}
		p.id = e.Make("project", fmt.Sprintf(`"name": %q, "domain_id": %q, "tags": %s`, p.name, p.domainID, acctest.List(p.tags...)))
		e.Grant(e.AdminID, p.id, "member")
		projects, ids = append(projects, p), append(ids, p.id)
	}

	w, owned := acctest.NewWorkspace(t, ""), []string{}
	for round := range 4 {
		domainID, excluded := one("", staff), []string{one(ids...)}
		body, named, given := []string{"exclude_project_ids = " + acctest.List(excluded...)}, []string{}, map[string][]string{}
		if domainID != "" {
			body = append(body, fmt.Sprintf("domain_id = %q", domainID))
		}
		for range 1 + random.IntN(3) {
			groupIDs, tags, pattern, listed := append(some(e.North, e.South), one(e.Keystone, e.North)), some("eu", "gold"), one("*", "*", "lab-*", "*-?", "s?op-*"), ids
			selectors := fmt.Sprintf("name_pattern = %q\n", pattern)
			if len(tags) > 0 {
				selectors += "tags = " + acctest.List(tags...) + "\n"
			}
			if random.IntN(4) == 0 {
				listed = some(ids...)
				selectors += "project_ids = " + acctest.List(listed...)
			}
			body, named = append(body, rule(selectors, groupIDs...)), append(named, groupIDs...)
			for _, p := range projects {
				if fits, _ := filepath.Match(pattern, p.name); fits && slices.Contains(listed, p.id) && len(without(tags, p.tags)) == 0 {
					given[p.id] = append(given[p.id], groupIDs...)
				}
			}
		}
		w.Configure(e.base + policy(body...))
		w.Apply()
		w.Must("plan", "-detailed-exitcode")

		for _, p := range projects {
			if (domainID == "" || p.domainID == domainID) && p.id != excluded[0] {
				p.groupIDs = append(without(p.groupIDs, slices.Concat(owned, named)), given[p.id]...)
			}
			var want []string
			for _, groupID := range p.groupIDs {
				want = append(want, brings[groupID]...)
			}
			if want == nil {
				want = whole
			}
			testcloud.Equal(t, fmt.Sprintf("round %d, %+v", round, *p), e.Catalog(p.id), slices.Compact(slices.Sorted(slices.Values(want))))
		}
		owned = named
	}
}

func without(all, those []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(one string) bool { return slices.Contains(those, one) })
}
