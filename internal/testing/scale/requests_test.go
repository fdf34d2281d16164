//go:build !keystone

package scale_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func atMost(t *testing.T, what string, got, most int) {
	t.Helper()
	t.Logf("%s: %d", what, got)
	if got > most {
		t.Errorf("%s: %d, want at most %d", what, got, most)
	}
}

func TestUnchangedPlans(t *testing.T) {
	t.Parallel()
	e := mockEstate(t, 200, groupCount)
	requests, _ := e.requestsOf(e.applied(t, e.associations()), "plan", "-detailed-exitcode")
	atMost(t, "requests for 1,000 associations", len(requests), 100)
	requests, _ = e.requestsOf(e.applied(t, e.catalogs()), "plan", "-detailed-exitcode")
	atMost(t, "requests for 200 catalogs", len(requests), 150)

	e.projects, e.groups = e.projects[:3], e.groups[:1]
	requests, _ = e.requestsOf(e.applied(t, e.associations()), "plan", "-detailed-exitcode")
	atMost(t, "lists for 3 associations", testcloud.Count(requests, "^GET"), 0)
}

func TestApplyOfNewAssociations(t *testing.T) {
	t.Parallel()
	e := mockEstate(t, 60, 0)
	requests, connections := e.requestsOf(e.workspace(t, e.associations()), "apply", "-auto-approve")
	atMost(t, "requests for 300 associations", len(requests), 300+50)
	// The CLI starts the provider once to plan and once to apply.
	atMost(t, "sign-ins", testcloud.Count(requests, "auth/tokens"), 2)
	atMost(t, "connections", connections, 30)
}

func TestPlanTimeChecksShareTheReads(t *testing.T) {
	t.Parallel()
	e := mockEstate(t, 200, groupCount)
	w := e.applied(t, e.catalogs())
	w.Configure(strings.Replace(w.Read("main.tf"), `"g0", `, "", 1) + `
		import {
			to = keystone_endpoint_group.test
			id = "g1"
		}
		resource "keystone_endpoint_group" "test" {
			name    = "g1"
			filters = { region_id = "RegionOne" }
		}`)
	w.Must("plan").Has("201 to change", "The catalog changes for 200 of its 200 projects")
	requests, _ := e.proxy.Take()
	atMost(t, "requests for a change to a group and 200 catalogs", len(requests), 150)
	atMost(t, "lists of a group's projects", testcloud.Count(requests, groupLists), groupCount)
}

func TestAuditRequestsDoNotGrowWithProjects(t *testing.T) {
	t.Parallel()
	for _, projects := range []int{5, 500} {
		e := mockEstate(t, projects, groupCount)
		requests, _ := e.requestsOf(acctest.NewWorkspace(t, acctest.Provider(e.proxy.URL)+`data "keystone_catalog_audit" "all" {}`), "plan")
		testcloud.Equal(t, "requests beyond one for each group and endpoint", len(requests)-groupCount-endpointCount, 5)
	}
}

func TestPlansAreTheSameWithAndWithoutBatching(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3) {
		e, ctx := mockEstate(t, 24, groupCount), t.Context()
		singles, owners := e, e
		singles.projects, owners.projects = e.projects[:12], e.projects[12:]
		blocks := slices.Concat(singles.associations(), owners.catalogs())
		e.Do(http.MethodPut, "OS-FEDERATION/service_providers/sp", `{"service_provider": {"auth_url": "https://a", "sp_url": "https://b"}}`)
		providers := testcloud.Must(e.Client.ServiceProviderGroups.Create(ctx, keystone.ServiceProviderGroupCreateOpts{Name: "all"}))(t).ID

		// Each is a route to an association, with %s for its project.
		routes := []string{"endpoint_groups/g0/projects/%s", "endpoint_groups/g1/projects/%s", "projects/%s/endpoints/e1"}
		for _, kind := range [][3]string{
			{"endpoint", "e0", "projects/%s/endpoints/e0"},
			{"service_provider", "sp", "projects/%s/service_providers/sp"},
			{"service_provider_group", providers, "service_providers_groups/" + providers + "/projects/%s"},
		} {
			routes = append(routes, kind[2])
			blocks = append(blocks, block{"project_" + kind[0], fmt.Sprintf("%s_id = %q", kind[0], kind[1]), singles.projects, func(project string) string {
				e.Do(http.MethodPut, "OS-EP-FILTER/"+fmt.Sprintf(kind[2], project), "")
				return fmt.Sprintf(`"id": "%s/%s", "%s_id": %[2]q`, project, kind[1], kind[0])
			}})
		}
		w := e.applied(t, blocks)
		w.Settled()

		random := rand.New(rand.NewPCG(seed, 4))
		for range 40 {
			route := fmt.Sprintf(routes[random.IntN(len(routes))], e.projects[random.IntN(len(e.projects))])
			e.Call([]string{http.MethodPut, http.MethodDelete}[random.IntN(2)], "OS-EP-FILTER/"+route, "")
		}
		e.Do(http.MethodDelete, "projects/"+singles.projects[random.IntN(12)], "")
		e.Do(http.MethodDelete, "projects/"+owners.projects[random.IntN(12)], "")
		e.Do(http.MethodDelete, []string{"OS-EP-FILTER/endpoint_groups/g2", "endpoints/e0", "OS-FEDERATION/service_providers/sp"}[seed%3], "")

		plan := func(batch string) (messages []string, lists int) {
			e.proxy.Take()
			for line := range strings.Lines(w.Must("plan", "-json", "-out=plan", "-var=batch="+batch).Text) {
				if _, diagnostic, ok := strings.Cut(line, `"diagnostic":`); ok {
					messages = append(messages, diagnostic)
				}
			}
			slices.Sort(messages)
			requests, _ := e.proxy.Take()
			return append(messages, w.Must("show", "plan").Has("will be updated in-place", "will be created").Text), testcloud.Count(requests, `^GET .*FILTER.*/projects$`)
		}
		batched, lists := plan("true")
		direct, none := plan("false")
		testcloud.Equal(t, fmt.Sprint("the plan for seed ", seed), batched, direct)
		testcloud.Equal(t, "lists with and without batching", []bool{lists > 0, none > 0}, []bool{true, false})
	}
}
