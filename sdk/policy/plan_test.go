package policy_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// kept are facts as a program may have stored them. The group hand has been edited, and byid is given by ID.
const kept = `{"name": "x", "group_ids": ["byid"], "domain": {"id": "d", "name": "customers"}, "domains": [{"id": "d", "name": "customers"}],
	"services": [{"id": "k", "type": "identity"}, {"id": "s1", "type": "object-store"}, {"id": "s2", "type": "object-store"}],
	"groups": [
		{"id": "id", "name": "x: identity", "description": "Owned by the Terraform catalog policy: x", "filters": {"service_id": "k"}},
		{"id": "hand", "name": "x: north", "description": "mine", "filters": {"region_id": "south"}},
		{"id": "byid", "name": "extra", "filters": {"region_id": "east"}}],
	"owned": ["hand", "id"],
	"projects": [
		{"id": "a", "name": "a", "domain": "d", "tags": ["eu"], "groups": ["byid", "hand", "id"]},
		{"id": "b", "name": "b", "domain": "d"},
		{"id": "out", "name": "out", "domain": "d", "outside": true, "groups": ["id"]}]}`

func keptFacts(t *testing.T) *policy.Facts {
	var f policy.Facts
	if err := json.Unmarshal([]byte(kept), &f); err != nil {
		t.Fatal(err)
	}
	return &f
}

func giving(endpoints ...policy.Endpoints) policy.Policy {
	return policy.Policy{Name: "x", DomainName: "customers", ExcludeProjectIDs: []string{"out"}, Rules: []policy.Rule{{Endpoints: endpoints}}}
}

var groupLink = regexp.MustCompile(`\{true ([^}]*)\}`)

func TestPlans(t *testing.T) {
	byID, leaving := giving(identity), giving(identity)
	byID.Rules = append(byID.Rules, policy.Rule{Tags: []string{"eu"}, GroupIDs: []string{"byid"}})
	leaving.ExcludeProjectIDs = []string{"out", "a"}
	for want, plan := range map[string]*policy.Plan{
		"[{a [] [hand]} {b [id] []} {out [] [id]}] retires [hand]":                         byID.Plan(keptFacts(t)),
		"[{a [/x: north] [byid hand]} {b [/x: north id] []} {out [] [id]}] retires [hand]": giving(identity, policy.Endpoints{RegionID: "north"}, policy.Endpoints{ServiceID: "k"}).Plan(keptFacts(t)),
		"[{a [] [hand id]} {b [id] []} {out [] [id]}] retires [hand]":                      leaving.Plan(keptFacts(t)),
		"[{a [] [byid hand id]} {out [] [id]}] retires [hand id]":                          giving(policy.Endpoints{ServiceType: "gone"}).PlanRemoval(keptFacts(t)),
	} {
		var retired []string
		for _, group := range plan.Retired {
			retired = append(retired, group.ID)
		}
		if got := fmt.Sprint(groupLink.ReplaceAllString(fmt.Sprint(plan.Changes), "$1"), " retires ", retired); got != want || plan.Err != nil {
			t.Errorf("got %s and %v, want %s", got, plan.Err, want)
		}
	}
}

func TestTheNamesOfGroupsNeverChange(t *testing.T) {
	for want, e := range map[string]policy.Endpoints{
		"x: identity north public": {ServiceType: "identity", RegionID: "north", Interface: "public"},
		"x: object-store (s1)":     {ServiceID: "s1"},
		"x: service (absent)":      {ServiceID: "absent"},
		"x: admin (region)":        {RegionID: "admin"},
		`x: "far north"`:           {RegionID: "far north"},
	} {
		if got := giving(e).Plan(keptFacts(t)).Groups[0]; got.Name != want || policy.OwnerOf(got) != "x" || !policy.IsPlanned(got.ID) {
			t.Errorf("got %+v, want the name %q", got, want)
		}
	}
}

func TestAPlanThatCannotBeApplied(t *testing.T) {
	for _, c := range []struct {
		edit func(*policy.Policy)
		// want is empty for facts that do not cover the policy.
		want string
	}{
		{func(p *policy.Policy) { p.Name = "y" }, ""},
		{func(p *policy.Policy) { p.DomainName = "" }, ""},
		{func(p *policy.Policy) { p.DomainName = "staff" }, ""},
		{func(p *policy.Policy) { p.ExcludeProjectIDs = nil }, ""},
		{func(p *policy.Policy) { p.Rules[0].GroupIDs = []string{"other"} }, ""},
		{func(p *policy.Policy) { p.Name = "" }, "needs a name"},
		{func(p *policy.Policy) { p.Name = "x\n" }, "one line"},
		{func(p *policy.Policy) { p.Rules[0].Tags = []string{} }, "empty list of tags"},
		{func(p *policy.Policy) { p.DomainID = "d" }, "not both"},
		{func(p *policy.Policy) { p.Rules[0].Endpoints[0] = policy.Endpoints{} }, "no value set"},
		{func(p *policy.Policy) { p.Rules[0].Endpoints[0].Interface = "publicURL" }, `the interface "publicURL"`},
		{func(p *policy.Policy) { p.Exclusive = true }, ""},
		{func(p *policy.Policy) { p.Rules[0].Hide = filters{admin} }, "must be exclusive"},
		{func(p *policy.Policy) {
			p.Exclusive, p.Rules = true, []policy.Rule{{Hide: filters{admin}}, {GroupIDs: []string{"byid"}}}
		}, "no group by ID"},
		{func(p *policy.Policy) { p.Exclusive, p.Rules[0].Hide = true, filters{{}} }, "no value set"},
	} {
		p := giving(north)
		c.edit(&p)
		plan := p.Plan(keptFacts(t))
		if plan.Err == nil || errors.Is(plan.Err, policy.ErrStale) != (c.want == "") || !strings.Contains(plan.Err.Error(), c.want) {
			t.Errorf("%+v: got %v, want %q", p, plan.Err, c.want)
		}
		if _, err := (policy.Cloud{}).Apply(t.Context(), plan); !errors.Is(err, plan.Err) {
			t.Errorf("%+v: the apply gave %v", p, err)
		}
	}
}
