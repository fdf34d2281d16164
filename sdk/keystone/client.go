package keystone

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack"
	tokensv2 "github.com/gophercloud/gophercloud/v2/openstack/identity/v2/tokens"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

// Config says where and how [Connect] signs in.
type Config = auth.Config

// Client has one field for each resource of the API.
type Client struct {
	// OS-EP-FILTER
	EndpointGroups          *EndpointGroupClient
	ProjectEndpoints        *ProjectEndpointClient
	ServiceProviderGroups   *ServiceProviderGroupClient
	ProjectServiceProviders *ProjectServiceProviderClient

	// OS-KSCATALOG
	EndpointTemplates *EndpointTemplateClient
	TenantEndpoints   *TenantEndpointClient
	V2                *V2Client

	// OS-IDP
	IssuingPolicies *IssuingPolicyClient

	// OS-FEDERATION
	IdentityProviders *IdentityProviderClient
	ServiceProviders  *ServiceProviderClient
	Mappings          *MappingClient
	Protocols         *ProtocolClient

	// The core lists from which a catalog is built
	Endpoints *EndpointClient
	Services  *ServiceClient
	Regions   *RegionClient
	Projects  *ProjectClient

	// What projects and mappings refer to
	Domains, UserGroups, Roles *NamedClient

	conn *connection
}

// connection is what all of a client's calls share.
type connection struct {
	provider *gophercloud.ProviderClient
	v3, v2   string // base URLs, ending in a slash
	v2Format Format
	// renews is true if a token that Keystone refuses is replaced by a new one.
	renews   bool
	creating keyedMutex
}

// Option changes where or how a client talks to the server.
type Option func(*options)

type options struct {
	endpoint, v2Endpoint string
	v2Format             Format
}

// WithEndpoint sets the Identity URL, in place of the one in the token's catalog.
func WithEndpoint(url string) Option { return func(o *options) { o.endpoint = url } }

// WithV2Endpoint sets the URL of the Identity v2.0 admin API, where it is not
// beside v3.
func WithV2Endpoint(url string) Option { return func(o *options) { o.v2Endpoint = url } }

// WithV2Format sets the format of Identity v2.0 calls: [FormatJSON] unless set.
func WithV2Format(format Format) Option { return func(o *options) { o.v2Format = format } }

// Connect signs in and returns a client. An empty Config works from the OS_*
// variables and clouds.yaml, as the openstack CLI does.
func Connect(ctx context.Context, cfg Config, opts ...Option) (*Client, error) {
	provider, err := auth.SignIn(ctx, cfg)
	if err != nil {
		return nil, err
	}
	return New(provider, opts...)
}

// New returns a client that shares the token and the connections of a signed-in
// gophercloud client. It takes the Identity URL from the token's catalog, and
// falls back to the auth URL, so it can undo a filter that hides Keystone.
func New(provider *gophercloud.ProviderClient, opts ...Option) (*Client, error) {
	if provider == nil {
		return nil, errors.New("the gophercloud client is nil")
	}
	var o options
	for _, apply := range opts {
		apply(&o)
	}
	if o.v2Format != "" && o.v2Format != FormatJSON && o.v2Format != FormatXML {
		return nil, fmt.Errorf("the v2.0 format must be %q or %q, not %q", FormatJSON, FormatXML, o.v2Format)
	}
	if o.endpoint == "" {
		o.endpoint = locateIdentity(provider)
	}
	v3, err := versioned(o.endpoint, "v3/")
	if err != nil {
		return nil, fmt.Errorf("the Identity endpoint %w", err)
	}
	v2, err := versioned(cmp.Or(o.v2Endpoint, o.endpoint), "v2.0/")
	if err != nil {
		return nil, fmt.Errorf("the Identity v2.0 endpoint %w", err)
	}

	conn := &connection{provider: borrow(provider), v3: v3, v2: v2, v2Format: o.v2Format, renews: provider.ReauthFunc != nil}
	return &Client{
		EndpointGroups:          &EndpointGroupClient{groupProjects{conn.api(ExtensionEndpointFilter), "endpoint_groups"}},
		ProjectEndpoints:        &ProjectEndpointClient{conn.api(ExtensionEndpointFilter)},
		ServiceProviderGroups:   &ServiceProviderGroupClient{groupProjects{conn.api(ExtensionServiceProviderFilter), "service_providers_groups"}},
		ProjectServiceProviders: &ProjectServiceProviderClient{conn.api(ExtensionServiceProviderFilter)},
		EndpointTemplates:       &EndpointTemplateClient{conn.api(ExtensionCatalog)},
		TenantEndpoints:         &TenantEndpointClient{conn.api(ExtensionCatalog)},
		V2:                      &V2Client{conn.api(ExtensionCatalog)},
		IssuingPolicies:         &IssuingPolicyClient{conn.api(ExtensionIssuingPolicy)},
		IdentityProviders:       &IdentityProviderClient{conn.api(ExtensionFederation)},
		ServiceProviders:        &ServiceProviderClient{conn.api(ExtensionFederation)},
		Mappings:                &MappingClient{conn.api(ExtensionFederation)},
		Protocols:               &ProtocolClient{conn.api(ExtensionFederation)},
		Endpoints:               &EndpointClient{conn.api(coreAPI)},
		Services:                &ServiceClient{conn.api(coreAPI)},
		Regions:                 &RegionClient{conn.api(coreAPI)},
		Projects:                &ProjectClient{conn.api(coreAPI)},
		Domains:                 &NamedClient{conn.api(coreAPI), "domain"},
		UserGroups:              &NamedClient{conn.api(coreAPI), "group"},
		Roles:                   &NamedClient{conn.api(coreAPI), "role"},
		conn:                    conn,
	}, nil
}

func locateIdentity(provider *gophercloud.ProviderClient) string {
	authURL := cmp.Or(provider.IdentityEndpoint, provider.IdentityBase)
	if provider.EndpointLocator == nil {
		return authURL
	}
	want := gophercloud.EndpointOpts{Type: "identity"}
	if _, v2 := provider.GetAuthResult().(tokensv2.CreateResult); v2 {
		// Identity v2.0 serves its extensions on the admin port alone.
		want.Availability = gophercloud.AvailabilityAdmin
	}
	found, err := provider.EndpointLocator(want)
	// A locator from package auth knows the configured interface; gophercloud's own must be told one.
	if _, untold := errors.AsType[*openstack.ErrInvalidAvailabilityProvided](err); untold {
		want.Availability = gophercloud.AvailabilityPublic
		found, _ = provider.EndpointLocator(want)
	}
	if _, err := transport.ParseIdentityURL(found); err != nil {
		return authURL
	}
	return found
}

func versioned(endpoint, version string) (string, error) {
	u, err := transport.ParseIdentityURL(endpoint)
	if err != nil {
		return "", err
	}
	base, _ := transport.SplitVersion(u)
	return base + version, nil
}

// borrow returns a client with this SDK's retries and limits, which takes its
// tokens from the owner's client and leaves that one's settings alone.
func borrow(owner *gophercloud.ProviderClient) *gophercloud.ProviderClient {
	client := &gophercloud.ProviderClient{HTTPClient: transport.Adopt(owner.HTTPClient), UserAgent: owner.UserAgent}
	client.UseTokenLock()
	client.CopyTokenFrom(owner)
	client.ReauthFunc = func(ctx context.Context) error {
		if err := owner.Reauthenticate(ctx, client.Token()); err != nil {
			return err
		}
		client.CopyTokenFrom(owner)
		return nil
	}
	return client
}
