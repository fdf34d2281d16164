// Package acctest drives the provider through the real Terraform or OpenTofu CLI.
package acctest

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/provider"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// Provider returns a provider block that signs in as the admin at a URL, with more arguments.
func Provider(url string, more ...string) string {
	return fmt.Sprintf(`
provider "keystone" {
  auth_url    = %[1]q
  endpoint    = %[1]q
  user_name   = %q
  password    = %q
  tenant_name = %q
  %s
}
`, url+"/v3", keystonemock.AdminUser, keystonemock.AdminPassword, keystonemock.AdminProject, strings.Join(more, "\n  "))
}

// Run runs the steps with terraform-plugin-testing, which also requires an empty plan after each apply.
func Run(t *testing.T, steps ...resource.TestStep) {
	t.Helper()
	c := resource.TestCase{Steps: steps}
	testcloud.Must(tfcli.Find())(t) // The library would otherwise try to download one.
	c.ProtoV6ProviderFactories = map[string]func() (tfprotov6.ProviderServer, error){
		"keystone": func() (tfprotov6.ProviderServer, error) { return provider.NewServer("test"), nil },
	}
	resource.UnitTest(t, c)
}

// Attributes are those of a resource or a data source, flattened as in
// "filters.region_id" and "endpoints.#".
type Attributes = map[string]string

// Has checks attributes. The value Null stands for one that is not set.
func Has(address string, want Attributes) resource.TestCheckFunc {
	var checks []resource.TestCheckFunc
	for name, value := range want {
		if value == Null {
			checks = append(checks, resource.TestCheckNoResourceAttr(address, name))
		} else {
			checks = append(checks, resource.TestCheckResourceAttr(address, name, value))
		}
	}
	return resource.ComposeAggregateTestCheckFunc(checks...)
}

// Null is the value of an attribute that is not set.
const Null = "<null>"

// Results checks the attributes of several addresses.
func Results(want map[string]Attributes) resource.TestCheckFunc {
	var checks []resource.TestCheckFunc
	for address, attributes := range want {
		checks = append(checks, Has(address, attributes))
	}
	return resource.ComposeAggregateTestCheckFunc(checks...)
}

// Error matches a message however the CLI has wrapped it.
func Error(message string) *regexp.Regexp {
	return regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(message), " ", `\s+`))
}

// Plans requires one action for a resource.
func Plans(address string, action plancheck.ResourceActionType) resource.ConfigPlanChecks {
	return resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{plancheck.ExpectResourceAction(address, action)}}
}

// List writes IDs as a list.
func List(ids ...string) string { return strings.ReplaceAll(fmt.Sprintf("%q", ids), " ", ", ") }
