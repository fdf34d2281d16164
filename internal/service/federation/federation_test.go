package federation_test

import (
	"fmt"
	"net/http"
	"strconv"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

const rules = `[{"local": [{"user": {"name": "{0}"}}], "remote": [{"type": "REMOTE_USER"}, {"type": "groups", "whitelist": []}]}]`

func TestIdentityProvider(t *testing.T) {
	testcloud.Once(t, func(t *testing.T, cloud *testcloud.Cloud) {
		providers, ctx := cloud.Client.IdentityProviders, t.Context()
		acctest.Lifecycle{
			Type: "keystone_identity_provider", Base: acctest.Provider(cloud.URL), Key: []string{"name"}, Unique: true,
			Stages: []acctest.Stage{
				{
					Arguments: `name = "campus a?#%41"
						description       = "first"
						remote_ids        = ["https://z.example.com", "https://a.example.com"]
						authorization_ttl = 0`,
					Want: acctest.Attributes{"id": "campus a?#%41", "enabled": "true", "remote_ids.#": "2", "authorization_ttl": "0"},
				},
				{
					Arguments: "name = \"campus a?#%41\"\nenabled = false",
					Want:      acctest.Attributes{"enabled": "false", "description": acctest.Null, "remote_ids.#": acctest.Null, "authorization_ttl": acctest.Null},
				},
				{
					Arguments: "name = \"campus a?#%41\"\ndomain_id = \"default\"\nremote_ids = []", Replaces: true,
					Want: acctest.Attributes{"domain_id": "default", "remote_ids.#": "0"},
				},
			},
			Exists: func(a acctest.Attributes) (bool, error) { return acctest.Found(providers.Get(ctx, a["id"])) },
			Delete: func(a acctest.Attributes) error { return providers.Delete(ctx, a["id"]) },
			Drift: func(a acctest.Attributes) error {
				return acctest.Err(providers.Update(ctx, a["id"], keystone.IdentityProviderUpdateOpts{RemoteIDs: []string{"by hand"}}))
			},
		}.Run(t)
	})
}

func TestServiceProvider(t *testing.T) {
	testcloud.Once(t, func(t *testing.T, cloud *testcloud.Cloud) {
		providers, ctx := cloud.Client.ServiceProviders, t.Context()
		const required = "name = \"partner\"\nauth_url = \"https://a.example.com\"\n"
		acctest.Lifecycle{
			Type: "keystone_service_provider", Base: acctest.Provider(cloud.URL), Key: []string{"name"}, Unique: true,
			Stages: []acctest.Stage{
				{
					Arguments: required + "sp_url = \"https://b.example.com\"\ndescription = \"first\"\nenabled = false\nrelay_state_prefix = \"\"",
					Want:      acctest.Attributes{"id": "partner", "enabled": "false", "relay_state_prefix": ""},
				},
				{
					Arguments: required + `sp_url = "https://c.example.com"`,
					Want:      acctest.Attributes{"enabled": "true", "relay_state_prefix": "ss:mem:", "description": acctest.Null},
				},
			},
			Exists: func(a acctest.Attributes) (bool, error) { return acctest.Found(providers.Get(ctx, a["id"])) },
			Delete: func(a acctest.Attributes) error { return providers.Delete(ctx, a["id"]) },
			Drift: func(a acctest.Attributes) error {
				return acctest.Err(providers.Update(ctx, a["id"], keystone.ServiceProviderUpdateOpts{Enabled: new(false)}))
			},
		}.Run(t)
	})
}

func TestMapping(t *testing.T) {
	testcloud.Once(t, func(t *testing.T, cloud *testcloud.Cloud) {
		mappings, ctx := cloud.Client.Mappings, t.Context()
		acctest.Lifecycle{
			Type: "keystone_federation_mapping", Base: acctest.Provider(cloud.URL), Key: []string{"name"}, Unique: true,
			Stages: []acctest.Stage{
				{Arguments: "name = \"a b?\"\nrules = jsonencode(" + rules + ")"},
				{Arguments: `name = "a b?"` + "\n" + `rules = jsonencode([{ local = [{ groups = "<{0}>" }], remote = [{ type = "groups" }] }])`},
			},
			Exists: func(a acctest.Attributes) (bool, error) { return acctest.Found(mappings.Get(ctx, a["id"])) },
			Delete: func(a acctest.Attributes) error { return mappings.Delete(ctx, a["id"]) },
			Drift: func(a acctest.Attributes) error {
				return acctest.Err(mappings.Update(ctx, a["id"], keystone.MappingOpts{Rules: []byte(rules)}))
			},
		}.Run(t)
	})
}

func TestRulesCompareAsJSON(t *testing.T) {
	testcloud.Once(t, func(t *testing.T, cloud *testcloud.Cloud) {
		config := func(expression string) string {
			return acctest.Provider(cloud.URL) + "resource \"keystone_federation_mapping\" \"test\" {\nname = \"m\"\nrules = " + expression + "\n}"
		}
		acctest.Run(t,
			resource.TestStep{Config: config(strconv.Quote(rules))},
			resource.TestStep{Config: config("jsonencode(" + rules + ")"), PlanOnly: true},
		)
	})
}

func TestProtocol(t *testing.T) {
	testcloud.Once(t, func(t *testing.T, cloud *testcloud.Cloud) {
		protocols, ctx := cloud.Client.Protocols, t.Context()
		testcloud.Must(cloud.Client.IdentityProviders.Create(ctx, "campus", keystone.IdentityProviderCreateOpts{}))(t)
		stage := func(mappingID string) acctest.Stage {
			testcloud.Must(cloud.Client.Mappings.Create(ctx, mappingID, keystone.MappingOpts{Rules: []byte(rules)}))(t)
			return acctest.Stage{
				Arguments: fmt.Sprintf("identity_provider_id = \"campus\"\nname = \"saml2\"\nmapping_id = %q", mappingID),
				Want:      acctest.Attributes{"id": "campus/saml2", "mapping_id": mappingID},
			}
		}
		acctest.Lifecycle{
			Type: "keystone_federation_protocol", Base: acctest.Provider(cloud.URL), Key: []string{"identity_provider_id", "name"}, Unique: true,
			Stages: []acctest.Stage{stage("first"), stage("second")},
			Exists: func(acctest.Attributes) (bool, error) { return acctest.Found(protocols.Get(ctx, "campus", "saml2")) },
			Delete: func(acctest.Attributes) error { return protocols.Delete(ctx, "campus", "saml2") },
			Drift: func(acctest.Attributes) error {
				return acctest.Err(protocols.Update(ctx, "campus", "saml2", keystone.ProtocolOpts{MappingID: "first"}))
			},
		}.Run(t)
	})
}

func TestDataSources(t *testing.T) {
	testcloud.Once(t, func(t *testing.T, cloud *testcloud.Cloud) {
		cloud.Do(http.MethodPut, "OS-FEDERATION/identity_providers/campus", `{"identity_provider": {"domain_id": "default"}}`)
		cloud.Do(http.MethodPut, "OS-FEDERATION/service_providers/partner", `{"service_provider": {"auth_url": "https://a", "sp_url": "https://b"}}`)
		acctest.Gives(t, acctest.Provider(cloud.URL)+`
				data "keystone_identity_provider" "test" { name = "campus" }
				data "keystone_service_provider" "test" { name = "partner" }`, map[string]acctest.Attributes{
			"data.keystone_identity_provider.test": {"id": "campus", "enabled": "false", "domain_id": "default", "remote_ids.#": "0"},
			"data.keystone_service_provider.test":  {"id": "partner", "sp_url": "https://b", "relay_state_prefix": "ss:mem:"},
		})
	})
}

func TestATakenRemoteIDIsNoReasonToImport(t *testing.T) {
	t.Parallel()
	cloud := testcloud.Stock(t, testcloud.Settings{})
	cloud.Do(http.MethodPut, "OS-FEDERATION/identity_providers/first", `{"identity_provider": {"remote_ids": ["taken"]}}`)
	acctest.NewWorkspace(t, acctest.Provider(cloud.URL)+`resource "keystone_identity_provider" "test" {
		name       = "second"
		remote_ids = ["taken"]
	}`).Fail("apply", "-auto-approve").Has("409 Conflict", "remote ID").Lacks("import it")
}
