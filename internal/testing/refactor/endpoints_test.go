package refactor_test

import (
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

func TestRulesWithEndpointsLeaveNoGap(t *testing.T) {
	w := newWorld(t)
	from := with(map[string]owner{"all": giving("identity", "north")})
	arrived := w.start(from)
	step := func(label string, o owner, args ...string) {
		t.Helper()
		to := with(map[string]owner{label: o})
		w.configure(to, "")
		w.Must("apply", append(args, "-auto-approve")...).Lacks("gap")
		arrived(to)
	}

	// From groups by ID, and then off the only way to Keystone, under a new name, and in a replacement.
	o := from.owners["all"].withEndpoints(from, func() bool { return false })
	o.name = "first"
	step("all", o)
	o.rules = []rule{{endpoints: []string{filters[1], filters[3]}}}
	step("all", o)
	o.name = "second"
	step("all", o)
	o.rules = []rule{{endpoints: []string{filters[0], filters[2]}}}
	step("all", o, "-replace="+policy+".all")

	// A moved block tears nothing down.
	groups, renamed := w.groupIDs(), with(map[string]owner{"renamed": o})
	w.configure(renamed, "moved {\nfrom = "+policy+".all\nto = "+policy+".renamed\n}")
	w.proxy.Take()
	w.Apply().Lacks("Warning")
	testcloud.Equal(t, "writes", w.proxy.Writes(), nil)
	testcloud.Equal(t, "groups", w.groupIDs(), groups)
	arrived(renamed)
}
