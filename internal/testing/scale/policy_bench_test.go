//go:build keystone && linux

package scale_test

import (
	"crypto/md5"
	"fmt"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

const manyProjects = 10_000

// BenchmarkPolicyOnKeystone has 10,000 projects, each with Keystone and one of four regions.
func BenchmarkPolicyOnKeystone(b *testing.B) {
	e := stockEstate(b)
	domainID, regions := e.Make("domain", `"name": "customers"`), numbered("r", groupCount-1)
	policy := func(gives func(group int) string) *acctest.Workspace {
		rules := fmt.Sprintf("rule {\n%s\n}\n", gives(0))
		for i, region := range regions {
			rules += fmt.Sprintf("rule {\ntags = [%q]\n%s\n}\n", region, gives(i+1))
		}
		return newWorkspace(b, acctest.Provider(e.proxy.URL, "only_new_projects = var.only_new")+"variable \"only_new\" { default = false }\n"+
			fmt.Sprintf("resource \"keystone_catalog_policy\" \"all\" {\nname = \"all\"\ndomain_name = \"customers\"\n%s}", rules))
	}
	w := policy(func(group int) string {
		if group == 0 {
			return `endpoints { service_type = "identity" }`
		}
		return fmt.Sprintf("endpoints { region_id = %q }", regions[group-1])
	})
	w.Apply()
	groupIDs := e.insertRegionalCustomers(w, domainID, regions)
	w.Apply().Has("0 changed") // It also fills Keystone's cache.

	medians := race(b, 3, map[string]func(){
		"plan":       e.planning(b, "plan", w),
		"bare-lists": func() { testcloud.Equal(b, "rows", e.listAll(b, domainID, groupIDs), 3*manyProjects) },
	})
	b.ReportMetric(medians["plan"]/medians["bare-lists"], "times-the-lists")

	signUp := func(w *acctest.Workspace, form string) {
		e.Make("project", fmt.Sprintf(`"name": %q, "domain_id": %q, "tags": ["r0"]`, form, domainID))
		b.ReportMetric(float64(strings.Count(w.Must("plan", "-out=saved").Has("1 to change").Text, "\n")), form+"-sign-up-lines")
		race(b, 1, map[string]func(){form + "-apply": func() {
			requests, _ := e.requestsOf(w, "apply", "saved")
			b.ReportMetric(float64(len(requests)), form+"-apply-requests")
			b.ReportMetric(float64(testcloud.Count(requests, groupLists)), form+"-apply-group-lists")
		}})
	}
	signUp(w, "endpoints")
	e.onlyNewProjects(b, w, domainID)
	// A group that a policy gives by ID is not its own, so the same groups will do.
	byID := policy(func(group int) string { return "endpoint_group_ids = " + acctest.List(groupIDs[group]) })
	byID.Apply()
	signUp(byID, "by-id")
}

// onlyNewProjects measures runs with 0, 1 and 200 sign-ups.
func (e estate) onlyNewProjects(b *testing.B, w *acctest.Workspace, domainID string) {
	const onlyNew, memberLists = "-var=only_new=true", `^GET .*OS-EP-FILTER.*/projects$`
	w.Must("apply", "-auto-approve", onlyNew)
	medians := race(b, 3, map[string]func(){
		"only-new-plan":       e.planning(b, "only-new-plan", w, onlyNew),
		"only-new-no-refresh": e.planning(b, "only-new-no-refresh", w, onlyNew, "-refresh=false"),
		"bare-projects":       func() { e.listAll(b, domainID, nil) },
	})
	b.ReportMetric(medians["only-new-plan"]/(medians["bare-projects"]+medians["only-new-no-refresh"]), "only-new-times-the-floors")
	for _, n := range []int{0, 1, 200} {
		name := fmt.Sprint("only-new-", n)
		for _, project := range numbered(name+"-", n) {
			e.Make("project", fmt.Sprintf(`"name": %q, "domain_id": %q, "tags": ["r0"]`, project, domainID))
		}
		race(b, 1, map[string]func(){name: func() {
			requests, _ := e.requestsOf(w, "apply", "-auto-approve", onlyNew)
			b.ReportMetric(float64(len(requests)), name+"-requests")
			testcloud.Equal(b, "lists of members, and writes", []int{testcloud.Count(requests, memberLists), testcloud.Count(requests, "^PUT")}, []int{0, 2 * n})
		}})
	}
}

// insertRegionalCustomers gives each the policy's groups for Keystone and for one region, and returns the IDs of those groups.
func (e estate) insertRegionalCustomers(w *acctest.Workspace, domainID string, regions []string) []string {
	own := w.Attributes("keystone_catalog_policy.all")
	var groupIDs []string
	for _, label := range append([]string{"identity"}, regions...) {
		groupIDs = append(groupIDs, own["endpoint_groups.all: "+label])
	}

	e.insertCustomers(domainID, manyProjects, func(i int) (string, []string) {
		return regions[i%len(regions)], []string{groupIDs[0], groupIDs[1+i%len(regions)]}
	})
	return groupIDs
}

// listingEndpoints returns a function that lists the projects of each endpoint, as an exclusive policy must.
func (e estate) listingEndpoints(b *testing.B) func() {
	endpoints := testcloud.Must(keystone.Collect(e.Client.Endpoints.List(b.Context())))(b)
	return func() {
		for _, endpoint := range endpoints {
			testcloud.Must(keystone.Collect(e.Client.ProjectEndpoints.Projects(b.Context(), endpoint.ID)))(b)
		}
	}
}

// insertCustomers writes projects straight to the database, since Keystone would take an hour to make them.
func (e estate) insertCustomers(domainID string, n int, has func(i int) (tag string, groupIDs []string)) {
	var projects, tags, members []map[string]string
	for i, name := range numbered("customer-", n) {
		id := fmt.Sprintf("%x", md5.Sum([]byte(name)))
		tag, groupIDs := has(i)
		projects = append(projects, map[string]string{"id": id, "name": name, "domain_id": domainID, "parent_id": domainID, "enabled": "1", "is_domain": "0", "extra": "{}"})
		tags = append(tags, map[string]string{"project_id": id, "name": tag})
		for _, groupID := range groupIDs {
			members = append(members, map[string]string{"project_id": id, "endpoint_group_id": groupID})
		}
	}
	e.Insert("project", projects)
	e.Insert("project_tag", tags)
	e.Insert("project_endpoint_group", members)
}

// listAll lists the projects of a domain and of some groups, and counts the rows.
func (e estate) listAll(b *testing.B, domainID string, groupIDs []string) int {
	rows := len(testcloud.Must(keystone.Collect(e.Client.Projects.Find(b.Context(), keystone.FindOpts{DomainID: domainID})))(b))
	for _, groupID := range groupIDs {
		rows += len(testcloud.Must(keystone.Collect(e.Client.EndpointGroups.Projects(b.Context(), groupID)))(b))
	}
	return rows
}

// BenchmarkPolicyOnTheMock leaves the server's time out. Each project has all five groups.
func BenchmarkPolicyOnTheMock(b *testing.B) {
	workspaces := map[int]*acctest.Workspace{}
	var large estate
	for _, projects := range []int{1000, manyProjects} {
		large = mockEstate(b, projects, groupCount)
		workspaces[projects] = newWorkspace(b, large.policyWithEndpoints())
		workspaces[projects].Apply()
	}
	policy := providerCosts(b, workspaces)[fmt.Sprint("plan-", manyProjects)]

	// To print a plan as text, even an empty one, the CLI compares each list of assignments with itself, pair by pair.
	large = mockEstate(b, manyProjects, groupCount)
	byID := newWorkspace(b, large.policy(""))
	byID.Apply()
	times := race(b, 1, map[string]func(){
		"catalogs":   large.planning(b, "catalogs", large.applied(b, large.catalogs())),
		"by-id":      large.planning(b, "by-id", byID),
		"by-id-json": large.planning(b, "by-id", byID, "-json"),
	})
	b.ReportMetric(times["catalogs"]/policy, "speed-up")
}

// policyWithEndpoints gives every project the filters of every group.
func (e estate) policyWithEndpoints(excluded ...string) string {
	blocks := field.Map(numbered("r", groupCount), func(region string) string { return fmt.Sprintf("endpoints { region_id = %q }\n", region) })
	return e.policyOf("name = \"all\"\nrule {\n"+strings.Join(blocks, "")+"}", excluded...)
}
