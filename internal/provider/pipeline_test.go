package provider_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// pipeline is examples/pipeline, applied to a cloud behind a proxy.
type pipeline struct {
	*testcloud.Cloud
	testcloud.Sample
	t      *testing.T
	w      *acctest.Workspace
	proxy  *testcloud.Proxy
	signUp func(name string, tags ...string) string
}

// newPipeline takes blocks that override the example's.
func newPipeline(t *testing.T, overrides ...string) *pipeline {
	t.Parallel()
	cloud := testcloud.Stock(t, testcloud.Settings{})
	p := &pipeline{Cloud: cloud, Sample: cloud.Sample(), t: t, w: acctest.Example(t, "pipeline", cloud.URL), proxy: cloud.Proxy(), signUp: customers(cloud)}
	p.w.Write("proxy_override.tf", fmt.Sprintf(`provider "keystone" { endpoint = %q }`, p.proxy.URL)+"\n"+strings.Join(overrides, "\n"))
	p.w.Apply()
	return p
}

// run runs a program in the pipeline's folder and environment, and requires an exit status.
func (p *pipeline) run(want int, program string, args ...string) string {
	p.t.Helper()
	run := exec.CommandContext(p.t.Context(), program, args...)
	run.Dir, run.Env = p.w.Dir, slices.Concat(p.w.Command(p.t.Context(), "").Env, []string{"CLI=" + p.w.CLI})
	return testcloud.Run(p.t, run, want)
}

func (p *pipeline) job(name string, want int, args ...string) string {
	p.t.Helper()
	return p.run(want, testcloud.Root("examples/pipeline/"+name), args...)
}

// groupsOf returns the groups of each project that has any, by name and ID.
func (p *pipeline) groupsOf() map[string]map[string]string {
	all := map[string]map[string]string{}
	for _, group := range p.groups() {
		for _, project := range testcloud.Must(keystone.Collect(p.Client.EndpointGroups.Projects(p.t.Context(), group.ID)))(p.t) {
			if all[project.ID] == nil {
				all[project.ID] = map[string]string{}
			}
			all[project.ID][strings.TrimPrefix(group.Name, "customers: ")] = group.ID
		}
	}
	return all
}

func (p *pipeline) groups() []keystone.EndpointGroup {
	groups := testcloud.Must(keystone.Collect(p.Client.EndpointGroups.List(p.t.Context(), keystone.GroupListOpts{})))(p.t)
	slices.SortFunc(groups, func(a, b keystone.EndpointGroup) int { return strings.Compare(a.Name, b.Name) })
	return groups
}

// killSignUps lets a run make a few writes, and then leaves the state as a killed run does.
func (p *pipeline) killSignUps(writes int) {
	state := p.w.Read("terraform.tfstate")
	p.proxy.Faults(func(r *http.Request) (fault keystonemock.Fault) {
		if r.Method != http.MethodGet {
			if writes--; writes < 0 {
				fault.Status = http.StatusForbidden
			}
		}
		return fault
	})
	p.job("sign-ups", 1)
	p.proxy.Faults(nil)
	p.w.Write("terraform.tfstate", state)
}

// TestAMonthOfThePipeline has sign-ups, changed tags, maintenance, deleted groups and killed runs. A person applies on some nights.
func TestAMonthOfThePipeline(t *testing.T) {
	const groupForEachRegion = `
		variable "max_changed_projects" { default = 100 }
		resource "keystone_catalog_policy" "customers" {
			rule {
				endpoints { service_type = "identity" }
				endpoints { region_id = "south" }
			}
			rule {
				tags = ["eu"]
				endpoints { region_id = "north" }
			}
			expect {
				sees { service_type = "identity" }
			}
		}`
	p, random, days := newPipeline(t, groupForEachRegion), rand.New(rand.NewPCG(29, 1)), map[bool]int{false: 30, true: 6}[testcloud.Real]
	var projectIDs []string
	someHaveLostAGroup := false
	isEU, happened := map[string]bool{}, map[string]int{}
	happens := func(event string, oneIn int) bool {
		if projectIDs == nil || random.IntN(oneIn) > 0 {
			return false
		}
		happened[event]++
		return true
	}
	outOfLine := func(has map[string]map[string]string, ids []string) []string {
		return slices.DeleteFunc(slices.Clone(ids), func(id string) bool {
			return slices.Equal(slices.Sorted(maps.Keys(has[id])), map[bool][]string{false: {"identity", "south"}, true: {"identity", "north", "south"}}[isEU[id]])
		})
	}
	for day := range days {
		when := fmt.Sprintf("day %d: ", day)
		if happens("a changed tag", 2) {
			id := projectIDs[random.IntN(len(projectIDs))]
			isEU[id] = !isEU[id]
			p.Do(http.MethodPatch, "projects/"+id, `{"project": {"tags": `+map[bool]string{false: "[]", true: `["eu"]`}[isEU[id]]+`}}`)
		}
		if groups := p.groups(); len(groups) > 0 && happens("a deleted group", 4) {
			doomed := groups[random.IntN(len(groups))].ID
			someHaveLostAGroup = someHaveLostAGroup || len(testcloud.Must(keystone.Collect(p.Client.EndpointGroups.Projects(t.Context(), doomed)))(t)) > 0
			testcloud.OK(t, p.Client.EndpointGroups.Delete(t.Context(), doomed))
		}
		inMaintenance := happens("maintenance", 4)
		if inMaintenance {
			p.Do(http.MethodDelete, "endpoints/"+p.ComputeSouth, "")
			p.Do(http.MethodDelete, "endpoints/"+p.ImageSouth, "")
		}

		var newIDs []string
		before := p.groupsOf()
		for i := range random.IntN(4) {
			tags := [][]string{nil, {"eu"}}[random.IntN(2)]
			newIDs = append(newIDs, p.signUp(fmt.Sprint("p", day, "-", i), tags...))
			isEU[newIDs[i]] = tags != nil
		}
		if newIDs != nil && happens("a killed run", 3) {
			p.killSignUps(random.IntN(2 * len(newIDs)))
		}
		p.job("sign-ups", map[bool]int{false: 0, true: 1}[someHaveLostAGroup])
		after := p.groupsOf()
		testcloud.Equal(t, when+"new projects that are not served", len(outOfLine(after, newIDs)), 0)
		maps.DeleteFunc(after, func(id string, _ map[string]string) bool { return slices.Contains(newIDs, id) })
		testcloud.Equal(t, when+"the others", after, before)
		projectIDs = append(projectIDs, newIDs...)

		if inMaintenance {
			p.ComputeSouth, p.ImageSouth = p.Endpoint(p.Compute, "public", "south"), p.Endpoint(p.Image, "public", "south")
		}
		inLine := len(outOfLine(p.groupsOf(), projectIDs)) == 0 && len(p.groups()) == 3
		p.job("nightly", map[bool]int{false: 2, true: 0}[inLine])
		if happens("a full apply", 3) || day == days-1 {
			p.w.Apply()
			someHaveLostAGroup = false
			testcloud.Equal(t, when+"projects out of line after a full apply, and groups", []int{len(outOfLine(p.groupsOf(), projectIDs)), len(p.groups())}, []int{0, 3})
		}
	}
	t.Log(happened)
	testcloud.Equal(t, "each kind of event has happened", len(happened) == 5 || testcloud.Real, true)
}

func TestTheNightlyJobShowsWhatIsAddedByHand(t *testing.T) {
	p := newPipeline(t)
	p.DropAdminEndpoints()
	shop := p.signUp("shop")
	p.job("sign-ups", 0)
	p.job("nightly", 0)
	p.Group("by hand", keystone.EndpointFilters{RegionID: "north"}, shop)
	testcloud.Equal(t, "it names the group", strings.Contains(p.job("nightly", 2), "by hand"), true)
}

func TestThePortalFollowsTheRulesThatWereLastApplied(t *testing.T) {
	p, program := newPipeline(t), filepath.Join(t.TempDir(), "sign-up")
	testcloud.Build(t, "examples/sign-up", program)
	p.DropAdminEndpoints()
	p.Endpoint(p.Service("dns"), "public", "south")
	domainID := testcloud.Must(p.Client.Projects.Get(t.Context(), p.signUp("first")))(t).DomainID
	signUp := func(name string, tags ...string) string { // The ID is all that it prints, unless there is a finding.
		id := strings.TrimSpace(p.run(0, program, append([]string{domainID, name}, tags...)...))
		p.Grant(p.AdminID, id, "member")
		return id
	}
	p.initGit()
	p.job("apply", 0, "HEAD", "-auto-approve")
	shop := signUp("shop", "eu")
	p.job("apply", 0, p.edit(`hide { interface = "admin" }`, "hide { interface = \"admin\" }\nhide { service_type = \"dns\" }"), "-auto-approve")
	blog := signUp("blog")
	testcloud.Equal(t, "who sees DNS, and the north", []int{p.seeing("dns public south", shop, blog), p.seeing("compute public north", shop), p.seeing("compute public north", blog)}, []int{0, 1, 0})
	p.job("nightly", 0)
	p.proxy.Take()
	testcloud.Equal(t, "the sign-up job has nothing to do", strings.Contains(p.job("sign-ups", 0), "No changes"), true)
	testcloud.Equal(t, "its writes", p.proxy.Writes(), nil)
	testcloud.Equal(t, "another domain is an error", strings.Contains(p.run(1, program, "default", "stray"), `The policy is for the domain "customers"`), true)
}

func (p *pipeline) initGit() {
	p.w.Export(map[string]string{"GIT_CONFIG_GLOBAL": os.DevNull, "GIT_CONFIG_SYSTEM": os.DevNull})
	p.git("init")
	p.w.Write(".gitignore", string(testcloud.Must(os.ReadFile(testcloud.Root("examples/pipeline/.gitignore")))(p.t)))
	p.git("add", ".")
	p.git("commit", "-m", "Begin")
}

// edit commits a change of main.tf, and returns the commit. The checkout stays where it is, as after a merge elsewhere.
func (p *pipeline) edit(old, replacement string) string {
	p.t.Helper()
	former := p.git("rev-parse", "HEAD")
	testcloud.Equal(p.t, "main.tf has "+old, strings.Contains(p.w.Read("main.tf"), old), true)
	p.w.Write("main.tf", strings.Replace(p.w.Read("main.tf"), old, replacement, 1))
	p.git("commit", "-m", "Edit", "main.tf")
	commit := p.git("rev-parse", "HEAD")
	p.git("checkout", "--detach", former)
	return commit
}

func (p *pipeline) git(args ...string) string {
	p.t.Helper()
	return strings.TrimSpace(p.run(0, "git", append([]string{"-c", "user.name=test", "-c", "user.email=test@example.com"}, args...)...))
}

// seeing counts the projects whose tokens have an endpoint, such as "compute public north".
func (p *pipeline) seeing(endpoint string, projectIDs ...string) int {
	return len(slices.DeleteFunc(slices.Clone(projectIDs), func(id string) bool { return !slices.Contains(p.Catalog(id), endpoint) }))
}

// TestThePipelineKeepsTheNorthForEU goes through the ways in which other projects could get it, or a hidden service.
func TestThePipelineKeepsTheNorthForEU(t *testing.T) {
	p := newPipeline(t, `variable "max_changed_projects" { default = 3 }`)
	p.initGit()
	p.DropAdminEndpoints()
	p.Endpoint(p.Service("volumev3"), "public", "south")
	const north, approve, raise = "compute public north", "-auto-approve", "-var=max_changed_projects=10"
	retag := func(tags string, ids ...string) {
		for _, id := range ids {
			p.Do(http.MethodPatch, "projects/"+id, `{"project": {"tags": `+tags+`}}`)
		}
	}
	p.proxy.Faults(func(r *http.Request) keystonemock.Fault {
		if r.Method == http.MethodDelete && exec.CommandContext(t.Context(), "flock", "--nonblock", p.w.Dir, "true").Run() == nil {
			t.Error("a script writes without the lock")
		}
		return keystonemock.Fault{}
	})
	eu, others := p.signUp("eu", "eu"), []string{p.signUp("a"), p.signUp("b"), p.signUp("c"), p.signUp("d")}
	p.job("sign-ups", 0)

	// An edit leaves the hiding rule selecting nobody. It is stopped, and the jobs go on.
	says(t, p.job("apply", 1, p.edit(`without_tags = ["eu"]`, `tags = ["non-eu"]`), approve, "-no-color", raise), "Error: unexpected", "4 projects (a, b, c, …) will gain north", "The checkout is back at")
	others = append(others, p.signUp("e"))
	p.job("sign-ups", 0)

	// A script tags too many projects.
	retag(`["eu"]`, others...)
	says(t, p.job("repair", 1), "would change 5 projects")
	retag(`[]`, others...)
	testcloud.Equal(t, "others that see the north", p.seeing(north, others...), 0)

	// A region is added below the north.
	p.Region("north-2", "north")
	p.Endpoint(p.Image, "public", "north-2")
	others = append(others, p.signUp("f"))
	p.job("repair", 0)
	testcloud.Equal(t, "who sees it", []int{p.seeing("image public north-2", eu), p.seeing("image public north-2", others...)}, []int{1, 0})

	// A project loses its tag.
	retag(`[]`, eu)
	p.job("sign-ups", 0)
	testcloud.Equal(t, "it sees the north until the night", p.seeing(north, eu), 1)
	says(t, p.job("repair", 0), `"all but admin" -> "all but admin, north"`)
	testcloud.Equal(t, "it sees the north afterwards", p.seeing(north, eu), 0)

	// A person hides a service. An old checkout does not undo that.
	old := p.git("rev-parse", "HEAD")
	p.job("apply", 0, p.edit(`hide { interface = "admin" }`, "hide { interface = \"admin\" }\nhide { service_type = \"volumev3\" }"), approve, raise)
	p.job("repair", 0)
	applied := p.git("rev-parse", "HEAD")
	p.git("checkout", old)
	says(t, p.job("repair", 1), "its arguments differ")
	p.git("checkout", applied)

	// The service is deployed under its other name too.
	p.Endpoint(p.Service("block-storage"), "public", "south")
	says(t, p.job("repair", 1), "Error: partly_hidden", "leaves visible block-storage")
	testcloud.Equal(t, "who sees either", p.seeing("volumev3 public south", others...)+p.seeing("block-storage public south", others...), 0)
}
