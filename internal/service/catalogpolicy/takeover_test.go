package catalogpolicy_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

const takesOver = "Error: takes_over"

func renamed(config, name string) string {
	return strings.Replace(config, `"all"`, fmt.Sprintf("%q", name), 1)
}

func TestTerraformTestCannotTakeOverALivePolicy(t *testing.T) {
	e := newEstate(t)
	config := e.at("strict") + e.exclusive(seeing("", identity, south))
	live := acctest.NewWorkspace(t, config)
	live.Apply()

	second := acctest.NewWorkspace(t, config)
	second.Write("main.tftest.hcl", `run "apply" {}`)
	second.Fail("test").Has(takesOver, "2 projects (data, web)", "terraform untaint", "terraform import ADDRESS 'all'", "moved block", "for one apply").Lacks("another name")
	second.Configure(renamed(config, "trial"))
	second.Fail("test").Has(takesOver, `the groups of the policy "all" from 2 projects (data, web)`).Lacks("another name")
	live.Settled()

	second.Plan(e.at("error") + e.inOnePiece()).Has("Warning: takes_over")
	second.Plan(e.at("strict") + renamed(e.inOnePiece(), "beside")).Lacks("takes_over")
	e.Make("domain", `"name": "other"`)
	second.Configure(e.at("strict") + e.inOnePiece(`domain_name = "other"`))
	second.Fail("plan").Has(takesOver, "away from 2 projects (data, web) outside its scope", "give this one another name")
}

func TestEachAdviceOfTakesOverWorks(t *testing.T) {
	e := newEstate(t)
	config := e.at("strict") + e.exclusive(seeing("", identity, south))
	w := acctest.NewWorkspace(t, config)
	w.Apply()
	made := e.groups(t)
	stopped := func(args ...string) { t.Helper(); w.Fail("apply", append(args, "-auto-approve")...).Has(takesOver) }
	passes := func(args ...string) {
		t.Helper()
		w.Must("apply", append(args, "-auto-approve")...).Lacks("takes_over:")
	}

	passes("-replace=" + address)
	w.Must("taint", address)
	stopped()
	w.Must("untaint", address)
	passes()

	w.Must("state rm", address)
	stopped()
	w.Must("import", address, "all")
	passes()

	relabelled := strings.Replace(config, `"test"`, `"next"`, 1)
	w.Configure(relabelled)
	stopped()
	w.Configure(relabelled + "moved {\nfrom = " + address + "\nto = keystone_catalog_policy.next\n}")
	passes()

	const replace = "-replace=keystone_catalog_policy.next"
	w.Configure(strings.Replace(relabelled, "rule {", "lifecycle { create_before_destroy = true }\nrule {", 1))
	stopped(replace)
	w.Configure(strings.Replace(w.Read("main.tf"), "rule {", accepting("takes_over")+"\nrule {", 1))
	passes(replace)
	testcloud.Equal(t, "groups", e.groups(t), made)

	// Its own groups of a former name are not another policy's.
	w.Configure(renamed(relabelled, "second"))
	passes()
	w.Configure(relabelled)
	passes(replace)
	testcloud.Equal(t, "regions", e.region(e.Web), "south")
}

func TestANewNameTakesOverOnlyGroupsThatHaveProjects(t *testing.T) {
	e := newEstate(t)
	nobody := e.at("strict") + policy(`name = "all"`, seeing(`tags = ["us"]`, identity, south))
	acctest.NewWorkspace(t, nobody).Apply()
	w := acctest.NewWorkspace(t, renamed(nobody, "mine"))
	w.Apply()
	w.Plan(nobody).Lacks("takes_over")
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.groups(t)["all: south"], e.Data))
	w.Fail("plan").Has(takesOver, "1 project (data")
}

func TestAProjectThatIsServedDuringAnApplyKeepsTheOldGroups(t *testing.T) {
	t.Parallel()
	for name, args := range map[string][]string{"update": nil, "create_before_destroy": {"-replace=" + address}} {
		t.Run(name, func(t *testing.T) {
			e := newEstate(t)
			e.crowd()
			config := func(region string) string {
				return e.base + e.exclusive(seeing("", identity, region), "lifecycle { create_before_destroy = true }")
			}
			w := acctest.NewWorkspace(t, config(north))
			w.Apply()
			old, late := e.groups(t), ""
			e.proxy.Faults(func(r *http.Request) (_ keystonemock.Fault) {
				if r.Method == http.MethodPut && late == "" {
					late = e.Project("late")
					for _, id := range old {
						e.Do(http.MethodPut, "OS-EP-FILTER/endpoint_groups/"+id+"/projects/"+late, "")
					}
				}
				return
			})
			w.Configure(config(south))
			w.Must("apply", append(args, "-auto-approve")...).Has(`"all: north public" stays until the next apply`)
			e.proxy.Faults(nil)
			testcloud.Equal(t, "regions, and endpoints", []string{e.region(e.Web), e.region(late), fmt.Sprint(len(e.Catalog(late)))}, []string{"south", "north", "5"})
			w.Apply()
			testcloud.Equal(t, "after the next apply", []string{e.region(late), e.groups(t)["all: north public"]}, []string{"south", ""})
		})
	}
}

func TestADeletionNamesTheProjectsThatItsPlanDidNot(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, e.at("off")+e.inOnePiece())
	w.Apply()
	w.Destroy().Lacks("Warning")

	w.Configure(e.base + renamed(e.inOnePiece(), "first"))
	w.Apply()
	w.Must("taint", address)
	w.Configure(e.base + e.inOnePiece())
	w.Apply().Lacks("More projects lose")
	groupID, served := e.groups(t)["all: identity"], false
	w.Must("plan", "-destroy", "-out=saved")
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), groupID, e.Project("before")))
	e.proxy.Faults(func(r *http.Request) (fault keystonemock.Fault) {
		if r.Method == http.MethodDelete && !served {
			served = true
			e.Do(http.MethodPut, "OS-EP-FILTER/endpoint_groups/"+groupID+"/projects/"+e.Project("during"), "")
		}
		return fault
	})
	w.Must("apply", "saved").Has("More projects lose the groups", "given to 2 projects", "before", "during")
	testcloud.Equal(t, "groups", e.groups(t), nil)
}

func TestDeletingAGroupNamesTheProjectsThatHaveGotItSinceThePlan(t *testing.T) {
	e := newEstate(t)
	w := acctest.NewWorkspace(t, e.base+`resource "keystone_endpoint_group" "old" {
		name    = "old"
		filters = { region_id = "RegionOne" }
	}`)
	w.Apply()
	w.Plan(e.base, "-out=saved").Lacks("Warning")
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.groups(t)["old"], e.Web))
	w.Must("apply", "saved").Has(`Projects lose endpoint group "old"`, "1 project (web")
}
