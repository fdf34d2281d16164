package policy_test

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// firstDocument is testdata/document-1.json. Later releases must read that too, so never edit it.
func firstDocument(t *testing.T) (string, policy.Policy) {
	text, err := os.ReadFile("testdata/document-1.json")
	if err != nil {
		t.Fatal(err)
	}
	return string(text), policy.Policy{
		Name: "zoë", DomainID: "d", ExcludeDomainNames: []string{"staff"}, ExcludeProjectIDs: []string{}, OnlyProjectIDs: []string{"a", "b"},
		InheritTags: true, Exclusive: true, AcceptedFindings: []catalog.Code{catalog.IdentityOnly}, Rules: []policy.Rule{
			{AllEndpoints: true, Hide: filters{admin, {ServiceType: "dns", RegionTree: "north", MayMatchNothing: true}}, WithoutTags: []string{"eu"}, WithoutProjectIDs: []string{"b"}},
			{GroupIDs: []string{}, Endpoints: filters{{ServiceID: "s", RegionID: "south"}}, NamePattern: "lab-*", ProjectIDs: []string{}, Tags: []string{"gold"}},
		},
	}
}

func TestADocumentIsReadHoweverItWasSaved(t *testing.T) {
	text, want := firstDocument(t)
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for form, saved := range map[string]string{
		"plain": text, "BOM and CRLF": "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), "UTF-16": utf16, "null": strings.Replace(text, "{", `{"domain_name": null,`, 1),
	} {
		if got, err := policy.Parse(saved); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", form, got, err)
		}
	}
}

func TestAFaultOfADocumentIsNamedWithItsPlace(t *testing.T) {
	const start = "{\"name\": \"x\",\n\"rule\": [{\"all_endpoints\": true},\n"
	for document, want := range map[string]string{
		start + `{"endpoints": [{"region": "a"}]}]}`:  `line 3: the key "rule[1].endpoints[0].region" is unknown; did you mean "region_id"?`,
		start + `{"Tags": ["a"]}]}`:                   `did you mean "tags"?`,
		start + `{"colour": 1}]}`:                     "the keys there are all_endpoints, endpoint_group_ids,",
		start + `{"tags": null, "tags": ["a"]}]}`:     "line 3: the key rule[1].tags is repeated",
		start + `{"tags": "a"}]}`:                     "rule[1].tags must be a list",
		start + `{"project_ids": [null]}]}`:           "rule[1].project_ids[0] must be a text",
		start + `{"name_pattern": ""}]}`:              "rule[1].name_pattern must be a text that is not empty",
		start + `{"all_endpoints": "true"}]}`:         "must be true or false",
		start + `null]}`:                              "rule[1] must be an object",
		start + `{"tags": ["a"]}]}`:                   "rule 2 gives nothing",
		start + `{"all_endpoints": true}]} {}`:        "line 3: there is more after the end",
		start + `{"all_endpoints": true,}]}`:          "line 3: invalid character",
		start + `{"all_endp`:                          "it ends too early",
		start + "{\"tags\": [\"\xff\"]}]}":            "line 3 is not UTF-8",
		`{"rules": []}`:                               `did you mean "rule"?`,
		`{"` + strings.Repeat("k", 1<<20) + `": 1}`:   "… is unknown",
		`"{\"name\": \"x\"}"`:                         "terraform output -raw",
		" \n":                                         "it is empty",
		"null":                                        "it must be an object",
		"{}":                                          "no rules",
		strings.Repeat(" ", policy.MaxDocumentSize+1): "and may have 16777216",
	} {
		got, err := policy.Parse([]byte(document))
		if text := fmt.Sprint(err); !strings.Contains(text, want) || len(text) > 400 || !reflect.DeepEqual(got, policy.Policy{}) {
			t.Errorf("%.80q: got %.400s, want %s", document, text, want)
		}
	}
}

func TestUnmarshalDropsNothing(t *testing.T) {
	document, whole := firstDocument(t)
	marshalled, _ := json.Marshal(whole)
	const released = `{"Name":"x","DomainID":"","DomainName":"d","ExcludeDomainNames":null,"ExcludeProjectIDs":null,"InheritTags":false,"Exclusive":false,"Rules":[{"AllEndpoints":false,` +
		`"Endpoints":[{"ServiceType":"","ServiceID":"","RegionID":"south","Interface":""}],"Hide":null,"GroupIDs":null,"Tags":null,"WithoutTags":null,"NamePattern":"","ProjectIDs":[],"WithoutProjectIDs":null}]}`
	old := policy.Policy{Name: "x", DomainName: "d", Rules: []policy.Rule{{Endpoints: filters{south}, ProjectIDs: []string{}}}}
	for text, want := range map[string]policy.Policy{document: whole, string(marshalled): whole, released: old} {
		var got struct{ Policy policy.Policy }
		if err := json.Unmarshal([]byte(`{"Policy": `+text+"}"), &got); err != nil || !reflect.DeepEqual(got.Policy, want) {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
	if again, _ := json.Marshal(old); string(again) != released {
		t.Errorf("a released program now writes %s", again)
	}
	for _, text := range []string{`{"name": "x", "exclusive": true}`, `{"name": "x", "domain_name": "d", "rules": []}`, `{"rules": [{"endpoints": [{"region_id": "south"}]}]}`, `{"rule": [{"without_tag": ["eu"]}]}`} {
		if err := json.Unmarshal([]byte(text), new(policy.Policy)); err == nil {
			t.Errorf("%s is read in silence", text)
		}
	}
}

func TestPlanRefusesAHugePatternAndNothingElseThatOnlyValidateDoes(t *testing.T) {
	for _, p := range []policy.Policy{{Name: "x"}, {Name: "x", Rules: []policy.Rule{{}, {Tags: []string{" ", "\xff"}, NamePattern: "\xff"}}}} {
		if err := p.Plan(threeServices()).Err; err != nil || p.Validate() == nil {
			t.Errorf("%+v: the plan has the error %v, and Validate gives %v", p, err, p.Validate())
		}
	}
	p := seeing(nil)
	p.Rules[0].NamePattern = strings.Repeat("a", 4<<20)
	if got := fmt.Sprint(p.Plan(threeServices()).Err); got != "rule 1 cannot use its name_pattern: a pattern of 4194304 bytes is too long" {
		t.Errorf("got %.200s", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`{"name": "x", "rule": [{"endpoints": [{"region_id": "a"}], "tags": ["eu"]}]}`)
	f.Fuzz(func(t *testing.T, document string) {
		if p, err := policy.Parse(document); err == nil && (p.Validate() != nil || p.Plan(threeServices()) == nil) {
			t.Errorf("%q is read, and is not valid", document)
		}
	})
}
