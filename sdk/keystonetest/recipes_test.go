package keystonetest_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/endpoints"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonetest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// The recipes of the guide to the SDK.

func whatItSees(ctx context.Context, client *keystone.Client, projectID string) (lines []string, err error) {
	seen, err := catalog.SeenBy(ctx, client, projectID)
	for _, entry := range seen.Entries {
		lines = append(lines, entry.String()) // as in "compute (public, north)"
	}
	return lines, err
}

func whatIsWrong(ctx context.Context, client *keystone.Client, projectID string) ([]catalog.Finding, error) {
	cloud, err := catalog.Load(ctx, client)
	if err != nil {
		return nil, err
	}
	project, err := catalog.LoadProject(ctx, client, projectID)
	if err != nil {
		return nil, err
	}
	return catalog.New(cloud).Check(project), nil
}

func hideAdmin(ctx context.Context, client *keystone.Client) error {
	cloud := policy.Cloud{Client: client}
	trial := policy.Policy{Name: "sdk-trial", DomainName: "sdk-trial", Exclusive: true, Rules: []policy.Rule{
		{AllEndpoints: true, Hide: []policy.Endpoints{{Interface: "admin"}}},
	}}
	facts, err := cloud.Read(ctx, trial, policy.ReadOpts{})
	if err != nil {
		return err
	}
	plan := trial.Plan(facts) // plan.Changes has what each project gains and loses.
	findings, err := cloud.Check(ctx, plan)
	if err != nil {
		return err
	}
	if len(findings) > 0 {
		return errors.New(findings[0].Message)
	}
	_, err = cloud.Apply(ctx, plan)
	return err
}

func projectsOf(ctx context.Context, client *keystone.Client, groupID string) (names []string, err error) {
	for project, err := range client.EndpointGroups.Projects(ctx, groupID) {
		if err != nil {
			return nil, err
		}
		names = append(names, project.Name)
	}
	return names, nil
}

func checkMapping(text string) ([]mapping.Finding, error) {
	rules, err := mapping.Parse(text)
	if err != nil {
		return nil, err
	}
	return rules.Check("1.0"), nil
}

func giveTemplate(ctx context.Context, client *keystone.Client, tenantName, serviceName, url string) error {
	tenant, err := client.V2.TenantNamed(ctx, tenantName)
	if err != nil {
		return err
	}
	service, err := client.V2.ServiceNamed(ctx, serviceName)
	if err != nil {
		return err
	}
	template, err := client.EndpointTemplates.Create(ctx, keystone.EndpointTemplateCreateOpts{
		Type: service.Type, Name: service.Name, PublicURL: url, Enabled: true,
	})
	if err != nil {
		return err
	}
	_, err = client.TenantEndpoints.Create(ctx, tenant.ID, template.ID)
	return err
}

func TestARefusal(t *testing.T) {
	client, server := keystonetest.Start(t, keystonemock.Options{})
	server.Inject(keystonemock.Fault{Method: "GET", Status: 403})

	if _, err := client.EndpointGroups.Get(t.Context(), "any"); !errors.Is(err, keystone.ErrForbidden) {
		t.Errorf("got %v", err)
	}
}

const fixture = `
regions: [{id: north}]
services: [{type: compute, name: nova, endpoints: [{id: e, region: north, url: "https://compute.example.com"}]}]
endpoint_groups: [{id: north, name: north, filters: {region_id: north}}]
domains: [{id: customers, name: sdk-trial}]
projects: [{id: shop, name: shop, domain: customers, endpoint_groups: [north], endpoints: [e]}, {id: web, name: web}]`

func TestTheRecipesWork(t *testing.T) {
	ctx := t.Context()
	gives := func(want string) func(any, error) {
		return func(got any, err error) {
			t.Helper()
			if text := fmt.Sprint(got); err != nil || !strings.HasPrefix(text, want) {
				t.Errorf("got %s and %v, want %s", text, err, want)
			}
		}
	}
	client, _ := keystonetest.Start(t, keystonemock.Options{Fixture: []byte(fixture)})
	gives("[compute (public, north)]")(whatItSees(ctx, client, "shop"))
	gives("{shop [north] [e]}")(catalog.LoadProject(ctx, client, "shop"))
	gives("[{no_identity")(whatIsWrong(ctx, client, "shop"))
	gives("[shop]")(projectsOf(ctx, client, "north"))
	gives("<nil>")(nil, hideAdmin(ctx, client))
	gives("[compute (public, north) identity (internal, RegionOne) identity (public, RegionOne)]")(whatItSees(ctx, client, "shop"))
	gives("[{shared_user")(checkMapping(`[{"remote": [{"type": "iss"}], "local": [{"user": {"name": "{0}"}}]}]`))
	gives("true")(errors.Is(errOf(whatItSees(ctx, client, "absent")), keystone.ErrNotFound), nil)

	for _, format := range []keystone.Format{keystone.FormatJSON, keystone.FormatXML} {
		old, _ := keystonetest.Start(t, keystonemock.Options{V2Only: true, Fixture: []byte(fixture)}, keystone.WithV2Format(format))
		gives("<nil>")(nil, giveTemplate(ctx, old, "web", "nova", "https://example.com/%tenant_id%"))
		gives("[{1 web {compute nova  https://example.com/web ")(keystone.Collect(old.TenantEndpoints.List(ctx, "web")))
	}
}

func TestHidingAdminWorksOnACloudWithoutAdminEndpoints(t *testing.T) {
	_, server := keystonetest.Start(t, keystonemock.Options{Fixture: []byte(fixture)})
	signedIn, err := auth.SignIn(t.Context(), auth.Config{
		AuthURL: server.URL, IgnoreEnvironment: true, Username: keystonemock.AdminUser, Password: keystonemock.AdminPassword, ProjectName: keystonemock.AdminProject,
	})
	if err != nil {
		t.Fatal(err)
	}
	client, err := keystone.New(signedIn)
	if err != nil {
		t.Fatal(err)
	}
	identity, deleted := &gophercloud.ServiceClient{ProviderClient: signedIn, Endpoint: server.URL + "/v3/"}, 0
	for endpoint, listed := range client.Endpoints.List(t.Context()) {
		if err = errors.Join(err, listed); endpoint.Interface == "admin" {
			err, deleted = errors.Join(err, endpoints.Delete(t.Context(), identity, endpoint.ID).Err), deleted+1
		}
	}
	if err = errors.Join(err, hideAdmin(t.Context(), client)); err != nil || deleted == 0 {
		t.Errorf("after deleting %d endpoints: %v", deleted, err)
	}
}

func TestTheGuideHasTheseRecipes(t *testing.T) {
	guide, guideErr := os.ReadFile("../../docs/guides/sdk.md")
	source, sourceErr := os.ReadFile("recipes_test.go")
	blocks := regexp.MustCompile("(?s)```go\n(func .*?)```").FindAllSubmatch(guide, -1)
	if err := errors.Join(guideErr, sourceErr); err != nil || len(blocks) != 7 {
		t.Fatalf("got %d recipes and %v, want 7", len(blocks), err)
	}
	for _, block := range blocks {
		if !strings.Contains(string(source), string(block[1])) {
			t.Errorf("this recipe is not tested:\n%s", block[1])
		}
	}
}
