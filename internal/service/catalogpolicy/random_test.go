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
	// inherited has the tags of the projects above it too.
	inherited []string
}

func randomPolicies(t *testing.T, e estate, random *rand.Rand) {
	some := func(all ...string) []string {
		return slices.DeleteFunc(slices.Clone(all), func(string) bool { return random.IntN(2) == 0 })
	}
	one := func(all ...string) string { return all[random.IntN(len(all))] }
	brings := map[string][]string{
		e.Keystone: {"identity admin RegionOne", "identity internal RegionOne", "identity public RegionOne"}, e.North: {"compute public north", "image public north"}, e.South: {"compute public south", "image public south"},
	}
	filters := map[string]string{e.Keystone: identity, e.North: north, e.South: south}
	whole, staff := e.Catalog(e.Web), e.Make("domain", `"name": "staff"`)
	var projects []*subject
	var ids []string
	for i := range 10 {
		p := &subject{name: fmt.Sprint(one("lab-", "shop-"), i), domainID: one("default", staff, staff), tags: some("eu", "gold")}
		parentID := p.domainID
		if p.inherited = p.tags; i > 0 && projects[i/2].domainID == p.domainID {
			parentID, p.inherited = projects[i/2].id, slices.Concat(p.tags, projects[i/2].inherited)
		}
		p.id = e.Make("project", fmt.Sprintf(`"name": %q, "domain_id": %q, "parent_id": %q, "tags": %s`, p.name, p.domainID, parentID, acctest.List(p.tags...)))
		e.Grant(e.AdminID, p.id, "member")
		projects, ids = append(projects, p), append(ids, p.id)
	}

	w, owned := acctest.NewWorkspace(t, ""), []string{}
	for round := range 4 {
		domainID, excluded, inherits := one("", staff), []string{one(ids...)}, random.IntN(2) == 0
		body := []string{`name = "random"`, "exclude_project_ids = " + acctest.List(excluded...), fmt.Sprint("inherit_tags = ", inherits)}
		// given holds the groups that the rules give by ID, and shown those for whose filters they have endpoints.
		named, given, shown := []string{}, map[string][]string{}, map[string][]string{}
		if domainID != "" {
			body = append(body, one(fmt.Sprintf("domain_id = %q", domainID), `domain_name = "staff"`, `exclude_domain_names = ["Default"]`))
		}
		for range 1 + random.IntN(3) {
			groupIDs, tags, pattern, listed := append(some(e.North, e.South), one(e.Keystone, e.North)), some("eu", "gold"), one("*", "*", "lab-*", "*-?", "s?op-*"), ids
			selectors := fmt.Sprintf("name_pattern = %q\n", pattern)
			if len(tags) > 0 {
				selectors += "tags = " + acctest.List(tags...) + "\n"
			}
			withoutTags := without(some("eu", "gold"), append(tags, one("eu", "gold")))
			if len(withoutTags) > 0 {
				selectors += "without_tags = " + acctest.List(withoutTags...) + "\n"
			}
			byID := some(groupIDs...)
			for _, groupID := range without(groupIDs, byID) {
				selectors += "endpoints {\n" + filters[groupID] + "\n}\n"
			}
			if random.IntN(4) == 0 {
				listed = some(ids...)
				selectors += "project_ids = " + acctest.List(listed...)
			}
			body, named = append(body, rule(selectors, byID...)), append(named, byID...)
			for _, p := range projects {
				has := p.tags
				if inherits {
					has = p.inherited
				}
				fits, _ := filepath.Match(pattern, p.name)
				if fits && slices.Contains(listed, p.id) && len(without(tags, has)) == 0 && slices.Equal(without(withoutTags, has), withoutTags) {
					given[p.id], shown[p.id] = append(given[p.id], byID...), append(shown[p.id], without(groupIDs, byID)...)
				}
			}
		}
		w.Configure(e.base + policy(body...))
		w.Apply()
		w.Must("plan", "-detailed-exitcode")

		for _, p := range projects {
			if (domainID == "" || p.domainID == domainID) && p.id != excluded[0] {
				p.groupIDs = append(without(p.groupIDs, slices.Concat(owned, named)), given[p.id]...)
			} else {
				delete(shown, p.id)
			}
			var want []string
			for _, groupID := range slices.Concat(p.groupIDs, shown[p.id]) {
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
