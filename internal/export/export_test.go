package export_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/users"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/export"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonetest"
)

func TestMain(m *testing.M) { testcloud.Main(m) }

func exported(t *testing.T, client *keystone.Client) []byte {
	t.Helper()
	return testcloud.Must(export.Cloud(t.Context(), client, io.Discard))(t)
}

func TestAReaderOfTheSystemCanExportAndOnlyReads(t *testing.T) {
	t.Parallel()
	e := testcloud.Stock(t, testcloud.Settings{}).Estate()
	service := e.ServiceProject("service", "nova", "admin")
	e.Do(http.MethodPut, "system/users/"+e.User(users.CreateOpts{Name: "auditor", Password: "hush-hush"})+"/roles/"+e.RoleID("reader"), "")
	proxy := e.Proxy()
	reader := testcloud.Must(keystone.Connect(t.Context(), keystone.Config{
		AuthURL: e.URL, Username: "auditor", Password: "hush-hush", SystemScope: new(true), IgnoreEnvironment: true,
	}, keystone.WithEndpoint(proxy.URL)))(t)
	fixture := exported(t, reader)
	requests, _ := proxy.Take()
	testcloud.Equal(t, "requests that do not read", len(requests)-testcloud.Count(requests, "^GET "), 0)
	testcloud.Equal(t, "a second export", string(exported(t, reader)), string(fixture))
	for _, private := range []string{"hush-hush", "auditor", "nova", e.URL} {
		testcloud.Equal(t, "it has "+private, strings.Contains(string(fixture), private), false)
	}

	copied, _ := keystonetest.Start(t, keystonemock.Options{Fixture: fixture})
	testcloud.Equal(t, "the copy signs in to the system", copied.Scope().System, true)
	testcloud.Equal(t, "its service projects", testcloud.Must(copied.Projects.ServiceProjectIDs(t.Context()))(t), []string{service})
	testcloud.Equal(t, "its own export", string(exported(t, copied)), string(fixture))
}

func TestAnExportFailsIfAnyReadDoes(t *testing.T) {
	t.Parallel()
	e := testcloud.Mock(t, keystonemock.Options{}).Estate()
	proxy := e.Proxy()
	client := testcloud.Must(keystone.Connect(t.Context(), testcloud.AdminConfig(e.URL), keystone.WithEndpoint(proxy.URL)))(t)
	exported(t, client)
	requests, _ := proxy.Take()
	for _, request := range requests {
		proxy.Faults(func(r *http.Request) (fault keystonemock.Fault) {
			if r.Method+" "+r.URL.Path == request {
				fault.Status = http.StatusForbidden
			}
			return fault
		})
		fixture, err := export.Cloud(t.Context(), client, io.Discard)
		testcloud.Equal(t, request+" fails it", []bool{err != nil, fixture == nil}, []bool{true, true})
	}
}

func TestTextAndFiltersStayAsTheyAre(t *testing.T) {
	t.Parallel()
	cloud, ctx := testcloud.Mock(t, keystonemock.Options{}), t.Context()
	texts := []string{"no", "0123", "null", "~", "1e3", "2026-01-01", "a: b #c", "\n a", "\ta\nb", " a\n\n", "a\r\nb", "zoë\u00a0\u2028🔑\x7f", "```", "<<", "- [", "eu/west", "'\""}
	for i, text := range texts {
		value := testcloud.Must(json.Marshal(text))(t)
		filter := []string{string(value), "null", `["a"]`, "7", `""`}[i%5]
		cloud.Do(http.MethodPost, "OS-EP-FILTER/endpoint_groups", fmt.Sprintf(`{"endpoint_group": {"name": %s, "description": %[1]s, "filters": {"region_id": %s}}}`, value, filter))
		cloud.Do(http.MethodPost, "regions", fmt.Sprintf(`{"region": {"id": %s}}`, value))
		cloud.Make("service", fmt.Sprintf(`"name": %s, "type": %[1]s`, value))
	}
	cloud.Do(http.MethodPatch, "OS-EP-FILTER/endpoint_groups/"+cloud.Group("all", keystone.EndpointFilters{RegionID: "a"}), `{"endpoint_group": {"filters": {}, "description": ""}}`)
	copied, _ := keystonetest.Start(t, keystonemock.Options{Fixture: exported(t, cloud.Client)})
	described := func(client *keystone.Client) map[string]string {
		all, now := map[string]string{}, testcloud.Must(catalog.Load(ctx, client))(t)
		for _, g := range now.Groups {
			all[g.ID] = fmt.Sprintf("%q %q %s", g.Name, *g.Description, g.Filters)
		}
		for _, s := range now.Services {
			all[s.ID] = fmt.Sprintf("%q %q", s.Name, s.Type)
		}
		for _, r := range now.Regions {
			all[r.ID] = "a region"
		}
		return all
	}
	testcloud.Equal(t, "the copy", described(copied), described(cloud.Client))
}

func TestNoIdentityURLOfACopyLeadsToTheCloud(t *testing.T) {
	t.Parallel()
	client, server := keystonetest.Start(t, keystonemock.Options{Fixture: []byte(`
whole_cloud: true
sign_in_project: p
return_all_endpoints_if_no_filter: false
regions: [{id: north}, {id: a, parent: NORTH}]
services: [{type: dns, endpoints: [{url: "https://me:hush@dns.invalid/@"}]}, {id: k, type: identity, endpoints: [{id: a, region: North, url: "https://keystone.invalid/v3"}, {id: b, url: "https://keystone.invalid:$(admin_port)s"}]}]
domains: [{id: d, name: staff}]
projects: [{id: p, name: ops, domain: d, endpoints: [a, b]}]`)})
	var got []string
	for _, entry := range testcloud.Must(catalog.SeenBy(t.Context(), client, "p"))(t).Entries {
		got = append(got, entry.Endpoint.RegionID, entry.Endpoint.URL)
	}
	testcloud.Equal(t, "the catalog", got, []string{"North", server.URL + "/v3"})
	fixture := string(exported(t, client))
	testcloud.Equal(t, "it keeps a parent's spelling, and drops a password", []bool{strings.Contains(fixture, "parent: NORTH"), strings.Contains(fixture, "url: https://dns.invalid/@\n")}, []bool{true, true})
	testcloud.Equal(t, "the export has the cloud's host, and keeps the unusable URL so", []bool{strings.Contains(fixture, "keystone.invalid"), strings.Contains(fixture, "_port)s")}, []bool{false, true})
}

func TestAFixtureCanSayThatNoFilterMeansNoCatalog(t *testing.T) {
	t.Parallel()
	cloud := testcloud.Mock(t, keystonemock.Options{Fixture: []byte("return_all_endpoints_if_no_filter: false")})
	testcloud.Equal(t, "the catalog", cloud.Catalog(cloud.Project("web")), nil)
}
