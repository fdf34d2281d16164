package provider_test

import (
	"fmt"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// TestARehearsalLeavesTheCloudAndItsStateAlone tries a backend, sign-in arguments in an override file,
// a saved plan, -state, other providers, a provisioner and clouds.yaml.
func TestARehearsalLeavesTheCloudAndItsStateAlone(t *testing.T) {
	t.Parallel()
	cloud := testcloud.StockMock(t, testcloud.Settings{})
	cloud.Sample()
	signUp, proxy, o := customers(cloud), cloud.Proxy(), newOperator(t, cloud)
	signUp("shop")
	o.shell(0, "cd checkout\n"+rolloutGuide(t).next("shell"))
	o.write("catalogs/policy/backend.tf", fmt.Sprintf("terraform {\nbackend \"local\" { path = %q }\n}", o.path("real.tfstate")))
	o.write("catalogs/policy/zzz_override.tf", fmt.Sprintf("provider \"keystone\" {\nauth_url = %q\nendpoint = %q\n}", cloud.URL+"/v3", proxy.URL))
	o.inCatalogs(0, "terraform -chdir=policy init; terraform -chdir=policy apply")
	state, blog := o.read("real.tfstate"), signUp("blog")
	proxy.Take()

	says(t, o.inCatalogs(0, "./rehearse policy"), `+ "customers/blog" = "all but admin, north"`, "0 added, 1 changed")
	says(t, o.read("catalogs/rehearsal/report.md"), "Catalog 1: 2 projects")

	o.inCatalogs(0, "terraform -chdir=policy plan -out=saved")
	says(t, o.inCatalogs(1, "./rehearse policy saved"), "Too many command line arguments")
	o.inCatalogs(0, "TF_CLI_ARGS_apply=-state=$HOME/real.tfstate ./rehearse policy")

	for _, other := range []string{
		acctest.Provider(proxy.URL, `alias = "real"`) + `resource "keystone_endpoint_group" "south" {
			provider = keystone.real
			name     = "south"
			filters  = { region_id = "south" }
		}`,
		`resource "terraform_data" "other" {}`,
		`resource "keystone_endpoint_group" "south" {
			name    = "south"
			filters = { region_id = "south" }
			provisioner "local-exec" { command = "true" }
		}`,
	} {
		o.write("catalogs/policy/other.tf", other)
		says(t, o.inCatalogs(1, "./rehearse policy"), "Nothing was applied")
	}
	o.write("catalogs/policy/other.tf", "")

	o.inCatalogs(0, "mkdir -p ~/.config/openstack")
	o.write(".config/openstack/clouds.yaml", fmt.Sprintf(
		"clouds: {real: {identity_endpoint_override: %q, auth: {auth_url: %q, username: admin, password: secret, project_name: admin}}}", proxy.URL, cloud.URL+"/v3"))
	o.edit("catalogs/policy/main.tf", `provider "keystone" {`, "provider \"keystone\" {\ncloud = \"real\"")
	says(t, o.inCatalogs(1, "./rehearse policy"), "Cannot connect to Keystone", `"real"`)

	testcloud.Equal(t, "the writes", proxy.Writes(), nil)
	testcloud.Equal(t, "the state", o.read("real.tfstate"), state)
	testcloud.Equal(t, "what the new project sees", len(cloud.Catalog(blog)), testcloud.WholeSample)
}
