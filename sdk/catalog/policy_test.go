package catalog_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func tagged(id, name, domainID string, tags ...string) keystone.TaggedProject {
	return keystone.TaggedProject{ID: id, Name: name, DomainID: domainID, Tags: tags}
}

func ExamplePolicy_Select() {
	policy := catalog.Policy{DomainID: "customers", ExcludeProjectIDs: []string{"ops"}, Rules: []catalog.PolicyRule{
		{GroupIDs: []string{"identity", "north"}, Tags: []string{"eu"}},
		{GroupIDs: []string{"identity", "preview"}, NamePattern: "lab-*"},
		{GroupIDs: []string{"south"}, ProjectIDs: []string{}},
	}}
	selection := policy.SelectIn(nil, []keystone.TaggedProject{
		tagged("web", "web", "customers", "eu"), tagged("lab", "lab-1", "customers", "eu"), tagged("new", "new", "customers"),
		tagged("ops", "ops", "customers", "eu"), tagged("admin", "admin", "default", "eu"),
	})
	fmt.Println(selection.Assignments)
	fmt.Println(selection.Scope, selection.Unselected, selection.Selected)
	// Output:
	// map[identity:[lab web] north:[lab web] preview:[lab] south:[]]
	// [lab new web] [new] [2 1 0]
}

func TestSelectors(t *testing.T) {
	for _, c := range []struct {
		rule catalog.PolicyRule
		name string
		want int
	}{
		{catalog.PolicyRule{}, "web", 1},
		{catalog.PolicyRule{Tags: []string{"eu", "gold"}}, "web", 1},
		{catalog.PolicyRule{Tags: []string{"eu", "us"}}, "web", 0},
		{catalog.PolicyRule{Tags: []string{"eu"}, NamePattern: "w*", ProjectIDs: []string{"other"}}, "web", 0},
		{catalog.PolicyRule{Tags: []string{"eu"}, NamePattern: "w*", ProjectIDs: []string{"p"}}, "web", 1},
		{catalog.PolicyRule{WithoutTags: []string{"us", "EU"}}, "web", 1},
		{catalog.PolicyRule{WithoutTags: []string{"us", "eu"}}, "web", 0},
		{catalog.PolicyRule{NamePattern: "lab"}, "lab-1", 0},
		{catalog.PolicyRule{NamePattern: "lab"}, "lab\n", 0},
		{catalog.PolicyRule{NamePattern: "lab-*"}, "Lab-1", 0},
		{catalog.PolicyRule{NamePattern: "lab-*"}, "lab-a/b\nc", 1},
		{catalog.PolicyRule{NamePattern: "caf?"}, "café", 1},
		{catalog.PolicyRule{NamePattern: "a.b"}, "axb", 0},
		{catalog.PolicyRule{NamePattern: "[a]|(*"}, "[a]|(b", 1},
		{catalog.PolicyRule{NamePattern: `a\*`}, `a\b`, 1},
	} {
		got := catalog.Policy{Rules: []catalog.PolicyRule{c.rule}}.SelectIn(nil, []keystone.TaggedProject{tagged("p", c.name, "d", "gold", "eu")})
		if got.Selected[0] != c.want {
			t.Errorf("%+v selects %q: %d, want %d", c.rule, c.name, got.Selected[0], c.want)
		}
	}
}

func TestScopeAndInheritedTags(t *testing.T) {
	under := func(parentID string, p keystone.TaggedProject) keystone.TaggedProject {
		p.ParentID = parentID
		return p
	}
	domains := []keystone.Named{{ID: "c", Name: "customers"}, {ID: "s", Name: "service"}}
	projects := []keystone.TaggedProject{
		under("c", tagged("top", "", "c", "eu")), under("top", tagged("child", "", "c")), under("child", tagged("grandchild", "", "c", "gold")),
		under("s", tagged("nova", "", "s")), under("stray", tagged("stray", "", "not given")),
	}
	all, eu, rest := []catalog.PolicyRule{{}}, []catalog.PolicyRule{{Tags: []string{"eu"}}}, []catalog.PolicyRule{{WithoutTags: []string{"eu"}}}
	for _, c := range []struct {
		policy catalog.Policy
		want   []string
	}{
		{catalog.Policy{Rules: all, DomainName: "service"}, []string{"nova"}},
		{catalog.Policy{Rules: all, DomainName: "Service"}, nil},
		{catalog.Policy{Rules: all, ExcludeDomainNames: []string{"customers"}}, []string{"nova"}},
		{catalog.Policy{Rules: eu}, []string{"top"}},
		{catalog.Policy{Rules: eu, InheritTags: true, ExcludeProjectIDs: []string{"top"}}, []string{"child", "grandchild"}},
		{catalog.Policy{Rules: rest, InheritTags: true}, []string{"nova", "stray"}},
		{catalog.Policy{Rules: []catalog.PolicyRule{{Tags: []string{"eu", "gold"}}}, InheritTags: true}, []string{"grandchild"}},
	} {
		c.policy.Rules[0].GroupIDs = []string{"g"}
		if got := c.policy.SelectIn(domains, projects).Assignments["g"]; !slices.Equal(got, c.want) {
			t.Errorf("%+v selects %q, want %q", c.policy, got, c.want)
		}
	}
	if got := (catalog.Policy{Rules: all, ExcludeDomainNames: []string{"service"}}).SelectIn(nil, projects).Scope; got != nil {
		t.Errorf("without the domains, the scope is %q, want nobody", got)
	}
}
