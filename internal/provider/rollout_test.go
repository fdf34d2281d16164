//go:build keystone

package provider_test

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// handMadeCloud has no admin endpoints, and 60 customers with catalogs that were made by hand.
type handMadeCloud struct {
	*testcloud.Cloud
	signUp func(name string, tags ...string) string
	// ids has those of the customers and of the service project, by name.
	ids map[string]string
	// hasGroups says, by name, whether a customer has any at the start.
	hasGroups map[string]bool
}

func newHandMadeCloud(t *testing.T) handMadeCloud {
	cloud := testcloud.Stock(t, testcloud.Settings{})
	cloud.DropAdminEndpoints()
	cloud.Region("north", "")
	cloud.Region("south", "")
	for _, kind := range []string{"compute", "image", "network"} {
		id := cloud.Service(kind)
		for _, region := range []string{"north", "south"} {
			cloud.Endpoint(id, "public", region)
			cloud.Endpoint(id, "internal", region)
		}
	}
	c := handMadeCloud{Cloud: cloud, signUp: customers(cloud), hasGroups: map[string]bool{}, ids: map[string]string{"service": cloud.ServiceProject("service", "nova", "admin")}}
	inRegion := func(region string) string { return cloud.Group(region, keystone.EndpointFilters{RegionID: region}) }
	identity, north, south := cloud.Group("identity", keystone.EndpointFilters{ServiceID: cloud.IdentityServiceID}), inRegion("north"), inRegion("south")

	names := []string{"shop", "blog", "lab", "wiki", "trial"}
	for i := range 55 {
		names = append(names, fmt.Sprintf("p%02d", i))
	}
	for i, name := range names {
		groupIDs := [][]string{{identity, north, south}, {identity, south}, {identity, north}, nil}[i%4]
		if name == "trial" {
			groupIDs = []string{inRegion("nroth")}
		}
		c.ids[name], c.hasGroups[name] = c.signUp(name), groupIDs != nil
		for _, groupID := range groupIDs {
			testcloud.OK(t, cloud.Client.EndpointGroups.AddProject(t.Context(), groupID, c.ids[name]))
		}
	}
	testcloud.OK(t, cloud.Client.ProjectEndpoints.Add(t.Context(), c.ids["p03"], cloud.Endpoint(cloud.Service("dns"), "public", "north")))
	return c
}

// catalogs returns what each project's new token has.
func (c handMadeCloud) catalogs() map[string][]string {
	all := map[string][]string{}
	for name, id := range c.ids {
		all[name] = c.Catalog(id)
	}
	return all
}

// TestTheGuideToRollingOut runs every block of it, as it is written.
func TestTheGuideToRollingOut(t *testing.T) {
	t.Parallel()
	skipWithoutQuery(t)
	cloud, g := newHandMadeCloud(t), rolloutGuide(t)
	o := newOperator(t, cloud.Cloud)
	run := func(want int) string { t.Helper(); return o.inCatalogs(want, g.next("shell")) }
	isAsShown := func(output string) { t.Helper(); says(t, output, strings.Split(g.next("text"), "…")...) }

	before := cloud.catalogs()
	whole := before["service"]
	withoutNorth := slices.DeleteFunc(slices.Clone(whole), func(endpoint string) bool { return strings.HasSuffix(endpoint, " north") })
	want := maps.Clone(before)
	hasWanted := func(when string) { t.Helper(); testcloud.Equal(t, "the tokens "+when, cloud.catalogs(), want) }
	wantPolicyFor := func(names ...string) {
		for _, name := range names {
			want[name] = withoutNorth
		}
		want["shop"], want["service"] = whole, whole
	}

	// 1. Audit the cloud, and save a way back.
	o.shell(0, "cd checkout\n"+g.next("shell"))
	isAsShown(run(0))
	run(0)

	// 2. Write the policy, and rehearse it.
	says(t, run(0), "lab")
	isAsShown(run(0))
	isAsShown(run(0))
	hasWanted("after the rehearsal")

	// 3. Pilot it, and widen it.
	run(0)
	wantPolicyFor("blog", "lab", "wiki", "trial")
	hasWanted("after the pilot")
	isAsShown(run(1))
	hasWanted("after the limit has stopped the apply")
	run(0)
	wantPolicyFor(slices.Collect(maps.Keys(want))...)
	hasWanted("after the rollout")
	report := o.inCatalogs(0, "terraform -chdir=audit apply >/dev/null; terraform -chdir=audit output -raw report")
	testcloud.Equal(t, "the report, against the rehearsal's", report, o.read("catalogs/rehearsal/report.md"))

	// Rolling back, after a saved project has been deleted.
	cloud.Do(http.MethodDelete, "projects/"+cloud.ids["p00"], "")
	changed := []string{"catalog of project " + cloud.ids["p00"] + "\n"}
	delete(cloud.ids, "p00")
	delete(before, "p00")
	for name, catalog := range before {
		if !slices.Equal(catalog, want[name]) && cloud.hasGroups[name] {
			changed = append(changed, fmt.Sprintf("catalog of project %s (%s)\n", name, cloud.ids[name]))
		}
	}
	testcloud.Equal(t, "the projects that the way back would change", slices.Sorted(strings.Lines(run(0))), slices.Sorted(slices.Values(changed)))
	says(t, run(1), "Could not find project")
	run(0)
	want = maps.Clone(before)
	hasWanted("after rolling back")
	testcloud.Equal(t, "the groups that are left", len(testcloud.Must(keystone.Collect(cloud.Client.EndpointGroups.List(t.Context(), keystone.GroupListOpts{})))(t)), 4)

	o.inCatalogs(0, "terraform -chdir=policy apply") // Most readers skip the rollback, and come to step 4 with the policy applied.

	// 4. Start the jobs.
	says(t, run(0), "No changes")
	wantPolicyFor(slices.Collect(maps.Keys(want))...)
	jobs := commandsOfCrontab(g.next("crontab"))
	testcloud.Equal(t, "jobs", len(jobs), 2)
	cloud.ids["new"], want["new"] = cloud.signUp("new"), withoutNorth
	cloud.Do(http.MethodPut, "projects/"+cloud.ids["lab"]+"/tags/eu", "")
	testcloud.Equal(t, "the mail of sign-ups", o.shell(0, jobs[0]), "")
	hasWanted("after sign-ups")
	says(t, o.shell(0, jobs[1]), `"customers/lab" = "all but admin, north" -> "all but admin"`)
	want["lab"] = whole
	testcloud.Equal(t, "lab after repair", cloud.Catalog(cloud.ids["lab"]), whole)
	o.edit("catalogs/policy/main.tf", `without_tags = ["eu"]`, `without_tags = ["us"]`)
	says(t, o.shell(0, jobs[0]), "its arguments differ")
	says(t, o.inCatalogs(1, "cd policy && ./apply HEAD"), "edits that are not committed")
	o.inCatalogs(0, "git -C policy checkout main.tf")

	// Answering a ticket.
	isAsShown(run(0))
	run(0)
	want["blog"] = whole

	// Changing the rules.
	run(0)
	o.write("catalogs/draft/new.tf", `locals { without_dns = "shop" }`)
	o.edit("catalogs/draft/main.tf", "  expect {", "  rule {\n name_pattern = local.without_dns\n hide { service_type = \"dns\" }\n }\n  expect {")
	says(t, run(0), `"customers/shop" = "all but admin" -> "all but dns, admin"`)
	testcloud.Equal(t, "shop after the rehearsal", cloud.Catalog(cloud.ids["shop"]), whole)
	run(0)
	want["shop"] = slices.DeleteFunc(slices.Clone(whole), func(endpoint string) bool { return endpoint == "dns public north" })
	testcloud.Equal(t, "the mail of sign-ups with the new rules", o.shell(0, jobs[0]), "")
	hasWanted("at the end")
	testcloud.Equal(t, "the blocks that were not run", len(g.blocks), 0)
}

// commandsOfCrontab returns what follows the five fields of each job's time.
func commandsOfCrontab(crontab string) (commands []string) {
	for line := range strings.Lines(crontab) {
		if fields := strings.SplitN(line, " ", 6); len(fields) == 6 {
			commands = append(commands, fields[5])
		}
	}
	return commands
}
