package provider_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

type accessRule struct {
	Service string `json:"service"`
	Method  string `json:"method"`
	Path    string `json:"path"`
}

// signInWith makes an application credential, and returns a provider block for it.
func signInWith(t *testing.T, cloud *testcloud.Cloud, endpoint string, rules []accessRule) string {
	_, reply := cloud.Call(http.MethodPost, "users/"+cloud.AdminID+"/application_credentials",
		fmt.Sprintf(`{"application_credential": {"name": "with %d rules", "secret": "hush", "access_rules": %s}}`, len(rules), testcloud.Must(json.Marshal(rules))(t)))
	var made map[string]struct{ ID string }
	testcloud.OK(t, json.Unmarshal(reply, &made))
	return fmt.Sprintf(`provider "keystone" {
		auth_url                      = "%s/v3"
		endpoint                      = %q
		application_credential_id     = %q
		application_credential_secret = "hush"
		catalog_checks                = "strict"
	}`+"\n", cloud.URL, endpoint, made["application_credential"].ID)
}

func TestTheGuidesAccessRulesAreEnough(t *testing.T) {
	t.Parallel()
	cloud := testcloud.Stock(t, testcloud.Settings{})
	sample, proxy := cloud.Sample(), cloud.Proxy()
	byHand := cloud.Group("by hand", keystone.EndpointFilters{RegionID: "north"}, customers(cloud)("shop"))
	var all []accessRule
	guide := testcloud.Must(os.ReadFile(testcloud.Root("templates/guides/signing-in.md.tmpl")))(t)
	testcloud.OK(t, json.Unmarshal(regexp.MustCompile("(?s)```json\n(.*?)```").FindSubmatch(guide)[1], &all))
	reads := slices.DeleteFunc(slices.Clone(all), func(r accessRule) bool { return r.Method != http.MethodGet && r.Method != http.MethodHead })

	_, config, _ := strings.Cut(string(testcloud.Must(os.ReadFile(testcloud.Root("examples/regional/main.tf")))(t)), "}\n")
	config += fmt.Sprintf(`
		resource "keystone_endpoint_group" "south" {
			name    = "south"
			filters = { region_id = "south" }
		}
		resource "keystone_project_endpoint_group" "web" {
			project_id        = %q
			endpoint_group_id = %q
			depends_on        = [keystone_catalog_policy.customers]
		}
		data "keystone_catalog_audit" "all" {}`, sample.Web, byHand)
	w := acctest.NewWorkspace(t, signInWith(t, cloud, proxy.URL, reads)+config)
	w.Must("plan").Lacks("Cannot")
	if !testcloud.Real { // The mock does not enforce access rules.
		proxy.Inject(keystonemock.Fault{Method: http.MethodPost, Status: http.StatusUnauthorized})
	}
	w.Fail("apply", "-auto-approve", "-target=keystone_endpoint_group.south").
		Has("POST "+proxy.URL+"/v3/OS-EP-FILTER/endpoint_groups: 401", "its access rules may be the cause", `"Signing in" lists`).Lacks("Sign in again")
	proxy.Faults(nil)

	writer := signInWith(t, cloud, proxy.URL, all)
	w.Configure(writer + config)
	w.Apply().Lacks("Cannot")
	w.Configure(writer + strings.Replace(config, `{ region_id = "south" }`, `{ region_id = "north" }`, 1))
	w.Apply().Lacks("Cannot")
	w.Destroy().Lacks("Cannot")
}

func TestAnEmojiIsNamedAsTheCauseOfA500(t *testing.T) {
	t.Parallel()
	cloud := testcloud.Stock(t, testcloud.Settings{})
	proxy := cloud.Proxy()
	group := func(name, description string) string {
		return acctest.Provider(proxy.URL) + fmt.Sprintf("resource \"keystone_endpoint_group\" \"one\" {\nname = %q\ndescription = %q\nfilters = { interface = \"public\" }\n}", name, description)
	}
	refusal := keystonemock.Fault{Method: http.MethodPost, PathContains: "endpoint_groups", Status: http.StatusInternalServerError}
	proxy.Inject(refusal)
	w := acctest.NewWorkspace(t, group("café", "€"))
	w.Fail("apply", "-auto-approve").Has("Try again once the server has recovered").Lacks("emoji")
	if testcloud.Production() { // MariaDB refuses by itself.
		proxy.Faults(nil)
	}
	for _, config := range []string{group("🚀", "fast"), group("fast", "🚀")} {
		w.Configure(config)
		w.Fail("apply", "-auto-approve").Has("the likely cause is an emoji").Lacks("Try again")
	}
}
