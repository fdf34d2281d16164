package provider_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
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

func newPipeline(t *testing.T) *pipeline {
	t.Parallel()
	cloud := testcloud.Stock(t, testcloud.Settings{})
	p := &pipeline{Cloud: cloud, Sample: cloud.Sample(), t: t, w: acctest.Example(t, "pipeline", cloud.URL), proxy: cloud.Proxy(), signUp: customers(cloud)}
	p.w.Write("proxy_override.tf", fmt.Sprintf(`provider "keystone" { endpoint = %q }`, p.proxy.URL))
	p.w.Apply()
	return p
}

// run runs a program in the pipeline's folder and environment, and requires an exit status.
func (p *pipeline) run(want int, program string, args ...string) string {
	p.t.Helper()
	run := exec.CommandContext(p.t.Context(), program, args...)
	run.Dir, run.Env = p.w.Dir, slices.Concat(p.w.Command(p.t.Context(), "").Env, []string{"CLI=" + p.w.CLI})
	output, err := run.CombinedOutput()
	if run.ProcessState.ExitCode() != want {
		p.t.Fatalf("%s gave %v, and should end with %d:\n%s", program, err, want, output)
	}
	return string(output)
}

func (p *pipeline) job(name string, want int) string {
	p.t.Helper()
	return p.run(want, testcloud.Root("examples/pipeline/"+name))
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
	p, random, days := newPipeline(t), rand.New(rand.NewPCG(29, 1)), map[bool]int{false: 30, true: 6}[testcloud.Real]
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

func TestAProjectThatTheGoExampleServesNeedsNoWrite(t *testing.T) {
	p, program := newPipeline(t), filepath.Join(t.TempDir(), "sign-up")
	output, err := exec.CommandContext(t.Context(), "go", "build", "-o", program, testcloud.Root("examples/sign-up")).CombinedOutput()
	testcloud.Equal(t, "building it", fmt.Sprint(err, string(output)), "<nil>")
	p.DropAdminEndpoints()
	shop := p.signUp("shop", "eu")
	p.job("nightly", 2)
	testcloud.Equal(t, "its findings", p.run(0, program, shop), "")
	p.job("nightly", 0)
	p.proxy.Take()
	testcloud.Equal(t, "the sign-up job has nothing to do", strings.Contains(p.job("sign-ups", 0), "No changes"), true)
	testcloud.Equal(t, "its writes", p.proxy.Writes(), nil)
}
