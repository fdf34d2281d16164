// Package keystonetest gives a test a client on the mock.
package keystonetest

import (
	"context"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// Start serves a mock on loopback until the test ends, and signs in to it as the admin. It reads no OS_* variable and no clouds.yaml.
func Start(t keystonemock.TB, opts keystonemock.Options, with ...keystone.Option) (*keystone.Client, *keystonemock.Server) {
	t.Helper()
	server := keystonemock.Start(t, opts)
	env := server.Env(server.URL) // A copy of a cloud has its own project and domain.
	client, err := keystone.Connect(context.Background(), keystone.Config{
		AuthURL: server.URL, Username: keystonemock.AdminUser, Password: keystonemock.AdminPassword, IgnoreEnvironment: true,
		UserDomainID: env["OS_USER_DOMAIN_ID"], ProjectName: env["OS_PROJECT_NAME"], ProjectID: env["OS_PROJECT_ID"], SystemScope: new(env["OS_SYSTEM_SCOPE"] != ""),
	}, with...)
	if err != nil {
		t.Fatalf("signing in to the Keystone mock: %v", err)
	}
	return client, server
}
