package policy_test

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// A selector or a filter that is dropped on the way selects more, in silence. So these
// tests go through the fields of the public types, and fail for one that has no case.

func fieldsOf[T any](t *testing.T, cases map[string]func(*T), others ...string) {
	for _, name := range others {
		cases[name] = nil
	}
	for field := range reflect.TypeFor[T]().Fields() {
		if _, known := cases[field.Name]; !known {
			t.Errorf("%s has no case here", field.Name)
		}
	}
	for _, name := range others {
		delete(cases, name)
	}
}

func TestEverySelectorNarrowsWhoIsSelected(t *testing.T) {
	facts := &policy.Facts{
		Name: "x", Domains: []keystone.Named{{ID: "d", Name: "customers"}, {ID: "e", Name: "staff"}},
		Projects: []policy.Project{{ID: "a", Name: "shop", DomainID: "d", Tags: []string{"eu"}}, {ID: "b", Name: "lab", DomainID: "e", ParentID: "c"}, {ID: "c", Name: "top", DomainID: "e", Tags: []string{"us"}}},
	}
	selectsOnlyTheFirst := func(name string, p policy.Policy) {
		p.Name, p.Rules[0].Endpoints = "x", filters{north}
		if plan := p.Plan(facts); fmt.Sprint(plan.DescribeAfter()) != "map[a:north]" || plan.Err != nil {
			t.Errorf("%s selects %v, with the error %v", name, plan.DescribeAfter(), plan.Err)
		}
	}
	ofRules := map[string]func(*policy.Rule){
		"Tags":              func(r *policy.Rule) { r.Tags = []string{"eu"} },
		"WithoutTags":       func(r *policy.Rule) { r.WithoutTags = []string{"us"} },
		"NamePattern":       func(r *policy.Rule) { r.NamePattern = "s*" },
		"ProjectIDs":        func(r *policy.Rule) { r.ProjectIDs = []string{"a"} },
		"WithoutProjectIDs": func(r *policy.Rule) { r.WithoutProjectIDs = []string{"b", "c"} },
	}
	fieldsOf(t, ofRules, "AllEndpoints", "Endpoints", "Hide", "GroupIDs")
	for name, set := range ofRules {
		p := policy.Policy{InheritTags: true, Rules: make([]policy.Rule, 1)}
		set(&p.Rules[0])
		selectsOnlyTheFirst(name, p)
	}
	ofScope := map[string]func(*policy.Policy){
		"DomainID":           func(p *policy.Policy) { p.DomainID = "d" },
		"DomainName":         func(p *policy.Policy) { p.DomainName = "customers" },
		"ExcludeDomainNames": func(p *policy.Policy) { p.ExcludeDomainNames = []string{"staff"} },
		"ExcludeProjectIDs":  func(p *policy.Policy) { p.ExcludeProjectIDs = []string{"b", "c"} },
		"OnlyProjectIDs":     func(p *policy.Policy) { p.OnlyProjectIDs = []string{"a"} },
		"InheritTags":        func(p *policy.Policy) { p.InheritTags, p.Rules[0].WithoutTags = true, []string{"us"} },
	}
	fieldsOf(t, ofScope, "Name", "Exclusive", "Rules", "Expect", "AcceptedFindings")
	for name, set := range ofScope {
		p := policy.Policy{Rules: make([]policy.Rule, 1)}
		set(&p)
		selectsOnlyTheFirst(name, p)
	}
}

func TestEveryFilterNarrowsWhatIsGivenAndHidden(t *testing.T) {
	cases := map[string]func(*policy.Endpoints){
		"ServiceType": func(e *policy.Endpoints) { e.ServiceType = "dns" },
		"ServiceID":   func(e *policy.Endpoints) { e.ServiceID = "dns" },
		"RegionID":    func(e *policy.Endpoints) { e.RegionID = "north" },
		"RegionTree":  func(e *policy.Endpoints) { e.RegionTree = "europe" },
		"Interface":   func(e *policy.Endpoints) { e.Interface = "admin" },
	}
	fieldsOf(t, cases, "MayMatchNothing")
	for name, set := range cases {
		var e policy.Endpoints
		set(&e)
		f := threeServices()
		cloud := catalog.New(catalog.Cloud{Endpoints: f.Endpoints})
		seen := func(p policy.Policy) (n int) {
			for _, group := range p.Plan(f).Groups {
				n += len(cloud.Matches(group.Filters))
			}
			return n
		}
		if given, left := seen(seeing(filters{e})), seen(seeing(nil, e)); given == 0 || left == 0 || given+left != len(f.Endpoints) {
			t.Errorf("%s gives %d endpoints of %d, and hiding it leaves %d", name, given, len(f.Endpoints), left)
		}
	}
}
