package keystone_test

import (
	"encoding/json"
	"net/http"
	"testing"

	"pgregory.net/rapid"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func TestFiltersLoseNothing(t *testing.T) {
	values := rapid.SampledFrom([]string{`"north"`, `""`, `null`, `true`, `false`, `7`, `["a","b"]`, `{"a":1}`})
	names := rapid.SampledFrom([]string{"interface", "service_id", "region_id", "enabled", "url"})
	for seed := range 300 {
		wire := map[string]json.RawMessage{}
		for name, value := range rapid.MapOf(names, values).Example(seed) {
			wire[name] = []byte(value)
		}
		want := must(json.Marshal(wire))(t)
		var filters keystone.EndpointFilters
		equal(t, json.Unmarshal(want, &filters), nil)
		equal(t, filters.String(), string(want))
	}
}

func TestUpdatesSendOnlyWhatChanges(t *testing.T) {
	for want, opts := range map[string]keystone.EndpointGroupUpdateOpts{
		`{"name":"a"}`:         {Name: "a"},
		`{"description":""}`:   {Description: keystone.Set("")},
		`{"description":null}`: {Description: keystone.Clear[string]()},
		`{"filters":{}}`:       {Filters: &keystone.EndpointFilters{}},
	} {
		equal(t, string(must(json.Marshal(opts))(t)), want)
	}
}

func TestAnEmptyListOfValuesNeverWidensTrust(t *testing.T) {
	policy := keystone.IssuingPolicy{Attributes: map[string][]string{"role": {}}}
	trusted, _ := policy.Apply(map[string][]string{"role": {"admin"}})
	equal(t, trusted, map[string][]string{})

	client := clientOf(t, func(_ http.ResponseWriter, r *http.Request) { t.Errorf("sent %s %s", r.Method, r.URL) })
	wantError(t, errOf(client.IssuingPolicies.Update(t.Context(), "idp", policy)), "would trust every value")
}

func TestARepeatedAttributeHasTheTrustOfBoth(t *testing.T) {
	var policy keystone.IssuingPolicy
	equal(t, json.Unmarshal([]byte(`{"attributes": [
		{"type": "a", "values": ["1"]}, {"type": "a", "values": ["2"]},
		{"type": "b", "values": []}, {"type": "b", "values": ["1"]},
		{"type": "c", "values": ["1"]}, {"type": "c"}]}`), &policy), nil)
	equal(t, policy.Attributes, map[string][]string{"a": {"1", "2"}, "b": nil, "c": nil})
}
