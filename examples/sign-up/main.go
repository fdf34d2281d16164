// Command sign-up makes a project, and filters it by the rules that Terraform has applied. It signs in as the openstack CLI does.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/projects"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// signUp returns the project's ID also beside an error, if it has been made. Give nobody a role on it until Serve has succeeded.
func signUp(ctx context.Context, identity *gophercloud.ServiceClient, cloud policy.Cloud, wanted projects.CreateOpts) (string, error) {
	document, err := os.ReadFile("policy.json") // At each sign-up, so that it has the last apply's rules.
	if err != nil {
		return "", err
	}
	rules, err := policy.Parse(document)
	if err != nil {
		return "", err
	}
	project, err := projects.Create(ctx, identity, wanted).Extract()
	if err != nil {
		return "", err
	}
	findings, err := cloud.Serve(ctx, rules, project.ID)
	for _, finding := range findings {
		log.Print(finding.Message)
	}
	return project.ID, err
}

func main() {
	if len(os.Args) < 3 {
		log.Fatal("usage: sign-up DOMAIN_ID NAME [TAG...]")
	}
	ctx := context.Background()
	signedIn, err := auth.SignIn(ctx, auth.Config{}) // One sign-in serves both clients, for as long as the portal runs.
	check(err)
	identity, err := openstack.NewIdentityV3(signedIn, gophercloud.EndpointOpts{})
	check(err)
	client, err := keystone.New(signedIn)
	check(err)
	id, err := signUp(ctx, identity, policy.Cloud{Client: client}, projects.CreateOpts{DomainID: os.Args[1], Name: os.Args[2], Tags: os.Args[3:]})
	fmt.Println(id) // Also after an error, since a project that has been made must be served again, or deleted.
	check(err)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
