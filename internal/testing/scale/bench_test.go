//go:build keystone && linux

package scale_test

import (
	"bufio"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// race runs each contender in turn, for some rounds, and reports each one's median in seconds.
func race(b *testing.B, rounds int, contenders map[string]func()) map[string]float64 {
	times := map[string][]float64{}
	for range rounds {
		for name, run := range contenders {
			start := time.Now()
			run()
			times[name] = append(times[name], time.Since(start).Seconds())
		}
	}
	medians := map[string]float64{}
	for name, all := range times {
		medians[name] = median(all)
		b.ReportMetric(medians[name], name+"-s")
	}
	b.ReportMetric(0, "ns/op")
	return medians
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// planning is a contender that also reports its requests.
func (e estate) planning(b *testing.B, name string, w *acctest.Workspace, args ...string) func() {
	return func() {
		requests, _ := e.requestsOf(w, "plan", append(args, "-detailed-exitcode")...)
		b.ReportMetric(float64(len(requests)), name+"-requests")
	}
}

// BenchmarkKeystone has 5 groups, 200 projects and 30 endpoints on real Keystone.
func BenchmarkKeystone(b *testing.B) {
	e := stockEstate(b)
	cloud := e.Cloud
	e.projects = field.Map(numbered("p", 200), cloud.BareProject)

	w := e.workspace(b, e.associations())
	start := time.Now()
	requests, connections := e.requestsOf(w, "apply", "-auto-approve")
	b.ReportMetric(time.Since(start).Seconds(), "apply-s")
	b.ReportMetric(float64(len(requests)), "apply-requests")
	b.ReportMetric(float64(connections), "apply-connections")

	cli := func(args ...string) {
		cmd := exec.CommandContext(b.Context(), "openstack", slices.Concat([]string{"endpoint", "group"}, args)...)
		cmd.Env = tfcli.Environ(testcloud.AdminEnv(cloud.URL), "HOME="+w.Dir)
		if output, err := cmd.CombinedOutput(); err != nil {
			b.Fatalf("%v: %s", err, output)
		}
	}
	spare := cloud.BareProject("spare")
	medians := race(b, 3, map[string]func(){
		"batched":  e.planning(b, "batched", w),
		"catalogs": e.planning(b, "catalogs", e.applied(b, e.catalogs())),
		// These two are the least that a batched plan must do.
		"no-refresh": e.planning(b, "no-refresh", w, "-refresh=false"),
		"sdk-list-5-groups": func() {
			for _, group := range e.groups {
				testcloud.Must(keystone.Collect(cloud.Client.EndpointGroups.Projects(b.Context(), group)))(b)
			}
		},
	})
	b.ReportMetric(medians["batched"]/(medians["no-refresh"]+medians["sdk-list-5-groups"]), "times-the-floors")
	race(b, 1, map[string]func(){
		"unbatched": e.planning(b, "unbatched", w, "-var=batch=false", "-var=checks=off"),
		"cli-list-5-groups": func() {
			for _, group := range e.groups {
				cli("list", "--endpointgroup", group)
			}
		},
		"cli-add-and-remove-1": func() {
			cli("add", "project", e.groups[0], spare)
			cli("remove", "project", e.groups[0], spare)
		},
	})
}

// BenchmarkMockWithLatency has the same cloud on the mock, 20 ms away.
func BenchmarkMockWithLatency(b *testing.B) {
	e := mockEstate(b, 200, groupCount)
	e.Mock.Inject(keystonemock.Fault{Delay: 20 * time.Millisecond})
	w := e.applied(b, e.associations())
	medians := race(b, 3, map[string]func(){
		"batched":    e.planning(b, "batched", w),
		"unbatched":  e.planning(b, "unbatched", w, "-var=batch=false"),
		"no-refresh": e.planning(b, "no-refresh", w, "-refresh=false"),
	})
	b.ReportMetric(medians["batched"]/medians["no-refresh"], "times-no-refresh")
}

// BenchmarkProviderCost gives the provider's own CPU time and peak memory in an unchanged plan.
func BenchmarkProviderCost(b *testing.B) {
	workspaces := map[int]*acctest.Workspace{}
	for _, associations := range []int{1000, 10_000} {
		e := mockEstate(b, associations/groupCount, groupCount)
		workspaces[associations] = e.applied(b, e.associations())
	}
	providerCosts(b, workspaces)
}

// providerCosts plans the sizes 1,000 and 10,000, and returns the plans' times.
func providerCosts(b *testing.B, workspaces map[int]*acctest.Workspace, args ...string) map[string]float64 {
	contenders, cpu, peak := map[string]func(){}, map[int][]float64{}, map[int]float64{}
	for size, w := range workspaces {
		contenders[fmt.Sprint("plan-", size)] = func() {
			seconds, megabytes := providerCost(b, w.Command(b.Context(), "plan", append(args, "-detailed-exitcode")...))
			cpu[size], peak[size] = append(cpu[size], seconds), max(peak[size], megabytes)
		}
	}
	medians := race(b, 3, contenders)
	for size := range cpu {
		b.ReportMetric(median(cpu[size]), fmt.Sprintf("cpu-%d-s", size))
		b.ReportMetric(peak[size], fmt.Sprintf("peak-%d-MB", size))
	}
	b.ReportMetric(median(cpu[10_000])/median(cpu[1000]), "cpu-ratio")
	return medians
}

// BenchmarkAudit has 10,000 projects, each in 5 of 50 groups, and 300 endpoints.
func BenchmarkAudit(b *testing.B) {
	cloud := testcloud.Mock(b, keystonemock.Options{Fixture: testcloud.Fixture(10_000, 50, 5, 297)})
	e := estate{Cloud: cloud, proxy: cloud.Proxy()}
	w := newWorkspace(b, acctest.Provider(e.proxy.URL)+`data "keystone_catalog_audit" "all" {}`)
	race(b, 3, map[string]func(){"plan": e.planning(b, "plan", w)})
}

// BenchmarkMockCommand times keystone-mock from its start to its first reply.
func BenchmarkMockCommand(b *testing.B) { race(b, 3, map[string]func(){"start": startingTheMock(b)}) }

// startingTheMock builds the command, and returns a function that runs it until its first reply.
func startingTheMock(b *testing.B, args ...string) func() {
	binary := filepath.Join(b.TempDir(), "keystone-mock")
	testcloud.Build(b, "internal/cmd/keystone-mock", binary)
	return func() {
		mock := exec.CommandContext(b.Context(), binary, append(args, "--listen", ":0", "--quiet")...)
		printed := bufio.NewReader(testcloud.Must(mock.StdoutPipe())(b))
		testcloud.OK(b, mock.Start())
		url := strings.TrimSpace(strings.TrimPrefix(testcloud.Must(printed.ReadString('\n'))(b), "export OS_AUTH_URL="))
		status, _ := testcloud.Send(b, http.MethodGet, url, "")
		testcloud.Equal(b, "status", status, http.StatusOK)
		testcloud.OK(b, errors.Join(mock.Process.Signal(os.Interrupt), mock.Wait()))
	}
}

// BenchmarkLargeGroup has one service provider group, with 300 and with 3,000 members.
func BenchmarkLargeGroup(b *testing.B) {
	contenders := map[string]func(){}
	for _, members := range []int{300, 3000} {
		e := mockEstate(b, 0, 0)
		for _, id := range numbered("sp", members) {
			e.Do(http.MethodPut, "OS-FEDERATION/service_providers/"+id, `{"service_provider": {"auth_url": "https://a", "sp_url": "https://b"}}`)
		}
		w := newWorkspace(b, acctest.Provider(e.proxy.URL)+fmt.Sprintf(`resource "keystone_service_provider_group" "all" {
			name                 = "all"
			service_provider_ids = %s
		}`, acctest.List(numbered("sp", members)...)))
		w.Apply()
		contenders[fmt.Sprint(members)] = e.planning(b, fmt.Sprint(members), w)
	}
	medians := race(b, 3, contenders)
	b.ReportMetric(medians["3000"]/medians["300"], "ratio")
}
