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
domains: [{id: example, name: example}]
projects: [{id: shop-id, name: shop, domain: example, tags: [eu]}, {id: blog-id, name: blog, domain: example}]`)})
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

// This brings all the projects of a domain into line.
func Example() {
	ctx := context.Background()
	client, stop := connectToMock(ctx)
	defer stop()
	cloud, example := policy.Cloud{Client: client}, policy.Policy{Name: "example", DomainName: "example", Rules: []policy.Rule{
		{Endpoints: []policy.Endpoints{{ServiceType: "identity"}, {RegionID: "south"}}},
		{Tags: []string{"eu"}, Endpoints: []policy.Endpoints{{RegionID: "north"}}},
	}}
	facts, err := cloud.Read(ctx, example, policy.ReadOpts{})
	check(err)
	plan := example.Plan(facts)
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

// This filters projects at their sign-up, by the document of a keystone_catalog_policy.
func ExampleCloud_Serve() {
	ctx := context.Background()
	client, stop := connectToMock(ctx)
	defer stop()
	rules, err := policy.Parse(`{"name": "example", "domain_name": "example", "rule": [
		{"tags": ["eu"], "endpoints": [{"service_type": "identity"}, {"region_id": "north"}]}
	]}`)
	check(err)
	for _, projectID := range []string{"shop-id", "blog-id"} {
		findings, err := policy.Cloud{Client: client}.Serve(ctx, rules, projectID)
		fmt.Println(len(findings), err)
	}
	// Output:
	// 0 <nil>
	// 0 project blog (blog-id): the policy gives the project nothing. No rule selects it. Rule 1 is for projects with the tag eu. This one has no tags.
}
