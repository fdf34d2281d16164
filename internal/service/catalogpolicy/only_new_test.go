package catalogpolicy_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

const onlyNew = "-var=only_new=true"

// scheduled applies a configuration under strict, whose variable only_new sets only_new_projects.
func (e estate) scheduled(t *testing.T, config string) *acctest.Workspace {
	w := acctest.NewWorkspace(t, config)
	w.Write("provider.tf", acctest.Provider(e.proxy.URL, `catalog_checks = "strict"`, "only_new_projects = var.only_new")+`variable "only_new" { default = false }`)
	w.Apply()
	return w
}

func signUps(w *acctest.Workspace) acctest.Output { return w.Must("apply", "-auto-approve", onlyNew) }

func (e estate) tag(projectID string, tags ...string) {
	e.Do(http.MethodPatch, "projects/"+projectID, `{"project": {"tags": `+acctest.List(tags...)+`}}`)
}

func TestASignUpRunWritesToNewProjectsAlone(t *testing.T) {
	e := newEstate(t)
	groups, ctx, old := e.Client.EndpointGroups, t.Context(), e.Project("old")
	e.tag(e.Data, "us")
	w := e.scheduled(t, policy(`name = "all"`, e.notAdmin, seeing(`tags = ["eu"]`, identity, north), seeing(`tags = ["us"]`, identity, south)))
	signUps(w)
	state := w.Read("terraform.tfstate")
	signUps(w).Has("No changes").Lacks("Warning")
	testcloud.Equal(t, "a run with nothing new leaves the state", w.Read("terraform.tfstate") == state, true)

	// One project loses its tag, and one its name, its tag and a group. The south has no endpoint left.
	made := e.groups(t)
	e.tag(e.Data)
	e.Do(http.MethodPatch, "projects/"+e.Web, `{"project": {"name": "renamed", "tags": ["us"]}}`)
	testcloud.OK(t, groups.RemoveProject(ctx, made["all: north public"], e.Web))
	e.Do(http.MethodDelete, "endpoints/"+e.ComputeSouth, "")
	e.Do(http.MethodDelete, "endpoints/"+e.ImageSouth, "")
	signUps(w).Has("No changes").Lacks("Warning")

	// New are one of a former name, one that a tag now selects, one half served, and two with other associations.
	e.tag(old, "eu")
	web, half, grouped, direct := e.Tagged("web", "eu"), e.Tagged("half", "us"), e.Tagged("grouped", "eu"), e.Tagged("direct", "eu")
	testcloud.OK(t, errors.Join(groups.AddProject(ctx, made["all: identity"], half), groups.AddProject(ctx, e.Keystone, grouped), e.Client.ProjectEndpoints.Add(ctx, direct, e.ImageNorth)))
	e.proxy.Take()
	signUps(w).Has(`+ "Default/web" = "identity; north public"`, `+ "Default/old"`, `~ "Default/half" = "identity" -> "identity; south"`,
		"Warning: identity_only", "Warning: matches_nothing", "The policy has not given its groups to 2 projects (direct, grouped)").Lacks("renamed", "data", "unfiltered")
	requests, _ := e.proxy.Take()
	testcloud.Equal(t, "additions, other writes, and lists of members",
		[]int{testcloud.Count(requests, "^PUT .*/("+old+"|"+web+"|"+half+")$"), testcloud.Count(requests, "^(PUT|DELETE|PATCH)") - 6, testcloud.Count(requests, "^GET .*OS-EP-FILTER.*/projects$")}, []int{6, 0, 0})
	testcloud.Equal(t, "regions", []string{e.region(web), e.region(old), e.region(e.Web)}, []string{"north", "north", ""})
	signUps(w).Has("No changes", "has not given its groups to 2 projects")

	w.Must("plan", "-refresh=false", onlyNew, "-detailed-exitcode")
	for _, refresh := range []string{"-refresh=true", "-refresh=false"} {
		w.Fail("plan", refresh).Has("Error: unfiltered", "Project data", "Warning: identity_only", "Project half")
	}
}

func TestAProjectThatCannotBeServedHoldsUpNoOther(t *testing.T) {
	e := newEstate(t)
	w := e.scheduled(t, e.exclusive(hiding(everything, `interface = "admin"`),
		hiding(`tags = ["blind"]`, `interface = "public"`, `interface = "internal"`), hiding(`tags = ["far"]`, `region_id = "north"`)))
	blind, refused, unread := e.Tagged("blind", "blind"), e.Project("refused"), e.Project("unread")
	far, shop := e.Tagged("far", "far"), e.Project("shop")
	e.proxy.Faults(func(r *http.Request) (fault keystonemock.Fault) {
		if (r.Method == http.MethodPut && strings.HasSuffix(r.URL.Path, refused)) || strings.Contains(r.URL.Path, unread) || strings.HasSuffix(r.Method+r.URL.Path, "POST/v3/OS-EP-FILTER/endpoint_groups") {
			fault.Status = http.StatusForbidden
		}
		return fault
	})
	w.Fail("apply", "-auto-approve", onlyNew).Has("New projects cannot be filtered", "falls_open", "nor have these:", "Done: 1 of the 3").Times("has not got its groups", 3, 3)
	testcloud.Equal(t, "endpoints", []int{len(e.Catalog(shop)), len(e.Catalog(far))}, []int{6, testcloud.WholeSample})

	e.proxy.Faults(nil)
	w.Fail("apply", "-auto-approve", onlyNew).Has("project blind ("+blind+") has not got its groups").Times("has not got its groups", 1, 1)
	testcloud.Equal(t, "endpoints after the next run", []int{len(e.Catalog(refused)), len(e.Catalog(unread)), len(e.Catalog(far))}, []int{6, 6, 4})
	w.Fail("apply", "-auto-approve", onlyNew).Has("project blind")
	e.tag(blind)
	signUps(w)
	w.Settled()
	w.Must("plan", "-refresh=false", "-detailed-exitcode")
}

func TestOnlyNewProjectsAllowsNoOtherChange(t *testing.T) {
	e := newEstate(t)
	others := func(description string, more string) string {
		return fmt.Sprintf(`
			resource "keystone_endpoint_group" "extra" {
				name        = "extra"
				description = %q
				filters     = { region_id = "north" }
				%[2]s
			}
			resource "keystone_project_catalog" "admin" {
				project_id = %[3]q
				%[2]s
			}`, description, more, e.Client.Scope().ProjectID) + "\n"
	}
	config := others("a", "") + e.inOnePiece()
	w := e.scheduled(t, config)
	shop := e.Project("shop")
	e.proxy.Take()
	refused := func(config string, args ...string) acctest.Output {
		w.Configure(config)
		return w.Fail("apply", append(args, "-auto-approve", onlyNew)...)
	}
	refused(others("a", "") + e.inOnePiece(seeing("", south))).Has("differ from those of the last apply")
	refused(config + labelled("more", rule("", e.Keystone))).Has("allows no creation")
	refused(config, "-replace="+address).Has("allows no creation or replacement")
	refused(others("a", "")).Has("allows no deletion")
	refused(config, "-destroy").Has("allows no deletion")
	refused(others("b", "")+e.inOnePiece()).Has("allows no change", "-target")
	testcloud.Equal(t, "writes", e.proxy.Writes(), nil)
	w.Must("apply", "-auto-approve", onlyNew, "-target="+address)
	testcloud.Equal(t, "regions", e.region(shop), "south")

	e.proxy.Take()
	w.Configure(others("a", accepting("identity_only")) + e.inOnePiece(accepting("identity_only")))
	signUps(w).Has("3 changed")
	testcloud.Equal(t, "the writes of new accepted_findings", e.proxy.Writes(), nil)
	w.Settled()
}

func TestASignUpUnderTwoPoliciesAndGroupsByID(t *testing.T) {
	e := newEstate(t)
	w := e.scheduled(t, labelled("identity", e.notAdmin, rule("", e.Keystone), accepting("identity_only"))+
		labelled("regions", e.notAdmin, rule("", e.North), rule(`tags = ["us"]`, e.South), "depends_on = [keystone_catalog_policy.identity]"))
	shop := e.Project("shop")
	signUps(w).Has("2 changed").Lacks("no_identity", "has not given its groups")
	testcloud.Equal(t, "regions", e.region(shop), "north")
	w.Settled()

	testcloud.OK(t, e.Client.EndpointGroups.Delete(t.Context(), e.South))
	blog, far := e.Project("blog"), e.Tagged("far", "us")
	w.Fail("apply", "-auto-approve", onlyNew).Has("A group is missing", "project far ("+far+") has not got its groups")
	testcloud.Equal(t, "regions", []string{e.region(blog), e.region(far)}, []string{"north", "north"})
}

func TestRenamingDomainsChangesNoScope(t *testing.T) {
	t.Parallel()
	for _, scope := range []string{`domain_name = "customers"`, `exclude_domain_names = ["services", "Default"]`} {
		t.Run(scope, func(t *testing.T) {
			e := newEstate(t)
			customers, services := e.Make("domain", `"name": "customers"`), e.Make("domain", `"name": "services"`)
			signUp := func(name, domainID string) {
				e.Make("project", fmt.Sprintf(`"name": %q, "domain_id": %q`, name, domainID))
			}
			signUp("blog", customers)
			signUp("nova", services)
			w := e.scheduled(t, e.inOnePiece(scope))
			e.Do(http.MethodPatch, "domains/"+customers, `{"domain": {"name": "clients"}}`)
			e.Do(http.MethodPatch, "domains/"+services, `{"domain": {"name": "customers"}}`)
			signUp("shop", customers)
			signUp("cinder", services)
			w.Must("apply", "-refresh-only", "-auto-approve")
			signUps(w).Has(`+ "customers/shop"`).Lacks("nova", "cinder")
			testcloud.Equal(t, "projects", len(testcloud.Must(keystone.Collect(e.Client.EndpointGroups.Projects(t.Context(), e.groups(t)["all: identity"])))(t)), 2)
			w.Configure(e.inOnePiece(scope, accepting("unknown_domain", "unfiltered")))
			w.Must("plan").Has(`+ "customers/nova"`)
		})
	}
}

func TestARenamingThatChangesNoProjectCountsAfterAnOrdinaryApply(t *testing.T) {
	e := newEstate(t)
	lab := e.Make("domain", `"name": "lab"`)
	e.Make("project", fmt.Sprintf(`"name": "idle", "domain_id": %q`, lab))
	w := e.scheduled(t, policy(`name = "all"`, `exclude_domain_names = ["internal"]`, accepting("unknown_domain"), seeing(`tags = ["eu"]`, identity, north)))
	e.Do(http.MethodPatch, "domains/"+lab, `{"domain": {"name": "internal"}}`)
	w.Apply().Has("No changes")
	e.Make("project", fmt.Sprintf(`"name": "tagged", "domain_id": %q, "tags": ["eu"]`, lab))
	signUps(w).Has("No changes")
}

func TestWhatHappensBetweenASignUpsPlanAndItsApply(t *testing.T) {
	e := newEstate(t)
	w := e.scheduled(t, e.exclusive(seeing(`without_tags = ["far"]`, identity, north), seeing(`tags = ["far"]`, south), hiding("", `service_type = "image"`),
		accepting("missing_dependency")))
	half, far := e.Project("half"), e.Tagged("far", "far")
	keystoneID := e.groups(t)["all: identity"]
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), keystoneID, half))
	w.Must("plan", "-out=saved", onlyNew)
	testcloud.OK(t, e.Client.EndpointGroups.RemoveProject(t.Context(), keystoneID, half))
	e.Do(http.MethodDelete, "endpoints/"+e.ComputeSouth, "")
	w.Fail("apply", "saved").Has("project far (" + far + ") has not got its groups: hiding would open a project")
	testcloud.Equal(t, "endpoints", len(e.Catalog(half)), 4)
	w.Fail("apply", "-auto-approve", onlyNew).Has("project far").Lacks("Done:")
}

func TestWhatAnOrdinaryPlanLeavesUnchangedStopsNoSignUp(t *testing.T) {
	e := newEstate(t)
	rules := []string{seeing("", identity), seeing("", south)}
	imported := fmt.Sprintf(`
		import {
			to = keystone_endpoint_group.identity
			id = %q
		}
		resource "keystone_endpoint_group" "identity" {
			name    = "identity"
			filters = { service_type = "identity" }
		}`, e.Keystone) + "\n"
	w := e.scheduled(t, imported+policy(`name = "all"`, e.notAdmin, rules[0], rules[1]))
	shop := e.Project("shop")
	w.Configure(imported + policy(`name = "all"`, e.notAdmin, rules[1], rules[0]))
	signUps(w)
	testcloud.Equal(t, "regions", e.region(shop), "south")
}

func TestASignUpRunFailsWhileGroupsThatItGaveAreGone(t *testing.T) {
	e := newEstate(t)
	w := e.scheduled(t, e.inOnePiece())
	for _, id := range e.groups(t) {
		testcloud.OK(t, e.Client.EndpointGroups.Delete(t.Context(), id))
	}
	const open = "2 projects may be open or locked out (data, web)"
	w.Must("plan", onlyNew).Has("Warning: Groups have been deleted", open)
	shop := e.Project("shop")
	for range 3 { // With a project to serve, with none, and with a state that has forgotten the groups.
		w.Fail("apply", "-auto-approve", onlyNew).Has("Error: Cannot update", open)
		testcloud.Equal(t, "regions", []string{e.region(shop), e.region(e.Data)}, []string{"south", "north south"})
	}
	e.Do(http.MethodDelete, "projects/"+e.Web, "")
	w.Fail("apply", "-auto-approve", onlyNew).Has("1 project may be open or locked out (data)")
	w.Apply()
	signUps(w).Has("No changes").Lacks("Warning")
}

func TestTwoPortalsMakeTheGroupThatASignUpRunHasPlanned(t *testing.T) {
	e := newEstate(t)
	w := e.scheduled(t, e.exclusive(hiding(everything), hiding(`tags = ["far"]`, `interface = "admin"`, `region_id = "north"`)))
	far := e.Tagged("far", "far")
	w.Must("plan", "-out=saved", onlyNew).Has(`+ "all: south public"`)
	for range 2 {
		testcloud.Must(e.Client.EndpointGroups.Create(t.Context(), keystone.EndpointGroupCreateOpts{
			Name: "all: south public", Description: new("Owned by the Terraform catalog policy: all"), Filters: keystone.EndpointFilters{RegionID: "south", Interface: "public"},
		}))(t)
	}
	w.Must("apply", "saved")
	testcloud.Equal(t, "regions", e.region(far), "south")
	w.Apply().Has(`- "all: south public (`)
	w.Settled()
}
