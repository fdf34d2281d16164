package refactor_test

import (
	"fmt"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// Terraform tells a provider little of a replacement, and nothing of one that follows a taint.

// singleAfter is the single association "one" of the first project, which is planned after some resources.
func (w *world) singleAfter(group, resources string) string {
	return fmt.Sprintf("resource %q \"one\" {\nproject_id = %q\nendpoint_group_id = keystone_endpoint_group.%s.id\ndepends_on = [%s]\n}\n",
		single, w.projects[0].id, group, resources)
}

func TestASingleAssociationBesideAPolicy(t *testing.T) {
	w := newWorld(t)
	identity := pair{w.projects[0].id, "identity"}
	w.configure(with(nil), w.singleAfter("identity", ""))
	w.Apply()
	w.Must("taint", single+".one")
	w.configure(with(nil), w.singleAfter("home", ""))
	w.Must("plan").Has("order may leave a gap", "needs create_before_destroy")
	w.Must("untaint", single+".one")

	all := with(map[string]owner{"all": giving("identity")})
	w.configure(all, w.singleAfter("identity", policy+".all"))
	w.Apply()
	w.Apply() // This saves a refresh that has found the association shared.
	shared := w.Read("terraform.tfstate")
	w.Must("taint", single+".one")
	w.configure(all, w.singleAfter("north", policy+".all"))
	w.Apply()
	testcloud.Equal(t, "what the policy wants stays", w.associations()[identity], true)

	w.Write("terraform.tfstate", shared)
	excluding := giving("identity")
	excluding.excluded = []string{identity.projectID}
	w.configure(with(map[string]owner{"all": excluding}), "")
	w.Apply()
	testcloud.Equal(t, "what nobody wants stays", w.associations()[identity], false)
}

func TestANewPolicyThatMayBeTakenForASuccessorIsAnnounced(t *testing.T) {
	w := newWorld(t)
	w.start(with(map[string]owner{"old": giving("identity")}))
	to := with(map[string]owner{"old": giving("next"), "new": giving("north")})
	to.groups["next"] = filters[1]
	w.configure(to, "")
	w.Must("plan", "-replace="+policy+".old").Has("order may leave a gap", "depends_on")
}

func TestAProjectThatLeavesTheScopeKeepsItsGroupsInAnyReplacement(t *testing.T) {
	w := newWorld(t)
	all := giving("identity", "north")
	all.createBeforeDestroy = true
	arrived := w.start(with(map[string]owner{"all": all}))
	all = all.replacing("north", "south")
	all.domainID = w.domainIDs[0]
	to := with(map[string]owner{"all": all})
	w.configure(to, "")
	w.Must("apply", "-auto-approve", "-replace="+policy+".all").Has("will go on seeing").Lacks("to the whole catalog")
	arrived(to)
}
