package scale_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func TestMain(m *testing.M) { testcloud.Main(m) }

// estate is a cloud in which each of the projects has, or is to have, each of the groups.
type estate struct {
	*testcloud.Cloud
	proxy            *testcloud.Proxy
	projects, groups []string
}

const (
	groupCount    = 5
	endpointCount = 30
	groupLists    = `^GET .*endpoint_groups/.*/projects$`
)

func numbered(prefix string, n int) []string {
	ids := make([]string, n)
	for i := range ids {
		ids[i] = fmt.Sprint(prefix, i)
	}
	return ids
}

func mockEstate(t testing.TB, projects, groupsEach int) estate {
	// The mock brings three endpoints of its own.
	cloud := testcloud.Mock(t, keystonemock.Options{Fixture: testcloud.Fixture(projects, groupCount, groupsEach, endpointCount-3)})
	return estate{cloud, cloud.Proxy(), numbered("p", projects), numbered("g", groupCount)}
}

// stockEstate has a group for Keystone and four for regions, 30 endpoints and no project yet but the services'.
func stockEstate(t testing.TB) estate {
	cloud := testcloud.Stock(t, testcloud.Settings{})
	e, service := estate{Cloud: cloud, proxy: cloud.Proxy()}, cloud.Service("compute")
	cloud.ServiceProject("service", "nova", "admin")
	e.groups = []string{cloud.Group("identity", keystone.EndpointFilters{ServiceID: cloud.IdentityServiceID})}
	for _, region := range numbered("r", groupCount-1) {
		cloud.Region(region, "")
		e.groups = append(e.groups, cloud.Group(region, keystone.EndpointFilters{RegionID: region}))
	}
	for i := range endpointCount - 3 {
		cloud.Endpoint(service, "public", fmt.Sprint("r", i%(groupCount-1)))
	}
	return e
}

// block is a resource with an instance for each project, and the state that applying it would give.
type block struct {
	kind, arguments string
	projects        []string
	attributes      func(project string) string
}

// blocks hold 200 instances at most, since Terraform's own cost grows with the square of that number.
func (e estate) associations() (blocks []block) {
	for _, group := range e.groups {
		for projects := range slices.Chunk(e.projects, 200) {
			blocks = append(blocks, block{"project_endpoint_group", fmt.Sprintf("endpoint_group_id = %q", group), projects, func(project string) string {
				return fmt.Sprintf(`"id": "%s/%s", "endpoint_group_id": %[2]q`, project, group)
			}})
		}
	}
	return blocks
}

func (e estate) catalogs() (blocks []block) {
	groups := acctest.List(e.groups...)
	for projects := range slices.Chunk(e.projects, 200) {
		blocks = append(blocks, block{"project_catalog", "endpoint_group_ids = " + groups, projects, func(project string) string {
			return fmt.Sprintf(`"id": %q, "endpoint_group_ids": %s`, project, groups)
		}})
	}
	return blocks
}

// policy gives every project of a domain, or of the cloud, every group. It leaves the provider's own alone.
func (e estate) policy(domainID string) string {
	arguments := fmt.Sprintf("rule { endpoint_group_ids = %s }\n", acctest.List(e.groups...))
	if domainID != "" {
		arguments += fmt.Sprintf("domain_id = %q", domainID)
	}
	return e.policyOf(arguments)
}

func (e estate) policyOf(arguments string, excluded ...string) string {
	return acctest.Provider(e.proxy.URL) +
		fmt.Sprintf("resource \"keystone_catalog_policy\" \"all\" {\nexclude_project_ids = %s\n%s\n}", acctest.List(append(excluded, e.Client.Scope().ProjectID)...), arguments)
}

// workspace holds the blocks, with an empty state. The variables batch and checks set batch_reads and catalog_checks.
func (e estate) workspace(t testing.TB, blocks []block) *acctest.Workspace {
	var config strings.Builder
	config.WriteString(acctest.Provider(e.proxy.URL, "batch_reads = var.batch", "catalog_checks = var.checks"))
	config.WriteString("variable \"batch\" { default = true }\nvariable \"checks\" { default = \"warn\" }\n")
	for i, b := range blocks {
		fmt.Fprintf(&config, "locals { b%[1]d = toset(split(\" \", %[2]q)) }\nresource \"keystone_%[3]s\" \"b%[1]d\" {\nfor_each = local.b%[1]d\nproject_id = each.key\n%[4]s\n}\n",
			i, strings.Join(b.projects, " "), b.kind, b.arguments)
	}
	return newWorkspace(t, config.String())
}

// newWorkspace runs the provider's own binary where it is timed.
func newWorkspace(t testing.TB, config string) *acctest.Workspace {
	if _, benchmark := t.(*testing.B); benchmark {
		return acctest.Installed(t, config)
	}
	return acctest.NewWorkspace(t, config)
}

// applied is workspace with the state written directly, which is much faster than an apply.
func (e estate) applied(t testing.TB, blocks []block) *acctest.Workspace {
	w := e.workspace(t, blocks)
	var resources []string
	for i, b := range blocks {
		instances := field.Map(b.projects, func(project string) string {
			return fmt.Sprintf(`{"index_key": %[1]q, "schema_version": 0, "attributes": {"project_id": %[1]q, %s}}`, project, b.attributes(project))
		})
		resources = append(resources, stateOf(w, b.kind, fmt.Sprint("b", i), instances...))
	}
	writeState(w, resources...)
	return w
}

func stateOf(w *acctest.Workspace, kind, name string, instances ...string) string {
	return fmt.Sprintf(`{"mode": "managed", "type": "keystone_%s", "name": %q, "provider": "provider[\"%s/%s\"]", "instances": [%s]}`,
		kind, name, tfcli.HostOf(w.CLI), tfcli.Source, strings.Join(instances, ","))
}

func writeState(w *acctest.Workspace, resources ...string) {
	w.Write("terraform.tfstate", `{"version": 4, "serial": 1, "lineage": "scale", "resources": [`+strings.Join(resources, ",")+`]}`)
}

// requestsOf runs a command, and returns its requests and how many connections they took.
func (e estate) requestsOf(w *acctest.Workspace, command string, args ...string) ([]string, int) {
	e.proxy.Take()
	w.Must(command, args...)
	return e.proxy.Take()
}
