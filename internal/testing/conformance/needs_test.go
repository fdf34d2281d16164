package conformance_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/users"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// failingLookups makes in a token's catalog the lookups of services and of the CLI. It returns
// the code for each kind of which one fails, though it works in the whole catalog.
func failingLookups(token, whole []string, ofServices bool) map[catalog.Code]bool {
	finds := func(in []string, kind, region string, interfaces ...string) bool {
		return slices.ContainsFunc(interfaces, func(iface string) bool { return slices.Contains(in, kind+" "+iface+" "+region) })
	}
	failed := map[catalog.Code]bool{}
	look := func(code catalog.Code, kind, region string, interfaces ...string) {
		if finds(whole, kind, region, interfaces...) && !finds(token, kind, region, interfaces...) {
			failed[code] = true
		}
	}
	cliWorksSomewhere := slices.ContainsFunc(token, func(line string) bool { return strings.HasPrefix(line, "identity public ") })
	for _, line := range token {
		kind, region := strings.Fields(line)[0], strings.Fields(line)[2]
		look(catalog.NoInternal, kind, region, "internal")
		if kind != "identity" && cliWorksSomewhere {
			look(catalog.NoRegionalIdentity, "identity", region, "public")
		}
		if kind == "compute" {
			look(catalog.MissingDependency, "image", region, "internal", "public")
			look(catalog.MissingDependency, "network", region, "internal", "public")
		}
	}
	for _, line := range whole {
		if parts := strings.Fields(line); ofServices {
			look(catalog.ServiceProject, parts[0], parts[2], parts[1])
		}
	}
	return failed
}

func TestAFindingAboutServicesMeansALookupThatFails(t *testing.T) {
	t.Parallel()
	const catalogs = 80
	server, random, ctx := testcloud.Stock(t, testcloud.Settings{}), rand.New(rand.NewPCG(26, 1)), t.Context()
	services := []string{server.IdentityServiceID, server.Service("compute"), server.Service("image"), server.Service("network")}
	for _, region := range []string{"north", "south"} {
		server.Region(region, "")
		server.Group(region, keystone.EndpointFilters{RegionID: region})
		for _, iface := range []string{"public", "internal"} {
			server.Group(region, keystone.EndpointFilters{RegionID: region, Interface: iface})
			for _, serviceID := range services {
				if id := server.Endpoint(serviceID, iface, region); random.IntN(6) == 0 {
					server.Do(http.MethodPatch, "endpoints/"+id, `{"endpoint": {"enabled": false}}`)
				}
			}
		}
	}
	for _, serviceID := range services {
		server.Group("service", keystone.EndpointFilters{ServiceID: serviceID})
	}
	server.Group("home", keystone.EndpointFilters{RegionID: "RegionOne"})
	projectIDs := []string{server.Project("services"), server.ServiceProject("infra", "nova", "admin")}
	whole := server.Catalog(projectIDs[0])
	cloud := catalog.Cloud{
		Services:          testcloud.Must(keystone.Collect(server.Client.Services.List(ctx)))(t),
		Endpoints:         testcloud.Must(keystone.Collect(server.Client.Endpoints.List(ctx)))(t),
		Groups:            testcloud.Must(keystone.Collect(server.Client.EndpointGroups.List(ctx, keystone.GroupListOpts{})))(t),
		ServiceProjectIDs: testcloud.Must(server.Client.Projects.ServiceProjectIDs(ctx))(t),
	}
	slices.SortFunc(cloud.Groups, func(a, b keystone.EndpointGroup) int {
		return strings.Compare(a.Name+a.Filters.Interface, b.Name+b.Filters.Interface)
	})
	rules, fired := catalog.New(cloud), map[catalog.Code]int{}
	codes := []catalog.Code{catalog.NoInternal, catalog.NoRegionalIdentity, catalog.MissingDependency, catalog.ServiceProject}
	for i := range catalogs {
		project := catalog.Project{ID: projectIDs[i%2]}
		for _, j := range random.Perm(len(cloud.Groups))[:random.IntN(5)] {
			project.GroupIDs = append(project.GroupIDs, cloud.Groups[j].ID)
		}
		associate(server, http.MethodPut, project)
		token := server.Catalog(project.ID)
		associate(server, http.MethodDelete, project)

		found := map[catalog.Code]bool{}
		for _, f := range rules.CheckProject(project) {
			if slices.Contains(codes, f.Code) {
				found[f.Code] = true
				fired[f.Code]++
			}
		}
		testcloud.Equal(t, fmt.Sprintf("the findings of %q", token), found, failingLookups(token, whole, i%2 == 1))
	}
	t.Logf("%d catalogs: %v", catalogs, fired)
	for _, code := range codes {
		testcloud.Equal(t, string(code)+" both fired and stayed quiet", fired[code] > 0 && fired[code] < catalogs/len(projectIDs), true)
	}
}

func TestServiceProjectsAreKnownByTheirRoles(t *testing.T) {
	t.Parallel()
	server := testcloud.Stock(t, testcloud.Settings{})
	var ever []string // Asked about one project, each of the users counts, and not just the first.
	are := func(why string, want ...string) {
		t.Helper()
		ever = append(ever, want...)
		testcloud.Equal(t, why, testcloud.Must(server.Client.Projects.ServiceProjectIDs(t.Context()))(t), slices.Sorted(slices.Values(want)))
		for _, project := range testcloud.Must(keystone.Collect(server.Client.Projects.List(t.Context())))(t) {
			testcloud.Equal(t, why+": "+project.Name, testcloud.Must(server.Client.Projects.IsServiceProject(t.Context(), project.ID))(t), slices.Contains(ever, project.ID))
		}
	}
	server.ServiceProject("service", "ann", "admin")
	server.ServiceProject("services", "bob", "member")
	outsider, shop := server.User(users.CreateOpts{Name: "nova", DomainID: server.Make("domain", `"name": "customers"`)}), server.Project("shop")
	server.Grant(outsider, shop, "member")
	are("neither a project's name nor a customer's counts")

	infra := server.ServiceProject("infra", "glance", "member")
	are("a service's user in the default domain", infra)

	if testcloud.Release() == 22 {
		server.Make("role", `"name": "service"`)
	}
	role := testcloud.Must(keystone.Collect(server.Client.Roles.Find(t.Context(), keystone.FindOpts{Name: "service"})))(t)[0].ID
	metal, user := server.Project("metal"), server.User(users.CreateOpts{Name: "ironic-north"})
	server.Do(http.MethodPut, "projects/"+metal+"/users/"+user+"/roles/"+role, "")
	server.Do(http.MethodPut, "system/users/"+user+"/roles/"+role, "")
	are("the role service, whoever has it", infra, metal)

	server.Grant(outsider, shop, "admin")
	are("a service's user in another domain, who comes first", shop, metal)
	server.Do(http.MethodDelete, "projects/"+shop, "")
	server.Do(http.MethodDelete, "users/"+user, "")
	ever = nil
	are("what is deleted", infra)
}

func TestAServiceProjectIsFoundThoughUsersAreSearchedInOneDomain(t *testing.T) {
	t.Parallel()
	// The limit cuts the list of roles short.
	server := testcloud.Stock(t, testcloud.Settings{ListLimit: 2, Conf: "[identity]\ndomain_specific_drivers_enabled = true\n"})
	domainID := server.Make("domain", `"name": "service_domain"`)
	services := server.Make("project", fmt.Sprintf(`"name": "services", "domain_id": %q`, domainID))
	server.Grant(server.User(users.CreateOpts{Name: "nova", DomainID: domainID}), services, "admin")
	server.Grant(server.User(users.CreateOpts{Name: "ann", DomainID: domainID}), server.BareProject("shop"), "admin")

	proxy := server.Proxy()
	if !testcloud.Real { // The mock has no such setting.
		proxy.Inject(keystonemock.Fault{PathContains: "/v3/users", Status: http.StatusOK, Body: `{"users": []}`})
	}
	client := testcloud.Must(keystone.Connect(t.Context(), testcloud.AdminConfig(server.URL), keystone.WithEndpoint(proxy.URL)))(t)
	testcloud.Equal(t, "service projects", testcloud.Must(client.Projects.ServiceProjectIDs(t.Context()))(t), []string{services})
}

func TestTheListOfRoleAssignments(t *testing.T) {
	t.Parallel()
	server := testcloud.Stock(t, testcloud.Settings{})
	project, user, role := server.BareProject("web"), server.User(users.CreateOpts{Name: "ann"}), server.RoleID("reader")
	server.Grant(user, project, "reader")
	const home = `"domain": {"id": "default", "name": "Default"}`
	for query, fields := range map[string][3]string{
		"user.id=" + user: {}, "scope.project.id=" + project + "&role.id=" + role: {},
		"include_names=true&user.id=" + user: {`, "name": "reader"`, `, "name": "ann", ` + home, `, "name": "web", ` + home},
	} {
		var got, want map[string]any
		_, reply := server.Call(http.MethodGet, "role_assignments?"+query, "")
		testcloud.OK(t, json.Unmarshal(reply, &got))
		testcloud.OK(t, json.Unmarshal(fmt.Appendf(nil, `{"role_assignments": [{"role": {"id": "%s"%s}, "user": {"id": "%s"%s}, "scope": {"project": {"id": "%s"%s}},
			"links": {"assignment": "%s/v3/projects/%[5]s/users/%[3]s/roles/%[1]s"}}]}`, role, fields[0], user, fields[1], project, fields[2], server.URL), &want))
		testcloud.Equal(t, query, got["role_assignments"], want["role_assignments"])
	}
}
