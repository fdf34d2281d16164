// Package keystonemock is a stateful Keystone for tests, as an [http.Handler].
//
// It starts as a freshly bootstrapped Keystone does, checks tokens, and filters
// their catalogs as Keystone does. It serves OS-EP-FILTER, OS-KSCATALOG, OS-IDP
// issuing policies, OS-FEDERATION and the core routes that set up their objects.
// It is safe for concurrent use, and keeps everything in memory.
//
// In a test:
//
//	server := keystonemock.Start(t, keystonemock.Options{})
package keystonemock

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

// The account that a mock starts with, in the domain "default". For a copy of a cloud, see [Mock.Env].
const (
	AdminUser     = "admin"
	AdminPassword = "secret"
	AdminProject  = "admin"
)

// IdentityServiceID is the ID of the mock's own service in its catalog.
const IdentityServiceID = "identity"

// Dialect chooses between the real servers' replies and the documents'.
type Dialect string

const (
	// DialectKeystone answers as the real servers do, and serves the
	// documented routes that they lack as well.
	DialectKeystone Dialect = "keystone"
	// DialectSpec answers in the shapes of the API documents.
	DialectSpec Dialect = "spec"
)

// Options configure a mock. The zero value is ready to use.
type Options struct {
	// Dialect is DialectKeystone unless set.
	Dialect Dialect
	// Stock serves only what today's Keystone has.
	Stock bool
	// V2Only serves only Identity v2.0, and in [DialectKeystone], with the faults of the Keystone of 2011.
	V2Only bool
	// Fixture is a YAML or JSON document of objects to start with.
	Fixture []byte
	// Latency delays every reply.
	Latency time.Duration
	// RowLatency is how long the list of a group's or an endpoint's projects takes
	// for each of them. As in Keystone, it fails with 404 if one is deleted meanwhile.
	RowLatency time.Duration
	// TokenTTL is an hour unless set.
	TokenTTL time.Duration
	// ListLimit is Keystone's list_limit, which cuts the core lists short.
	ListLimit int
	// EmptyCatalogIfNoFilter is Keystone's return_all_endpoints_if_no_filter = false.
	EmptyCatalogIfNoFilter bool
	// Logger gets one record for each request.
	Logger *slog.Logger
}

// Mock is the server.
type Mock struct {
	opts     Options
	mux      *http.ServeMux
	routes   map[string]verbs
	faults   faults
	requests atomic.Int64
	admin    adminAccount

	mu sync.RWMutex // guards all below
	core
	filtering
	federation
	templates
	tokens map[string]*token
}

// New returns a bootstrapped mock that holds the fixture's objects.
func New(opts Options) (*Mock, error) {
	opts.Dialect = cmp.Or(opts.Dialect, DialectKeystone)
	opts.TokenTTL = cmp.Or(opts.TokenTTL, time.Hour)
	opts.Logger = cmp.Or(opts.Logger, slog.New(slog.DiscardHandler))
	switch {
	case opts.Dialect != DialectKeystone && opts.Dialect != DialectSpec:
		return nil, fmt.Errorf("the dialect must be %q or %q, not %q", DialectKeystone, DialectSpec, opts.Dialect)
	case opts.Stock && (opts.V2Only || opts.Dialect == DialectSpec):
		return nil, fmt.Errorf("stock means today's Keystone, which has neither v2.0 nor the dialect %q", DialectSpec)
	case opts.Latency < 0 || opts.TokenTTL < 0 || opts.ListLimit < 0:
		return nil, fmt.Errorf("latency %s, token lifetime %s and list limit %d must not be negative", opts.Latency, opts.TokenTTL, opts.ListLimit)
	case opts.RowLatency < 0:
		return nil, fmt.Errorf("row latency %s must not be negative", opts.RowLatency)
	}

	m := &Mock{opts: opts, mux: http.NewServeMux(), routes: map[string]verbs{}, tokens: map[string]*token{}}
	m.mux.HandleFunc("/", m.noSuchRoute)
	m.serveVersions()
	m.serveTokens()
	m.serveCore()
	m.serveCatalog()
	m.serveEndpointFilter()
	m.serveFederation()
	m.serveServiceProviderFilter()
	m.serveIssuingPolicies()
	m.serveTemplates()
	m.serveTenants()

	f, err := parseFixture(opts.Fixture)
	if err == nil {
		m.addRoles()
		if !f.WholeCloud {
			m.bootstrap()
		}
		err = m.load(f)
	}
	if err != nil {
		return nil, fmt.Errorf("fixture: %w", err)
	}
	return m, nil
}

// Requests returns how many requests have arrived.
func (m *Mock) Requests() int { return int(m.requests.Load()) }

// ExpireTokens makes every token issued so far invalid.
func (m *Mock) ExpireTokens() {
	m.mu.Lock()
	defer m.mu.Unlock()
	clear(m.tokens)
}

// Env returns the OS_* variables that sign in as the admin, for a mock that is
// served at baseURL.
func (m *Mock) Env(baseURL string) map[string]string {
	env := map[string]string{"OS_USERNAME": AdminUser, "OS_PASSWORD": AdminPassword, "OS_PROJECT_NAME": AdminProject}
	if m.opts.V2Only {
		env["OS_AUTH_URL"], env["OS_IDENTITY_API_VERSION"] = baseURL+"/v2.0", "2"
		return env
	}
	env["OS_AUTH_URL"], env["OS_IDENTITY_API_VERSION"] = baseURL+"/v3", "3"
	if !m.admin.isOfCopy {
		env["OS_USER_DOMAIN_NAME"], env["OS_PROJECT_DOMAIN_NAME"] = "Default", "Default"
		return env
	}
	delete(env, "OS_PROJECT_NAME")
	env["OS_USER_DOMAIN_ID"] = m.admin.domainID
	if m.admin.projectID != "" {
		env["OS_PROJECT_ID"] = m.admin.projectID
	} else {
		env["OS_SYSTEM_SCOPE"] = "all"
	}
	return env
}

// is2011 adds the faults of the 2011 server. They would break a client that was written for the mock's other modes.
func (m *Mock) is2011() bool { return m.opts.V2Only && !m.spec() }

func (m *Mock) spec() bool { return m.opts.Dialect == DialectSpec }
