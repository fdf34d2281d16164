//go:build keystone && linux

package scale_test

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/export"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// BenchmarkExportOfAPolicyOnKeystone has 10,000 projects, each with Keystone and one of four regions.
func BenchmarkExportOfAPolicyOnKeystone(b *testing.B) {
	e := stockEstate(b)
	domainID, regions := e.Make("domain", `"name": "customers"`), numbered("r", groupCount-1)
	e.insertCustomers(domainID, manyProjects, func(i int) (string, []string) {
		return regions[i%len(regions)], []string{e.groups[0], e.groups[1+i%len(regions)]}
	})
	file := filepath.Join(b.TempDir(), "cloud.yaml")
	exporting := func() {
		testcloud.OK(b, os.WriteFile(file, testcloud.Must(export.Cloud(b.Context(), e.Client, io.Discard))(b), 0o600))
	}
	exporting() // That fills Keystone's cache.

	medians := race(b, 3, map[string]func(){
		"export":         exporting,
		"bare-lists":     func() { testcloud.Equal(b, "rows", e.listAll(b, domainID, e.groups), 3*manyProjects) },
		"endpoint-lists": e.listingEndpoints(b),
		"start":          startingTheMock(b, "--fixture", file),
	})
	b.ReportMetric(medians["export"]/(medians["bare-lists"]+medians["endpoint-lists"]), "times-the-lists")
}
