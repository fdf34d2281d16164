//go:build !keystone

package provider_test

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// TestValidate puts each bad argument on a line of its own, and requires an error at that line.
func TestValidate(t *testing.T) {
	t.Parallel()
	const (
		filters = `filters = { interface = "public" }`
		urls    = "name = \"a\"\nauth_url = \"https://a\""
		rule    = `rule { endpoint_group_ids = ["a"] }`
		idp     = `identity_provider_id = "a"`
	)
	cases := []struct{ block, good, bad, want string }{
		{`resource "keystone_endpoint_group"`, `name = "a"`, `filters = {}`, "Set at least one of"},
		{`resource "keystone_endpoint_group"`, `name = "a"`, `filters = { regoin = "north" }`, "check their spelling"},
		{`resource "keystone_endpoint_group"`, `name = "a"`, `filters = { region = "north", interface = "public" }`, "Write region_id"},
		{`resource "keystone_endpoint_group"`, `name = "a"`, `filters = { service = "compute", interface = "public" }`, "Write service_id"},
		{`resource "keystone_endpoint_group"`, `name = "a"`, `filters = { service_id = "a", service_type = "b" }`, "cannot be specified when"},
		{`resource "keystone_catalog_policy"`, rule, `exclude_project_ids = [null]`, "null"},
		{`data "keystone_project"`, `name = "a"`, `id = "a"`, "one (and only one)"},
		{`resource "keystone_endpoint_group"`, `name = "a"`, `filters = { interface = "publicURL" }`, "must be one of"},
		{`resource "keystone_endpoint_group"`, `name = "a"`, `filters = { service_id = "" }`, "must not be empty"},
		{`resource "keystone_endpoint_group"`, `name = "a"`, `filters = { region_id = "" }`, "must not be blank"},
		{`resource "keystone_endpoint_group"`, filters, `name = " "`, "must not be blank"},
		{`resource "keystone_endpoint_group"`, filters, `name = "` + strings.Repeat("a", 256) + `"`, "at most 255"},
		{`resource "keystone_project_endpoint"`, `project_id = "a"`, `endpoint_id = ""`, "must not be empty"},
		{`resource "keystone_project_endpoint_group"`, `endpoint_group_id = "a"`, `project_id = ".."`, `must not be ".."`},
		{`resource "keystone_project_catalog"`, `project_id = "a"`, `endpoint_ids = ["a/b"]`, "slash"},
		{`resource "keystone_project_catalog"`, `project_id = "a"`, `endpoint_group_ids = [null]`, "null"},
		{`resource "keystone_service_provider_group"`, `name = "a"`, `service_provider_ids = [""]`, "must not be empty"},
		{`resource "keystone_endpoint_template"`, ``, `type = ""`, "must not be blank"},
		{`resource "keystone_issuing_policy"`, idp, `attributes = { role = { values = [] } }`, "trust every value"},
		{`resource "keystone_issuing_policy"`, idp, `attributes = { role = null }`, "null"},
		{`resource "keystone_identity_provider"`, ``, `name = "a/b"`, "slash"},
		{`resource "keystone_identity_provider"`, `name = "a"`, `authorization_ttl = -1`, "between 0"},
		{`resource "keystone_service_provider"`, urls, `sp_url = "example.com"`, "must be a URL"},
		{`resource "keystone_federation_mapping"`, `name = "a"`, `rules = "{"`, "not valid JSON"},
		{`resource "keystone_federation_mapping"`, `name = "a"`, `rules = "[\n {},\n]"`, "line 3, column 1"},
		{`resource "keystone_federation_mapping"`, `name = "a"`, `rules = jsonencode([])`, "JSON list"},
		{`resource "keystone_federation_mapping"`, `name = "a"`, `rules = jsonencode({ rules = [] })`, `jsonencode(jsondecode(file("mapping.json")).rules)`},
		{`resource "keystone_federation_mapping"`, `name = "a"`, `rules = jsonencode({ mapping = { rules = [] } })`, ")).mapping.rules)"},
		{`resource "keystone_federation_mapping"`, "name = \"a\"\nrules = jsonencode([{ local = [], remote = [{}] }])", `schema_version = 2.0`, "in quotes"},
		{`resource "keystone_federation_mapping"`, `name = "a"`, `rules = jsonencode([{ local = [] }])`, "rule 1 needs"},
		{`resource "keystone_federation_protocol"`, idp + "\nname = \"a\"", `mapping_id = " "`, "must not be blank"},
		{`data "keystone_endpoint_group"`, `name = "a"`, `id = "a"`, "one (and only one)"},
		{`data "keystone_project_endpoints"`, ``, `project_id = ""`, "must not be empty"},
		{`provider`, ``, `auth_url = "keystone:5000"`, "must begin with https://"},
		{`provider`, ``, `catalog_checks = "severe"`, "must be one of"},
		{`provider`, ``, `request_timeout = "-1s"`, "above zero"},
		{`provider`, ``, `max_retries = -1`, "between 0"},
	}
	var config string
	wanted := map[int]string{}
	for i, c := range cases {
		head := fmt.Sprintf(`%s "t%d" {`, c.block, i)
		if c.block == "provider" {
			head = fmt.Sprintf("data \"keystone_endpoint_groups\" \"t%[1]d\" { provider = keystone.t%[1]d }\nprovider \"keystone\" {\nalias = \"t%[1]d\"", i)
		}
		config += head + "\n" + c.good + "\n"
		wanted[strings.Count(config, "\n")+1] = c.want
		config += c.bad + "\n}\n"
	}

	var result struct {
		Diagnostics []struct {
			Detail string
			Range  struct{ Start struct{ Line int } }
		}
	}
	testcloud.OK(t, json.Unmarshal([]byte(acctest.NewWorkspace(t, config).Fail("validate", "-json").Text), &result))
	for _, diagnostic := range result.Diagnostics {
		line := diagnostic.Range.Start.Line
		// For a nested attribute the CLI may point at the block, so the message names it.
		if wanted[line] == "" && regexp.MustCompile(`filters\.\w+|attributes\["role"\]\.values`).MatchString(diagnostic.Detail) {
			line += 2
		}
		if strings.Contains(diagnostic.Detail, wanted[line]) {
			delete(wanted, line)
		}
	}
	if len(wanted) > 0 {
		t.Errorf("no error at these lines: %v\ngot %+v", wanted, result.Diagnostics)
	}
}
