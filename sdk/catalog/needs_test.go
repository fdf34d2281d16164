package catalog_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// offering has an endpoint for each "type/region/interface", with that as its ID. One that ends in "!" is disabled.
func offering(endpoints string) (cloud catalog.Cloud) {
	for id := range strings.FieldsSeq(endpoints) {
		id, disabled := strings.CutSuffix(id, "!")
		parts := strings.Split(id, "/")
		cloud.Services = append(cloud.Services, keystone.Service{ID: id, Type: parts[0], Enabled: true})
		cloud.Endpoints = append(cloud.Endpoints, keystone.Endpoint{ID: id, ServiceID: id, RegionID: parts[1], Interface: parts[2], Enabled: !disabled})
	}
	return cloud
}

func TestWhatServicesNeed(t *testing.T) {
	const base = "identity/s/public compute/n/public "
	for _, c := range []struct {
		// The project has base and seen, and the cloud has hidden too.
		seen, hidden string
		code         catalog.Code
		names        string
	}{
		{"", "compute/n/internal", catalog.NoInternal, ": compute in n."},
		{"", "identity/s/internal compute/n/internal", catalog.NoInternal, ": compute in n; identity in s."},
		{"dns//public", "dns//internal", catalog.NoInternal, ": dns in no region."},
		{"compute/n/internal", "compute/n/admin compute/s/internal dns/n/internal", "", ""},
		{"", "compute/n/internal!", "", ""},

		{"", "identity/n/public", catalog.NoRegionalIdentity, ": identity in n."},
		{"identity/n/internal", "identity/n/public", catalog.NoRegionalIdentity, ": identity in n."},
		{"", "identity/n/admin identity/e/public", "", ""},
		{"dns//public", "identity//public", "", ""},

		{"", "image/n/public network/n/internal", catalog.MissingDependency, ": image, network in n."},
		{"image/s/public image/n/admin", "image/n/public", catalog.MissingDependency, ": image in n."},
		{"container-infra/e/public", "compute/e/public", catalog.MissingDependency, ": compute in e."},
		{"image/n/internal", "image/n/public network/s/public volumev3/n/public", "", ""},
		{"image/e/public", "compute/e/public", "", ""},
	} {
		rules := catalog.New(offering(base + c.seen + " " + c.hidden))
		found := rules.CheckProject(catalog.Project{ID: "p", EndpointIDs: strings.Fields(base + c.seen)})
		if (c.code == "" && found != nil) || (c.code != "" && (len(found) != 1 || found[0].Code != c.code || !strings.Contains(found[0].Message, c.names))) {
			t.Errorf("%+v: got %v", c, found)
		}
		if found := rules.CheckProject(catalog.Project{ID: "p"}); found != nil {
			t.Errorf("%+v, with no filter: got %v", c, found)
		}
	}
}

func TestAServiceProjectNeedsEverything(t *testing.T) {
	const all = "identity/n/internal identity/n/public dns/n/public dns/s/public"
	for _, c := range []struct {
		projectID, seen string
		emptyIfNoFilter bool
		want            string
	}{
		{"service", "", false, ""},
		{"service", all, true, ""},
		{"service", "", true, "stops the whole cloud. Give it every endpoint."},
		{"service", "identity/n/public dns/n/public dns/s/public", false, "stops the whole cloud. Exclude it"},
		{"service", "identity/n/internal identity/n/public dns/n/public", false, "lacks public endpoints: dns in s. A service that looks for one of them fails"},
		{"customer", "identity/n/public", false, ""},
	} {
		cloud := offering(all + " dns/e/public!")
		cloud.ServiceProjectIDs, cloud.EmptyIfNoFilter = []string{"service"}, c.emptyIfNoFilter
		found := catalog.New(cloud).CheckProject(catalog.Project{ID: c.projectID, EndpointIDs: strings.Fields(c.seen)})
		i := slices.IndexFunc(found, func(f catalog.Finding) bool { return f.Code == catalog.ServiceProject })
		if (i >= 0) != (c.want != "") || (i >= 0 && !strings.Contains(found[i].Message, c.want)) {
			t.Errorf("%+v: got %v", c, found)
		}
	}
}

func TestAFindingAboutServicesStaysShort(t *testing.T) {
	var seen, hidden string
	for i := range 900 {
		seen += fmt.Sprintf("t%d/r%d/public ", i%30, i/30)
		hidden += fmt.Sprintf("t%d/r%d/internal ", i%30, i/30)
	}
	cloud := offering(seen + hidden)
	cloud.ServiceProjectIDs = []string{"p"}
	found := catalog.New(cloud).CheckProject(catalog.Project{ID: "p", EndpointIDs: strings.Fields(seen)})
	if len(found) != 3 || slices.ContainsFunc(found, func(f catalog.Finding) bool { return len(f.Message) > 400 }) {
		t.Errorf("got %v, want three short findings", found)
	}
}
