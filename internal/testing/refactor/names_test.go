package refactor_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func (w *world) named(name string, domain int) owner {
	return owner{kind: policy, name: name, domainID: w.domainIDs[domain], rules: []rule{{endpoints: []string{filters[0], filters[2]}}}}
}

var groupDeletion = regexp.MustCompile(`/endpoint_groups/\w+$`)

// slowDeletions holds back each deletion of a group, and calls began at the first.
func (w *world) slowDeletions(delay time.Duration, began func()) {
	w.proxy.Faults(func(r *http.Request) keystonemock.Fault {
		if r.Method != http.MethodDelete || !groupDeletion.MatchString(r.URL.Path) {
			return keystonemock.Fault{}
		}
		began()
		return keystonemock.Fault{Delay: delay}
	})
}

func TestAPolicyTakesANameWhileItsOldGroupsAreBeingDeleted(t *testing.T) {
	w := newWorld(t)
	from := with(map[string]owner{"a": w.named("x", 0)})
	arrived := w.start(from)
	to := with(map[string]owner{"a": w.named("y", 0), "b": w.named("x", 1)})
	w.slowDeletions(300*time.Millisecond, func() { w.Write("deleting", "") })
	w.Configure(acctest.Provider(w.watcher.URL) + strings.Replace(to.hcl(""), `"b" {`, `"b" {`+"\ndepends_on = [terraform_data.wait]", 1) + `
		resource "terraform_data" "wait" {
			provisioner "local-exec" { command = "for i in $(seq 3000); do test -e deleting && break; sleep 0.02; done" }
		}`)
	w.Apply().Has("Warning: takes_over", "away from 20 projects", "give this one another name")
	arrived(to)
	w.Settled()
}

func TestANewLabelEndsRightOneResourceAtATime(t *testing.T) {
	w := newWorld(t)
	labelled := func(round int) config {
		owners := map[string]owner{fmt.Sprint("policy", round): w.named("x", 1)}
		for i := 0; i < 12; i += 2 { // These are in the first domain.
			owners[fmt.Sprint("c", i, "_", round)] = owner{kind: catalog, projectID: w.projects[i].id, groups: []string{"identity", "north"}}
		}
		return with(owners)
	}
	w.start(labelled(0))
	before := w.associations()
	for round := 1; round <= 3; round++ {
		w.configure(labelled(round), "")
		w.Must("apply", "-auto-approve", "-parallelism=1").Has("order may leave a gap", "add a moved block")
		w.isTrue(labelled(round-1), labelled(round), before)
	}
	w.Settled()
}

func TestWhatIsSharedStaysThoughTheProviderIsNotKnownInThePlan(t *testing.T) {
	w := newWorld(t)
	configure := func(c config, round int) {
		w.Configure(acctest.Provider(w.watcher.URL, "catalog_checks = terraform_data.late.output") + c.hcl("") +
			fmt.Sprintf("resource \"terraform_data\" \"late\" {\ninput = \"warn\"\ntriggers_replace = %d\n}", round))
	}
	one := owner{kind: single, projectID: w.projects[0].id, groups: []string{"identity"}}
	both := with(map[string]owner{"all": giving("identity", "north"), "one": one})
	for round, stays := range []string{"all", "one"} {
		configure(both, 2*round)
		w.Apply()
		before, to := w.associations(), with(map[string]owner{stays: both.owners[stays]})
		configure(to, 2*round+1)
		w.Fail("plan", "-refresh=false").Has("Plan without -refresh=false")
		w.Apply().Has("not configured yet")
		w.isTrue(both, to, before)
		testcloud.Equal(t, "the shared association", w.associations()[pair{one.projectID, "identity"}], true)
	}
}

func TestADeletionLeavesWhatItsStateDoesNotKnowToBeShared(t *testing.T) {
	w := newWorld(t)
	all := with(map[string]owner{"all": giving("identity")})
	w.start(all)
	one := owner{kind: single, projectID: w.BareProject("late"), groups: []string{"identity"}}
	all.owners["one"] = one
	w.configure(all, "")
	w.Must("apply", "-auto-approve", "-target="+single+".one")
	state := w.Read("terraform.tfstate")
	w.configure(with(map[string]owner{"one": one}), "")
	for range 3 { // Which of the two comes first is chance.
		w.Write("terraform.tfstate", state)
		w.Fail("plan", "-refresh=false").Has("Plan without -refresh=false")
		w.Apply()
		testcloud.Equal(t, "the association", w.associations(), map[pair]bool{{one.projectID, "identity"}: true})
	}
}

func TestAProjectMovesFromAPolicyToItsOwnCatalogUnderStrict(t *testing.T) {
	w := newWorld(t)
	w.arguments = []string{`catalog_checks = "strict"`}
	all := w.named("x", 0)
	arrived := w.start(with(map[string]owner{"all": all}))
	all.excluded = []string{w.projects[0].id}
	to := with(map[string]owner{"all": all, "own": {kind: catalog, projectID: w.projects[0].id, groups: []string{"identity", "south"}}})
	w.Configure(acctest.Provider(w.watcher.URL, w.arguments...) + strings.Replace(to.hcl(""), `"all" {`, `"all" {`+"\ndepends_on = ["+catalog+".own]", 1))
	w.Apply().Lacks("contested")
	arrived(to)
}

func TestAnUpdateThatWasPlannedWithoutTheProviderReadsTheCloud(t *testing.T) {
	w := newWorld(t)
	configure := func(o owner) {
		w.Configure(acctest.Provider(w.watcher.URL, "catalog_checks = terraform_data.late.output") + with(map[string]owner{"all": o}).hcl("") +
			fmt.Sprintf("resource \"terraform_data\" \"late\" {\ninput = \"warn\"\ntriggers_replace = %d\n}", len(o.rules)))
	}
	all := w.named("x", 0)
	configure(all)
	w.Apply()
	late := w.Make("project", fmt.Sprintf(`"name": "late", "domain_id": %q`, w.domainIDs[0]))
	all.rules = append(all.rules, rule{endpoints: filters[3:]})
	configure(all)
	w.Apply().Has("Deletions are not checked")
	testcloud.Equal(t, "the late project has identity", w.associations()[pair{late, "x: identity"}], true)
	w.Settled()
}
