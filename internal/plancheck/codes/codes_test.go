package codes

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
)

func read(t *testing.T, patterns ...string) (text string) {
	for _, pattern := range patterns {
		for _, name := range testcloud.Must(filepath.Glob(testcloud.Root(pattern)))(t) {
			text += string(testcloud.Must(os.ReadFile(name))(t))
		}
	}
	return text
}

var tables = []struct {
	codes   Codes
	guide   string
	sources []string
}{
	{OfCatalogs, "templates/guides/catalogs.md.tmpl", []string{"sdk/catalog/*.go", "sdk/unstable/judge/*.go", "internal/plancheck/codes/codes.go"}},
	{OfMappings, "templates/guides/federation.md.tmpl", []string{"sdk/mapping/*.go"}},
}

func TestEveryCodeHasARow(t *testing.T) {
	constant := regexp.MustCompile(`Code = "(\w+)"`)
	for _, table := range tables {
		var declared, rows []string
		for _, found := range constant.FindAllStringSubmatch(read(t, table.sources...), -1) {
			declared = append(declared, found[1])
		}
		for _, code := range table.codes {
			rows = append(rows, code.Name)
		}
		testcloud.Equal(t, "the rows", slices.Sorted(slices.Values(rows)), slices.Sorted(slices.Values(declared)))
	}
}

func TestTheGuidesHaveTheTables(t *testing.T) {
	for _, table := range tables {
		want := "| code | meaning | what to do | lowest level that fails the plan |\n| --- | --- | --- | --- |\n"
		for _, code := range table.codes {
			want += fmt.Sprintf("| `%s` | %s | %s | `%s` |\n", code.Name, code.Meaning, code.Remedy, code.StopsFrom)
		}
		if !strings.Contains(read(t, table.guide), want+"\n") {
			t.Errorf("%s lacks this table:\n%s", table.guide, want)
		}
	}
}

func TestTheSDKAcceptsTheCodesThatTheProviderDoes(t *testing.T) {
	testcloud.Equal(t, "codes", fmt.Sprint(judge.Acceptable), fmt.Sprint(OfCatalogs.Acceptable()))
}
