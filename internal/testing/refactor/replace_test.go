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
	w.configure(with(nil), w.singleAfter("home", ""))
	w.Must("plan").Has("order may leave a gap", "give it create_before_destroy")

	all := with(map[string]owner{"all": giving("identity")})
	w.configure(all, w.singleAfter("identity", policy+".all"))
	w.Apply()
	w.configure(all, w.singleAfter("north", policy+".all"))
	w.Apply()
	testcloud.Equal(t, "what the policy wants stays", w.associations()[identity], true)

	// A tainted one takes it, and the next apply mends that.
	w.configure(all, w.singleAfter("identity", policy+".all"))
	w.Apply().Has("Existing associations are taken over", "has group identity already")
	w.Must("taint", single+".one")
	w.configure(all, w.singleAfter("north", policy+".all"))
	w.Apply()
	w.Apply()
	testcloud.Equal(t, "what the policy wants is back", w.associations()[identity], true)
	w.Must("plan", "-detailed-exitcode")
}

func TestAProjectThatLeavesTheScopeKeepsItsGroupsInAReplacement(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"", "all"} {
		t.Run("named "+name, func(t *testing.T) { replaceAndNarrow(newWorld(t), name) })
	}
}

func replaceAndNarrow(w *world, name string) {
	all := giving("identity", "north")
	all.name = name
	arrived := w.start(with(map[string]owner{"all": all}))
	all = all.replacing("north", "south")
	all.domainID = w.domainIDs[0]
	to := with(map[string]owner{"all": all})
	w.configure(to, "")
	w.Must("apply", "-auto-approve", "-replace="+policy+".all").Has("will go on seeing").Lacks("to the whole catalog")
	arrived(to)
}
