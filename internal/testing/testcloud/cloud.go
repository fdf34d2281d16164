// Package testcloud starts the servers that tests talk to, the mock or a real
// Keystone, and sets up objects on either through the core v3 routes.
//
// The build tag "keystone" chooses the real one.
package testcloud

import (
	"testing"
	"time"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/tokens"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// Cloud is a server that belongs to one test.
type Cloud struct {
	// URL is the server's root.
	URL string
	// Mock is nil on real Keystone.
	Mock *keystonemock.Mock
	// Spec is true if the server answers in the documents' shapes.
	Spec bool
	// Client and Identity are signed in as the admin.
	Client   *keystone.Client
	Identity *gophercloud.ServiceClient
	// AdminID and IdentityServiceID are those of the bootstrapped objects.
	AdminID, IdentityServiceID string

	t testing.TB
	// dir has real Keystone's files.
	dir   string
	roles map[string]string
}

// Mock starts a mock.
func Mock(t testing.TB, opts keystonemock.Options) *Cloud {
	t.Helper()
	server := keystonemock.Start(t, opts)
	cloud := Connect(t, server.URL)
	cloud.Mock, cloud.Spec = server.Mock, opts.Dialect == keystonemock.DialectSpec
	return cloud
}

// EachDialect runs a test on a new mock in each dialect.
func EachDialect(t *testing.T, test func(*testing.T, *Cloud)) {
	t.Parallel()
	for _, dialect := range []keystonemock.Dialect{keystonemock.DialectKeystone, keystonemock.DialectSpec} {
		t.Run(string(dialect), func(t *testing.T) {
			t.Parallel()
			test(t, Mock(t, keystonemock.Options{Dialect: dialect}))
		})
	}
}

// Each runs a test on real Keystone, or on the mock in each dialect.
func Each(t *testing.T, test func(*testing.T, *Cloud)) {
	if !Real {
		EachDialect(t, test)
		return
	}
	t.Parallel()
	test(t, Stock(t, Settings{}))
}

// Once is [Each] for routes that are the same in both dialects.
func Once(t *testing.T, test func(*testing.T, *Cloud)) {
	t.Parallel()
	if Real {
		test(t, Stock(t, Settings{}))
	} else {
		test(t, Mock(t, keystonemock.Options{}))
	}
}

// Settings are those of keystone.conf that tests vary.
type Settings struct {
	EmptyIfNoFilter bool
	ListLimit       int
	// RowLatency is for the mock alone.
	RowLatency time.Duration
	// CacheCatalogs is for real Keystone alone. In production it always does.
	CacheCatalogs bool
	// Conf is more of the file, for real Keystone alone.
	Conf string
}

// Stock starts real Keystone, or a mock that has no more than that does.
func Stock(t testing.TB, s Settings) *Cloud {
	t.Helper()
	if Real {
		dir := t.TempDir()
		cloud := Connect(t, startKeystone(t, dir, s))
		cloud.dir = dir
		return cloud
	}
	return StockMock(t, s)
}

// StockMock starts a mock that has no more than real Keystone does.
func StockMock(t testing.TB, s Settings) *Cloud {
	t.Helper()
	return Mock(t, keystonemock.Options{Stock: true, EmptyCatalogIfNoFilter: s.EmptyIfNoFilter, ListLimit: s.ListLimit, RowLatency: s.RowLatency})
}

// AdminConfig signs in as the admin at a URL.
func AdminConfig(url string) keystone.Config {
	return keystone.Config{
		AuthURL: url + "/v3", IgnoreEnvironment: true,
		Username: keystonemock.AdminUser, Password: keystonemock.AdminPassword, ProjectName: keystonemock.AdminProject,
	}
}

// AdminEnv is [AdminConfig] as the usual openrc.
func AdminEnv(url string) map[string]string {
	return map[string]string{
		"OS_AUTH_URL": url + "/v3", "OS_IDENTITY_API_VERSION": "3",
		"OS_USERNAME": keystonemock.AdminUser, "OS_PASSWORD": keystonemock.AdminPassword, "OS_PROJECT_NAME": keystonemock.AdminProject,
		"OS_USER_DOMAIN_NAME": "Default", "OS_PROJECT_DOMAIN_NAME": "Default",
	}
}

// Connect signs in to a server that the test has started.
func Connect(t testing.TB, url string) *Cloud {
	t.Helper()
	signedIn := Must(auth.SignIn(t.Context(), AdminConfig(url)))(t)
	cloud := &Cloud{
		URL:      url,
		Client:   Must(keystone.New(signedIn, keystone.WithEndpoint(url)))(t),
		Identity: &gophercloud.ServiceClient{ProviderClient: signedIn, Endpoint: url + "/v3/"},
		t:        t,
	}
	token := signedIn.GetAuthResult().(tokens.CreateResult)
	cloud.AdminID = Must(token.ExtractUser())(t).ID
	cloud.IdentityServiceID = Must(keystone.Collect(cloud.Client.Services.List(t.Context())))(t)[0].ID
	cloud.roles = map[string]string{}
	for _, role := range Must(token.ExtractRoles())(t) {
		cloud.roles[role.Name] = role.ID
	}
	return cloud
}

// Must ends the test on an error: Must(f())(t).
func Must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		OK(t, err)
		return value
	}
}

// OK ends the test on an error.
func OK(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Equal fails the test unless the values are the same.
func Equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if diff := gocmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}
