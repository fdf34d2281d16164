//go:build !keystone

package projectcatalog_test

import (
	"flag"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

var update = flag.Bool("update", false, "write the guide's sample report")

func reportOf(t *testing.T, fixture []byte, prepare func(*testcloud.Cloud), blocks ...string) string {
	t.Parallel()
	cloud := testcloud.Mock(t, keystonemock.Options{Fixture: fixture})
	prepare(cloud)
	w := acctest.NewWorkspace(t, acctest.Provider(cloud.URL)+`
		data "keystone_catalog_audit" "test" {
			`+strings.Join(blocks, "\n")+`
		}
		output "report" { value = data.keystone_catalog_audit.test.report }`)
	w.Apply()
	w.Must("plan", "-detailed-exitcode").Times("Warning", 0, min(1, len(blocks)))
	return w.Must("output", "-raw", "report").Text
}

func TestTheGuidesSampleReport(t *testing.T) {
	got := reportOf(t, testcloud.Must(os.ReadFile("testdata/audited.yaml"))(t), func(*testcloud.Cloud) {},
		"expect {", `domain_name = "Default"`, `without_tags = ["eu"]`, `never { region_tree = "north" }`, "}")
	got = regexp.MustCompile(`[0-9a-f]{32}`).ReplaceAllString(got, "0a11") // The mock chooses the ID of admin.
	sample := testcloud.Root("examples/data-sources/keystone_catalog_audit/report.md")
	if *update {
		testcloud.OK(t, os.WriteFile(sample, []byte(got), 0o600))
	}
	testcloud.Equal(t, "the report", got, string(testcloud.Must(os.ReadFile(sample))(t)))
}

func TestNamesStayTextInTheReport(t *testing.T) {
	const odd = "a|<b>`c`\n# d"
	got := reportOf(t, nil, func(cloud *testcloud.Cloud) {
		cloud.Region(odd, "")
		cloud.Endpoint(cloud.Service(odd), "public", odd)
		cloud.Group(odd, keystone.EndpointFilters{RegionID: odd}, cloud.BareProject(odd))
		cloud.Group(odd, keystone.EndpointFilters{RegionID: "nowhere"})
	})
	escaped := "a\\|&lt;b&gt;\\`c\\`\\\\n# d"
	testcloud.Equal(t, "escaped names", strings.Count(got, escaped), 6)
	testcloud.Equal(t, "marks left elsewhere", regexp.MustCompile("<|a\\||\n# d").FindString(got), "")
}

func TestTheReportNamesDuplicates(t *testing.T) {
	got := reportOf(t, nil, func(cloud *testcloud.Cloud) {
		cloud.Region("north", "")
		swift := cloud.Service("object-store")
		cloud.Endpoint(swift, "public", "north")
		cloud.Endpoint(swift, "internal", "north")
		cloud.Endpoint(cloud.Service("object-store"), "public", "north")
		cloud.Group("both", keystone.EndpointFilters{RegionID: "north"}, cloud.BareProject("web"))
		cloud.Group("one", keystone.EndpointFilters{ServiceID: swift}, cloud.BareProject("data"))
	})
	// They are in web's catalog, and in the whole one that admin has.
	testcloud.Equal(t, "mentions", []int{strings.Count(got, "Duplicates"), strings.Count(got, "- object-store (public, north): ")}, []int{2, 2})
}

func TestTheReportStaysShort(t *testing.T) {
	got := reportOf(t, testcloud.Fixture(600, 30, 1, 25), func(*testcloud.Cloud) {})
	if lines := strings.Count(got, "\n"); lines > 200 || !strings.Contains(got, "Not shown: 6 more catalogs, of 120 projects") || !strings.Contains(got, "`falls_open`: and 90 more") {
		t.Errorf("the report has %d lines:\n%s", lines, got)
	}
}

func TestAnAuditDoesWithoutTheListOfProjects(t *testing.T) {
	e := stockEstate(t)
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.North, e.Web))
	e.Mock.Inject(keystonemock.Fault{PathContains: "/v3/projects", Status: http.StatusForbidden})
	acctest.NewWorkspace(t, acctest.Provider(e.URL)+`
		data "keystone_catalog_audit" "test" {}
		output "report" { value = data.keystone_catalog_audit.test.report }`).Must("plan").Has("cannot list the projects", "Project web", "Not known")
}
