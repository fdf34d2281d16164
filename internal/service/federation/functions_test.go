//go:build !keystone

package federation_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

func TestFunctionsNeedNoServer(t *testing.T) {
	t.Parallel()
	rules := ruleOf(teams, anyGroup+`, {"projects": [{"name": "lab", "roles": [{"name": "member"}]}], "domain": {"name": "D"}}`)
	outputs := func(expressions ...string) (config string) {
		for i, expression := range expressions {
			config += fmt.Sprintf("output \"o%d\" { value = jsonencode(provider::keystone::%s) }\n", i, strings.Replace(expression, "RULES", strconv.Quote(rules), 1))
		}
		return config
	}
	w := acctest.NewWorkspace(t, outputs(
		`map_assertion(RULES, { HTTP_UID = 7, HTTP_TEAMS = "b;a", absent = null })`,
		`map_assertion(RULES, tomap({ HTTP_UID = ["ann"], HTTP_TEAMS = ["a"] }), "2.0").user`,
		`map_assertion(RULES, {})`,
		`restrict_mapping(RULES, tomap({ HTTP_UID = { values = true ? null : toset([""]) }, HTTP_TEAMS = { values = toset(["é.*"]) } }))`,
	))
	w.Apply()
	var got map[string]struct{ Value string }
	testcloud.OK(t, json.Unmarshal([]byte(w.Must("output", "-json").Text), &got))
	testcloud.Equal(t, "a login", got["o0"].Value, `{"group_ids":[],"groups":[{"domain_id":"default","domain_name":null,"name":"a"},{"domain_id":"default","domain_name":null,"name":"b"}],`+
		`"matched":true,"projects":[{"domain_id":null,"domain_name":null,"name":"lab","roles":["member"]}],`+
		`"user":{"domain_id":null,"domain_name":null,"email":null,"id":null,"name":"7","type":"ephemeral"}}`)
	testcloud.Equal(t, "version 2.0", got["o1"].Value, `{"domain_id":null,"domain_name":"D","email":null,"id":null,"name":"ann","type":"ephemeral"}`)
	testcloud.Equal(t, "no match", got["o2"].Value, `{"group_ids":[],"groups":[],"matched":false,"projects":[],"user":null}`)
	var restricted string
	testcloud.OK(t, json.Unmarshal([]byte(got["o3"].Value), &restricted))
	_, remotes, _ := strings.Cut(restricted, `"remote":`)
	testcloud.Equal(t, "the remotes", remotes,
		`[{"type":"HTTP_UID"},{"type":"HTTP_TEAMS","whitelist":["^\u00e9\\.\\*\\Z"],"regex":true},{"type":"HTTP_TEAMS","any_one_of":["\u00e9.*"]}]}]`)

	refusals := map[string]string{
		`restrict_mapping(RULES, { HTTP_UID = {}, HTTP_TEAMS = { value = ["a"] } })`: `has the key "value"`,
		`restrict_mapping(RULES, { HTTP_UID = {}, HTTP_TEAMS = { values = [] } })`:   "are empty",
		`restrict_mapping(RULES, { HTTP_UID = {}, HTTP_TEAMS = { values = "a" } })`:  "must be a list of strings",
		`restrict_mapping(RULES, { HTTP_UID = {}, HTTP_TEAMS = ["a"] })`:             "must be {} for every value",
		`restrict_mapping(RULES, { HTTP_UID = null })`:                               `"HTTP_UID" must be {}`,
		`restrict_mapping(RULES, { HTTP_UID = {} })`:                                 "the policy leaves no rule",
		`map_assertion("[,]", {})`:                                                   "line 1, column 2",
		`map_assertion(RULES, { a = { b = 1 } })`:                                    "must be a string or a list",
		`map_assertion(RULES, {}, "4.0")`:                                            "the schema version must be",
		`map_assertion(RULES, { HTTP_UID = "a", HTTP_TEAMS = "nameless" })`:          "Keystone would fail this login",
	}
	w.Configure(outputs(slices.Collect(maps.Keys(refusals))...))
	w.Fail("validate").Has(slices.Collect(maps.Values(refusals))...)
}
