package catalogpolicy_test

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

const (
	identity = `service_type = "identity"`
	north    = "region_id = \"north\"\ninterface = \"public\""
	south    = `region_id = "south"`
)

func seeing(selectors string, filters ...string) string {
	for _, filter := range filters {
		selectors += "\nendpoints {\n" + filter + "\n}"
	}
	return "rule {\n" + selectors + "\n}\n"
}

// inOnePiece gives the projects tagged eu the north, and the others the south.
func (e estate) inOnePiece(more ...string) string {
	return policy(append(more, `name = "all"`, e.notAdmin, seeing("", identity), seeing(`tags = ["eu"]`, north), seeing(`without_tags = ["eu"]`, south))...)
}

// groups returns the IDs of those that the estate did not begin with, by name.
func (e estate) groups(t *testing.T) map[string]string {
	t.Helper()
	ids := map[string]string{}
	for _, g := range testcloud.Must(keystone.Collect(e.Client.EndpointGroups.List(t.Context(), keystone.GroupListOpts{})))(t) {
		if !slices.Contains([]string{e.Keystone, e.North, e.South, e.Typo}, g.ID) {
			testcloud.Equal(t, "another group named "+g.Name, ids[g.Name], "")
			ids[g.Name] = g.ID
		}
	}
	return ids
}

// region returns the regions of what a project's token has beside Keystone.
func (e estate) region(projectID string) string {
	var regions []string
	for _, line := range e.Catalog(projectID) {
		regions = append(regions, strings.TrimPrefix(strings.Fields(line)[2], "RegionOne"))
	}
	return strings.TrimSpace(strings.Join(slices.Compact(slices.Sorted(slices.Values(regions))), " "))
}

func TestAPolicyOwnsItsGroups(t *testing.T) {
	e := newEstate(t)
	groups, ctx := e.Client.EndpointGroups, t.Context()
	// The same filter twice is one group, and a group of the right name without the mark is not the policy's.
	lookalike := e.Group("all: south", keystone.EndpointFilters{RegionID: "south"})
	config := e.inOnePiece(seeing("", fmt.Sprintf("service_id = %q", e.IdentityServiceID)))
	w := acctest.NewWorkspace(t, e.base+config)
	e.proxy.Inject(keystonemock.Fault{Method: http.MethodPut, Status: http.StatusForbidden})
	w.Fail("apply", "-auto-approve").
		Has("(web, ID "+e.Web+") will see identity; north public (2 services). Lost: south public (compute, image)", "Done: 0 of the 2 projects").Lacks("known only after apply")
	testcloud.OK(t, groups.Delete(ctx, lookalike))
	made := e.groups(t)
	testcloud.Equal(t, "groups", slices.Sorted(maps.Keys(made)), []string{"all: identity", "all: north public", "all: south"})

	// It finds them again after that failure, and without its state.
	e.proxy.Faults(nil)
	w.Apply()
	w.Must("state rm", address)
	w.Apply().Times("Warning", 1, 1).Has("Warning: takes_over").Lacks("outside its scope")
	testcloud.Equal(t, "groups", e.groups(t), made)
	w.Holds(address, acctest.Attributes{
		"projects.Default/web": "identity; north public", "projects.Default/data": "identity; south",
		"endpoint_groups.all: south": made["all: south"], "assignments." + made["all: south"] + ".#": acctest.Null,
	})

	// By hand, one is widened and unmarked, one deleted, and one given to a project out of scope.
	admin := e.Client.Scope().ProjectID
	_, err := groups.Update(ctx, made["all: north public"], keystone.EndpointGroupUpdateOpts{
		Filters: &keystone.EndpointFilters{Interface: "public"}, Description: keystone.SetOrClear[string](nil),
	})
	testcloud.OK(t, errors.Join(err, groups.Delete(ctx, made["all: south"]), groups.AddProject(ctx, made["all: identity"], admin)))
	e.proxy.Take()
	w.Apply().Has(`"identity; public" -> "identity; north public"`, `"identity" -> "identity; south"`, `- "Default/admin" = "identity" -> null`)
	requests, _ := e.proxy.Take()
	testcloud.Equal(t, "edits of a group", testcloud.Count(requests, "^PATCH"), 0)
	testcloud.Equal(t, "regions", []string{e.region(e.Web), e.region(e.Data), e.region(admin)}, []string{"north", "south", "north south"})
	testcloud.Equal(t, "groups", len(e.groups(t)), 3)
	w.Settled()

	w.Configure(e.at("strict") + config + fmt.Sprintf(`resource "keystone_project_endpoint_group" "one" {
		project_id        = %q
		endpoint_group_id = keystone_catalog_policy.test.endpoint_groups["all: identity"]
	}`, admin))
	w.Fail("plan").Has("Error: contested", `The keystone_catalog_policy "all" also manages group "all: identity" for 1 project (admin`)

	w.Configure(e.base + strings.Replace(config, admin, admin+`", "`+e.Data, 1))
	w.Apply().Has("will see the whole catalog").Lacks("unfiltered", "keep their groups")
	testcloud.Equal(t, "the regions of a project that left", e.region(e.Data), "north south")
	w.Destroy()
	testcloud.Equal(t, "groups after a destroy", e.groups(t), nil)
}

func TestTheFirstPlanHasEveryFinding(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, e.at("strict")+policy(`name = "all"`, e.notAdmin, `exclude_domain_names = ["default", "heat"]`,
		seeing(`tags = ["eu"]`, north), seeing(`tags = ["us"]`, `region_id = "nroth"`), seeing(`name_pattern = "data"`, identity)))
	w.Fail("plan").Has("Error: no_identity", "Error: identity_only", "Error: matches_nothing", `did you mean "north"?`,
		"Error: unknown_domain", `Did you mean "Default"?`, `"heat", so the policy does not exclude it. The domains are Default.`)

	w.Configure(e.at("strict") + e.inOnePiece(`domain_name = "Default"`) + labelled("twin", `name = "all"`, `domain_name = "gone"`, accepting("unknown_domain"), seeing("", identity)))
	w.Fail("plan").Has("Error: contested", `Another keystone_catalog_policy has the name "all"`)

	w.Configure(policy(`domain_id = "a"`, `domain_name = "b"`, seeing(`tags = ["eu"]`), seeing("", "")))
	w.Fail("validate").Has("Give rule[0] an endpoints block", "Empty endpoints", "needs a name", `"domain_id" cannot be specified`)
	w.Configure(policy(`name = "all"`, seeing("", `region = "north"`)))
	w.Fail("validate").Has(`An argument named "region" is not expected`)
}

func TestValuesThatAreKnownOnlyInTheApply(t *testing.T) {
	e := newEstate(t)
	late := func(value string) string {
		return fmt.Sprintf("resource \"terraform_data\" \"late\" { input = %q }\n", value)
	}
	w := acctest.NewWorkspace(t, e.base+late(e.Image)+e.inOnePiece(seeing("", "service_id = terraform_data.late.output")))
	w.Apply().Has("The rules select 2 projects").Lacks("no_identity")
	testcloud.Equal(t, "regions", e.region(e.Web), "north south")

	// A rule names a project that the refresh has not seen, as if the same apply had made it.
	w.Configure(e.base + late("shop") + e.inOnePiece(seeing("project_ids = [data.keystone_project.shop.id]", north)) +
		`data "keystone_project" "shop" { name = terraform_data.late.output }`)
	w.Must("plan", "-out=saved")
	shop := e.Project("shop")
	w.Must("apply", "saved")
	testcloud.Equal(t, "the regions of the new project", e.region(shop), "north south")
	w.Settled()
}

func TestAPlanThatCannotKnowAllStillNamesWhoLeaves(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, e.base+e.inOnePiece())
	w.Apply()
	narrowed := strings.Replace(e.inOnePiece("MORE"), `"]`, `", "`+e.Data+`"]`, 1)
	w.Plan(e.base + strings.Replace(narrowed, "MORE", seeing("", "region_id = terraform_data.late.id"), 1) + `resource "terraform_data" "late" {}`).
		Has("takes its groups from 1 project (data")
}

func TestTwoPoliciesOfOneNameCanBeParted(t *testing.T) {
	e := newEstate(t)
	only := func(label, name, otherID string) string {
		return labelled(label, fmt.Sprintf("name = %q", name), "exclude_project_ids = "+acctest.List(e.Client.Scope().ProjectID, otherID), seeing("", identity, north))
	}
	w := acctest.NewWorkspace(t, e.base+only("a", "all", e.Data)+only("b", "all", e.Web))
	w.Apply().Has("Warning: contested")
	w.Configure(e.base + only("a", "other", e.Data) + only("b", "all", e.Web))
	w.Apply()
	w.Apply()
	w.Settled()
	testcloud.Equal(t, "regions", []string{e.region(e.Web), e.region(e.Data)}, []string{"north", "north"})
	testcloud.Equal(t, "groups", len(e.groups(t)), 4)
}
