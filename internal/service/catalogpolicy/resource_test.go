package catalogpolicy_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

const address = "keystone_catalog_policy.test"

func rule(selectors string, groupIDs ...string) string {
	return fmt.Sprintf("rule {\n%s\nendpoint_group_ids = %s\n}\n", selectors, acctest.List(groupIDs...))
}

func policy(body ...string) string {
	return "resource \"keystone_catalog_policy\" \"test\" {\n" + strings.Join(body, "\n") + "\n}\n"
}

// estate is reached through a proxy. Its project web has the tag eu.
type estate struct {
	testcloud.Estate
	proxy *testcloud.Proxy
	// base is the provider block, and notAdmin keeps the provider's own project out of a policy.
	base, notAdmin string
}

func newEstate(t *testing.T) estate {
	t.Parallel()
	e := estate{Estate: testcloud.Stock(t, testcloud.Settings{}).Estate()}
	e.Do(http.MethodPatch, "projects/"+e.Web, `{"project": {"tags": ["eu"]}}`)
	e.proxy = e.Proxy()
	e.base, e.notAdmin = acctest.Provider(e.proxy.URL), "exclude_project_ids = "+acctest.List(e.Client.Scope().ProjectID)
	return e
}

// crowd adds enough projects for the provider to list a group's projects, where it would otherwise ask about each.
func (e estate) crowd() {
	for i := range 10 {
		e.BareProject(fmt.Sprint("p", i))
	}
}

func (e estate) regional() string {
	return e.base + policy(e.notAdmin, accepting("identity_only"), rule("", e.Keystone), rule(`tags = ["eu"]`, e.North))
}

// writes returns those since the last call as "PUT north web".
func (e estate) writes() []string {
	names := strings.NewReplacer("/v3/OS-EP-FILTER/endpoint_groups/", "", "/projects/", " ",
		e.Keystone, "identity", e.North, "north", e.South, "south", e.Web, "web", e.Data, "data")
	return field.Map(e.proxy.Writes(), names.Replace)
}

func TestPolicyKeepsTheCloudInLine(t *testing.T) {
	e := newEstate(t)
	groups, ctx := e.Client.EndpointGroups, t.Context()
	sees := func(projectID string, want int) {
		t.Helper()
		testcloud.Equal(t, "endpoints", len(e.Catalog(projectID)), want)
	}
	w := acctest.NewWorkspace(t, e.regional())
	w.Apply().Has("1 project (web, ID "+e.Web+") will see identity; north public (2 services).").Lacks("own project", "no_identity")
	both := slices.Sorted(slices.Values([]string{e.Web, e.Data}))
	w.Holds(address, acctest.Attributes{"assignments." + e.North + ".#": "1", "assignments." + e.Keystone + ".0": both[0], "assignments." + e.Keystone + ".1": both[1]})
	w.Settled()

	// A new project, a changed tag and a change by hand. Another group and a direct endpoint are left alone.
	shop := e.Tagged("shop", "eu")
	w.Apply().Has("1 changed")
	sees(shop, 5)
	e.Do(http.MethodPatch, "projects/"+shop, `{"project": {"tags": []}}`)
	w.Apply().Has("will see identity. Lost: north public (compute, image)")
	testcloud.OK(t, errors.Join(groups.AddProject(ctx, e.North, shop), groups.AddProject(ctx, e.South, shop), e.Client.ProjectEndpoints.Add(ctx, shop, e.ImageNorth)))
	w.Apply().Has("1 changed")
	sees(shop, 6)

	// Taking over what is in line writes nothing, and neither does a replacement.
	e.proxy.Take()
	w.Must("state rm", address)
	w.Apply().Has("1 added").Lacks("Warning")
	w.Must("apply", "-auto-approve", "-replace="+address)
	w.Configure(strings.Replace(e.regional(), "rule {", "lifecycle { create_before_destroy = true }\nrule {", 1))
	w.Must("apply", "-auto-approve", "-replace="+address)
	testcloud.Equal(t, "writes", e.writes(), nil)

	// A project that leaves the scope keeps what it has; a dropped group is taken.
	w.Configure(e.base + policy(strings.Replace(e.notAdmin, "]", fmt.Sprintf(", %q]", shop), 1), rule("", e.Keystone), rule(`name_pattern = "w?b*"`, e.South)))
	w.Apply()
	testcloud.Equal(t, "writes", e.writes(), []string{"PUT south web", "DELETE north web"})
	w.Holds(address, acctest.Attributes{"assignments." + e.North + ".#": acctest.Null})
	w.Destroy().Has("will see the whole catalog, in the place of identity; south public (2 services).")
	sees(e.Web, testcloud.WholeSample)
	sees(shop, 6)
}

func TestWhatThePlanWarnsOf(t *testing.T) {
	e := newEstate(t)
	stopping := acctest.Provider(e.URL, `catalog_checks = "error"`)
	w := acctest.NewWorkspace(t, "")
	w.Plan(stopping+policy(rule("", e.Keystone))).Has("3 projects (admin, data, web) will see identity. Lost: north public (compute, image); south", "starts to filter the provider's own project")
	w.Plan(stopping+policy(e.notAdmin, rule(`tags = ["eu"]`, e.Keystone), rule("project_ids = []", e.North))).
		Has("none is selected by rule 2", "No rule selects 1 project (data, ID "+e.Data+"). Unless another resource filters them, they will see the whole catalog")
	w.Plan(acctest.Provider(e.URL, `catalog_checks = "off"`) + policy(rule(`tags = ["us"]`, e.Typo))).Lacks("Warning")

	w.Configure(stopping + policy(e.notAdmin, rule(`tags = ["eu"]`, e.North), rule(`name_pattern = "data"`, e.Typo)))
	w.Fail("plan").Has("Error: no_identity", "Project web", "Error: falls_open", "Project data", "Error: matches_nothing")

	// The groups are new, so the check comes in the apply, before any association.
	w.Configure(stopping + strings.Replace(policy(rule("", "ID")), `"ID"`, "keystone_endpoint_group.new.id", 1) + `resource "keystone_endpoint_group" "new" {
		name    = "new"
		filters = { region_id = "south" }
	}`)
	w.Fail("apply", "-auto-approve").Has("The rules select 3 projects", "own project", "Error: no_identity")
	testcloud.Equal(t, "endpoints after the refusal", len(e.Catalog(e.Web)), testcloud.WholeSample)

	// Harm from outside, and a new project that no rule selects, show in an unchanged plan.
	w.Configure(stopping + policy(e.notAdmin, rule(`name_pattern = "???*"`, e.Keystone, e.North)))
	w.Apply()
	e.BareProject("x")
	e.Do(http.MethodDelete, "services/"+e.Compute, "")
	e.Do(http.MethodDelete, "services/"+e.Image, "")
	testcloud.Must(e.Client.EndpointGroups.Update(t.Context(), e.Keystone, keystone.EndpointGroupUpdateOpts{Filters: &keystone.EndpointFilters{Interface: "admin"}}))(t)
	w.Must("plan", "-detailed-exitcode").Has("No rule selects 1 project (x,", "Warning: matches_nothing", "Warning: no_public_identity", "Project data", "Project web")

	w.Configure(policy(rule(`tag = ["eu"]`, "a")))
	w.Fail("validate").Has(`An argument named "tag" is not expected`)
	w.Configure(policy(rule("tags = []", "a"), rule(`name_pattern = ""`, "a"), rule("without_tags = []", "a")) + `resource "keystone_catalog_policy" "empty" {}`)
	w.Fail("validate").Has("rule[0].tags set must contain at least 1", "rule[2].without_tags set must contain", "rule[1].name_pattern: it must not be blank", "Block rule must have a configuration")
}

func TestAFailedApplyIsFinishedByTheNext(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, e.base+policy(e.notAdmin, rule(`tags = ["eu"]`, e.North, e.Keystone)))
	e.proxy.Inject(keystonemock.Fault{Method: http.MethodPut, PathContains: e.North, Status: http.StatusForbidden})
	w.Fail("apply", "-auto-approve").Has("project web", "Done: 0 of the 1 project to change, and 1 in part", "only does what is left")
	testcloud.Equal(t, "the writes that failed", e.writes(), []string{"PUT identity web", "PUT north web"})
	e.proxy.Faults(nil)
	w.Apply()
	testcloud.Equal(t, "the next writes", e.writes(), []string{"PUT north web"})

	// The state remembers a dropped group that could not be taken.
	w.Configure(e.base + policy(e.notAdmin, rule(`tags = ["eu"]`, e.South, e.Keystone)))
	e.proxy.Inject(keystonemock.Fault{Method: http.MethodDelete, Status: http.StatusInternalServerError})
	w.Fail("apply", "-auto-approve").Has("Try again once the server has recovered")
	e.proxy.Faults(nil)
	e.proxy.Take()
	w.Apply()
	testcloud.Equal(t, "the writes after a failed update", e.writes(), []string{"DELETE north web"})

	e.proxy.Inject(keystonemock.Fault{PathContains: "/v3/projects", Status: http.StatusOK, Body: `{"projects": [], "truncated": true}`})
	w.Fail("destroy", "-auto-approve", "-refresh=false").Has("cut the list short")
	e.proxy.Faults(nil)
	w.Destroy()
	testcloud.Equal(t, "the writes of a destroy", e.writes(), []string{"DELETE south web", "DELETE identity web"})
}

func TestAnInterruptedCreateIsFinishedByTheNextApply(t *testing.T) {
	e := newEstate(t)
	ctx, interrupt := context.WithCancel(t.Context())
	e.proxy.Faults(func(r *http.Request) keystonemock.Fault {
		if r.Method != http.MethodPut || !strings.Contains(r.URL.Path, e.North) {
			return keystonemock.Fault{}
		}
		interrupt()
		return keystonemock.Fault{Delay: time.Hour}
	})
	w := acctest.Installed(t, e.base+policy(e.notAdmin, rule(`tags = ["eu"]`, e.North, e.Keystone)))
	if output, _ := w.Run(ctx, "apply", "-auto-approve"); !strings.Contains(output, "Interrupt received") || strings.Contains(output, "server has recovered") {
		t.Errorf("want an interrupt that does not blame the server:\n%s", output)
	}
	e.proxy.Faults(nil)
	e.proxy.Take()
	w.Apply()
	testcloud.Equal(t, "the next writes", e.writes(), []string{"PUT north web"})
}

func TestTheCloudMayChangeAfterASavedPlan(t *testing.T) {
	e := newEstate(t)
	doomed, w := e.BareProject("doomed"), acctest.NewWorkspace(t, e.regional())
	w.Must("plan", "-out=saved")
	e.Do(http.MethodDelete, "projects/"+e.Data, "")
	late := e.Tagged("late", "eu")
	var once sync.Once
	e.proxy.Faults(func(r *http.Request) keystonemock.Fault {
		if r.Method == http.MethodPut {
			once.Do(func() { e.Do(http.MethodDelete, "projects/"+doomed, "") })
		}
		return keystonemock.Fault{}
	})
	w.Must("apply", "saved")
	testcloud.Equal(t, "endpoints of the late project", len(e.Catalog(late)), 5)
	w.Holds(address, acctest.Attributes{"assignments." + e.Keystone + ".#": "2"})
	w.Settled()
}

func TestAListThatAGatewayCutsOffIsMadeUpFor(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, e.regional()+fmt.Sprintf(`
		data "keystone_endpoint_group" "north" {
			id         = %q
			depends_on = [keystone_catalog_policy.test]
		}
		output "north" { value = join(" ", data.keystone_endpoint_group.north.project_ids) }`, e.North))
	w.Apply()
	e.proxy.Faults(func(r *http.Request) keystonemock.Fault {
		return keystonemock.Fault{Status: map[bool]int{true: http.StatusGatewayTimeout}[strings.Contains(r.URL.Path, "endpoint_groups") && strings.HasSuffix(r.URL.Path, "/projects")]}
	})
	e.proxy.Take()
	w.Must("plan", "-detailed-exitcode").Times("Warning", 1, 1).Has("the provider asks about each project", "504 Gateway Timeout")
	requests, _ := e.proxy.Take()
	testcloud.Equal(t, "lists of a group's projects", testcloud.Count(requests, "endpoint_groups/.*/projects$"), 1)
	testcloud.Equal(t, "questions about the three projects", testcloud.Count(requests, "projects/.*/endpoint_groups$"), 3)
}
