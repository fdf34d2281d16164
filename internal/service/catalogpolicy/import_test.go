package catalogpolicy_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	sdkpolicy "github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

func TestAPolicyIsImportedByItsName(t *testing.T) {
	e := newEstate(t)
	const name = "all/the rest"
	config := e.base + strings.Replace(e.inOnePiece(), `"all"`, fmt.Sprintf("%q", name), 1)
	acctest.NewWorkspace(t, config).Apply()
	made := e.groups(t)

	w := acctest.NewWorkspace(t, config)
	w.Fail("import", address, "All").Has(`Cannot import catalog policy "All"`, `The policies that have groups are "all/the rest".`)
	w.Must("import", address, name).Lacks("Warning")
	e.proxy.Take()
	w.Apply().Has("1 changed").Lacks("Warning", "known after apply")
	testcloud.Equal(t, "writes", e.writes(), nil)
	w.Settled()

	shop := e.Tagged("shop", "eu")
	w = acctest.NewWorkspace(t, config+fmt.Sprintf("import {\nto = %s\nid = %q\n}", address, name))
	w.Apply().Has("1 imported", `+ "Default/shop" = "identity; north public"`)
	writes := e.writes()
	testcloud.Equal(t, "writes, and those for the new project", []int{len(writes), testcloud.Count(writes, "^PUT.*"+shop)}, []int{2, 2})
	testcloud.Equal(t, "groups", e.groups(t), made)
	w.Settled()
}

func TestTheSDKAndTheProviderCarryOnEachOthersWork(t *testing.T) {
	e := newEstate(t)
	cloud, same := sdkpolicy.Cloud{Client: e.Client}, sdkpolicy.Policy{Name: "all", ExcludeProjectIDs: []string{e.Client.Scope().ProjectID}, Rules: []sdkpolicy.Rule{
		{Endpoints: []sdkpolicy.Endpoints{{ServiceType: "identity"}}},
		{Tags: []string{"eu"}, Endpoints: []sdkpolicy.Endpoints{{RegionID: "north", Interface: "public"}}},
		{WithoutTags: []string{"eu"}, Endpoints: []sdkpolicy.Endpoints{{RegionID: "south"}}},
	}}
	serve := func(projectIDs ...string) {
		testcloud.Must(cloud.Apply(t.Context(), same.Plan(testcloud.Must(cloud.Read(t.Context(), same, sdkpolicy.ReadOpts{ProjectIDs: projectIDs}))(t))))(t)
	}
	serve()
	made := e.groups(t)
	w := acctest.NewWorkspace(t, e.base+e.inOnePiece())
	w.Apply()
	serve(e.Tagged("shop", "eu"))
	w.Settled()
	testcloud.Equal(t, "the provider's writes", e.writes(), nil)
	testcloud.Equal(t, "groups", e.groups(t), made)
}
