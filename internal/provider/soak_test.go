package provider_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

var soakSeeds = flag.Int("soak", 1, "how many seeds TestSoak runs")

// soakType is a resource type, with its arguments for count.index.
type soakType struct {
	name, arguments string
	// extension is true for a type that real Keystone lacks.
	extension bool
	// route lists the objects; a word in braces stands for each such ID in turn.
	// It is empty where there is no list, and the server allows no duplicate.
	route string
}

const soakProject = "local.projects[count.index]"

var soakTypes = []soakType{
	{"endpoint_group", "name = \"twin\"\ndescription = var.round\nfilters = { region_id = \"RegionOne\" }", false, "v3/OS-EP-FILTER/endpoint_groups"},
	{"project_endpoint", "project_id = " + soakProject + "\nendpoint_id = local.endpoint", false, "v3/OS-EP-FILTER/endpoints/{endpoint}/projects"},
	{"project_endpoint_group", "project_id = " + soakProject + "\nendpoint_group_id = keystone_endpoint_group.all[count.index].id", false, "v3/OS-EP-FILTER/projects/{project}/endpoint_groups"},
	{"project_catalog", "project_id = local.owned[count.index]\nendpoint_group_ids = [keystone_endpoint_group.all[(count.index + var.round) % var.each].id]", false, "v3/OS-EP-FILTER/projects/{owned}/endpoint_groups"},
	{"catalog_policy", "domain_id = local.domains[count.index]\nrule { endpoint_group_ids = [keystone_endpoint_group.all[(count.index + var.round) % var.each].id] }", false, "v3/OS-EP-FILTER/projects/{ruled}/endpoint_groups"},
	{"service_provider", "name = \"n${count.index}\"\nauth_url = \"https://a\"\nsp_url = \"https://b/${var.round}\"", false, "v3/OS-FEDERATION/service_providers"},
	{"identity_provider", "name = \"n${count.index}\"\ndomain_id = \"default\"\nremote_ids = [\"r${count.index}-${var.round}\"]", false, "v3/OS-FEDERATION/identity_providers"},
	{"federation_mapping", "name = \"n${count.index}\"\nrules = jsonencode([{ local = [], remote = [{ type = \"t${var.round}\" }] }])", false, "v3/OS-FEDERATION/mappings"},
	{"federation_protocol", "identity_provider_id = keystone_identity_provider.all[count.index].id\nname = \"saml2\"\nmapping_id = keystone_federation_mapping.all[0].id", false, "v3/OS-FEDERATION/identity_providers/{idp}/protocols"},
	{"service_provider_group", "name = \"twin\"\nservice_provider_ids = [keystone_service_provider.all[var.round].id]", true, "v3/OS-EP-FILTER/service_providers_groups"},
	{"project_service_provider", "project_id = " + soakProject + "\nservice_provider_id = keystone_service_provider.all[0].id", true, "v3/OS-EP-FILTER/projects/{project}/service_providers"},
	{"project_service_provider_group", "project_id = " + soakProject + "\nservice_provider_group_id = keystone_service_provider_group.all[count.index].id", true, "v3/OS-EP-FILTER/projects/{project}/service_providers_groups"},
	{"issuing_policy", "identity_provider_id = keystone_identity_provider.all[count.index].id\nattributes = { role = { values = [var.round] } }", true, ""},
	{"endpoint_template", "type = \"compute\"\nname = \"compute\"\nregion = var.round", true, "v2.0/OS-KSCATALOG/endpointTemplates?limit=999"},
	{"tenant_endpoint", "tenant_id = local.projects[0]\nendpoint_template_id = keystone_endpoint_template.all[count.index].id", true, "v2.0/tenants/{project}/OS-KSCATALOG/endpoints?limit=999"},
}

// TestSoak creates, changes and destroys 200 resources or more, of every type
// that the server has, while a fifth of the requests fail or lose their replies.
func TestSoak(t *testing.T) {
	t.Parallel()
	for seed := range *soakSeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			soak(t, uint64(seed))
		})
	}
}

func soak(t *testing.T, seed uint64) {
	var cloud *testcloud.Cloud
	kinds := soakTypes
	if testcloud.Real {
		cloud = testcloud.Stock(t, testcloud.Settings{})
		kinds = slices.DeleteFunc(slices.Clone(kinds), func(kind soakType) bool { return kind.extension })
	} else {
		cloud = testcloud.Mock(t, keystonemock.Options{})
	}
	each := (200 + len(kinds) - 1) / len(kinds)
	ids := map[string][]string{"{endpoint}": {cloud.Endpoint(cloud.Service("compute"), "public", "RegionOne")}}
	for i := range each {
		ids["{project}"] = append(ids["{project}"], cloud.BareProject(fmt.Sprint("p", i)))
		ids["{owned}"] = append(ids["{owned}"], cloud.BareProject(fmt.Sprint("o", i)))
		ids["{domain}"] = append(ids["{domain}"], cloud.Make("domain", fmt.Sprintf(`"name": "d%d"`, i)))
		ids["{ruled}"] = append(ids["{ruled}"], cloud.Make("project", fmt.Sprintf(`"name": "ruled", "domain_id": %q`, ids["{domain}"][i])))
		ids["{idp}"] = append(ids["{idp}"], fmt.Sprint("n", i))
	}
	bystander := testcloud.Must(cloud.Client.EndpointGroups.Create(t.Context(), keystone.EndpointGroupCreateOpts{
		Name: "twin", Description: new("0"), Filters: keystone.EndpointFilters{RegionID: "RegionOne"},
	}))(t)

	proxy := cloud.Proxy()
	config := acctest.Provider(proxy.URL, fmt.Sprintf("v2_format = %q", []string{"json", "xml"}[seed%2])) + fmt.Sprintf(`
		variable "round" { type = number }
		variable "each" { default = %d }
		locals {
			projects = split(" ", %q)
			owned    = split(" ", %q)
			domains  = split(" ", %q)
			endpoint = %q
		}`, each, strings.Join(ids["{project}"], " "), strings.Join(ids["{owned}"], " "), strings.Join(ids["{domain}"], " "), ids["{endpoint}"][0])
	for _, kind := range kinds {
		config += fmt.Sprintf("\nresource \"keystone_%s\" \"all\" {\ncount = var.each\n%s\n}", kind.name, kind.arguments)
	}
	w := acctest.NewWorkspace(t, config)

	var faults atomic.Int32
	proxy.Faults(randomFaults(seed, &faults))
	expect := func(when string, want int) {
		for _, kind := range kinds {
			if kind.route != "" {
				got := countObjects(t, cloud, kind.route, ids)
				testcloud.Equal(t, fmt.Sprint(kind.name, " on the server ", when), got, want+map[string]int{"endpoint_group": 1}[kind.name])
			}
		}
	}
	for round := range 2 {
		w.Set(map[string]string{"round": fmt.Sprint(round)}).Apply()
		// A 504 for a list is not repeated, and the provider says that it does without.
		plan := w.Must("plan", "-detailed-exitcode")
		fallbacks := strings.Count(plan.Text, "Warning: A list of projects failed")
		plan.Times("Warning", fallbacks, fallbacks)
		expect(fmt.Sprint("after round ", round), each)
	}
	w.Destroy()
	expect("after destroy", 0)
	testcloud.Equal(t, "resources in the state", len(w.State()), 0)
	testcloud.Equal(t, "the group that was there before", testcloud.Must(cloud.Client.EndpointGroups.Get(t.Context(), bystander.ID))(t), bystander)

	requests, _ := proxy.Take()
	t.Logf("%d resources, %d requests, %d faults", each*len(kinds), len(requests), faults.Load())
}

// randomFaults fails a fifth of the requests, half of them after the work is done.
func randomFaults(seed uint64, count *atomic.Int32) func(*http.Request) keystonemock.Fault {
	random := rand.New(rand.NewPCG(seed, 2))
	kinds := []keystonemock.Fault{
		{Status: 429, Header: http.Header{"Retry-After": {"0"}}}, {Status: 502}, {Status: 503}, {Drop: true},
		{Status: 502, AfterWork: true}, {Status: 503, AfterWork: true}, {Status: 504, AfterWork: true}, {Drop: true, AfterWork: true},
	}
	return func(*http.Request) keystonemock.Fault {
		if random.IntN(5) > 0 {
			return keystonemock.Fault{}
		}
		count.Add(1)
		return kinds[random.IntN(len(kinds))]
	}
}

// countObjects adds up the lists at a route, for each ID that it has a place for.
func countObjects(t *testing.T, cloud *testcloud.Cloud, route string, ids map[string][]string) (total int) {
	for place, values := range ids {
		if strings.Contains(route, place) {
			for _, id := range values {
				total += countObjects(t, cloud, strings.Replace(route, place, id, 1), nil)
			}
			return total
		}
	}
	status, body := testcloud.Send(t, http.MethodGet, cloud.URL+"/"+route, "", "X-Auth-Token", cloud.Identity.Token())
	testcloud.Equal(t, route, status, http.StatusOK)
	var reply map[string]json.RawMessage
	testcloud.OK(t, json.Unmarshal(body, &reply))
	for name, raw := range reply {
		if !strings.HasSuffix(name, "links") {
			var items []json.RawMessage
			testcloud.OK(t, json.Unmarshal(raw, &items))
			total += len(items)
		}
	}
	return total
}
