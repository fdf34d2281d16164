//go:build !keystone

package issuingpolicy_test

import (
	"net/http"
	"strconv"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func withProvider(t *testing.T, cloud *testcloud.Cloud) string {
	testcloud.Must(cloud.Client.IdentityProviders.Create(t.Context(), "campus", keystone.IdentityProviderCreateOpts{}))(t)
	return acctest.Provider(cloud.URL)
}

func TestPolicy(t *testing.T) {
	testcloud.Once(t, func(t *testing.T, cloud *testcloud.Cloud) {
		policies, ctx := cloud.Client.IssuingPolicies, t.Context()
		stage := func(attributes string, want map[string][]string) acctest.Stage {
			return acctest.Stage{
				Arguments: "identity_provider_id = \"campus\"\nattributes = " + attributes,
				Then:      func() { testcloud.Equal(t, "policy", testcloud.Must(policies.Get(ctx, "campus"))(t).Attributes, want) },
			}
		}
		acctest.Lifecycle{
			Type: "keystone_issuing_policy", Base: withProvider(t, cloud), Key: []string{"identity_provider_id"}, Unique: true,
			Stages: []acctest.Stage{
				stage(`{ email = {}, role = { values = ["staff", "guest"] } }`, map[string][]string{"email": nil, "role": {"guest", "staff"}}),
				stage(`{}`, nil),
				stage(`{ role = { values = ["staff"] } }`, map[string][]string{"role": {"staff"}}),
			},
			Exists: func(acctest.Attributes) (bool, error) { return acctest.Found(policies.Get(ctx, "campus")) },
			Delete: func(acctest.Attributes) error { return policies.Delete(ctx, "campus") },
			Drift: func(acctest.Attributes) error {
				return acctest.Err(policies.Update(ctx, "campus", keystone.IssuingPolicy{Attributes: map[string][]string{"role": nil}}))
			},
		}.Run(t)
	})
}

func TestOrderIsNoChangeAndNothingNeverWidensTrust(t *testing.T) {
	t.Parallel()
	cloud := testcloud.Mock(t, keystonemock.Options{})
	base := withProvider(t, cloud)
	config := func(values string) string {
		return base + `
			resource "terraform_data" "later" { input = "` + strconv.Itoa(len(values)) + `" }
			resource "keystone_issuing_policy" "test" {
				identity_provider_id = "campus"
				attributes           = { email = {}, role = { values = ` + values + ` } }
			}
			data "keystone_issuing_policy" "test" { identity_provider_id = keystone_issuing_policy.test.id }`
	}
	acctest.Run(t,
		resource.TestStep{
			Config: config(`["a", "b"]`),
			Check:  acctest.Has("data.keystone_issuing_policy.test", acctest.Attributes{"attributes.role.values.#": "2", "attributes.email.values.#": acctest.Null}),
		},
		resource.TestStep{
			PreConfig: func() {
				cloud.Do(http.MethodPatch, "OS-IDP/identity_providers/campus/issuing_policy",
					`{"issuing_policy": {"attributes": [{"type": "role", "values": ["b", "a"]}, {"type": "email"}]}}`)
			},
			Config: config(`["b", "a"]`), PlanOnly: true,
		},
		// This list turns out to be empty only during apply.
		resource.TestStep{Config: config(`[for v in ["a"] : v if terraform_data.later.output == "never"]`), ExpectError: acctest.Error("Empty values")},
		resource.TestStep{Config: config(`["a", "b"]`), ConfigPlanChecks: acctest.Plans("keystone_issuing_policy.test", plancheck.ResourceActionNoop)},
	)
}
