package conformance_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// TestPredictionEqualsTheToken builds random clouds, one after another on the
// same server, and compares each project's predicted catalog with its token's.
func TestPredictionEqualsTheToken(t *testing.T) {
	t.Parallel()
	const clouds, catalogsEach = 6, 20
	for seed, emptyIfNoFilter := range []bool{false, true} {
		t.Run(fmt.Sprint("empty if no filter ", emptyIfNoFilter), func(t *testing.T) {
			t.Parallel()
			server := testcloud.Stock(t, testcloud.Settings{EmptyIfNoFilter: emptyIfNoFilter})
			server.Region("north", "")
			server.Region("north-1", "north")
			server.Region("south", "")
			projectID := server.Project("subject")
			random := rand.New(rand.NewPCG(uint64(seed), 1))
			seen := map[string]int{}

			for range clouds {
				cloud := randomCloud(t, server, random)
				cloud.EmptyIfNoFilter = emptyIfNoFilter
				rules := catalog.New(cloud)
				for range catalogsEach {
					project := catalog.Project{ID: projectID}
					for _, i := range random.Perm(len(cloud.Groups))[:random.IntN(3)] {
						project.GroupIDs = append(project.GroupIDs, cloud.Groups[i].ID)
					}
					for _, i := range random.Perm(len(cloud.Endpoints))[:random.IntN(5)/3] {
						project.EndpointIDs = append(project.EndpointIDs, cloud.Endpoints[i].ID)
					}
					associate(server, http.MethodPut, project)
					comparePrediction(t, server, rules, project)
					associate(server, http.MethodDelete, project)

					findings := rules.CheckProject(project)
					for _, finding := range findings {
						seen[string(finding.Code)]++
					}
					if findings == nil {
						seen["fine"]++
					}
				}
				clearCloud(server, cloud)
			}
			t.Logf("%d catalogs: %v", clouds*catalogsEach, seen)
			if want := map[bool]int{false: 8, true: 6}[emptyIfNoFilter]; len(seen) != want {
				t.Errorf("the clouds showed only the outcomes %v, want %d kinds", seen, want)
			}
		})
	}
}

func comparePrediction(t *testing.T, server *testcloud.Cloud, rules *catalog.Rules, project catalog.Project) {
	t.Helper()
	var predicted, actual []string
	for _, entry := range rules.Catalog(project).Entries {
		url := strings.ReplaceAll(entry.Endpoint.URL, "$(user_id)s", server.AdminID)
		predicted = append(predicted, fmt.Sprint(entry.Service.ID, entry.Endpoint.ID, entry.Endpoint.Interface, entry.Endpoint.RegionID, url))
	}
	for _, service := range testcloud.Must(server.Token(project.ID).ExtractServiceCatalog())(t).Entries {
		for _, endpoint := range service.Endpoints {
			// Keystone 22 still fills this placeholder. Predictions are those of today's.
			if testcloud.Release() == 22 && endpoint.URL == "https://a.example.com/5000" {
				continue
			}
			actual = append(actual, fmt.Sprint(service.ID, endpoint.ID, endpoint.Interface, endpoint.RegionID, endpoint.URL))
		}
	}
	slices.Sort(predicted)
	slices.Sort(actual)
	testcloud.Equal(t, fmt.Sprintf("prediction for %+v", project), predicted, actual)
}

func associate(server *testcloud.Cloud, method string, project catalog.Project) {
	for _, id := range project.GroupIDs {
		server.Do(method, "OS-EP-FILTER/endpoint_groups/"+id+"/projects/"+project.ID, "")
	}
	for _, id := range project.EndpointIDs {
		server.Do(method, "OS-EP-FILTER/projects/"+project.ID+"/endpoints/"+id, "")
	}
}

func randomCloud(t *testing.T, server *testcloud.Cloud, random *rand.Rand) catalog.Cloud {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	services := []string{server.Service("compute"), server.Service("image"), server.Service("volume")}
	server.Do(http.MethodPatch, "services/"+services[2], `{"service": {"enabled": false}}`)
	for range 10 {
		id := server.Endpoint(pick(services...), pick("public", "internal"), pick("north", "north-1", "south", ""))
		// Unlike a new endpoint, a changed one may have any placeholder.
		url := "https://a.example.com/" + pick("", "", "$(project_id)s", "%(tenant_id)s/$(user_id)s", "$(public_port)s", "50%%", "a%20b", "$(nope)s", "$(compute_host)s", "$(project_id)", "$x")
		server.Do(http.MethodPatch, "endpoints/"+id, fmt.Sprintf(`{"endpoint": {"url": %q, "enabled": %t}}`, url, random.IntN(4) > 0))
	}
	server.Group("identity", keystone.EndpointFilters{ServiceID: server.IdentityServiceID})
	odd := map[bool]string{true: `["north"]`, false: `""`}[testcloud.StoresOddFilters()]
	for range 8 {
		filters := keystone.EndpointFilters{
			RegionID: pick("north", "north-1", "south", "nrth", ""), Interface: pick("", "", "public", "internal"), ServiceID: pick("", "", pick(services...)),
		}
		if filters.RegionID == "" {
			filters.Other = map[string]json.RawMessage{"region_id": []byte(pick(`null`, `null`, `""`, odd))}
		}
		server.Group("random", filters)
	}
	ctx, client := t.Context(), server.Client
	return catalog.Cloud{
		Services:  testcloud.Must(keystone.Collect(client.Services.List(ctx)))(t),
		Endpoints: testcloud.Must(keystone.Collect(client.Endpoints.List(ctx)))(t),
		Groups:    testcloud.Must(keystone.Collect(client.EndpointGroups.List(ctx, keystone.GroupListOpts{})))(t),
	}
}

func clearCloud(server *testcloud.Cloud, cloud catalog.Cloud) {
	for _, group := range cloud.Groups {
		server.Do(http.MethodDelete, "OS-EP-FILTER/endpoint_groups/"+group.ID, "")
	}
	for _, service := range cloud.Services {
		if service.ID != server.IdentityServiceID {
			server.Do(http.MethodDelete, "services/"+service.ID, "")
		}
	}
}
