package projectcatalog_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func TestTheAuditJudgesExpectationsOnTheCloudAsItIs(t *testing.T) {
	e := stockEstate(t)
	e.Do(http.MethodPatch, "projects/"+e.Web, `{"project": {"tags": ["eu"]}}`)
	child := e.Make("project", fmt.Sprintf(`"name": "child", "domain_id": "default", "parent_id": %q`, e.Web))
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.Keystone, e.Data))
	testcloud.OK(t, e.Client.ProjectEndpoints.Add(t.Context(), e.Data, e.ImageNorth))
	w := acctest.NewWorkspace(t, acctest.Provider(e.URL)+`
		data "keystone_catalog_audit" "test" {
			inherit_tags = true
			expect {
				without_tags = ["eu"]
				name_pattern = "*a"
				never { region_tree = "north" }
			}
			expect {
				domain_name = "Default"
				tags        = ["eu"]
				sees { region_id = "north" }
			}
			expect {
				domain_name = "default"
				project_ids = ["web"]
				sees { region_id = "north" }
			}
			expect {
				project_ids = ["`+child+`"]
				never { service_type = "dns" }
			}
		}
		output "report" { value = data.keystone_catalog_audit.test.report }
		output "findings" { value = join(" ", [for f in data.keystone_catalog_audit.test.findings : "${f.code}:${coalesce(f.project_id, "-")}" if f.endpoint_group_id == null]) }`)
	w.Apply().Has("Warning: unexpected: the catalog audit", "none is selected by expect block 3", `No project is in a domain named "default"; did you mean "Default"?`)
	w.Must("output", "-raw", "report").Has(
		`| 1 | without the tag eu; named "\*a" | never { region\_tree = "north" } | 1 | **breached.** Expect block 1`, "sees image (public, north). |",
		`| 2 | in the domain Default; with the tag eu | sees { region\_id = "north" } | 2 | holds |`, "| 0 | **not tested:**", "| 1 | **not fully tested:**")
	testcloud.Equal(t, "findings", w.Must("output", "-raw", "findings").Text, "unknown_domain:- unknown_project:- unexpected:"+e.Data+" matches_nothing:-")

	for _, path := range []string{"/v3/projects", "/v3/regions"} { // No verdict rests on a failed read.
		proxy := e.Proxy()
		proxy.Inject(keystonemock.Fault{PathContains: path, Status: http.StatusForbidden})
		w.Write("proxy_override.tf", fmt.Sprintf(`provider "keystone" { endpoint = %q }`, proxy.URL))
		w.Fail("plan").Has("for the expect blocks")
	}
}
