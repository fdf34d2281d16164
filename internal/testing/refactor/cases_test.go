package refactor_test

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// These are the cases that chance seldom draws, or that need a failure.

// with has a group for each filter, and the owners.
func with(owners map[string]owner) config {
	return config{map[string]string{"identity": filters[0], "home": filters[1], "north": filters[2], "south": filters[3]}, owners}
}

func giving(groups ...string) owner { return owner{kind: policy, rules: []rule{{groups: groups}}} }

// start applies a configuration, and returns what checks the way from there to another.
func (w *world) start(from config) (arrived func(to config)) {
	w.configure(from, "")
	w.Apply()
	before := w.associations()
	atFirst, _ := w.watcher.take()
	return func(to config) {
		w.t.Helper()
		w.isTrue(from, to, before)
		atLast, suffered := w.watcher.take()
		testcloud.Equal(w.t, "projects harmed on the way", harmed(atFirst, suffered, atLast), 0)
	}
}

func TestThePlanNamesTheCureAndTheCureWorks(t *testing.T) {
	w := newWorld(t)
	from, to := with(map[string]owner{"old": giving("identity", "north")}), with(map[string]owner{"new": giving("identity", "north")})
	arrived := w.start(from)
	w.configure(to, "")
	w.Must("plan").Times("order may leave a gap", 1, 1).Has("add a moved block", "terraform state rm").Lacks("tainted")
	w.configure(to, "moved {\nfrom = "+policy+".old\nto = "+policy+".new\n}")
	w.Must("plan").Lacks("Warning")
	w.configure(to, "removed {\nfrom = "+policy+".old\nlifecycle { destroy = false }\n}")
	w.Apply().Times("Warning", 1, 1).Lacks("gap") // The one is the CLI's own.
	arrived(to)

	// The projects move off a group that is deleted, replaced or tainted.
	const cure = "give it create_before_destroy"
	w.configure(to, "")
	w.Must("plan", "-replace=keystone_endpoint_group.identity").Has("order may leave a gap", cure)
	w.Must("plan", "-replace=keystone_endpoint_group.north").Lacks("order may leave a gap")
	w.Must("taint", "keystone_endpoint_group.identity")
	w.Must("plan").Has("order may leave a gap", cure)
	w.Must("untaint", "keystone_endpoint_group.identity")
	moved := with(map[string]owner{"new": giving("home", "north")})
	delete(moved.groups, "identity")
	w.configure(moved, "")
	w.Must("plan").Has("order may leave a gap", cure)
	w.Must("plan", "-destroy").Lacks("order may leave a gap")
}

func TestAReplacedPolicyLosesNothingWhenItsCreationFails(t *testing.T) {
	w := newWorld(t)
	third := owner{kind: single, projectID: w.projects[0].id, groups: []string{"home"}}
	staff, customers := giving("identity", "north"), giving("identity", "home")
	staff.name, customers.name = "staff", "customers"
	staff.domainID, customers.domainID = w.domainIDs[0], w.domainIDs[1]
	arrived := w.start(with(map[string]owner{"staff": staff, "customers": customers, "third": third}))

	to := with(map[string]owner{"staff": staff.replacing("north", "south"), "customers": customers.replacing("home", "south"), "third": third})
	w.configure(to, "")
	w.Must("plan", "-out=saved", "-replace="+policy+".staff", "-replace="+policy+".customers")
	w.proxy.Inject(keystonemock.Fault{PathContains: "/v3/projects", Status: http.StatusInternalServerError})
	w.Fail("apply", "saved").Has("only does what is left")
	w.proxy.Faults(nil)
	w.Apply().Has("tainted")
	arrived(to)
	w.Settled()
}

func TestADeposedPolicyLeavesTheLiveOneWhole(t *testing.T) {
	w := newWorld(t)
	old := giving("identity", "north")
	old.createBeforeDestroy = true
	arrived := w.start(with(map[string]owner{"all": old}))

	to := with(map[string]owner{"all": old.replacing("north", "south")})
	w.configure(to, "")
	w.proxy.Inject(keystonemock.Fault{Method: http.MethodDelete, Status: http.StatusForbidden})
	w.Fail("apply", "-auto-approve", "-replace="+policy+".all").Has("Done: 0 of the 43 projects").Lacks("order may leave a gap")
	w.proxy.Faults(nil)
	// Which of the two Terraform plans first is chance, so the state is tried several times.
	deposed := w.Read("terraform.tfstate")
	for range 3 {
		w.Write("terraform.tfstate", deposed)
		w.Apply().Has("deposed")
		arrived(to)
	}
}

func TestWhatAnUnchangedResourceWantsStays(t *testing.T) {
	w := newWorld(t)
	for _, c := range []struct{ first, second string }{{"stays", "shrinks"}, {"shrinks", "stays"}} {
		configure := func(owners map[string]owner) config {
			to := with(owners)
			header := fmt.Sprintf("%q {\n", c.second)
			w.Configure(acctest.Provider(w.watcher.URL) + strings.Replace(to.hcl(""), header, header+"depends_on = ["+policy+"."+c.first+"]\n", 1))
			return to
		}
		from := configure(map[string]owner{"stays": giving("north"), "shrinks": giving("identity", "north")})
		w.Apply()
		before := w.associations()
		to := configure(map[string]owner{"stays": giving("north"), "shrinks": giving("identity")})
		w.Fail("plan", "-refresh=false").Has("Plan without -refresh=false")
		w.Apply()
		w.isTrue(from, to, before)
		w.Settled()
	}
}

func TestAnImportIsNoRefreshOfTheOtherResources(t *testing.T) {
	w := newWorld(t)
	w.start(with(map[string]owner{"stays": giving("north"), "shrinks": giving("identity", "north")}))
	afterImport := strings.NewReplacer(`"stays" {`, "\"stays\" {\ndepends_on = [keystone_endpoint_group.imported]", `"shrinks" {`, "\"shrinks\" {\ndepends_on = [keystone_endpoint_group.imported]")
	w.Configure(acctest.Provider(w.watcher.URL) + afterImport.Replace(with(map[string]owner{"stays": giving("north"), "shrinks": giving("identity")}).hcl("")) + fmt.Sprintf(`
		import {
			to = keystone_endpoint_group.imported
			id = %q
		}
		resource "keystone_endpoint_group" "imported" {
			name    = "imported"
			filters = { interface = "public" }
		}`, w.Group("imported", keystone.EndpointFilters{Interface: "public"})))
	w.Fail("plan", "-refresh=false").Has("Plan without -refresh=false")
	w.Apply().Has("1 imported")
	testcloud.Equal(t, "the association", w.associations()[pair{w.projects[0].id, "north"}], true)
}

func TestChangesThatAreHarmlessOnlyApartAreStopped(t *testing.T) {
	w := newWorld(t)
	w.arguments = []string{`catalog_checks = "error"`}
	from := with(map[string]owner{"one": giving("identity", "north"), "other": giving("home", "south")})
	arrived := w.start(from)

	groups := from.clone()
	groups.groups["identity"], groups.groups["home"] = filters[2], filters[3]
	for _, to := range []config{groups, with(map[string]owner{"one": giving("north"), "other": giving("south")})} {
		w.configure(to, "")
		for range 3 {
			w.Fail("apply", "-auto-approve").Has("Error: no_identity")
		}
	}
	arrived(from)
}

func TestAMemberThatGoesDuringTheListHidesNoOther(t *testing.T) {
	w := newWorld(t)
	arrived := w.start(with(map[string]owner{"all": giving("identity", "north")}))
	to := with(map[string]owner{"all": giving("identity", "south")})
	w.configure(to, "")
	w.Must("plan", "-out=saved")
	w.proxy.Inject(keystonemock.Fault{
		Method: http.MethodGet, PathContains: w.groupIDs()["north"] + "/projects", Times: 2,
		Status: http.StatusNotFound, Body: `{"error": {"code": 404, "message": "Could not find project."}}`,
	})
	w.Must("apply", "saved")
	arrived(to)
}

func TestSingleAssociationsMayGoAfterThePolicyHasCome(t *testing.T) {
	w := newWorld(t)
	all := with(map[string]owner{"all": giving("identity", "north")})
	singles := func(n int) string {
		return fmt.Sprintf(`resource %q "each" {
			count             = %d
			project_id        = %s[count.index]
			endpoint_group_id = keystone_endpoint_group.identity.id
		`, single, n, acctest.List(field.Map(w.projects, func(p project) string { return p.id })...))
	}
	w.configure(with(nil), singles(40)+"}")
	w.Apply()
	w.configure(all, singles(40)+"}")
	w.Apply()
	before := w.associations()
	atFirst, _ := w.watcher.take()

	w.configure(all, singles(0)+"depends_on = ["+policy+".all]\n}") // So the unchanged policy is planned first.
	w.Apply().Has("0 changed, 40 destroyed").Lacks("Warning")
	w.isTrue(all, all, before)
	atLast, suffered := w.watcher.take()
	testcloud.Equal(t, "projects harmed on the way", harmed(atFirst, suffered, atLast), 0)
}

func TestASignUpIsSafeInWhicheverOrderItsTwoPoliciesAreApplied(t *testing.T) {
	w := newWorld(t)
	both := with(map[string]owner{"identity": giving("identity"), "regions": giving("north")})
	w.start(both)
	id := w.BareProject("shop")
	w.Configure(strings.Replace(w.Read("main.tf"), `"regions" {`, `"regions" {`+"\ndepends_on = ["+policy+".identity]", 1))
	w.Must("plan", "-out=saved").Lacks("order may leave a gap", "no_identity")

	// The plan cannot tell depends_on from luck, so the other order is made here, from the state that it has refreshed.
	plan := testcloud.Must(zip.OpenReader(filepath.Join(w.Dir, "saved")))(t)
	defer plan.Close()
	w.Write("terraform.tfstate", string(testcloud.Must(fs.ReadFile(plan, "tfstate"))(t)))
	w.configure(both, "")
	w.proxy.Take()
	w.Must("apply", "-auto-approve", "-refresh=false", "-target="+policy+".regions")
	path := func(group string) string {
		return "PUT /v3/OS-EP-FILTER/endpoint_groups/" + w.groupIDs()[group] + "/projects/" + id
	}
	testcloud.Equal(t, "the writes", w.proxy.Writes(), []string{path("identity"), path("north")})
}
