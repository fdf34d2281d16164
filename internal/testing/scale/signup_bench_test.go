//go:build keystone && linux

package scale_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// BenchmarkSignUps plans 1 and 25 sign-ups in a cloud of 200 projects and 100 endpoints, on the mock, 50 ms away.
func BenchmarkSignUps(b *testing.B) {
	contenders := map[string]func(){}
	for _, signUps := range []int{1, 25} {
		cloud := testcloud.Mock(b, keystonemock.Options{Fixture: testcloud.Fixture(200, groupCount, 0, 100-3)})
		e := estate{Cloud: cloud, proxy: cloud.Proxy()}
		service := cloud.ServiceProject("service", "nova", "admin")
		w := newWorkspace(b, e.policyWithEndpoints(service))
		w.Apply()
		for _, name := range numbered("new", signUps) {
			cloud.BareProject(name)
		}
		cloud.Mock.Inject(keystonemock.Fault{Delay: 50 * time.Millisecond})
		contenders[fmt.Sprint(signUps)] = func() {
			requests, _ := e.requestsOf(w, "plan")
			b.ReportMetric(float64(len(requests)), fmt.Sprint(signUps, "-requests"))
		}
	}
	medians := race(b, 3, contenders)
	b.ReportMetric(medians["25"]/medians["1"], "ratio")
}
