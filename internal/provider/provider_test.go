package provider_test

import (
	"context"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/applicationcredentials"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/users"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

const aGroup = `
resource "keystone_endpoint_group" "test" {
  name    = "test"
  filters = { interface = "public" }
}
`

func stock(t *testing.T) *testcloud.Cloud {
	t.Parallel()
	return testcloud.Stock(t, testcloud.Settings{})
}

func TestNullAndEmptyArgumentsCountAsAbsent(t *testing.T) {
	cloud := stock(t)
	for _, empty := range []string{"null", `""`} {
		block := "provider \"keystone\" {\n"
		for _, attribute := range schemas(t).Provider.Block.Attributes {
			block += attribute.Name + " = " + map[bool]string{true: empty, false: "null"}[attribute.Type.Is(tftypes.String)] + "\n"
		}
		w := acctest.Installed(t, block+"}"+aGroup)
		w.Export(testcloud.AdminEnv(cloud.URL))
		w.Apply().Has("1 added")
	}
}

func TestUnknownArguments(t *testing.T) {
	cloud := stock(t)
	elsewhere := testcloud.Mock(t, keystonemock.Options{})
	config := func(generation int) string {
		return fmt.Sprintf(`
			resource "terraform_data" "cloud" { input = { url = %q, generation = %d } }
			provider "keystone" { auth_url = terraform_data.cloud.output.url }`, cloud.URL, generation) + aGroup
	}
	w := acctest.Installed(t, config(1))
	w.Export(testcloud.AdminEnv(elsewhere.URL))
	before := elsewhere.Mock.Requests()
	w.Apply().Has("Known only after apply: auth_url", "2 added")
	w.Settled()

	w.Configure(config(2))
	w.Apply().Has("0 added, 1 changed, 0 destroyed")
	w.Configure(config(3) + `data "keystone_endpoint_groups" "test" {}`)
	w.Fail("plan").Has("The provider is not configured yet")
	testcloud.Equal(t, "requests to the environment's cloud", elsewhere.Mock.Requests(), before)
}

func TestAFilterThatHidesKeystoneCanBeUndone(t *testing.T) {
	cloud := stock(t)
	own := testcloud.Must(keystone.Collect(cloud.Client.Projects.List(t.Context())))(t)[0].ID
	sample := cloud.Sample()
	w := acctest.Installed(t, fmt.Sprintf(`resource "keystone_project_endpoint" "test" {
		project_id  = %q
		endpoint_id = %q
	}`, own, sample.ComputeNorth))
	w.Export(testcloud.AdminEnv(cloud.URL))
	w.Apply()
	testcloud.Equal(t, "catalog", cloud.Catalog(own), []string{"compute public north"})
	w.Destroy()
	testcloud.Equal(t, "endpoints after destroy", len(cloud.Catalog(own)), testcloud.WholeSample)
}

func TestAServerWithoutAnExtension(t *testing.T) {
	cloud := stock(t)
	const extended = `
		resource "keystone_project_service_provider" "test" {
			project_id          = "web"
			service_provider_id = "partner"
		}
		resource "keystone_endpoint_template" "test" {
			type = "compute"
			name = "compute"
		}
		resource "keystone_issuing_policy" "test" {
			identity_provider_id = "campus"
			attributes           = {}
		}`
	names := []string{"lacks the extension OS-EP-FILTER 1.2", "lacks the extension OS-KSCATALOG", "lacks the extension OS-IDP"}
	w := acctest.NewWorkspace(t, acctest.Provider(cloud.URL)+aGroup+extended)
	w.Fail("apply", "-auto-approve").Has(names...).Has("provider::keystone::restrict_mapping").Times("Limiting which projects reach a service provider", 1, 3)
	testcloud.Equal(t, "groups", testcloud.Must(keystone.Collect(cloud.Client.EndpointGroups.List(t.Context(), keystone.GroupListOpts{})))(t), nil)

	// A state from a server that has the extensions stays whole on one that lacks them.
	full := testcloud.Mock(t, keystonemock.Options{Fixture: []byte("projects: [{id: web, name: web}]\nservices: [{type: compute}]")})
	full.Do(http.MethodPut, "OS-FEDERATION/identity_providers/campus", `{"identity_provider": {}}`)
	full.Do(http.MethodPut, "OS-FEDERATION/service_providers/partner", `{"service_provider": {"auth_url": "https://a", "sp_url": "https://b"}}`)
	w.Configure(acctest.Provider(full.URL) + extended)
	w.Apply()
	w.Configure(acctest.Provider(cloud.URL) + extended)
	w.Fail("apply", "-refresh-only", "-auto-approve").Has(names...)
	w.Fail("destroy", "-refresh=false", "-auto-approve").Has(names...)
	testcloud.Equal(t, "resources in the state", len(w.State()), 3)
}

func TestTheLogShowsRequestsAndNoSecret(t *testing.T) {
	cloud := stock(t)
	const password, wrong, hush = "c0rrect-h0rse", "wr0ng-h0rse", "app-cr3d-hush"
	project := cloud.Project("web")
	operator := cloud.User(users.CreateOpts{Name: "operator", Password: password})
	cloud.Grant(operator, project, "admin")
	credential := testcloud.Must(applicationcredentials.Create(t.Context(), cloud.Identity, cloud.AdminID, applicationcredentials.CreateOpts{Name: "ci", Secret: hush}).Extract())(t)

	var mu sync.Mutex
	secrets := map[string]bool{password: true, wrong: true, hush: true, cloud.Identity.Token(): true}
	proxy := cloud.Proxy()
	proxy.Faults(func(r *http.Request) keystonemock.Fault {
		mu.Lock()
		defer mu.Unlock()
		if token := r.Header.Get("X-Auth-Token"); token != "" {
			secrets[token] = true
		}
		if agent := r.UserAgent(); !strings.HasPrefix(agent, "terraform-provider-keystone/") {
			t.Errorf("the User-Agent is %q", agent)
		}
		return keystonemock.Fault{}
	})

	w := acctest.Installed(t, "")
	w.Env["TF_LOG"] = "TRACE"
	var all string
	for i, arguments := range []string{
		fmt.Sprintf("user_id = %q\ntenant_id = %q\npassword = %q", operator, project, password),
		fmt.Sprintf("application_credential_id = %q\napplication_credential_secret = %q", credential.ID, hush),
		fmt.Sprintf("token = %q", cloud.Identity.Token()),
		fmt.Sprintf("user_id = %q\npassword = %q", operator, wrong),
	} {
		w.Configure(fmt.Sprintf("provider \"keystone\" {\nauth_url = %[1]q\nendpoint = %[1]q\n%s\n}", proxy.URL, arguments) + aGroup)
		output, err := w.Run(t.Context(), "apply", "-auto-approve")
		testcloud.Equal(t, "success", err == nil, i < 3)
		all += output + w.Read("terraform.tfstate")
	}

	mu.Lock()
	defer mu.Unlock()
	testcloud.Equal(t, "secrets seen", len(secrets) > 4, true)
	for secret := range secrets {
		if at := strings.Index(all, secret); at >= 0 {
			t.Errorf("a secret is in the log or the state: %s", all[max(0, at-300):at+len(secret)])
		}
	}
	line := regexp.MustCompile(`\[DEBUG\].*Keystone request.*status=201.*`).FindString(all)
	for _, want := range []string{"method=POST", "url=" + proxy.URL, "duration_ms=", "request_id=req-"} {
		if !strings.Contains(line, want) {
			t.Errorf("the log's line lacks %q: %s", want, line)
		}
	}
}

// Were the interrupt ignored, the request would hang until the test's own deadline.
func TestAnInterruptStopsAHangingRequest(t *testing.T) {
	cloud := stock(t)
	ctx, interrupt := context.WithCancel(t.Context())
	proxy := cloud.Proxy()
	proxy.Faults(func(r *http.Request) keystonemock.Fault {
		if r.Method != http.MethodPost || strings.HasSuffix(r.URL.Path, "/tokens") {
			return keystonemock.Fault{}
		}
		time.AfterFunc(time.Second, interrupt)
		return keystonemock.Fault{Delay: time.Hour, AfterWork: true}
	})
	w := acctest.Installed(t, acctest.Provider(proxy.URL, `request_timeout = "1h"`)+aGroup)
	if output, _ := w.Run(ctx, "apply", "-auto-approve"); !strings.Contains(output, "Interrupt received") {
		t.Errorf("the CLI was not interrupted:\n%s", output)
	}
	groups := testcloud.Must(keystone.Collect(cloud.Client.EndpointGroups.List(t.Context(), keystone.GroupListOpts{})))(t)
	testcloud.Equal(t, "resources in the state, against groups on the server", len(w.State()), len(groups))
}

func TestAReaderOfTheSystemCanPlan(t *testing.T) {
	cloud := stock(t)
	project, user := cloud.BareProject("web"), cloud.User(users.CreateOpts{Name: "pipeline", Password: "secret"})
	cloud.Grant(user, project, "member")
	cloud.Do(http.MethodPut, "system/users/"+user+"/roles/"+cloud.RoleID("reader"), "")
	catalog := aGroup + fmt.Sprintf(`resource "keystone_project_catalog" "test" {
		project_id         = %q
		endpoint_group_ids = [keystone_endpoint_group.test.id]
	}`, project)
	w := acctest.NewWorkspace(t, acctest.Provider(cloud.URL)+catalog)
	w.Apply()

	as := func(scope string) string {
		return fmt.Sprintf("provider \"keystone\" {\nauth_url = %q\nuser_id = %q\npassword = \"secret\"\n%s\n}\n", cloud.URL, user, scope)
	}
	w.Plan(as("system_scope = true") + strings.Replace(catalog, `"public"`, `"admin"`, 1)).Has("The catalog changes for 1").Lacks("Cannot")
	w.Fail("apply", "-auto-approve").Has(`needs the admin role on a project or on the system; the token is for the system, with the roles ["reader"]`)
	w.Configure(as(`tenant_name = "web"`) + catalog)
	w.Fail("plan").Has(`or the reader role on the system; the token is for project "web", with the roles ["member" "reader"]`)
}
