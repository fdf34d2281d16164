package auth

import (
	"context"
	"errors"
	"maps"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack"
	tokensv2 "github.com/gophercloud/gophercloud/v2/openstack/identity/v2/tokens"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/tokens"
)

// tokenService is where tokens are got, with a token of its own if any is needed.
// openstack.Authenticate cannot serve: it cuts a path prefix such as
// /dev1/identity at its "v1".
func tokenService(client *gophercloud.ProviderClient, version string) *gophercloud.ServiceClient {
	return &gophercloud.ServiceClient{
		ProviderClient: &gophercloud.ProviderClient{HTTPClient: client.HTTPClient, UserAgent: client.UserAgent},
		Endpoint:       client.IdentityBase + version + "/",
	}
}

// issued is a v3 token, new or validated.
type issued interface {
	gophercloud.AuthResult
	ExtractServiceCatalog() (*tokens.ServiceCatalog, error)
}

// obtainV3 gives the client a token, and returns the locator for its catalog.
func obtainV3(ctx context.Context, client *gophercloud.ProviderClient, s settings, m method) (gophercloud.EndpointLocator, error) {
	if isFederated(m) {
		unscoped, err := federatedToken(ctx, client, s, m)
		if err != nil {
			return nil, err
		}
		s, m = maps.Clone(s), token
		s[token] = setting{value: unscoped}
	}
	opts, err := v3Options(s, m)
	if err != nil {
		return nil, err
	}
	result := issueV3(ctx, tokenService(client, "v3"), &opts)
	catalog, err := result.ExtractServiceCatalog()
	if err != nil {
		return nil, reword(err, s, m)
	}
	return func(want gophercloud.EndpointOpts) (string, error) {
		return openstack.V3Endpoint(context.WithoutCancel(ctx), client, catalog, want)
	}, keep(client, result)
}

// issueV3 uses a given token as it is, if it has a scope and no other is asked
// for. An unscoped one is traded, for one of the user's default project.
func issueV3(ctx context.Context, service *gophercloud.ServiceClient, opts *gophercloud.AuthOptions) issued {
	if opts.TokenID != "" && *opts.Scope == (gophercloud.AuthScope{}) {
		service.SetToken(opts.TokenID)
		validated := tokens.Get(ctx, service, opts.TokenID)
		if roles, err := validated.ExtractRoles(); err != nil || len(roles) > 0 {
			return validated
		}
	}
	return tokens.Create(ctx, service, opts)
}

// obtainV2 is obtainV3 for Identity v2.0.
func obtainV2(ctx context.Context, client *gophercloud.ProviderClient, s settings, m method) (gophercloud.EndpointLocator, error) {
	opts, err := v2Options(s, m)
	if err != nil {
		return nil, err
	}
	result := tokensv2.Create(ctx, tokenService(client, "v2.0"), opts)
	catalog, err := result.ExtractServiceCatalog()
	if err != nil {
		return nil, err
	}
	return func(want gophercloud.EndpointOpts) (string, error) {
		return openstack.V2Endpoint(context.WithoutCancel(ctx), client, catalog, want)
	}, keep(client, result)
}

var errNoToken = errors.New("the reply to the sign-in holds no token; check that auth_url is an Identity service")

func keep(client *gophercloud.ProviderClient, result gophercloud.AuthResult) error {
	if id, _ := result.ExtractTokenID(); id == "" {
		return errNoToken
	}
	return client.SetTokenAndAuthResult(result)
}
