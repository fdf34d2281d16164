package catalogpolicy_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

const tooMany = "Error: Too many projects change"

// limited has no checks, and the variable most for its limit.
func (e estate) limited(t *testing.T, config string) *acctest.Workspace {
	w := acctest.NewWorkspace(t, config)
	w.Write("provider.tf", acctest.Provider(e.proxy.URL, `catalog_checks = "off"`, "max_changed_projects = var.most")+`variable "most" { default = 0 }`)
	return w
}

func TestTheLimitHoldsForUpdatesAndDeletionsAndNotForSignUps(t *testing.T) {
	e := newEstate(t)
	w := e.limited(t, e.northForEU(notEU))
	w.Apply()
	shop := e.Project("shop")
	w.Apply().Has("1 changed")

	e.tag(e.Data, "eu")
	e.tag(shop, "eu")
	e.proxy.Take()
	w.Fail("apply", "-auto-approve", "-var=most=1").Has(tooMany, "would change 2 projects (data, shop), and max_changed_projects is 1", "to 2 for this one run")
	// A destroy begins with an ordinary plan, whose update is stopped too. The advice leads to the count of the deletion.
	w.Fail("destroy", "-auto-approve").Has("This update of the policy", "add -refresh=false")
	w.Fail("destroy", "-auto-approve", "-refresh=false").Has("Deleting the policy").Lacks("add -refresh=false")
	testcloud.Equal(t, "writes", e.proxy.Writes(), nil)
	w.Must("apply", "-auto-approve", "-var=most=2")

	e.tag(shop)
	w.Must("apply", "-auto-approve", "-var=most=1")
	// A replacement's deletion is not counted, nor are the projects that go on seeing everything.
	w.Must("apply", "-auto-approve", "-replace="+address)
	w.Configure(e.northForEU(notEU, "lifecycle { create_before_destroy = true }"))
	w.Must("apply", "-auto-approve", "-replace="+address)
	w.Fail("destroy", "-auto-approve").Has(tooMany, "Deleting the policy would change 1 project (shop")
	w.Configure("")
	w.Fail("plan", "-refresh=false").Has(tooMany)
	w.Must("destroy", "-auto-approve", "-var=most=1")
}

// TestNoUpdateChangesMoreProjectsThanTheLimit changes tags and rules at random, and replaces the policy in every second round. Some selectors are known only in the apply.
func TestNoUpdateChangesMoreProjectsThanTheLimit(t *testing.T) {
	e, random := newEstate(t), rand.New(rand.NewPCG(36, 2))
	projectIDs := []string{e.Web, e.Data, e.Project("a"), e.Project("b"), e.Project("c")}
	catalogs := func() (all []string) {
		for _, id := range projectIDs {
			all = append(all, strings.Join(e.Catalog(id), ", "))
		}
		return all
	}
	w, outcomes := e.limited(t, e.inOnePiece()), map[bool]int{}
	w.Apply()
	for round := range 8 {
		e.tag(projectIDs[random.IntN(len(projectIDs))], []string{"eu", "us"}[random.IntN(2)])
		tag, most := []string{`"eu"`, `"us"`, "terraform_data.tag.output"}[random.IntN(3)], random.IntN(4)
		w.Configure(fmt.Sprintf("resource \"terraform_data\" \"tag\" {\ninput = \"eu\"\ntriggers_replace = %d\n}\n", round) +
			policy(`name = "all"`, e.notAdmin, fmt.Sprint("exclusive = ", random.IntN(2) == 0), seeing("", identity), seeing("tags = ["+tag+"]", north), seeing("without_tags = ["+tag+"]", south)))
		before := catalogs()
		args := []string{"-auto-approve", fmt.Sprint("-var=most=", most), "-replace=" + address}
		output, err := w.Run(t.Context(), "apply", args[:2+round%2]...)
		if outcomes[err == nil]++; err != nil {
			testcloud.Equal(t, "it is stopped by the limit, and changes nothing", []bool{strings.Contains(output, tooMany), slices.Equal(catalogs(), before)}, []bool{true, true})
			w.Must("apply", "-auto-approve", "-var=most=5")
		}
		changed := 0
		for i, after := range catalogs() {
			if after != before[i] {
				changed++
			}
		}
		testcloud.Equal(t, fmt.Sprintf("round %d passes, with %d changed and the limit %d", round, changed, most), err == nil, changed <= most)
	}
	testcloud.Equal(t, "some have passed, and some not", len(outcomes), 2)
}

func TestWhatThePlanCouldNotCountTheApplyDoes(t *testing.T) {
	e := newEstate(t)
	w := e.limited(t, e.northForEU(notEU))
	w.Apply()
	w.Must("plan", "-replace="+address, "-out=saved")
	e.tag(e.Data, "eu")
	w.Fail("apply", "saved").Has(tooMany)
	e.tag(e.Data)
	w.Apply()

	w.Write("provider.tf", acctest.Provider(e.URL, "max_changed_projects = terraform_data.late.output"))
	w.Configure(`resource "terraform_data" "late" { input = 0 }`)
	w.Fail("apply", "-auto-approve").Has("not configured yet", tooMany, "Deleting the policy")
	testcloud.Equal(t, "regions, and policies in the state", fmt.Sprint(e.region(e.Data), " ", w.Attributes(address)["name"]), "south all")
}

func TestTheLimitCountsAGroupByIDWithItsPlannedFilters(t *testing.T) {
	e := newEstate(t)
	config := func(filter, selector string) string {
		return groupOf(filter) + e.exclusive(rule("", e.Keystone, e.South), "rule {\n"+selector+"\nendpoint_group_ids = [keystone_endpoint_group.region.id]\n}")
	}
	w := e.limited(t, config(south, "project_ids = []"))
	w.Apply()
	w.Configure(config(north, ""))
	w.Fail("plan").Has(tooMany, "2 projects")

	// What the projects see today goes by the group's old filters.
	w.Configure(groupOf(south) + e.exclusive("rule { endpoint_group_ids = [keystone_endpoint_group.region.id] }"))
	w.Must("apply", "-auto-approve", "-var=most=2")
	leaving := func(groupID string) string {
		return groupOf(north) + e.exclusive(rule("", groupID), "depends_on = [keystone_endpoint_group.region]")
	}
	w.Plan(leaving(e.South))
	w.Configure(leaving(e.North))
	w.Fail("plan").Has(tooMany, "2 projects")
}
