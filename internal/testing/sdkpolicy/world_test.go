package sdkpolicy_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

func TestMain(m *testing.M) { testcloud.Main(m) }

// world has the domain customers, and is reached through a proxy.
type world struct {
	testcloud.Estate
	t        *testing.T
	proxy    *testcloud.Proxy
	cloud    policy.Cloud
	domainID string
}

func newWorld(t *testing.T) *world {
	t.Parallel()
	w := &world{Estate: testcloud.Stock(t, testcloud.Settings{}).Estate(), t: t}
	w.proxy, w.domainID = w.Proxy(), w.Make("domain", `"name": "customers"`)
	w.cloud.Client = testcloud.Must(keystone.Connect(t.Context(), testcloud.AdminConfig(w.URL), keystone.WithEndpoint(w.proxy.URL)))(t)
	return w
}

func (w *world) signUp(name string, tags ...string) string {
	id := w.Make("project", fmt.Sprintf(`"name": %q, "domain_id": %q, "tags": %s`, name, w.domainID, acctest.List(tags...)))
	w.Grant(w.AdminID, id, "member")
	return id
}

var (
	identity     = policy.Endpoints{ServiceType: "identity"}
	home         = policy.Endpoints{RegionID: "RegionOne"}
	north, south = policy.Endpoints{RegionID: "north"}, policy.Endpoints{RegionID: "south"}
)

func customers(rules ...policy.Rule) policy.Policy {
	return policy.Policy{Name: "customers", DomainName: "customers", Rules: rules}
}

func all(endpoints ...policy.Endpoints) policy.Rule { return policy.Rule{Endpoints: endpoints} }

func tagged(tag string, endpoints ...policy.Endpoints) policy.Rule {
	return policy.Rule{Tags: []string{tag}, Endpoints: endpoints}
}

func (w *world) plan(p policy.Policy, opts policy.ReadOpts) *policy.Plan {
	w.t.Helper()
	return p.Plan(testcloud.Must(w.cloud.Read(w.t.Context(), p, opts))(w.t))
}

func (w *world) apply(plan *policy.Plan) *policy.Facts {
	w.t.Helper()
	return testcloud.Must(w.cloud.Apply(w.t.Context(), plan))(w.t)
}

// regions returns those in a project's token. Keystone is in RegionOne.
func (w *world) regions(projectID string) string {
	var regions []string
	for _, line := range w.Catalog(projectID) {
		regions = append(regions, strings.Fields(line)[2])
	}
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(regions))), " ")
}

// ownGroups returns the IDs of the groups that have a mark, by name.
func (w *world) ownGroups() map[string]string {
	ids := map[string]string{}
	for _, g := range testcloud.Must(keystone.Collect(w.Client.EndpointGroups.List(w.t.Context(), keystone.GroupListOpts{})))(w.t) {
		if policy.OwnerOf(g) != "" {
			testcloud.Equal(w.t, "another group named "+g.Name, ids[g.Name], "")
			ids[g.Name] = g.ID
		}
	}
	return ids
}
