package catalogpolicy_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func TestTheApplyWritesWhatThePlanShowed(t *testing.T) {
	e := newEstate(t)
	groups, ctx := e.Client.EndpointGroups, t.Context()
	w := acctest.NewWorkspace(t, e.base+e.inOnePiece(rule(`tags = ["gold"]`, e.North)))
	w.Apply()
	made := e.groups(t)

	shop, doomed := e.Tagged("shop", "gold"), e.BareProject("doomed")
	w.Must("plan", "-out=saved")
	w.Must("show", "saved").Has(`+ "Default/shop" = "identity; group north; south"`, `+ "`+shop+`"`).Lacks("known after apply", "Default/web")
	e.Do(http.MethodDelete, "projects/"+doomed, "")
	e.Do(http.MethodPatch, "projects/"+e.Web, `{"project": {"tags": []}}`)
	late := e.Project("late")
	e.proxy.Take()
	w.Must("apply", "saved")
	requests, _ := e.proxy.Take()
	testcloud.Equal(t, "lists of a group's projects", testcloud.Count(requests, "endpoint_groups/.*/projects$"), 0)
	testcloud.Equal(t, "writes for the new project", testcloud.Count(requests, "^PUT.*"+shop), 3)
	testcloud.Equal(t, "requests about those that came or changed", testcloud.Count(requests, e.Web+"|"+late), 0)

	// Those wait for the next plan. A group that it retires stays for a project that has got it since.
	w.Plan(e.base+strings.Replace(e.inOnePiece(), north, `region_id = "north"`, 1), "-out=saved").
		Has(`+ "Default/late" = "identity; south"`, `"identity; north public" -> "identity; south"`, `+ "all: north" = (known after apply)`).Lacks("doomed")
	portal := e.Project("portal")
	testcloud.OK(t, groups.AddProject(ctx, made["all: north public"], portal))
	testcloud.OK(t, groups.RemoveProject(ctx, made["all: identity"], e.Web))
	w.Must("apply", "saved").Has(`"all: north public" stays until the next apply`)
	testcloud.Equal(t, "regions", []string{e.region(e.Web), e.region(late), e.region(portal)}, []string{"south", "south", "north"})
	testcloud.Equal(t, "a moved project has what it was to keep", testcloud.Must(groups.HasProject(ctx, made["all: identity"], e.Web))(t), true)

	// A group that is not as the plan knew it gets no project.
	w.Must("plan", "-out=saved").Has(`"north public" -> "identity; south"`)
	testcloud.Must(groups.Update(ctx, made["all: south"], keystone.EndpointGroupUpdateOpts{Filters: &keystone.EndpointFilters{Interface: "public"}}))(t)
	e.proxy.Take()
	w.Fail("apply", "saved").Has(`group "all: south" has been changed or deleted`, "Nothing was written; plan again, with a refresh")
	testcloud.Equal(t, "writes", e.writes(), nil)
}

func TestScopeByNamesAndKeysThatStayApart(t *testing.T) {
	e := newEstate(t)
	in := func(domainID, fields string) string {
		id := e.Make("project", fmt.Sprintf(`"domain_id": %q, %s`, domainID, fields))
		e.Grant(e.AdminID, id, "member")
		return id
	}
	a, ab := e.Make("domain", `"name": "a"`), e.Make("domain", `"name": "a/b"`)
	first, second := in(a, `"name": "b/c", "tags": ["eu"]`), in(ab, `"name": "c"`)
	child := in(a, fmt.Sprintf(`"name": "cafe\u0301", "parent_id": %q`, first))
	w := acctest.NewWorkspace(t, e.at("strict")+e.inOnePiece(`exclude_domain_names = ["Default"]`, "inherit_tags = true"))
	w.Apply()
	w.Holds(address, acctest.Attributes{
		"projects.a/b/c (" + first + ")": "identity; north public", "projects.a/b/c (" + second + ")": "identity; south",
		"projects.a/caf\u00e9": "identity; north public", "projects.Default/web": acctest.Null,
	})
	testcloud.Equal(t, "the region of a child", e.region(child), "north")
	w.Settled()

	// A domain under a new name is no longer excluded, nor in scope, which no unattended run may act on.
	e.Do(http.MethodPatch, "domains/"+ab, `{"domain": {"name": "renamed"}}`)
	w.Configure(e.at("strict") + e.inOnePiece(`domain_name = "a/b"`))
	w.Fail("plan").Has("Error: unknown_domain", "Error: unfiltered", "(c, ID "+second+") will see the whole catalog")
}

// TestAReleasedStatePlansEmpty has a policy's state as the first release with policies wrote it.
func TestAReleasedStatePlansEmpty(t *testing.T) {
	e := newEstate(t)
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.Keystone, e.Web))
	w := acctest.NewWorkspace(t, acctest.Provider(e.proxy.URL, `catalog_checks = "off"`)+policy(`domain_id = "default"`, rule(`tags = ["eu"]`, e.Keystone)))
	w.Write("terraform.tfstate", fmt.Sprintf(`{"version": 4, "serial": 1, "lineage": "released", "resources": [{
		"mode": "managed", "type": "keystone_catalog_policy", "name": "test", "provider": "provider[\"%s/%s\"]",
		"instances": [{"schema_version": 0, "attributes": {"assignments": {%q: [%q]}, "domain_id": "default", "exclude_project_ids": null,
			"rule": [{"endpoint_group_ids": [%[3]q], "name_pattern": null, "project_ids": null, "tags": ["eu"]}]}}]}]}`,
		tfcli.HostOf(w.CLI), tfcli.Source, e.Keystone, e.Web))
	w.Must("plan", "-detailed-exitcode", "-refresh=false")
	w.Must("plan", "-detailed-exitcode")

	// That release read no domain, so its user may be refused one.
	e.proxy.Inject(keystonemock.Fault{PathContains: "/v3/domains", Status: http.StatusForbidden})
	e.Tagged("shop", "eu")
	w.Apply().Has(`+ "default/shop" = "group identity"`)
}
