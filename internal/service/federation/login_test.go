package federation_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

const aProvider = "keystone_identity_provider.test"

// logins has the identity provider "campus" and its protocol. Their domain and
// name pass through a resource, so they are unknown whenever the round changes.
func logins(cloud *testcloud.Cloud, round int, domainID, reference string) string {
	return acctest.Provider(cloud.URL) + mappingOf(testcloud.Rules) + fmt.Sprintf(`
		resource "terraform_data" "later" { input = { round = %d, domain_id = %q, provider = "campus", protocol = "mapped" } }
		resource "keystone_identity_provider" "test" {
			name      = terraform_data.later.output.provider
			domain_id = terraform_data.later.output.domain_id
		}
		resource "keystone_federation_protocol" "test" {
			identity_provider_id = keystone_identity_provider.test.%s
			name                 = terraform_data.later.output.protocol
			mapping_id           = keystone_federation_mapping.test.id
		}`, round, domainID, reference)
}

func withUsers(t *testing.T) (*testcloud.Cloud, *acctest.Workspace) {
	cloud := stock(t)
	w := acctest.NewWorkspace(t, logins(cloud, 1, "default", "id"))
	w.Apply().Lacks("Warning")
	cloud.FederatedUser("campus", "ann")
	cloud.FederatedUser("campus", "bob")
	return cloud, w
}

func TestAValueThatIsOnlyUnknownReplacesNoLogin(t *testing.T) {
	cloud, w := withUsers(t)
	w.Configure(logins(cloud, 2, "default", "name"))
	w.Apply().Has("0 destroyed").Lacks("must be replaced", "Warning")

	staff := cloud.Make("domain", `"name": "staff"`)
	w.Configure(logins(cloud, 3, staff, "id"))
	w.Fail("apply", "-auto-approve").Has("A new domain_id replaces the identity provider", "the plan shows the replacement").Lacks("must be replaced")
	testcloud.Equal(t, "the domain", testcloud.Must(cloud.Client.IdentityProviders.Get(t.Context(), "campus"))(t).DomainID, "default")
	for _, refresh := range []string{"-refresh=false", "-refresh=true"} {
		w.Must("plan", refresh).Has(aProvider+" must be replaced", aProtocol+" must be replaced",
			`Replacing identity provider "campus" locks out 2 users`, `Replacing protocol "campus/mapped" locks out 2 users`)
	}
	w.Apply()
	w.Settled()
}

func TestARenamingIsAReplacementWithoutARefreshToo(t *testing.T) {
	base := acctest.Provider(stock(t).URL)
	w := acctest.NewWorkspace(t, base+`resource "keystone_identity_provider" "test" { name = "campus" }`)
	w.Apply()
	w.Apply().Has("0 changed") // This saves a refreshed state.
	w.Plan(base+`resource "keystone_identity_provider" "test" { name = "college" }`, "-refresh=false").Has(aProvider + " must be replaced")
}

func TestEndingALoginWarnsOfItsUsers(t *testing.T) {
	cloud, w := withUsers(t)
	w.Must("plan", "-destroy").Has(`Deleting identity provider "campus" locks out 2 users`, `Deleting protocol "campus/mapped" locks out 2 users`)
	w.Must("plan", "-replace="+aProvider).Has(`Replacing protocol "campus/mapped" locks out 2 users`)
	w.Plan(logins(cloud, 1, "default", "name"), "-replace="+aProvider).Has(`Deleting protocol "campus/mapped" locks out 2 users`)
	w.Must("taint", aProtocol)
	w.Must("plan").Has(`Replacing protocol "campus/mapped" locks out 2 users`)
	w.Must("untaint", aProtocol)
	w.Must("apply", "-auto-approve", "-replace="+aProtocol).Has(`Deleting protocol "campus/mapped" has locked out 2 users`, "Their IDs")
}

func TestUsersWhoCannotBeCountedAreNotTakenForNone(t *testing.T) {
	cloud := stock(t)
	proxy := cloud.Proxy()
	proxy.Inject(keystonemock.Fault{PathContains: "/v3/users", Status: http.StatusForbidden})
	w := acctest.NewWorkspace(t, acctest.Provider(proxy.URL)+`resource "keystone_identity_provider" "test" { name = "campus" }`)
	w.Apply().Lacks("Warning")
	w.Must("taint", aProvider)
	w.Apply().Has(`Replacing identity provider "campus" locks out its users`, `"campus" has locked out its users`, "They cannot be counted")
}

func TestUsersAreCountedWithADriverForEachDomain(t *testing.T) {
	if !testcloud.Real {
		t.Skip("the mock has no such setting")
	}
	t.Parallel()
	cloud := testcloud.Stock(t, testcloud.Settings{Conf: "[identity]\ndomain_specific_drivers_enabled = true\n"})
	guests := cloud.Make("domain", `"name": "guests"`)
	w := acctest.NewWorkspace(t, acctest.Provider(cloud.URL)+mappingOf(`[
		{"remote": [{"type": "HTTP_GUEST"}], "local": [{"user": {"name": "{0}", "domain": {"id": "`+guests+`"}}}]},
		{"remote": [{"type": "HTTP_UID"}], "local": [{"user": {"name": "{0}"}}]}]`)+`
		resource "keystone_identity_provider" "test" { name = "campus" }
		resource "keystone_federation_protocol" "test" {
			identity_provider_id = keystone_identity_provider.test.id
			name                 = "mapped"
			mapping_id           = keystone_federation_mapping.test.id
		}`)
	w.Apply()
	cloud.Login("campus", "Uid", "ann")
	cloud.Login("campus", "Guest", "bob")
	w.Must("plan", "-destroy").Has(`Deleting protocol "campus/mapped" locks out 2 users`, `Deleting identity provider "campus" locks out 2 users`)
	w.Must("taint", aProtocol)
	w.Must("plan").Has(`Replacing protocol "campus/mapped" locks out 2 users`)
}
