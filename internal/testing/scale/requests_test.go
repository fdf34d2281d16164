//go:build !keystone

package scale_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// serviceProjectReads is what it takes to find that a cloud has no service project.
const serviceProjectReads = 8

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
	few := e.applied(t, e.associations())
	requests, _ = e.requestsOf(few, "plan", "-detailed-exitcode")
	atMost(t, "lists of projects for 3 associations", testcloud.Count(requests, "^GET .*projects$"), 0)
	requests, _ = e.requestsOf(few, "plan", "-detailed-exitcode", "-var=checks=off")
	atMost(t, "lists for 3 associations without checks", testcloud.Count(requests, "^GET"), 0)
}

func TestAPolicysRequestsDoNotGrowWithTheCloud(t *testing.T) {
	t.Parallel()
	e := mockEstate(t, 2500, groupCount)
	w := newWorkspace(t, e.policy(""))
	requests, _ := e.requestsOf(w, "apply", "-auto-approve")
	atMost(t, "writes to take over", testcloud.Count(requests, "^(PUT|DELETE)"), 0)
	requests, _ = e.requestsOf(w, "plan", "-detailed-exitcode")
	atMost(t, "requests for 2,500 projects", len(requests), 15+serviceProjectReads)

	e.BareProject("shop")
	atMost(t, "lines of a sign-up's plan", strings.Count(w.Must("plan", "-out=saved").Text, "\n"), 70)
	requests, _ = e.requestsOf(w, "apply", "saved")
	atMost(t, "requests to apply it", len(requests), 25)
	atMost(t, "lists of a group's projects among them", testcloud.Count(requests, groupLists), 0)

	small := e.Make("domain", `"name": "small"`)
	for _, name := range numbered("s", 20) {
		e.Make("project", fmt.Sprintf(`"name": %q, "domain_id": %q`, name, small))
	}
	w = newWorkspace(t, e.policy(small))
	w.Apply().Has("20 projects (s0, s1, s10, …) will see identity")
	requests, _ = e.requestsOf(w, "plan", "-detailed-exitcode")
	atMost(t, "lists of a group's projects for a small scope", testcloud.Count(requests, groupLists), 0)
	atMost(t, "pages of projects for a small scope", testcloud.Count(requests, "^GET /v3/projects$"), 2)
}

func TestManyWarningsFoldIntoAFewLines(t *testing.T) {
	t.Parallel()
	e := mockEstate(t, 100, 0)
	e.Region("far", "")
	e.Endpoint(e.Service("compute"), "public", "far")
	e.groups = []string{e.Group("far", keystone.EndpointFilters{RegionID: "far"})}
	w := e.workspace(t, e.associations())
	w.Must("plan").Times("Warning", 1, 1).Has("and 99 more similar warnings")
	w.Apply()
	w.Must("plan").Times("Warning: no_identity", 4, 4).Has("and 96 more similar warnings")
	w.Plan(acctest.Provider(e.proxy.URL)).Times("Warning: falls_open", 4, 4)
}

func TestApplyOfNewAssociations(t *testing.T) {
	t.Parallel()
	e := stockEstate(t) // Only one of its groups leads to Keystone, so the checks have most to ask.
	e.projects = field.Map(numbered("p", 60), e.BareProject)
	requests, connections := e.requestsOf(e.workspace(t, e.associations()), "apply", "-auto-approve")
	atMost(t, "requests for 300 associations", len(requests), 300+70)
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
	w.Must("plan").Has("201 to change", "The catalog changes for 200 of its 200 projects", "Effect of the change to further projects")
	requests, _ := e.proxy.Take()
	atMost(t, "requests for a change to a group and 200 catalogs", len(requests), 150)
	atMost(t, "lists of a group's projects", testcloud.Count(requests, groupLists), groupCount)
}

func TestAuditRequestsDoNotGrowWithProjects(t *testing.T) {
	t.Parallel()
	for _, projects := range []int{5, 500} {
		e := mockEstate(t, projects, groupCount)
		requests, _ := e.requestsOf(acctest.NewWorkspace(t, acctest.Provider(e.proxy.URL)+`data "keystone_catalog_audit" "all" {}`), "plan")
		testcloud.Equal(t, "requests beyond one for each group and endpoint", len(requests)-groupCount-endpointCount, 6+serviceProjectReads)
	}
}

var folded = regexp.MustCompile(`^For .*:\n`)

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
				// Which of a project's resources gives its finding, and under which summary, depends on Terraform's order.
				var event struct {
					Diagnostic struct{ Severity, Detail string }
				}
				if testcloud.OK(t, json.Unmarshal([]byte(line), &event)); event.Diagnostic.Severity != "" {
					messages = append(messages, event.Diagnostic.Severity+folded.ReplaceAllString(event.Diagnostic.Detail, ""))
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

func TestAPolicysCostDoesNotGrowWithTheOthers(t *testing.T) {
	t.Parallel()
	costs := map[int][2]int{}
	for _, policies := range []int{10, 100} {
		e := mockEstate(t, 0, 0)
		for _, name := range numbered("d", policies) {
			e.Make("project", fmt.Sprintf(`"name": "p", "domain_id": %q`, e.Make("domain", fmt.Sprintf(`"name": %q`, name))))
		}
		w := newWorkspace(t, acctest.Provider(e.proxy.URL)+fmt.Sprintf(`resource "keystone_catalog_policy" "each" {
			count       = %d
			name        = "d${count.index}"
			domain_name = "d${count.index}"
			rule {
				endpoints { region_id = "r0" }
				endpoints { region_id = "r1" }
			}
		}`, policies))
		w.Apply()
		requests, _ := e.requestsOf(w, "apply", "-auto-approve") // It saves a refresh that has seen all the groups.
		costs[policies] = [2]int{len(w.Read("terraform.tfstate")), len(requests)}
	}
	atMost(t, "bytes of state for 100 policies", costs[100][0], 12*costs[10][0])
	atMost(t, "requests for 100 policies", costs[100][1], 12*costs[10][1])
}

func TestASignUpRunCostsOnlyTheListOfProjects(t *testing.T) {
	t.Parallel()
	const pagesOfTenThousand = 8 // Beyond the three of this cloud.
	e := mockEstate(t, 2500, 0)
	config := e.policyOf(`name = "all"
		rule {
			tags = ["new"]
			endpoints { region_id = "r0" }
			endpoints { region_id = "r1" }
		}`)
	w := newWorkspace(t, config)
	w.Apply()
	w.Write("only_new_override.tf", `provider "keystone" { only_new_projects = true }`)
	for signUps, most := range map[int]int{0: 20, 1: 40, 50: 40 + 4*50} {
		for _, name := range numbered(fmt.Sprint("new", signUps, "-"), signUps) {
			e.Tagged(name, "new")
		}
		requests, _ := e.requestsOf(w, "apply", "-auto-approve")
		atMost(t, fmt.Sprint("requests for ", signUps), len(requests), most-pagesOfTenThousand)
		testcloud.Equal(t, "lists of members, and writes", []int{testcloud.Count(requests, `^GET .*OS-EP-FILTER.*/projects$`), testcloud.Count(requests, "^PUT")}, []int{0, 2 * signUps})
	}
}

func TestGroupsByIDForManyProjectsAreWarnedOf(t *testing.T) {
	t.Parallel()
	e := mockEstate(t, 5001, groupCount)
	e.groups = e.groups[:1]
	w := newWorkspace(t, e.policy(""))
	w.Must("plan", "-json").Times("Warning: Groups by ID are costly", 1, 1).Has("to 5001 projects")
	w.Plan(e.policyOf("rule { endpoint_group_ids = "+acctest.List(e.groups...)+" }", "p0"), "-json").Lacks("costly")
}

// wide is a cloud of 15 services in which a policy hides one, so that each project's groups bring nearly every endpoint.
func wide(t *testing.T, projects, endpoints int) estate {
	t.Parallel()
	e := mockEstate(t, projects, 0)
	serviceIDs := field.Map(numbered("kind", 14), e.Service)
	for i := range endpoints - endpointCount {
		e.Endpoint(serviceIDs[i%14], "public", fmt.Sprint("r", i%groupCount))
	}
	return e
}

func (e estate) groupsInAll(t *testing.T) int {
	return len(testcloud.Must(keystone.Collect(e.Client.EndpointGroups.List(t.Context(), keystone.GroupListOpts{})))(t))
}

func TestAnExclusivePolicyListsEachEndpointAndGroupOnce(t *testing.T) {
	t.Parallel()
	for projects, endpoints := range map[int]int{100: 300, 500: 600} {
		t.Run(fmt.Sprint(projects, " projects"), func(t *testing.T) {
			e := wide(t, projects, endpoints)
			w := newWorkspace(t, e.policyOf(`name = "all"
				exclusive = true
				rule {
					all_endpoints = true
					hide { region_id = "r0" }
				}`))
			w.Apply()
			requests, _ := e.requestsOf(w, "plan", "-detailed-exitcode")
			atMost(t, "requests of an unchanged plan", len(requests), endpoints+e.groupsInAll(t)+30)
		})
	}
}

func TestALargeDomainIsListedOnce(t *testing.T) {
	t.Parallel()
	e, ctx := mockEstate(t, 5000, 1), t.Context()
	client := testcloud.Must(keystone.Connect(ctx, testcloud.AdminConfig(e.URL), keystone.WithEndpoint(e.proxy.URL)))(t)
	pages := func(read func()) int {
		read()
		requests, _ := e.proxy.Take()
		atMost(t, "requests", len(requests), endpointCount+groupCount+30)
		return testcloud.Count(requests, "^GET /v3/projects$")
	}
	p := policy.Policy{Name: "all", DomainID: "default", Exclusive: true, Rules: []policy.Rule{{AllEndpoints: true}}}
	testcloud.Equal(t, "pages of projects",
		pages(func() { testcloud.Must(policy.Cloud{Client: client}.Read(ctx, p, policy.ReadOpts{}))(t) }),
		pages(func() { testcloud.Must(keystone.Collect(client.Projects.Find(ctx, keystone.FindOpts{})))(t) }))
}

func TestReadingAndCheckingAChangedHideInGo(t *testing.T) {
	const endpoints = 600
	e, ctx := wide(t, 50, endpoints), t.Context()
	cloud := policy.Cloud{Client: testcloud.Must(keystone.Connect(ctx, testcloud.AdminConfig(e.URL), keystone.WithEndpoint(e.proxy.URL)))(t)}
	planHiding := func(serviceType string) *policy.Plan {
		p := policy.Policy{Name: "all", Exclusive: true, ExcludeProjectIDs: []string{e.Client.Scope().ProjectID}, Rules: []policy.Rule{
			{AllEndpoints: true, Hide: []policy.Endpoints{{ServiceType: serviceType}}},
		}}
		return p.Plan(testcloud.Must(cloud.Read(ctx, p, policy.ReadOpts{}))(t))
	}
	testcloud.Must(cloud.Apply(ctx, planHiding("kind0")))(t)
	e.proxy.Take()
	plan := planHiding("identity")
	findings := testcloud.Must(cloud.Check(ctx, plan))(t)
	requests, _ := e.proxy.Take()
	atMost(t, "requests", len(requests), endpoints+e.groupsInAll(t)+30)
	testcloud.Equal(t, "changes, and projects that they lock out", []int{len(plan.Changes), len(findings)}, []int{50, 50})
}

func TestTheSDKAsksAboutNoEndpointThatAProjectKeepsAndSparesAFailingServer(t *testing.T) {
	const endpoints = 100
	e, ctx := wide(t, 40, endpoints), t.Context()
	config := testcloud.AdminConfig(e.URL)
	config.MaxRetries = new(0)
	cloud := policy.Cloud{Client: testcloud.Must(keystone.Connect(ctx, config, keystone.WithEndpoint(e.proxy.URL)))(t)}
	p := policy.Policy{Name: "all", Rules: []policy.Rule{{NamePattern: "p*", AllEndpoints: true}}}
	testcloud.Must(cloud.Apply(ctx, p.Plan(testcloud.Must(cloud.Read(ctx, p, policy.ReadOpts{}))(t))))(t)

	p.Rules = append(p.Rules, policy.Rule{ProjectIDs: []string{"p0"}, GroupIDs: []string{"g0"}})
	for _, opts := range []policy.ReadOpts{{}, {ProjectIDs: []string{"p0"}}} {
		plan := p.Plan(testcloud.Must(cloud.Read(ctx, p, opts))(t))
		e.proxy.Take()
		testcloud.Must(cloud.Check(ctx, plan))(t)
		requests, _ := e.proxy.Take()
		atMost(t, "requests to check that a project gains a group", len(requests), 7+serviceProjectReads)
	}

	p.Exclusive = true
	e.proxy.Inject(keystonemock.Fault{PathContains: "/endpoints/e1/projects", Status: http.StatusServiceUnavailable})
	_, err := cloud.Read(ctx, p, policy.ReadOpts{})
	requests, _ := e.proxy.Take()
	testcloud.Equal(t, "a failing list is an error", err != nil, true)
	atMost(t, "requests until then", len(requests), endpoints+30)
}
