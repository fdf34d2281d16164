//go:build keystone && linux

package scale_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

const manyProjects = 10_000

// BenchmarkPolicyOnKeystone has 10,000 projects, each with the identity group and one of four regions'.
func BenchmarkPolicyOnKeystone(b *testing.B) {
	e := realEstate(b)
	first := e.BareProject("p")
	statements := []string{testcloud.Copies("project", manyProjects-1, "id", "name")}
	assignments, rules := map[string][]string{}, ""
	for i, group := range e.groups {
		share, selector := "1", ""
		if i > 0 {
			share, selector = fmt.Sprintf("rowid %% 4 = %d", i-1), fmt.Sprintf(`tags = ["r%d"]`, i)
			statements = append(statements, fmt.Sprintf("INSERT INTO project_tag (project_id, name) SELECT id, 'r%d' FROM project WHERE id LIKE '%s%%' AND %s", i, first, share))
		}
		statements = append(statements, fmt.Sprintf("INSERT INTO project_endpoint_group (endpoint_group_id, project_id) SELECT '%s', id FROM project WHERE id LIKE '%s%%' AND %s", group, first, share))
		rules += fmt.Sprintf("rule {\n%s\nendpoint_group_ids = [%q]\n}\n", selector, group)
	}
	e.SQL(statements...)

	lists := race(b, 1, map[string]func(){"bare-lists": func() {
		testcloud.Equal(b, "projects", len(testcloud.Must(keystone.Collect(e.Client.Projects.List(b.Context())))(b)), manyProjects+1)
		for _, group := range e.groups {
			for _, project := range testcloud.Must(keystone.Collect(e.Client.EndpointGroups.Projects(b.Context(), group)))(b) {
				assignments[group] = append(assignments[group], project.ID)
			}
			slices.Sort(assignments[group])
		}
	}})

	// An apply would read all those lists twice more, so the state is written directly.
	own := acctest.List(e.Client.Scope().ProjectID)
	w := newWorkspace(b, acctest.Provider(e.proxy.URL)+"resource \"keystone_catalog_policy\" \"all\" {\nexclude_project_ids = "+own+"\n"+rules+"}")
	stateRules := []string{fmt.Sprintf(`{"endpoint_group_ids": [%q]}`, e.groups[0])}
	for i, group := range e.groups[1:] {
		stateRules = append(stateRules, fmt.Sprintf(`{"endpoint_group_ids": [%q], "tags": ["r%d"]}`, group, i+1))
	}
	writeState(w, stateOf(w, "catalog_policy", "all", fmt.Sprintf(`{"schema_version": 0, "attributes": {"exclude_project_ids": %s, "rule": [%s], "assignments": %s}}`,
		own, strings.Join(stateRules, ","), testcloud.Must(json.Marshal(assignments))(b))))
	plan := race(b, 1, map[string]func(){"plan": e.planning(b, "plan", w)})
	b.ReportMetric(plan["plan"]/lists["bare-lists"], "times-the-lists")
}

// BenchmarkPolicyOnTheMock leaves the server's time out. Each project has all five groups.
func BenchmarkPolicyOnTheMock(b *testing.B) {
	workspaces := map[int]*acctest.Workspace{}
	var large estate
	for _, projects := range []int{1000, manyProjects} {
		large = mockEstate(b, projects, groupCount)
		workspaces[projects] = newWorkspace(b, large.policy(""))
		workspaces[projects].Apply()
	}
	// To print a plan as text, even an empty one, the CLI compares each list with
	// itself, pair by pair. So the plans are timed both ways.
	policy := providerCosts(b, workspaces, "-json")[fmt.Sprint("plan-", manyProjects)]
	catalogs := large.applied(b, large.catalogs())
	times := race(b, 1, map[string]func(){
		"catalogs":         large.planning(b, "catalogs", catalogs, "-json"),
		"catalogs-as-text": large.planning(b, "catalogs", catalogs),
		"policy-as-text":   large.planning(b, "policy", workspaces[manyProjects]),
	})
	b.ReportMetric(times["catalogs-as-text"]/times["policy-as-text"], "speed-up-as-text")
	b.ReportMetric(times["catalogs"]/policy, "speed-up")
}
