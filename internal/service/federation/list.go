package federation

import (
	"context"
	"errors"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func listIdentityProviders(ctx context.Context, call lifecycle.Call) ([]lifecycle.Found, error) {
	return lifecycle.FoundIn(call.Cloud.Client.IdentityProviders.List(ctx), func(p keystone.IdentityProvider) string { return p.ID })
}

func listServiceProviders(ctx context.Context, call lifecycle.Call) ([]lifecycle.Found, error) {
	return lifecycle.FoundIn(call.Cloud.Client.ServiceProviders.List(ctx), func(p keystone.ServiceProvider) string { return p.ID })
}

func listMappings(ctx context.Context, call lifecycle.Call) ([]lifecycle.Found, error) {
	return lifecycle.FoundIn(call.Cloud.Client.Mappings.List(ctx), func(m keystone.Mapping) string { return m.ID })
}

func listProtocols(ctx context.Context, call lifecycle.Call) (all []lifecycle.Found, err error) {
	providers, err := listIdentityProviders(ctx, call)
	for _, provider := range providers {
		protocols, err := keystone.Collect(call.Cloud.Client.Protocols.List(ctx, provider.Name))
		if err != nil && !errors.Is(err, keystone.ErrNotFound) {
			return nil, err
		}
		for _, p := range protocols {
			all = append(all, lifecycle.Found{Key: []string{provider.Name, p.ID}, Name: provider.Name + "/" + p.ID})
		}
	}
	return all, err
}
