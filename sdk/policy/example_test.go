package policy_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// connectToMock stands for keystone.Connect(ctx, keystone.Config{}).
func connectToMock(ctx context.Context) (client *keystone.Client, stop func()) {
	mock, err := keystonemock.New(keystonemock.Options{Fixture: []byte(`
regions: [{id: north}, {id: south}]
services: [{type: dns, endpoints: [{region: north, url: "https://n.example.com"}, {region: south, url: "https://s.example.com"}]}]
domains: [{id: customers, name: customers}]
projects: [{id: shop-id, name: shop, domain: customers, tags: [eu]}, {name: blog, domain: customers}]`)})
	check(err)
	server := httptest.NewServer(mock)
	client, err = keystone.Connect(ctx, keystone.Config{AuthURL: server.URL, Username: "admin", Password: "secret", ProjectName: "admin", IgnoreEnvironment: true})
	check(err)
	return client, server.Close
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// This filters one project, as at its sign-up. With empty options it would bring all into line.
func Example() {
	ctx := context.Background()
	client, stop := connectToMock(ctx)
	defer stop()
	cloud, customers := policy.Cloud{Client: client}, policy.Policy{Name: "customers", DomainName: "customers", Rules: []policy.Rule{
		{Endpoints: []policy.Endpoints{{ServiceType: "identity"}, {RegionID: "south"}}},
		{Tags: []string{"eu"}, Endpoints: []policy.Endpoints{{RegionID: "north"}}},
	}}
	facts, err := cloud.Read(ctx, customers, policy.ReadOpts{ProjectIDs: []string{"shop-id"}})
	check(err)
	plan := customers.Plan(facts)
	findings, err := cloud.Check(ctx, plan)
	check(err)
	if len(findings) > 0 {
		log.Panic(findings[0].Message)
	}
	_, err = cloud.Apply(ctx, plan)
	check(err)
	fmt.Println("shop gets", plan.DescribeAfter()["shop-id"])
	// Output: shop gets identity; north; south
}
