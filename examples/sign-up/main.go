// Command sign-up serves the project whose ID it is given. It signs in as the openstack CLI does.
package main

import (
	"context"
	"log"
	"os"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// customers must have the name and the rules of the Terraform resource.
var customers = policy.Policy{Name: "customers", DomainName: "customers", Exclusive: true, Rules: []policy.Rule{
	{AllEndpoints: true, Hide: []policy.Endpoints{{Interface: "admin"}}},
	{WithoutTags: []string{"eu"}, Hide: []policy.Endpoints{{RegionTree: "north"}}},
}}

// serve is for a portal to call once it has made a project and given it its tags.
func serve(ctx context.Context, cloud policy.Cloud, projectID string) error {
	facts, err := cloud.Read(ctx, customers, policy.ReadOpts{ProjectIDs: []string{projectID}})
	if err != nil {
		return err
	}
	plan := customers.Plan(facts)
	findings, err := cloud.Check(ctx, plan)
	if err != nil {
		return err
	}
	for _, finding := range findings { // A filtered project is better than an open one, so these stop nothing.
		log.Print(finding.Message)
	}
	_, err = cloud.Apply(ctx, plan)
	return err
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: sign-up PROJECT_ID")
	}
	ctx := context.Background()
	client, err := keystone.Connect(ctx, keystone.Config{})
	if err == nil {
		err = serve(ctx, policy.Cloud{Client: client}, os.Args[1])
	}
	if err != nil {
		log.Fatal(err)
	}
}
