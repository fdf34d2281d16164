//go:build keystone

package conformance_test

import (
	"encoding/json"
	"fmt"
	"iter"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func stock(t *testing.T) *testcloud.Cloud {
	t.Parallel()
	return testcloud.Stock(t, testcloud.Settings{})
}

func size[T any](list iter.Seq2[T, error]) string {
	items, err := keystone.Collect(list)
	return fmt.Sprint(len(items) > 1200, err)
}

func TestEveryListIsWholePastAThousand(t *testing.T) {
	cloud := stock(t)
	cloud.Region("north", "")
	project, endpoint := cloud.BareProject("p"), cloud.Endpoint(cloud.Service("compute"), "admin", "north")
	few := cloud.Group("few", keystone.EndpointFilters{RegionID: "nowhere"})
	cloud.Federate("campus", testcloud.Rules, "")
	cloud.FederatedUser("campus", "ann")
	cloud.Make("group", `"name": "g"`)
	cloud.Make("role", `"name": "r"`)
	cloud.Do(http.MethodPut, "OS-FEDERATION/service_providers/sp", `{"service_provider": {"auth_url": "https://a", "sp_url": "https://b"}}`)
	copies := func(table string, columns ...string) string { return testcloud.Copies(table, 1200, columns...) }
	cloud.SQL(copies("project", "id", "name"), copies("region", "id"), copies("service", "id"), copies("endpoint", "id"), copies("endpoint_group", "id"),
		copies("identity_provider", "id"), copies("service_provider", "id"), copies("mapping", "id"), copies("federation_protocol", "id"),
		copies("user", "id"),
		`INSERT INTO federated_user (user_id, idp_id, protocol_id, unique_id, display_name) SELECT id, 'campus', 'mapped', id, id FROM user WHERE id LIKE '%-%'`,
		copies("group", "id", "name"), copies("role", "id", "name"), "UPDATE role SET id = lower(hex(randomblob(16))) WHERE id LIKE '%-%'")
	other, many := cloud.BareProject("other"), cloud.Group("many", keystone.EndpointFilters{RegionID: "north"})
	cloud.Make("domain", `"name": "d"`)
	cloud.SQL(copies("project", "id", "name"),
		fmt.Sprintf("INSERT INTO project_endpoint_group (endpoint_group_id, project_id) SELECT '%s', id FROM project WHERE id LIKE '%s%%'", many, project),
		fmt.Sprintf("INSERT INTO project_endpoint_group (endpoint_group_id, project_id) SELECT id, '%s' FROM endpoint_group WHERE id LIKE '%s%%'", other, few),
		fmt.Sprintf("INSERT INTO project_endpoint (endpoint_id, project_id) SELECT '%s', id FROM project WHERE id LIKE '%s%%'", endpoint, project))

	c, ctx, all := cloud.Client, t.Context(), keystone.FindOpts{}
	for name, got := range map[string]string{
		"projects": size(c.Projects.List(ctx)), "a domain's projects": size(c.Projects.Find(ctx, keystone.FindOpts{DomainID: "default"})),
		"domains": size(c.Domains.Find(ctx, all)), "groups of users": size(c.UserGroups.Find(ctx, all)), "roles": size(c.Roles.Find(ctx, all)),
		"regions": size(c.Regions.List(ctx)), "services": size(c.Services.List(ctx)), "endpoints": size(c.Endpoints.List(ctx)),
		"endpoint groups":    size(c.EndpointGroups.List(ctx, keystone.GroupListOpts{})),
		"a group's projects": size(c.EndpointGroups.Projects(ctx, many)), "a group's endpoints": size(c.EndpointGroups.Endpoints(ctx, many)),
		"a project's groups": size(c.EndpointGroups.ListForProject(ctx, other)), "a project's endpoints": size(c.ProjectEndpoints.List(ctx, project)),
		"an endpoint's projects": size(c.ProjectEndpoints.Projects(ctx, endpoint)),
		"identity providers":     size(c.IdentityProviders.List(ctx)), "service providers": size(c.ServiceProviders.List(ctx)),
		"mappings": size(c.Mappings.List(ctx)), "protocols": size(c.Protocols.List(ctx, "campus")), "users": size(c.Protocols.Users(ctx, "campus", "mapped")),
	} {
		testcloud.Equal(t, name+": whole, and the error", got, "true <nil>")
	}
}

// TestEveryFieldOfKeystonesRequestsIsModelled holds the SDK's options to the server's own schemas.
func TestEveryFieldOfKeystonesRequestsIsModelled(t *testing.T) {
	t.Parallel()
	var accepted map[string][]string
	testcloud.OK(t, json.Unmarshal(testcloud.Python(t, `
import json
from keystone.catalog import schema as catalog
from keystone.federation import schema as federation, utils

def fields(module, kind):
    found = set()
    for verb in "create", "update":
        body = getattr(module, f"{kind}_{verb}_request_body", None)
        found.update((body["properties"][kind] if body else getattr(module, f"{kind}_{verb}"))["properties"])
    return sorted(found)

found = {kind: fields(federation, kind) for kind in ("identity_provider", "service_provider", "protocol")}
found["endpoint_group"] = fields(catalog, "endpoint_group")
found["mapping"] = sorted((getattr(utils, "MAPPING_SCHEMA", None) or utils.IDP_ATTRIBUTE_MAPPING_SCHEMA_2_0)["properties"])
print(json.dumps(found))`, nil), &accepted))

	for kind, opts := range map[string]reflect.Type{
		"identity_provider": reflect.TypeFor[keystone.IdentityProviderCreateOpts](), "service_provider": reflect.TypeFor[keystone.ServiceProviderCreateOpts](),
		"protocol": reflect.TypeFor[keystone.ProtocolOpts](), "mapping": reflect.TypeFor[keystone.MappingOpts](), "endpoint_group": reflect.TypeFor[keystone.EndpointGroupCreateOpts](),
	} {
		var modelled []string
		for field := range opts.Fields() {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "schema_version" || testcloud.Release() > 22 {
				modelled = append(modelled, name)
			}
		}
		testcloud.Equal(t, kind, slices.Sorted(slices.Values(modelled)), accepted[kind])
	}
}

// The guide to federation describes this harm, the query that finds its users, and the cure.
func TestUsersOfAReplacedProtocolAreLockedOutUntilTheyAreDeleted(t *testing.T) {
	cloud := stock(t)
	cloud.Federate("campus", testcloud.Rules, "")
	ann := cloud.Login("campus", "Uid", "ann").UserID
	testcloud.OK(t, cloud.Client.Protocols.Delete(t.Context(), "campus", "mapped"))
	testcloud.Must(cloud.Client.Protocols.Create(t.Context(), "campus", "mapped", keystone.ProtocolOpts{MappingID: "campus"}))(t)
	testcloud.Equal(t, "the login", cloud.Login("campus", "Uid", "ann").Status, http.StatusConflict)
	cloud.SQL(`CREATE TABLE lost AS SELECT id FROM user WHERE id NOT IN
		(SELECT user_id FROM federated_user UNION SELECT user_id FROM local_user UNION SELECT user_id FROM nonlocal_user)`,
		"CREATE TABLE proof (ids TEXT NOT NULL CHECK (ids = '"+ann+"'))", "INSERT INTO proof SELECT group_concat(id) FROM lost")
	cloud.Do(http.MethodDelete, "users/"+ann, "")
	testcloud.Equal(t, "the login after the cure", cloud.Login("campus", "Uid", "ann").Status, http.StatusCreated)
}

func TestKeystoneRefusingItsOwnDataIsNamedAsSuch(t *testing.T) {
	if testcloud.Release() == 22 {
		t.Skip("Keystone 22 does not check its replies")
	}
	cloud := stock(t)
	groups, ctx := cloud.Client.EndpointGroups, t.Context()
	id := cloud.Group("old", keystone.EndpointFilters{Interface: "public"})
	cloud.SQL(`UPDATE endpoint_group SET filters = '{"interface": "publicURL"}'`)
	for want, list := range map[bool]string{
		true: size(groups.List(ctx, keystone.GroupListOpts{})), false: size(groups.List(ctx, keystone.GroupListOpts{Name: " "})),
	} {
		if !strings.Contains(list, "400 Bad Request") || strings.Contains(list, "refuses data that it has stored") != want {
			t.Errorf("blames Keystone's data: %t, want %t: %s", !want, want, list)
		}
	}
	cloud.Group("old", keystone.EndpointFilters{Interface: "public"})
	testcloud.OK(t, groups.Delete(ctx, id))
	testcloud.Must(keystone.Collect(groups.List(ctx, keystone.GroupListOpts{})))(t)
}
