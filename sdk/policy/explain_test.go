package policy_test

import (
	"slices"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

func TestWhyAProjectSeesAnEndpointOrNot(t *testing.T) {
	eu, everything := []string{"eu"}, policy.Rule{AllEndpoints: true}
	rules := func(all ...policy.Rule) *policy.Policy { return &policy.Policy{Name: "x", Exclusive: true, Rules: all} }
	with := func(edit func(*policy.Policy)) *policy.Policy { p := rules(everything); edit(p); return p }
	hidden, open := rules(everything, policy.Rule{WithoutTags: eu, Hide: filters{europe}}), " Nothing filters the project, so it sees the whole catalog."
	for want, c := range map[string]struct {
		p *policy.Policy
		// has is the project's one group, if any. fault is that of the endpoint, or "nested" for a project below one tagged gold.
		has, fault string
	}{
		"None of the project's associations matches it.":                          {nil, "south", ""},
		`The project sees it by the group "north".`:                               {nil, "north", ""},
		"The endpoint is disabled.":                                               {nil, "north", "disabled"},
		"Its service is disabled.":                                                {nil, "north", "service"},
		"Keystone cannot fill a placeholder in its URL.":                          {nil, "north", "URL"},
		"Rule 2 hides it from projects without the tag eu. This one has EU.":      {hidden, "south", ""},
		"No rule gives it.":                                                       {rules(policy.Rule{Endpoints: filters{south}}), "south", ""},
		"No rule gives it." + open:                                                {rules(policy.Rule{Endpoints: filters{south}}), "", ""},
		"The rules give it, but that has not been applied.":                       {rules(everything), "south", ""},
		"The endpoint is disabled. Rule 1 gives it to every project.":             {rules(everything), "north", "disabled"},
		`Rule 1 gives it to projects with the tag EU, named "s*".`:                {rules(policy.Rule{GroupIDs: []string{"north"}, Tags: []string{"EU"}, NamePattern: "s*"}), "north", ""},
		"Rule 1 gives it to projects with the tag gold.":                          {with(func(p *policy.Policy) { p.InheritTags, p.Rules[0].Tags = true, []string{"gold"} }), "north", "nested"},
		"The policy has the project in exclude_project_ids." + open:               {with(func(p *policy.Policy) { p.ExcludeProjectIDs = []string{"p"} }), "", ""},
		`The policy is for the domain "a", and the project is in "staff".` + open: {with(func(p *policy.Policy) { p.DomainName = "a" }), "", ""},
		`The project is in the domain "staff", which the policy excludes.` + open: {with(func(p *policy.Policy) { p.ExcludeDomainNames = []string{"staff"} }), "", ""},

		"Rule 2 hides it from projects without the tag eu. This one has EU. Without inherit_tags, the tags of the projects above it do not count.": {hidden, "south", "nested"},
		"The policy has only_project_ids, and the project is not among them." + open:                                                               {with(func(p *policy.Policy) { p.OnlyProjectIDs = []string{} }), "", ""},
		"No rule gives it. Rule 1 would, but is only for projects with the tag eu. This one has EU.":                                               {rules(policy.Rule{Tags: eu, Endpoints: filters{north}}), "south", ""},

		"Rule 1 hides it from every project. That cannot be applied: hiding would open a project: the rules leave no endpoint to shop, " +
			"so Keystone would show the whole catalog, with all that is hidden." + open: {with(func(p *policy.Policy) { p.OnlyProjectIDs, p.Rules[0].Hide = []string{"p"}, filters{north, south} }), "", ""},
		`Rule 2 hides it from projects without the tag eu. This one has EU. That has not been applied, or has been undone. The project sees it by the group "north".`: {hidden, "north", ""},
	} {
		f := threeServices()
		f.Domains = []keystone.Named{{ID: "d", Name: "staff"}}
		f.Projects = []policy.Project{{ID: "p", Name: "shop", DomainID: "d", Tags: []string{"EU"}}, {ID: "top", DomainID: "d", Tags: []string{"gold"}}}
		if c.fault == "nested" {
			f.Projects[0].ParentID = "top"
		}
		cloud := catalog.Cloud{
			Services: []keystone.Service{{ID: "dns", Type: "dns", Enabled: c.fault != "service"}},
			Endpoints: []keystone.Endpoint{
				{ID: "north", ServiceID: "dns", RegionID: "north", Interface: "public", Enabled: c.fault != "disabled", URL: map[string]string{"URL": "$(port)s"}[c.fault]},
				{ID: "south", ServiceID: "dns", RegionID: "south", Interface: "public", Enabled: true},
			},
		}
		for _, id := range []string{"north", "south"} {
			cloud.Groups = append(cloud.Groups, keystone.EndpointGroup{ID: id, Name: id, Filters: keystone.EndpointFilters{RegionID: id}})
		}
		var plan *policy.Plan
		if c.p != nil {
			plan = c.p.Plan(f)
		}
		if got := policy.Explain(cloud, catalog.Project{ID: "p", GroupIDs: slices.DeleteFunc([]string{c.has}, func(id string) bool { return id == "" })}, plan)[0].Text; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
