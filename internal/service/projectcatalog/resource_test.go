package projectcatalog_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

type estate = testcloud.Estate

var list = acctest.List

func stockEstate(t *testing.T) estate {
	t.Parallel()
	return testcloud.Stock(t, testcloud.Settings{}).Estate()
}

// owning is the resource "test" for a project with groups.
func owning(projectID string, groupIDs ...string) string {
	return fmt.Sprintf("resource \"keystone_project_catalog\" \"test\" {\nproject_id = %q\nendpoint_group_ids = %s\n}\n", projectID, list(groupIDs...))
}

func TestProjectCatalog(t *testing.T) {
	testcloud.Each(t, func(t *testing.T, cloud *testcloud.Cloud) {
		e, ctx := cloud.Estate(), t.Context()
		stage := func(projectID, arguments string, want ...string) acctest.Stage {
			return acctest.Stage{
				Arguments: fmt.Sprintf("project_id = %q\n%s", projectID, arguments),
				Replaces:  projectID == e.Data,
				Then:      func() { testcloud.Equal(t, "catalog", cloud.Catalog(projectID), want) },
			}
		}
		acctest.Lifecycle{
			Type: "keystone_project_catalog", Base: acctest.Provider(cloud.URL), Key: []string{"project_id"},
			Stages: []acctest.Stage{
				stage(e.Web, "endpoint_group_ids = "+list(e.North, e.Keystone)+"\nendpoint_ids = "+list(e.ComputeNorth, e.ImageSouth),
					"compute public north", "identity admin RegionOne", "identity internal RegionOne", "identity public RegionOne", "image public north", "image public south"),
				stage(e.Web, "endpoint_ids = "+list(e.ImageSouth), "image public south"),
				stage(e.Data, "endpoint_group_ids = "+list(e.South)+"\nendpoint_ids = []", "compute public south", "image public south"),
			},
			Exists: func(a acctest.Attributes) (bool, error) {
				return len(cloud.Catalog(a["id"])) < testcloud.WholeSample, nil
			},
			Drift: func(acctest.Attributes) error {
				return errors.Join(cloud.Client.EndpointGroups.AddProject(ctx, e.North, e.Data), cloud.Client.ProjectEndpoints.Add(ctx, e.Data, e.ImageNorth),
					cloud.Client.EndpointGroups.RemoveProject(ctx, e.South, e.Data))
			},
		}.Run(t)
		testcloud.Equal(t, "endpoints of the first project", len(cloud.Catalog(e.Web)), testcloud.WholeSample)
	})
}

func TestADeletedProjectLeavesTheState(t *testing.T) {
	e := stockEstate(t)
	w := acctest.NewWorkspace(t, acctest.Provider(e.URL)+owning(e.Web, e.Keystone))
	w.Apply()
	e.Do(http.MethodDelete, "projects/"+e.Web, "")
	w.Must("plan").Has("keystone_project_catalog.test will be created")
	w.Must("destroy", "-auto-approve", "-refresh=false").Has("1 destroyed")
}

func TestTheProjectNeitherFallsOpenNorLosesKeystoneMidway(t *testing.T) {
	e := stockEstate(t)
	ownRegion := e.Group("RegionOne", keystone.EndpointFilters{RegionID: "RegionOne"})
	proxy := e.Proxy()
	w := acctest.NewWorkspace(t, "")
	writes := func(config string) []string {
		w.Configure(acctest.Provider(proxy.URL, `catalog_checks = "off"`) + config)
		w.Apply()
		names := strings.NewReplacer("/v3/OS-EP-FILTER/endpoint_groups/", "", "/projects/"+e.Web, "",
			e.Keystone, "identity", ownRegion, "identity", e.North, "region", e.South, "region", e.Typo, "typo")
		return field.Map(proxy.Writes(), names.Replace)
	}
	testcloud.Equal(t, "creation", writes(owning(e.Web, e.Typo, e.North, e.Keystone)), []string{"PUT identity", "PUT region", "PUT typo"})
	testcloud.Equal(t, "update", writes(owning(e.Web, e.Typo, e.South, ownRegion)), []string{"PUT identity", "PUT region", "DELETE region", "DELETE identity"})
	testcloud.Equal(t, "deletion", writes(""), []string{"DELETE typo", "DELETE region", "DELETE identity"})
}

func TestAfterAPartialFailureTheStateIsWhatTheServerHas(t *testing.T) {
	e := stockEstate(t)
	proxy := e.Proxy()
	w := acctest.NewWorkspace(t, "")
	fails := func(fault keystonemock.Fault, config string, want ...string) acctest.Output {
		t.Helper()
		proxy.Inject(fault)
		w.Configure(acctest.Provider(proxy.URL) + config)
		output := w.Fail("apply", "-auto-approve")
		var inState []string
		testcloud.OK(t, json.Unmarshal(w.State()[0].Instances[0].Attributes["endpoint_group_ids"], &inState))
		onServer := testcloud.Must(field.Results(e.Client.EndpointGroups.ListForProject(t.Context(), e.Web), groupID, groupID))(t)
		slices.Sort(want)
		testcloud.Equal(t, "the server", onServer, want)
		testcloud.Equal(t, "the state", inState, want)
		return output
	}

	fails(keystonemock.Fault{Method: "PUT", PathContains: e.North, Status: 403}, owning(e.Web, e.Keystone, e.North), e.Keystone).Has("project web", "only does what is left")
	proxy.Faults(nil)
	proxy.Take()
	w.Apply().Has("tainted")
	testcloud.Equal(t, "the writes of the next apply", proxy.Writes(), []string{"PUT /v3/OS-EP-FILTER/endpoint_groups/" + e.North + "/projects/" + e.Web})
	testcloud.OK(t, e.Client.EndpointGroups.RemoveProject(t.Context(), e.North, e.Web))
	// This write fails, but is carried out; nothing is removed after it.
	fails(keystonemock.Fault{Method: "PUT", Status: 500, AfterWork: true}, owning(e.Web, e.South), e.Keystone, e.South)
	fails(keystonemock.Fault{Method: "DELETE", PathContains: e.Keystone, Status: 403}, "", e.Keystone)
}

func groupID(g keystone.EndpointGroup) string { return g.ID }

func TestADeletedServiceLeavesNoAssociationBehind(t *testing.T) {
	e := stockEstate(t)
	// Enough other resources that lists answer, which clear nothing.
	config := fmt.Sprintf(`
		resource "keystone_project_endpoint" "test" {
			project_id  = %q
			endpoint_id = %[2]q
		}
		resource "keystone_project_catalog" "test" {
			project_id   = %[3]q
			endpoint_ids = [%[2]q]
			depends_on   = [keystone_project_catalog.others]
		}`, e.Web, e.ComputeNorth, e.Data)
	others := fmt.Sprintf(`
		resource "keystone_project_catalog" "others" {
			for_each   = toset(%s)
			project_id = each.key
		}`, list(field.Map(strings.Fields("a b c d e f g h i j k l"), e.BareProject)...))
	base := acctest.Provider(e.URL, `catalog_checks = "off"`) + others
	w := acctest.NewWorkspace(t, base+config)
	w.Apply()
	e.Do(http.MethodDelete, "services/"+e.Compute, "")
	w.Plan(base)
	for _, project := range []string{e.Web, e.Data} {
		testcloud.Equal(t, "endpoints in a new token", len(e.Catalog(project)), testcloud.WholeSample-2)
	}
}

func TestANewCatalogTakesOverWhatTheProjectHas(t *testing.T) {
	e := stockEstate(t)
	testcloud.OK(t, errors.Join(e.Client.EndpointGroups.AddProject(t.Context(), e.Keystone, e.Web), e.Client.EndpointGroups.AddProject(t.Context(), e.South, e.Web),
		e.Client.ProjectEndpoints.Add(t.Context(), e.Web, e.ImageNorth)))
	w := acctest.NewWorkspace(t, acctest.Provider(e.URL)+owning(e.Data, e.Keystone, e.North))
	w.Must("plan").Lacks("taken over")
	w.Configure(acctest.Provider(e.URL) + owning(e.Web, e.Keystone, e.North))
	w.Apply().Has("Existing associations are taken over by the catalog of project web",
		"The project has endpoint "+e.ImageNorth+", group identity, group south. These are removed: endpoint "+e.ImageNorth+", group south.")
	testcloud.Equal(t, "endpoints", len(e.Catalog(e.Web)), 5)
	w.Settled()
}
