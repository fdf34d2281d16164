package keystone_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http/httptest"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// connectToMock stands in for keystone.Connect(ctx, keystone.Config{}), which
// signs in from OS_* or clouds.yaml.
func connectToMock(ctx context.Context) (client *keystone.Client, stop func()) {
	mock, err := keystonemock.New(keystonemock.Options{Fixture: []byte(`
regions: [{id: north}]
services: [{type: compute, endpoints: [{region: north, url: "https://compute.example.com"}]}]
projects: [{id: web-id, name: web}]`)})
	check(err)
	server := httptest.NewServer(mock)
	client, err = keystone.Connect(ctx, keystone.Config{
		AuthURL: server.URL, Username: "admin", Password: "secret", ProjectName: "admin", IgnoreEnvironment: true,
	})
	check(err)
	return client, server.Close
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	ctx := context.Background()
	client, stop := connectToMock(ctx)
	defer stop()

	// A project needs Keystone beside its region, or its users cannot use the openstack CLI.
	for _, opts := range []keystone.EndpointGroupCreateOpts{
		{Name: "identity", Filters: keystone.EndpointFilters{ServiceID: keystonemock.IdentityServiceID}},
		{Name: "north", Filters: keystone.EndpointFilters{RegionID: "north"}},
	} {
		group, err := client.EndpointGroups.Create(ctx, opts)
		check(err)
		check(client.EndpointGroups.AddProject(ctx, group.ID, "web-id"))
	}

	for endpoint, err := range client.ProjectEndpoints.List(ctx, "web-id") {
		check(err)
		fmt.Println(endpoint.RegionID, endpoint.Interface)
	}
	// Unordered output:
	// RegionOne public
	// RegionOne internal
	// RegionOne admin
	// north public
}

func ExampleError() {
	ctx := context.Background()
	client, stop := connectToMock(ctx)
	defer stop()

	_, err := client.EndpointGroups.Get(ctx, "absent")
	if failure, ok := errors.AsType[*keystone.Error](err); ok {
		fmt.Println(failure.Method, failure.StatusCode, errors.Is(err, keystone.ErrNotFound))
	}
	// Output: GET 404 true
}

func ExampleEndpointGroupClient_Update() {
	ctx := context.Background()
	client, stop := connectToMock(ctx)
	defer stop()
	group, err := client.EndpointGroups.Create(ctx, keystone.EndpointGroupCreateOpts{
		Name: "old", Description: new("to be cleared"), Filters: keystone.EndpointFilters{RegionID: "north"},
	})
	check(err)

	group, err = client.EndpointGroups.Update(ctx, group.ID, keystone.EndpointGroupUpdateOpts{
		Name:        "new",
		Description: keystone.Clear[string](),
	})
	check(err)
	fmt.Println(group.Name, group.Description, group.Filters)
	// Output: new <nil> {"region_id":"north"}
}

func ExampleServiceProviderGroupClient() {
	ctx := context.Background()
	client, stop := connectToMock(ctx)
	defer stop()
	check(client.CheckExtension(ctx, keystone.ExtensionServiceProviderFilter))

	partner, err := client.ServiceProviders.Create(ctx, "partner", keystone.ServiceProviderCreateOpts{
		AuthURL: "https://partner.example.com/auth", SPURL: "https://partner.example.com/ecp", Enabled: true,
	})
	check(err)
	group, err := client.ServiceProviderGroups.Create(ctx, keystone.ServiceProviderGroupCreateOpts{
		Name: "partners", ServiceProviderIDs: []string{partner.ID},
	})
	check(err)
	check(client.ServiceProviderGroups.AddProject(ctx, group.ID, "web-id"))

	projects, err := keystone.Collect(client.ServiceProviderGroups.Projects(ctx, group.ID))
	check(err)
	fmt.Println(projects[0].Name)
	// Output: web
}

func ExampleTenantEndpointClient() {
	ctx := context.Background()
	client, stop := connectToMock(ctx)
	defer stop()

	template, err := client.EndpointTemplates.Create(ctx, keystone.EndpointTemplateCreateOpts{
		Type: "compute", Name: "compute", PublicURL: "https://compute.example.com/%tenant_id%",
		Enabled: true,
	})
	check(err)
	endpoint, err := client.TenantEndpoints.Create(ctx, "web-id", template.ID)
	check(err)
	fmt.Println(endpoint.PublicURL)
	// Output: https://compute.example.com/web-id
}

func ExampleIssuingPolicy_Apply() {
	policy := keystone.IssuingPolicy{Attributes: map[string][]string{"email": nil, "role": {"staff"}}}
	trusted, dropped := policy.Apply(map[string][]string{
		"email":     {"user@example.com"},
		"role":      {"staff", "root"},
		"clearance": {"high"},
	})
	fmt.Println(trusted)
	fmt.Println(dropped)
	// Output:
	// map[email:[user@example.com] role:[staff]]
	// map[clearance:[high] role:[root]]
}
