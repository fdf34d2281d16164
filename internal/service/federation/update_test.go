package federation_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func stock(t *testing.T) *testcloud.Cloud {
	t.Parallel()
	return testcloud.Stock(t, testcloud.Settings{})
}

func importing(address, id string) string {
	return fmt.Sprintf("import {\nto = %s\nid = %q\n}\n", address, id)
}

const aMapping = "keystone_federation_mapping.test"

func mappingOf(rules string, more ...string) string {
	return fmt.Sprintf("resource \"keystone_federation_mapping\" \"test\" {\nname = \"m\"\nrules = %q\n%s\n}\n", rules, strings.Join(more, "\n"))
}

func rulesWithProjectDomain(role string) string {
	return `[{"remote": [{"type": "uid"}], "local": [{"domain": {"id": "default"}, "user": {"name": "{0}"},
		"projects": [{"name": "lab", "domain": {"name": "Default"}, "roles": [{"name": "` + role + `"}]}]}]}]`
}

func TestAnUpdateKeepsTheSchemaVersion(t *testing.T) {
	cloud := stock(t)
	mappings, ctx, base := cloud.Client.Mappings, t.Context(), acctest.Provider(cloud.URL)
	if testcloud.Release() == 22 {
		const refusal = "this Keystone has no mapping schema versions"
		w := acctest.NewWorkspace(t, base+mappingOf(rules, `schema_version = "2.0"`))
		w.Fail("apply", "-auto-approve").Has(refusal)
		testcloud.Equal(t, "mappings after the refusal", testcloud.Must(keystone.Collect(mappings.List(ctx)))(t), nil)
		w.Configure(base + mappingOf(rulesWithProjectDomain("member"), `schema_version = "2.0"`))
		w.Fail("apply", "-auto-approve").Has("schema versions, which 22 does not")
		w.Configure(base + mappingOf(rules, `schema_version = "1.0"`))
		w.Apply()
		w.Settled()
		w.Configure(base + mappingOf(rules, `schema_version = "2.0"`))
		w.Fail("plan").Has(refusal)
		return
	}
	version := func(when, want string) {
		t.Helper()
		testcloud.Equal(t, "the version "+when, testcloud.Must(mappings.Get(ctx, "m"))(t).SchemaVersion, want)
	}
	w := acctest.NewWorkspace(t, base+mappingOf(rulesWithProjectDomain("member")))
	w.Fail("apply", "-auto-approve").Has(`needs schema_version = "2.0"`)

	testcloud.Must(mappings.Create(ctx, "m", keystone.MappingOpts{Rules: []byte(rules), SchemaVersion: "2.0"}))(t)
	testcloud.Must(mappings.Update(ctx, "m", keystone.MappingOpts{Rules: []byte(rulesWithProjectDomain("reader"))}))(t)
	version("after the SDK's update", "2.0")
	w.Configure(base + mappingOf(rulesWithProjectDomain("member")) + importing(aMapping, "m"))
	w.Apply().Has("1 changed")
	version("after an import", "2.0")

	// A released state has no version.
	w.Write("terraform.tfstate", strings.Replace(w.Read("terraform.tfstate"), `"schema_version": "2.0"`, `"schema_version": null`, 1))
	w.Configure(base + mappingOf(rulesWithProjectDomain("reader")))
	w.Must("apply", "-auto-approve", "-refresh=false")
	version("from a released state", "2.0")
	w.Must("apply", "-auto-approve", "-replace="+aMapping)
	version("after a replacement", "2.0")

	w.Configure(base + mappingOf(rules, `schema_version = "1.0"`))
	w.Apply()
	version("once it is named", "1.0")
	w.Settled()

	w.Configure(base + mappingOf(rules, `schema_version = "2.0"`))
	w.Apply()
	w.Configure(base + strings.Replace(mappingOf(rules), `name = "m"`, "name = terraform_data.late.output", 1) + `resource "terraform_data" "late" { input = "m" }`)
	w.Apply().Has("does not keep its schema version", `Set schema_version = "2.0"`)
	version("after a replacement under a name that the plan did not know", "1.0")
}

func TestRulesSavedByWindows(t *testing.T) {
	w := acctest.NewWorkspace(t, acctest.Provider(stock(t).URL)+strings.Replace(mappingOf(""), `""`, `file("rules.json")`, 1))
	w.Write("rules.json", "\ufeff"+rules+"\r\n")
	w.Apply()
	w.Settled()
}

func protocolOf(mappingID string, more ...string) string {
	return fmt.Sprintf("resource \"keystone_federation_protocol\" \"test\" {\nidentity_provider_id = \"campus\"\nname = \"mapped\"\nmapping_id = %q\n%s\n}\n", mappingID, strings.Join(more, "\n"))
}

const aProtocol = "keystone_federation_protocol.test"

func TestRemoteIDAttribute(t *testing.T) {
	cloud := stock(t)
	cloud.Federate("campus", testcloud.Rules, "")
	base, w := acctest.Provider(cloud.URL), acctest.NewWorkspace(t, "")
	apply := func(config, want string, args ...string) {
		t.Helper()
		w.Configure(base + config)
		w.Must("apply", append(args, "-auto-approve")...)
		testcloud.Equal(t, "the attribute", testcloud.Must(cloud.Client.Protocols.Get(t.Context(), "campus", "mapped"))(t).RemoteIDAttribute, want)
		w.Settled()
	}
	apply(protocolOf("campus", `remote_id_attribute = "HTTP_ISS"`)+importing(aProtocol, "campus/mapped"), "HTTP_ISS")
	apply(protocolOf("campus"), "HTTP_ISS", "-replace="+aProtocol)
	apply(protocolOf("campus", `remote_id_attribute = ""`), "")

	testcloud.Must(cloud.Client.Mappings.Create(t.Context(), "a.b", keystone.MappingOpts{Rules: []byte(rules)}))(t)
	w.Configure(base + protocolOf("a.b"))
	w.Fail("apply", "-auto-approve").Has("400 Bad Request", "Before Keystone 29")
}

// TestAnUpdateSendsOnlyWhatChanged gives each object every field of Keystone's
// request schemas, changes one, and requires that the others stay.
func TestAnUpdateSendsOnlyWhatChanged(t *testing.T) {
	cloud := stock(t)
	cloud.Federate("campus", testcloud.Rules, "")
	testcloud.Must(cloud.Client.Mappings.Create(t.Context(), "other", keystone.MappingOpts{Rules: []byte(rules)}))(t)
	cloud.Do(http.MethodPatch, "OS-FEDERATION/identity_providers/campus/protocols/mapped", `{"protocol": {"remote_id_attribute": "HTTP_ISS", "mapping_id": "campus"}}`)
	config := func(enabled bool, mappingID string) string {
		return protocolOf(mappingID) + importing(aProtocol, "campus/mapped") + fmt.Sprintf(`
			resource "keystone_identity_provider" "test" {
				name              = "college"
				enabled           = %[1]t
				description       = "text"
				domain_id         = "default"
				remote_ids        = ["https://login.example.com/a-tenant-whose-id-makes-this-longer-than-64/v2.0"]
				authorization_ttl = 5
			}
			resource "keystone_service_provider" "test" {
				name               = "partner"
				enabled            = %[1]t
				description        = "text"
				auth_url           = "https://a"
				sp_url             = "https://b"
				relay_state_prefix = "x:"
			}
			resource "keystone_endpoint_group" "test" {
				name        = "%[1]t"
				description = "text"
				filters     = { interface = "public", region_id = "RegionOne", service_id = %q }
			}`, enabled, cloud.IdentityServiceID)
	}
	proxy := cloud.Proxy()
	w := acctest.NewWorkspace(t, acctest.Provider(proxy.URL)+config(true, "campus"))
	w.Apply()

	sent := make(chan string, 10)
	proxy.Faults(func(r *http.Request) keystonemock.Fault {
		if r.Method == http.MethodPatch {
			body, _ := io.ReadAll(r.Body)
			r.Body = io.NopCloser(bytes.NewReader(body))
			sent <- string(body)
		}
		return keystonemock.Fault{}
	})
	w.Configure(acctest.Provider(proxy.URL) + config(false, "other"))
	w.Apply().Has("4 changed")
	w.Settled()
	w.Holds(aProtocol, acctest.Attributes{"remote_id_attribute": "HTTP_ISS"})
	testcloud.Equal(t, "the updates", slices.Sorted(slices.Values([]string{<-sent, <-sent, <-sent, <-sent})), []string{
		`{"endpoint_group":{"name":"false"}}`, `{"identity_provider":{"enabled":false}}`, `{"protocol":{"mapping_id":"other"}}`, `{"service_provider":{"enabled":false}}`,
	})
}
