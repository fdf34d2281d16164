package provider_test

import (
	"fmt"
	"net/http"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/provider"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// customers makes a project in the domain that the examples' policies have.
func customers(cloud *testcloud.Cloud) (signUp func(name string, tags ...string) string) {
	domainID := cloud.Make("domain", `"name": "customers"`)
	return func(name string, tags ...string) string {
		id := cloud.Make("project", fmt.Sprintf(`"name": %q, "domain_id": %q, "tags": %s`, name, domainID, acctest.List(tags...)))
		cloud.Grant(cloud.AdminID, id, "member")
		return id
	}
}

func schemas(t *testing.T) *tfprotov6.GetProviderSchemaResponse {
	return testcloud.Must(provider.NewServer("test").GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{}))(t)
}

// onBothCatalogs runs a test on a new cloud, and on one without admin endpoints, as kolla-ansible installs it.
func onBothCatalogs(t *testing.T, test func(*testing.T, *testcloud.Cloud)) {
	t.Parallel()
	t.Run("with admin endpoints", func(t *testing.T) { testcloud.Once(t, test) })
	t.Run("without", func(t *testing.T) {
		testcloud.Once(t, func(t *testing.T, cloud *testcloud.Cloud) {
			cloud.DropAdminEndpoints()
			test(t, cloud)
		})
	})
}

func TestEachTypesExample(t *testing.T) { onBothCatalogs(t, applyEachTypesExample) }

// applyEachTypesExample applies the example of each type that the server supports.
func applyEachTypesExample(t *testing.T, cloud *testcloud.Cloud) {
	sample := cloud.Sample()
	// As in a real cloud, so that an example which would break one has a finding.
	cloud.Endpoint(sample.Compute, "internal", "north")
	cloud.ServiceProject("service", "nova", "admin")
	cloud.Group("south", keystone.EndpointFilters{RegionID: "south"})
	cloud.Do(http.MethodPut, "OS-FEDERATION/identity_providers/campus", `{"identity_provider": {}}`)
	cloud.Do(http.MethodPut, "OS-FEDERATION/service_providers/partner", `{"service_provider": {"auth_url": "https://a", "sp_url": "https://b"}}`)
	if !testcloud.Real {
		cloud.Do(http.MethodPost, "OS-IDP/identity_providers/campus/issuing_policy", `{"issuing_policy": {"attributes": []}}`)
		cloud.Do(http.MethodPost, "OS-EP-FILTER/service_providers_groups", `{"service_provider_group": {"name": "overflow", "service_providers": []}}`)
		image := keystone.EndpointTemplateCreateOpts{Type: "image", Name: "image"}
		testcloud.Must(cloud.Client.EndpointTemplates.Create(t.Context(), image))(t)
	}
	signUp := customers(cloud)
	signUp("shop", "eu")
	signUp("blog")
	cloud.Make("group", `"name": "staff"`)
	var variables string
	for name, value := range map[string]string{
		"project_id": sample.Web, "endpoint_id": sample.ComputeNorth, "service_provider_id": "partner",
	} {
		variables += fmt.Sprintf("variable %q { default = %q }\n", name, value)
	}

	signIn := acctest.Example(t, "provider", cloud.URL)
	signIn.Plan(`data "keystone_endpoint_groups" "all" {}`).Has("Read complete")
	w := acctest.NewWorkspace(t, "")
	w.Write("variables.tf", acctest.Provider(cloud.URL)+variables)
	all := schemas(t)
	for folder, types := range map[string]map[string]*tfprotov6.Schema{"resources/%s/resource.tf": all.ResourceSchemas, "data-sources/%s/data-source.tf": all.DataSourceSchemas} {
		for name, described := range types {
			if testcloud.Real && !strings.Contains(described.Block.Description, "works on today's Keystone") {
				continue
			}
			example := string(testcloud.Must(os.ReadFile(testcloud.Root("examples/" + fmt.Sprintf(folder, name))))(t))
			testcloud.Equal(t, name+" is in its example", strings.Contains(example, strconv.Quote(name)), true)
			w.Configure(example)
			w.Apply().Lacks("Check block", "matches_nothing:", "no_internal:", "missing_dependency:", "service_project:")
			w.Settled()
			if strings.HasPrefix(folder, "resources") {
				w.Configure("") // So that prevent_destroy is gone too.
				w.Apply()
			}
		}
	}
	for name := range all.Functions {
		w.Configure(string(testcloud.Must(os.ReadFile(testcloud.Root("examples/functions/" + name + "/function.tf")))(t)))
		w.Apply().Lacks("Warning: Check block assertion failed", "asserts_any_group")
		w.Settled()
	}
}

func TestThePartnerExampleGivesOnlyTheTrustedGroups(t *testing.T) {
	t.Parallel()
	w := acctest.Example(t, "partner", testcloud.Stock(t, testcloud.Settings{}).URL)
	w.Apply().Has(`groups = tolist([ "staff", ])`)
	w.Settled()
	w.Write("main.tf", strings.Replace(w.Read("main.tf"), `"students"`, `"admins"`, 1))
	w.Fail("plan").Has("neither trusted group")
}

func TestTheGateExampleFailsForAFinding(t *testing.T) {
	onBothCatalogs(t, func(t *testing.T, cloud *testcloud.Cloud) {
		w := acctest.Example(t, "gate", cloud.URL)
		cloud.Group("admin", keystone.EndpointFilters{Interface: "admin"})
		w.Apply().Has("# Who sees what")
		cloud.Group("typo", keystone.EndpointFilters{RegionID: "nroth"})
		w.Fail("plan").Has(`Endpoint group "typo" matches no endpoint`)
	})
}
