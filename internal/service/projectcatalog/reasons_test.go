package projectcatalog_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
)

func TestWhyAProjectDoesNotSeeSomething(t *testing.T) {
	e := stockEstate(t)
	e.Do(http.MethodPatch, "projects/"+e.Web, `{"project": {"tags": ["EU"]}}`)
	e.Do(http.MethodPatch, "endpoints/"+e.ImageSouth, `{"endpoint": {"enabled": false}}`)
	e.Make("project", fmt.Sprintf(`"name": "web", "domain_id": %q`, e.Make("domain", `"name": "other"`)))
	e.Endpoint(e.Service("dns"), "public", "")
	base := acctest.Provider(e.URL) + fmt.Sprintf(`
		resource "keystone_catalog_policy" "test" {
			name             = "test"
			exclusive        = true
			only_project_ids = [%q]
			rule { all_endpoints = true }
			rule {
				without_tags = ["eu"]
				hide { region_tree = "north" }
			}
		}`, e.Web)
	ticket := func(arguments string) string {
		return base + "\ndata \"keystone_project_catalog\" \"test\" {\n" + arguments + "\n}"
	}
	const address, web = "data.keystone_project_catalog.test", "project_name = \"web\"\ndomain_name = \"Default\"\n"
	w := acctest.NewWorkspace(t, ticket(web+"policy = keystone_catalog_policy.test.document"))
	w.Apply()
	w.Holds(address, acctest.Attributes{
		"project_id": e.Web, "absent.#": "3", "endpoints.0.reason": "Rule 1 gives it to every project.",
		"absent.0.id": e.ComputeNorth, "absent.0.service_type": "compute", "absent.0.region_id": "north", "absent.0.interface": "public",
		"absent.0.reason": "Rule 2 hides it from projects without the tag eu. This one has EU.", "absent.2.reason": "The endpoint is disabled. Rule 1 gives it to every project.",
	})

	w.Write("policy.json", w.Attributes("keystone_catalog_policy.test")["document"])
	e.Do(http.MethodPatch, "projects/"+e.Web, `{"project": {"tags": []}}`) // On MariaDB, EU cannot become eu in one step.
	e.Do(http.MethodPatch, "projects/"+e.Web, `{"project": {"tags": ["eu"]}}`)
	for arguments, want := range map[string]string{
		web + `policy = file("policy.json")`:  "The rules give it, but that has not been applied.",
		fmt.Sprintf("project_id = %q", e.Web): "None of the project's associations matches it.",
	} {
		w.Plan(ticket(arguments) + "\noutput \"why\" { value = " + address + ".absent[0].reason }").Has(want)
	}
	for arguments, want := range map[string]string{
		`project_name = "web"`:                          "2 projects are named",
		"project_name = \"data\"\ndomain_name = \"x\"":  "no domain is named",
		"project_id = \"a\"\ndomain_name = \"Default\"": "cannot be specified",
		web + `policy = "{\"rules\": []}"`:              `did you mean "rule"?`,
		"":                                              "No attribute specified",
	} {
		w.Configure(ticket(arguments))
		w.Fail("plan").Has(want)
	}
}
