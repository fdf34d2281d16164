package epfilter_test

import (
	"net/http"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

func TestServiceType(t *testing.T) {
	t.Parallel()
	cloud := testcloud.Stock(t, testcloud.Settings{})
	const address = "keystone_endpoint_group.test"
	config := func(filters string) string {
		return acctest.Provider(cloud.URL, `catalog_checks = "off"`) + "resource \"keystone_endpoint_group\" \"test\" {\nname = \"dns\"\nfilters = { " + filters + " }\n}\n"
	}
	w := acctest.NewWorkspace(t, config(`service_type = "dns"`))
	stored := func() string {
		return testcloud.Must(cloud.Client.EndpointGroups.Get(t.Context(), w.Attributes(address)["id"]))(t).Filters.ServiceID
	}
	w.Fail("plan").Has(`no service has the type "dns"; the types are identity`)
	first := cloud.Service("dns")
	w.Apply()
	testcloud.Equal(t, "the service", stored(), first)
	w.Settled()

	id := w.Attributes(address)["id"]
	w.Must("state rm", address)
	w.Must("import", address, id)
	w.Settled()

	second := cloud.Service("dns")
	w.Fail("plan").Has(`2 services have the type "dns"`, first, second)
	cloud.Do(http.MethodDelete, "services/"+first, "")
	w.Apply().Has("1 changed")
	testcloud.Equal(t, "the service that was made anew", stored(), second)
	w.Holds(address, acctest.Attributes{"filters.service_type": "dns", "filters.service_id": acctest.Null})

	cloud.Do(http.MethodDelete, "services/"+second, "")
	third := cloud.Service("dns")
	w.Apply().Has("1 changed")
	testcloud.Equal(t, "the service that was made anew again", stored(), third)

	w.Configure(config(`region = "RegionOne", region_id = "RegionOne"`))
	w.Apply()
	w.Settled()
}
