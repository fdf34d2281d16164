//go:build !keystone

package provider_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

var (
	terraformBlock = regexp.MustCompile("(?s)```terraform\n(.*?)```")
	variableUse    = regexp.MustCompile(`var\.(\w+)`)
)

// TestEveryBlockOfTheDocsIsValid validates those that are written in the README
// and the guides. The guides' others come from examples/, and are applied.
func TestEveryBlockOfTheDocsIsValid(t *testing.T) {
	t.Parallel()
	w, validated := acctest.NewWorkspace(t, ""), 0
	requirements, hasIdentities := w.Read("versions.tf"), supportsIdentities(t, w)
	for _, page := range append(testcloud.Must(filepath.Glob(testcloud.Root("templates/guides/*")))(t), testcloud.Root("README.md")) {
		for _, found := range terraformBlock.FindAllStringSubmatch(string(testcloud.Must(os.ReadFile(page))(t)), -1) {
			block, around := found[1], requirements
			if strings.Contains(block, `"openstack_`) {
				continue
			}
			if !hasIdentities {
				block = regexp.MustCompile(`identity = \{ project_id = (".*") \}`).ReplaceAllString(block, "id = $1")
			}
			if strings.Contains(block, "required_providers") {
				around = ""
			}
			for _, name := range slices.Compact(slices.Sorted(slices.Values(variableUse.FindAllString(block, -1)))) {
				around += fmt.Sprintf("variable %q {}\n", strings.TrimPrefix(name, "var."))
			}
			w.Write("versions.tf", around)
			w.Configure(block)
			w.Must("validate").Lacks("Warning")
			validated++
		}
	}
	testcloud.Equal(t, "some blocks were found", validated > 3, true)
}

func TestTheFirstBlockOfEachPageAboutCatalogsPassesStrict(t *testing.T) {
	onBothCatalogs(t, func(t *testing.T, cloud *testcloud.Cloud) {
		cloud.Sample()
		customers(cloud)("shop")
		cloud.Make("project", fmt.Sprintf(`"name": "guest", "domain_id": %q`, cloud.Make("domain", `"name": "trial"`)))
		w := acctest.Example(t, "regional", cloud.URL)
		for _, page := range []string{"README.md", "templates/guides/catalogs.md.tmpl", "templates/guides/region.md.tmpl"} {
			block := terraformBlock.FindStringSubmatch(string(testcloud.Must(os.ReadFile(testcloud.Root(page)))(t)))[1]
			if !strings.Contains(block, `catalog_checks = "strict"`) {
				block += `provider "keystone" { catalog_checks = "strict" }`
			}
			w.Configure(block)
			w.Apply()
			w.Settled()
			w.Destroy()
		}
	})
}

func TestTheGuideAboutServicesPassesStrict(t *testing.T) {
	onBothCatalogs(t, applyTheGuideAboutServices)
}

// applyTheGuideAboutServices applies its blocks in turn to a cloud that has services.
func applyTheGuideAboutServices(t *testing.T, cloud *testcloud.Cloud) {
	cloud.Endpoint(cloud.Sample().Compute, "internal", "north")
	customers(cloud)("shop")
	w := acctest.NewWorkspace(t, "")
	w.Write("variables.tf", acctest.Provider(cloud.URL, `catalog_checks = "strict"`)+fmt.Sprintf(`
		variable "service_project_id" { default = %q }
		variable "admin_project_id" { default = %q }`, cloud.ServiceProject("service", "nova", "admin"), cloud.Client.Scope().ProjectID))
	blocks := terraformBlock.FindAllStringSubmatch(string(testcloud.Must(os.ReadFile(testcloud.Root("templates/guides/services.md.tmpl")))(t)), -1)
	testcloud.Equal(t, "blocks", len(blocks), 3)
	for _, found := range blocks {
		w.Configure(found[1])
		w.Apply()
		w.Settled()
	}
}

func TestThePolicyGuidesRecipesPassStrict(t *testing.T) {
	onBothCatalogs(t, applyThePolicyGuidesRecipes)
}

// applyThePolicyGuidesRecipes puts each in the place of the rules of the guide's first example.
func applyThePolicyGuidesRecipes(t *testing.T, cloud *testcloud.Cloud) {
	cloud.Endpoint(cloud.Sample().Compute, "internal", "north")
	cloud.Endpoint(cloud.Service("dns"), "public", "south")
	cloud.Endpoint(cloud.Service("object-store"), "public", "north")
	cloud.ServiceProject("service", "nova", "admin")
	signUp, w := customers(cloud), acctest.Example(t, "regional", cloud.URL)
	shop := signUp("shop")
	w.Write("variables.tf", fmt.Sprintf("variable \"bank_project_id\" { default = %q }\nvariable \"clinic_project_id\" { default = %q }", shop, signUp("clinic", "dns")))
	head, _, _ := strings.Cut(w.Read("main.tf"), "  rule {")
	var hidden []int
	whole := len(cloud.Catalog(shop))
	for _, found := range regexp.MustCompile("(?s)```hcl\n(.*?)```").FindAllStringSubmatch(string(testcloud.Must(os.ReadFile(testcloud.Root("templates/guides/policies.md.tmpl")))(t)), -1) {
		w.Write("main.tf", head+found[1]+"}")
		w.Apply()
		w.Settled()
		hidden = append(hidden, whole-len(cloud.Catalog(shop)))
	}
	testcloud.Equal(t, "the endpoints that each hides", hidden, []int{1, 1, 3, 3})
}
