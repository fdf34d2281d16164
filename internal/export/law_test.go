package export_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/tokens"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

var clouds = flag.Int("clouds", 2, "how many random clouds TestTheLawOfTheCopy tries")

// TestTheLawOfTheCopy plans and applies one change, from one state, on a random cloud and on its copy.
func TestTheLawOfTheCopy(t *testing.T) {
	t.Parallel()
	for seed := range *clouds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			c := newRandomCloud(t, rand.New(rand.NewPCG(uint64(seed), 38)))
			onCloud := acctest.Installed(t, c.policy()).Export(testcloud.AdminEnv(c.URL))
			onCloud.Apply()
			c.drift()

			server := keystonemock.Start(t, keystonemock.Options{Stock: true, Fixture: exported(t, c.Client)})
			onCopy := acctest.Installed(t, "").Export(server.Env(server.URL)).Export(map[string]string{"OS_REGION_NAME": "RegionOne"})
			onCopy.Write("terraform.tfstate", onCloud.Read("terraform.tfstate"))
			config := c.policy() + `
				data "keystone_catalog_audit" "all" {
					expect {
						without_tags = ["no"]
						never { region_tree = "north" }
					}
				}
				output "report" { value = data.keystone_catalog_audit.all.report }`
			plan := withoutProgress(onCloud.Plan(config).Has("1 to change", "service_project", "# Who sees what").Text)
			testcloud.Equal(t, "the plan", withoutProgress(onCopy.Plan(config).Text), plan)

			before := c.tokens(c.Identity)
			slip := acctest.Installed(t, config).Export(testcloud.AdminEnv(c.URL)) // The rehearsal's override, in a shell that has the cloud's variables.
			slip.Write("mock_override.tf", fmt.Sprintf(`provider "keystone" { endpoint = %q }`, server.URL))
			slip.Fail("apply", "-auto-approve").Has("401")
			onCopy.Apply()
			testcloud.Equal(t, "the cloud's tokens after the rehearsal", c.tokens(c.Identity), before)
			onCloud.Apply()
			testcloud.Equal(t, "the tokens after both", c.tokens(c.adminOfAll(server)), c.tokens(c.Identity))
		})
	}
}

// withoutProgress drops the lines whose order is chance.
func withoutProgress(output string) []string {
	return slices.DeleteFunc(strings.Split(output, "\n"), func(line string) bool {
		return strings.Contains(line, ": Read") || strings.Contains(line, ": Refreshing") || strings.Contains(line, ": Still ")
	})
}

type randomCloud struct {
	*testcloud.Cloud
	t      *testing.T
	random *rand.Rand
	// enabledIDs are those of the projects that can have tokens.
	projectIDs, enabledIDs, endpointIDs, groupIDs []string
}

var regionIDs = []string{"north", "north-1", "no", "0123"}

func (c *randomCloud) one(all ...string) string { return all[c.random.IntN(len(all))] }

func newRandomCloud(t *testing.T, random *rand.Rand) *randomCloud {
	c := &randomCloud{Cloud: testcloud.Stock(t, testcloud.Settings{}), t: t, random: random}
	for i, id := range regionIDs {
		c.Region(id, []string{"", "north", "", c.one("", "north-1")}[i])
	}
	for _, fields := range []string{`"type": "compute", "name": "no"`, `"type": "image"`, `"type": "dns", "name": "0123"`, `"type": "image", "enabled": false`} {
		serviceID := c.Make("service", fields)
		for _, regionID := range []string{"", c.one(regionIDs...), c.one(regionIDs[:2]...), c.one(regionIDs...)} {
			c.endpointIDs = append(c.endpointIDs, c.Endpoint(serviceID, c.one("public", "public", "internal", "admin"), regionID))
		}
	}
	c.Do(http.MethodPatch, "endpoints/"+c.one(c.endpointIDs...), `{"endpoint": {"enabled": false}}`)
	for _, filters := range []string{`{"region_id": null}`, `{"region_id": "0123"}`, `{"region_id": "nowhere"}`, fmt.Sprintf(`{"service_id": %q}`, c.IdentityServiceID)} {
		var f keystone.EndpointFilters
		testcloud.OK(t, f.UnmarshalJSON([]byte(filters)))
		c.groupIDs = append(c.groupIDs, c.Group(c.one("no", "0123", "legacy"), f))
	}
	c.Make("domain", `"name": "empty"`)
	for _, domainID := range []string{"default", c.Make("domain", `"name": "no"`), c.Make("domain", `"name": "0123"`)} {
		parentID := domainID
		for _, name := range []string{"no", "0123", "shop"} {
			isEnabled := name != "shop" || random.IntN(2) == 0
			id := c.Make("project", fmt.Sprintf(`"name": %q, "domain_id": %q, "parent_id": %q, "enabled": %t, "tags": [%s]`,
				name, domainID, parentID, isEnabled, c.one(``, `"no"`, `"0123", "no"`)))
			if parentID, c.projectIDs = c.one(parentID, id), append(c.projectIDs, id); isEnabled {
				c.Grant(c.AdminID, id, "member")
				c.enabledIDs = append(c.enabledIDs, id)
			}
		}
	}
	c.ServiceProject("service", "nova", "admin")
	return c
}

func (c *randomCloud) policy() string {
	return fmt.Sprintf(`
		resource "keystone_catalog_policy" "test" {
			name                 = "no"
			exclusive            = true
			inherit_tags         = %s
			exclude_domain_names = [%q, "empty", "Empty"]
			rule {
				all_endpoints = true
				hide { service_type = %q }
			}
			rule {
				without_tags = ["no"]
				hide { %s = %q }
			}
		}`, c.one("true", "false"), c.one("no", "0123"), c.one("image", "dns", "compute"), c.one("region_id", "region_tree"), c.one(regionIDs...))
}

// drift gives projects associations by hand. A request may meet one that is there.
func (c *randomCloud) drift() {
	for range 6 {
		c.Call(http.MethodPut, "OS-EP-FILTER/endpoint_groups/"+c.one(c.groupIDs...)+"/projects/"+c.one(c.projectIDs...), "")
		c.Call(http.MethodPut, "OS-EP-FILTER/projects/"+c.one(c.projectIDs...)+"/endpoints/"+c.one(c.endpointIDs...), "")
	}
	c.enabledIDs = append(c.enabledIDs, c.Project("new"))
}

// adminOfAll signs in to a copy, and takes a role on each project.
func (c *randomCloud) adminOfAll(server *keystonemock.Server) *gophercloud.ServiceClient {
	t, ctx := c.t, c.t.Context()
	signedIn := testcloud.Must(auth.SignIn(ctx, testcloud.AdminConfig(server.URL)))(t)
	identity, token := &gophercloud.ServiceClient{ProviderClient: signedIn, Endpoint: server.URL + "/v3/"}, signedIn.GetAuthResult().(tokens.CreateResult)
	userID, roleID := testcloud.Must(token.ExtractUser())(t).ID, testcloud.Must(token.ExtractRoles())(t)[0].ID
	for _, id := range c.enabledIDs {
		status, _ := testcloud.Send(t, http.MethodPut, identity.ServiceURL("projects", id, "users", userID, "roles", roleID), "", "X-Auth-Token", signedIn.Token())
		testcloud.Equal(t, "the grant", status, http.StatusNoContent)
	}
	return identity
}

// tokens returns the IDs of the endpoints in each project's.
func (c *randomCloud) tokens(identity *gophercloud.ServiceClient) map[string][]string {
	seen := map[string][]string{}
	for _, id := range c.enabledIDs {
		token := tokens.Create(c.t.Context(), identity, &tokens.AuthOptions{TokenID: identity.Token(), Scope: tokens.Scope{ProjectID: id}})
		for _, service := range testcloud.Must(token.ExtractServiceCatalog())(c.t).Entries {
			for _, e := range service.Endpoints {
				seen[id] = append(seen[id], e.ID)
			}
		}
		slices.Sort(seen[id])
	}
	return seen
}
