package catalogpolicy_test

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	sdkpolicy "github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// A document is also a resource's body in Terraform's JSON syntax.
func TestADocumentGivesItselfBackAndIsKnownInThePlan(t *testing.T) {
	t.Parallel()
	want := strings.ReplaceAll(string(testcloud.Must(os.ReadFile(testcloud.Root("sdk/policy/testdata/document-1.json")))(t)), "\n", "")
	body := strings.Replace(want, `["a","b"]`, `["b","a"], "expect": [{"never": [{"region_id": "${terraform_data.late.output}"}]}]`, 1)
	w := acctest.NewWorkspace(t, `
		resource "terraform_data" "late" { input = "https://example.com" }
		provider "keystone" { auth_url = terraform_data.late.output }
		output "is_known_and_the_same" { value = keystone_catalog_policy.test.document == file("want.json") }`)
	w.Write("want.json", want)
	w.Write("policy.tf.json", `{"resource": {"keystone_catalog_policy": {"test": `+body+"}}}")
	w.Must("plan").Has("not configured yet", "is_known_and_the_same = true")
}

func TestTheDocumentThroughAPolicysLife(t *testing.T) {
	e := newEstate(t)
	config := func(tag string) string {
		return fmt.Sprintf("resource \"terraform_data\" \"late\" { input = %q }\n", tag) + e.northForEU("without_tags = [terraform_data.late.output]")
	}
	w := e.scheduled(t, config("eu"))
	document := func() string { return w.Attributes(address)["document"] }
	first := document()
	testcloud.Equal(t, "it is read", testcloud.Must(sdkpolicy.Parse(first))(t).Rules[1].WithoutTags, []string{"eu"})
	w.Configure(config("<us>"))
	w.Apply()
	testcloud.Equal(t, "after an edit", document(), strings.Replace(first, `"eu"`, `"<us>"`, 1))

	// The state of an earlier release has none.
	applied := document()
	for _, mode := range []string{"-var=only_new=false", onlyNew} {
		w.Write("terraform.tfstate", regexp.MustCompile(`(?m)^ *"document": .*\n`).ReplaceAllString(w.Read("terraform.tfstate"), ""))
		w.Must("plan", "-detailed-exitcode", "-refresh=false", mode)
		w.Must("apply", "-auto-approve", mode).Has("No changes")
		testcloud.Equal(t, "after a refresh", document(), applied)
	}

	w.Must("state rm", address)
	w.Must("import", address, "all")
	testcloud.Equal(t, "it is null after an import", strings.Contains(w.Read("terraform.tfstate"), `"document": null`), true)
	w.Apply()
	testcloud.Equal(t, "after the next apply", document(), applied)
}

var (
	unsetField = regexp.MustCompile(`"\w+":(null|false|""),?`)
	fieldName  = regexp.MustCompile(`"\w+":`)
	wordStart  = regexp.MustCompile(`([a-z])([A-Z])`)
)

// asBody writes a policy in Terraform's JSON syntax.
func asBody(t *testing.T, p sdkpolicy.Policy) string {
	text := strings.ReplaceAll(unsetField.ReplaceAllString(string(testcloud.Must(json.Marshal(p))(t)), ""), ",}", "}")
	text = fieldName.ReplaceAllStringFunc(text, func(name string) string { return strings.ToLower(wordStart.ReplaceAllString(name, "${1}_$2")) })
	return strings.NewReplacer(`"rules":`, `"rule":`, `"group_ids":`, `"endpoint_group_ids":`).Replace(text)
}

func TestValidateRefusesWhatTerraformDoes(t *testing.T) {
	t.Parallel()
	type (
		p       = sdkpolicy.Policy
		r       = sdkpolicy.Rule
		filters = []sdkpolicy.Endpoints
	)
	blank, none, path, never := []string{" "}, []string{}, []string{"a/b"}, []catalog.Filter{{RegionID: "north"}}
	cases := map[string]func(*p, *r){
		"sound": func(*p, *r) {},
		"sound_empty_lists": func(p *p, r *r) {
			p.OnlyProjectIDs, p.ExcludeDomainNames, r.ProjectIDs, r.GroupIDs = none, none, none, none
		},
		"sound_without_a_name":    func(p *p, r *r) { p.Name, r.AllEndpoints, r.GroupIDs = "", false, []string{"g"} },
		"sound_only_hides":        func(_ *p, r *r) { r.AllEndpoints, r.Hide = false, filters{{RegionTree: "north"}} },
		"sound_accepts":           func(p *p, _ *r) { p.AcceptedFindings = []catalog.Code{"takes_over"} },
		"sound_expects":           func(p *p, _ *r) { p.Expect = []catalog.Expectation{{Never: never}} },
		"no_rules":                func(p *p, _ *r) { p.Rules = nil },
		"empty_rule":              func(_ *p, r *r) { r.AllEndpoints, r.GroupIDs = false, none },
		"no_name":                 func(p *p, _ *r) { p.Name = "" },
		"long_name":               func(p *p, _ *r) { p.Name = strings.Repeat("é", 65) },
		"spaced_name":             func(p *p, _ *r) { p.Name = "x " },
		"two_domains":             func(p *p, _ *r) { p.DomainID, p.DomainName = "a", "b" },
		"bad_domain_id":           func(p *p, _ *r) { p.DomainID = ".." },
		"blank_domain":            func(p *p, _ *r) { p.DomainName = " " },
		"blank_excluded_domain":   func(p *p, _ *r) { p.ExcludeDomainNames = blank },
		"bad_excluded_id":         func(p *p, _ *r) { p.ExcludeProjectIDs = []string{""} },
		"bad_only_id":             func(p *p, _ *r) { p.OnlyProjectIDs = path },
		"accepts_a_breach":        func(p *p, _ *r) { p.AcceptedFindings = []catalog.Code{catalog.Unexpected} },
		"blank_tag":               func(_ *p, r *r) { r.Tags = blank },
		"blank_without_tag":       func(_ *p, r *r) { r.WithoutTags = []string{""} },
		"no_tags":                 func(_ *p, r *r) { r.Tags = none },
		"no_without_tags":         func(_ *p, r *r) { r.WithoutTags = none },
		"blank_pattern":           func(_ *p, r *r) { r.NamePattern = " " },
		"bad_project_id":          func(_ *p, r *r) { r.ProjectIDs = path },
		"bad_without_id":          func(_ *p, r *r) { r.WithoutProjectIDs = path },
		"bad_group_id":            func(_ *p, r *r) { r.GroupIDs = []string{""} },
		"empty_block":             func(_ *p, r *r) { r.Endpoints = filters{{MayMatchNothing: true}} },
		"two_services":            func(_ *p, r *r) { r.Endpoints = filters{{ServiceType: "a", ServiceID: "b"}} },
		"two_regions":             func(_ *p, r *r) { r.Hide = filters{{RegionID: "a", RegionTree: "b"}} },
		"blank_type":              func(_ *p, r *r) { r.Hide = filters{{ServiceType: " "}} },
		"bad_service_id":          func(_ *p, r *r) { r.Hide = filters{{ServiceID: "a/b"}} },
		"blank_region":            func(_ *p, r *r) { r.Endpoints = filters{{RegionID: " "}} },
		"blank_tree":              func(_ *p, r *r) { r.Endpoints = filters{{RegionTree: " "}} },
		"bad_interface":           func(_ *p, r *r) { r.Endpoints = filters{{Interface: "Public"}} },
		"hides_and_shares":        func(p *p, r *r) { p.Exclusive, r.Hide = false, filters{{RegionID: "a"}} },
		"hides_and_gives_by_id":   func(_ *p, r *r) { r.GroupIDs, r.Hide = []string{"g"}, filters{{RegionID: "a"}} },
		"expects_and_shares":      func(p *p, _ *r) { p.Exclusive, p.Expect = false, []catalog.Expectation{{Never: never}} },
		"expects_nothing":         func(p *p, _ *r) { p.Expect = []catalog.Expectation{{Tags: []string{"eu"}}} },
		"expects_of_a_blank_tag":  func(p *p, _ *r) { p.Expect = []catalog.Expectation{{Tags: blank, Never: never}} },
		"expects_of_blank_domain": func(p *p, _ *r) { p.Expect = []catalog.Expectation{{DomainName: " ", Never: never}} },
	}
	w := acctest.NewWorkspace(t, "")
	for name, edit := range cases {
		policy := p{Name: "x", Exclusive: true, Rules: []r{{AllEndpoints: true}}}
		edit(&policy, &policy.Rules[0])
		body, isSound := asBody(t, policy), strings.HasPrefix(name, "sound")
		_, err := sdkpolicy.Parse(body)
		testcloud.Equal(t, name+" passes Validate and Parse", []bool{policy.Validate() == nil, err == nil}, []bool{isSound, isSound && policy.Expect == nil})
		w.Write(name+".tf.json", fmt.Sprintf(`{"resource": {"keystone_catalog_policy": {%q: %s}}}`, name, body))
	}
	output := w.Fail("validate", "-json").Lacks("Extraneous JSON", "Invalid JSON").Text
	for name := range cases {
		testcloud.Equal(t, name+" passes terraform validate", !strings.Contains(output, `"`+name+`.tf.json"`), strings.HasPrefix(name, "sound"))
	}

	w = acctest.NewWorkspace(t, policy(`name = "x"`, seeing(everything+"\ntags = [\"\xff\"]")))
	w.Fail("validate").Has("UTF-8")
	testcloud.Equal(t, "text that is not UTF-8", fmt.Sprint(p{Name: "x", Rules: []r{{AllEndpoints: true, Tags: []string{"\xff"}}}}.Validate()), "rule 1 has text in tags that is not UTF-8")
}
