package projectcatalog_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func TestEveryKindOfChangeTellsWhatServicesLack(t *testing.T) {
	e := stockEstate(t)
	internal, service := e.Endpoint(e.Compute, "internal", "north"), e.ServiceProject("service", "nova", "admin")
	public, strict := e.Group("public", keystone.EndpointFilters{RegionID: "north", Interface: "public"}), acctest.Provider(e.URL, `catalog_checks = "strict"`)
	w := acctest.NewWorkspace(t, strict+owning(e.Web, e.Keystone, public))
	w.Fail("plan").Has("Error: no_internal", "compute in north")
	w.Configure(strict + owning(service, e.Keystone, e.North))
	w.Fail("plan").Has("Error: service_project", "compute, image in south")

	proxy := e.Proxy()
	proxy.Inject(keystonemock.Fault{PathContains: "/v3/roles", Times: 1, Status: http.StatusForbidden})
	w.Configure(strings.ReplaceAll(w.Read("main.tf"), e.URL, proxy.URL))
	w.Fail("plan").Has("services sign in")

	single := func(kind, label, projectID, targetID string) string {
		return fmt.Sprintf("resource \"keystone_project_%[1]s\" %[2]q {\nproject_id = %[3]q\n%[1]s_id = %[4]s\n}\n", kind, label, projectID, targetID)
	}
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.Keystone, e.Web))
	w.Configure(strict + single("endpoint_group", "a", service, fmt.Sprintf("%q", e.North)))
	w.Fail("plan").Has("Warning: no_identity", "Error: service_project", "stops the whole cloud")
	w.Plan(strict + group("new", `interface = "public"`) + single("endpoint_group", "a", service, "keystone_endpoint_group.new.id")).Has("Warning: service_project")
	narrow := strict + single("endpoint_group", "a", e.Web, fmt.Sprintf("%q", public))
	w.Plan(narrow).Has("Warning: no_internal: a single association")
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.Keystone, e.Data))
	testcloud.OK(t, e.Client.ProjectEndpoints.Add(t.Context(), e.Data, internal))
	w.Plan(strict + single("endpoint_group", "a", e.Data, fmt.Sprintf("%q", public))).Lacks("Warning")
	w.Configure(narrow + single("endpoint", "b", e.Web, fmt.Sprintf("%q", internal)))
	w.Apply()
	w.Settled()
	w.Plan(narrow).Has("Warning: no_internal: a single association")

	ofGroup := single("endpoint_group", "a", e.Web, "keystone_endpoint_group.test.id")
	w.Configure(strict + group("test", `region_id = "north"`) + ofGroup)
	w.Apply()
	w.Configure(strict + group("test", `region_id = "north", interface = "public"`) + ofGroup)
	w.Fail("plan").Has("Error: no_internal: endpoint group")

	e.Endpoint(e.IdentityServiceID, "public", "south")
	shop := e.Project("shop")
	e.Group("home", keystone.EndpointFilters{RegionID: "RegionOne"}, shop)
	acctest.NewWorkspace(t, strict+single("endpoint", "a", shop, fmt.Sprintf("%q", e.ImageSouth))).Must("plan").Has("Warning: no_regional_identity")
}

func TestPublicGroupsCanBeWidenedUnderStrict(t *testing.T) {
	e := stockEstate(t)
	e.Endpoint(e.Compute, "internal", "north")
	config := func(level, narrowing string) string {
		return acctest.Provider(e.URL, fmt.Sprintf("catalog_checks = %q", level)) +
			group("identity", `service_type = "identity"`+narrowing) + group("north", `region_id = "north"`+narrowing) +
			strings.Replace(owning(e.Web), "[]", "[keystone_endpoint_group.identity.id, keystone_endpoint_group.north.id]", 1)
	}
	w := acctest.NewWorkspace(t, config("warn", `, interface = "public"`))
	w.Apply().Has("Warning: no_internal")
	w.Plan(strings.Replace(config("strict", `, interface = "public"`), `"identity", interface = "public"`, `"identity"`, 1)).
		Has("Warning: no_internal", ": compute in north.")
	e.Endpoint(e.Compute, "internal", "south")
	w.Configure(strings.Replace(config("strict", `, interface = "public"`), `region_id = "north", `, "", 1))
	w.Fail("plan").Has("Error: no_internal", "compute in south")

	w.Configure(config("strict", ""))
	w.Apply().Lacks("no_internal")
	w.Settled()
}

func TestTheAuditTellsOfAServiceProjectWithAnEmptyCatalog(t *testing.T) {
	t.Parallel()
	cloud := testcloud.Stock(t, testcloud.Settings{EmptyIfNoFilter: true})
	cloud.Sample()
	service := cloud.ServiceProject("service", "nova", "admin")
	const audit = `
		data "keystone_catalog_audit" "test" {}
		output "report" { value = data.keystone_catalog_audit.test.report }`
	w := acctest.NewWorkspace(t, acctest.Provider(cloud.URL, "return_all_endpoints_if_no_filter = false")+audit)
	w.Apply().Has("`service_project`: Project service ("+service, "stops the whole cloud", "for want of any association: 3 projects").Lacks("None.", "Project web")
	testcloud.Equal(t, "the service project's catalog", cloud.Catalog(service), nil)
	w.Configure(acctest.Provider(cloud.URL) + audit)
	w.Must("apply", "-auto-approve")
	w.Must("output", "report").Has("None.")
}

func TestALargeChangeNamesItsServices(t *testing.T) {
	e := stockEstate(t)
	for i := range 8 {
		e.Endpoint(e.Service(fmt.Sprint("type", i)), "public", "south")
	}
	w := acctest.NewWorkspace(t, acctest.Provider(e.URL)+owning(e.Web, e.Keystone, e.North))
	w.Apply().Has("Lost: - south public (10 services: compute, image, …)")
	w.Plan(acctest.Provider(e.URL) + owning(e.Web, e.Keystone, e.North, e.South)).Has("Gained: + south public (10 services: compute, image, …)")
}

func TestACheckThatFailsGivesTheRightCure(t *testing.T) {
	e := stockEstate(t)
	proxy := e.Proxy()
	w := acctest.NewWorkspace(t, fmt.Sprintf("provider \"keystone\" {\nauth_url = %[1]q\nendpoint = %[1]q\ntoken = %[2]q\nmax_retries = 0\n}\n", proxy.URL+"/v3", e.Identity.Token())+owning(e.Web, e.Keystone, e.North))
	const off = `catalog_checks = "off"`
	for status, cure := range map[int]string{http.StatusUnauthorized: "Sign in again", http.StatusServiceUnavailable: "Try again", http.StatusForbidden: off} {
		proxy.Inject(keystonemock.Fault{PathContains: "/v3/services", Status: status})
		if plan := w.Must("plan").Has("Cannot check", cure); cure != off {
			plan.Lacks(off)
		}
	}
}
