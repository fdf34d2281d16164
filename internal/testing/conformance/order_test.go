//go:build keystone

package conformance_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// The status tells which comes first: the check of the fields, or the search for the object.
func TestOddUpdatesOfAMissingObject(t *testing.T) {
	comparedWithTheMock(t)
	judge, mock := testcloud.Stock(t, testcloud.Settings{}), testcloud.StockMock(t, testcloud.Settings{})
	for member, path := range map[string]string{
		"identity_provider": "OS-FEDERATION/identity_providers", "service_provider": "OS-FEDERATION/service_providers",
		"project": "projects", "domain": "domains", "service": "services", "endpoint": "endpoints", "user": "users", "group": "groups", "role": "roles",
	} {
		for _, given := range []string{``, `"name": 3`, `"enabled": "yes"`, `"enabled": "False"`, `"enabled": ""`, `"enabled": "maybe"`, `"enabled": 3`, `"enabled": null`} {
			body := fmt.Sprintf(`{%q: {%s}}`, member, given)
			want, _ := judge.Call(http.MethodPatch, path+"/absent", body)
			if got, _ := mock.Call(http.MethodPatch, path+"/absent", body); got != want {
				t.Errorf("PATCH %s/absent %s: Keystone %d, mock %d", path, body, want, got)
			}
		}
	}
}
