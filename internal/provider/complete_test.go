//go:build !keystone

package provider_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// applyComplete applies the example that has every resource type, through a proxy.
func applyComplete(t *testing.T) (*testcloud.Cloud, *testcloud.Proxy, *acctest.Workspace) {
	t.Parallel()
	cloud := testcloud.Mock(t, keystonemock.Options{})
	sample, proxy := cloud.Sample(), cloud.Proxy()
	customers(cloud)("shop")
	w := acctest.Example(t, "complete", cloud.URL).Set(map[string]string{
		"project_id": sample.Web, "other_project_id": sample.Data, "endpoint_id": sample.ComputeNorth,
	})
	w.Write("provider.tf", fmt.Sprintf("provider \"keystone\" {\nendpoint = %q\nmax_retries = 0\n}", proxy.URL))
	w.Apply()
	types := map[string]bool{}
	for _, r := range w.State() {
		types[r.Type] = true
	}
	testcloud.Equal(t, "resource types", len(types), len(schemas(t).ResourceSchemas))
	return cloud, proxy, w
}

// importBlocks imports all that the state has, in the form that the docs give.
func importBlocks(t *testing.T, w *acctest.Workspace, byIdentity bool) (blocks string) {
	for _, r := range w.State() {
		if r.Type == "keystone_catalog_policy" {
			continue // Keystone does not keep its rules.
		}
		// The first line of import.sh gives the form of the ID to the docs.
		script := string(testcloud.Must(os.ReadFile(testcloud.Root("examples/resources/" + r.Type + "/import.sh")))(t))
		var parts, identity []string
		for name := range strings.SplitSeq(strings.ToLower(strings.Fields(script)[1]), "/") {
			value := string(r.Instances[0].Attributes[name])
			parts, identity = append(parts, strings.Trim(value, `"`)), append(identity, name+" = "+value)
		}
		by := fmt.Sprintf("id = %q", strings.Join(parts, "/"))
		if byIdentity {
			by = "identity = { " + strings.Join(identity, ", ") + " }"
		}
		blocks += fmt.Sprintf("import {\nto = %s.%s\n%s\n}\n", r.Type, r.Name, by)
	}
	return blocks
}

// supportsIdentities is true of Terraform and OpenTofu from 1.12.
func supportsIdentities(t *testing.T, w *acctest.Workspace) bool {
	var cli struct {
		Version string `json:"terraform_version"`
	}
	testcloud.OK(t, json.Unmarshal([]byte(w.Must("version", "-json").Text), &cli))
	return testcloud.Must(strconv.Atoi(strings.Split(cli.Version, ".")[1]))(t) >= 12
}

func TestGeneratedConfigurationIsValidForEveryResource(t *testing.T) {
	cloud, _, w := applyComplete(t)
	w.Settled()

	ways := []bool{false}
	if supportsIdentities(t, w) {
		ways = append(ways, true)
		for _, r := range w.State() {
			testcloud.Equal(t, r.Type+" has an identity", len(r.Instances[0].Identity) > 0, r.Type != "keystone_catalog_policy")
		}
	}
	for _, byIdentity := range ways {
		adopter := acctest.NewWorkspace(t, acctest.Provider(cloud.URL)+importBlocks(t, w, byIdentity))
		adopter.Must("plan", "-generate-config-out=generated.tf")
		adopter.Apply().Has("16 imported, 0 added, 0 changed, 0 destroyed")
		adopter.Settled()
	}
}

func TestNoWrongReplyRemovesAnythingFromTheState(t *testing.T) {
	_, proxy, w := applyComplete(t)
	config := w.Read("main.tf")
	html, asJSON := http.Header{"Content-Type": {"text/html"}}, http.Header{"Content-Type": {"application/json"}}
	for _, fault := range []keystonemock.Fault{
		{Status: 401}, {Status: 403}, {Status: 500}, {Status: 503},
		{Status: 404, Header: html, Body: "<h1>Not Found</h1>"},
		{Status: 404, Header: asJSON, Body: `{"message": "no route"}`},
		{Status: 200, Header: html, Body: "<h1>Welcome</h1>"},
		{Status: 200, Header: asJSON, Body: "{}"},
	} {
		proxy.Inject(fault)
		// Without a configuration, no resource's failure keeps Terraform from another.
		w.Configure("")
		w.Fail("apply", "-refresh-only", "-auto-approve").Lacks("has been deleted")
		w.Fail("destroy", "-refresh=false", "-auto-approve")
		testcloud.Equal(t, fmt.Sprintf("resources after %+v", fault), len(w.State()), 17)
	}
	proxy.Faults(nil)
	w.Configure(config)
	w.Settled()
}

func TestDeletingWhatIsGoneSucceeds(t *testing.T) {
	_, _, w := applyComplete(t)
	state := w.Read("terraform.tfstate")
	w.Destroy()
	w.Write("terraform.tfstate", state)
	w.Must("destroy", "-refresh=false", "-auto-approve").Has("17 destroyed")
}

func TestModuleExamplePassesItsTests(t *testing.T) {
	t.Parallel()
	server := keystonemock.Start(t, keystonemock.Options{Fixture: testcloud.Must(os.ReadFile(testcloud.Root("examples/module/cloud.yaml")))(t)})
	w := acctest.Example(t, "module", server.URL)
	maps.DeleteFunc(w.Env, func(name, _ string) bool { return strings.HasPrefix(name, "OS_") })
	w.Export(server.Env(server.URL)).Must("test").Has("2 passed, 0 failed").Lacks("Warning")
	testcloud.Connect(t, server.URL).DropAdminEndpoints()
	w.Must("test").Has("2 passed, 0 failed").Lacks("Warning")
	w.Configure(strings.Replace(w.Read("main.tf"), "without_tags", "tags", 1))
	w.Fail("test").Has("unexpected")
}
