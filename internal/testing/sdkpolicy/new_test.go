package sdkpolicy_test

import (
	"errors"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

func TestWhichProjectsAreNew(t *testing.T) {
	w := newWorld(t)
	p, groups := customers(tagged("eu", identity, north)), w.Client.EndpointGroups
	shop := w.signUp("shop", "eu")
	facts := w.apply(w.plan(p, policy.ReadOpts{}))
	isNew := func(earlier *policy.Facts) bool {
		return w.plan(p, policy.ReadOpts{Earlier: earlier, OnlyNew: true}).Changes != nil
	}
	for _, id := range w.ownGroups() {
		testcloud.OK(t, groups.RemoveProject(t.Context(), id, shop))
	}
	testcloud.Equal(t, "one that has lost its groups", isNew(facts), false)
	testcloud.Equal(t, "the same, once a read for all has seen that", isNew(w.plan(p, policy.ReadOpts{Earlier: facts}).Facts), false)

	released := *facts
	released.KnowsServed, released.Projects = false, []policy.Project{{ID: shop, GroupIDs: facts.Owned[:1]}}
	testcloud.Equal(t, "one that has any group in the facts of an earlier release", isNew(&released), false)
	released.KnowsServed = true
	testcloud.Equal(t, "one that is half served", isNew(&released), true)

	unselected := customers(tagged("us", identity, north))
	testcloud.Equal(t, "one that a run for all has since given nothing", isNew(w.apply(w.plan(unselected, policy.ReadOpts{Earlier: facts}))), true)

	_, err := w.cloud.Read(t.Context(), p, policy.ReadOpts{OnlyNew: true})
	removal := p.PlanRemoval(w.plan(p, policy.ReadOpts{Earlier: facts, OnlyNew: true}).Facts)
	testcloud.Equal(t, "no earlier facts, and a removal", []bool{err != nil, errors.Is(removal.Err, policy.ErrStale)}, []bool{true, true})
}
