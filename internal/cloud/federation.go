package cloud

import (
	"context"
	"errors"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Federation reads what logins and mappings depend on.
type Federation struct {
	client *keystone.Client
	slots  *semaphore.Weighted
	// found holds the IDs of what mappings name.
	found sync.Map
}

// LacksLogin reports whether the cloud surely has no such protocol, or with an empty protocolID, identity provider.
func (f *Federation) LacksLogin(ctx context.Context, providerID, protocolID string) bool {
	_, err := f.client.IdentityProviders.Get(ctx, providerID)
	if err == nil && protocolID != "" {
		_, err = f.client.Protocols.Get(ctx, providerID, protocolID)
	}
	return errors.Is(err, keystone.ErrNotFound)
}

// ProtocolsOf returns the protocols that use a mapping, each after its identity provider and a slash.
func (f *Federation) ProtocolsOf(ctx context.Context, mappingID string) ([]string, error) {
	providers, err := keystone.Collect(f.client.IdentityProviders.List(ctx))
	if err != nil {
		return nil, err
	}
	using, err := inParallel(ctx, f.slots, providers, func(ctx context.Context, provider keystone.IdentityProvider) (found []string, _ error) {
		for protocol, err := range f.client.Protocols.List(ctx, provider.ID) {
			if err != nil {
				return nil, err
			}
			if protocol.MappingID == mappingID {
				found = append(found, provider.ID+"/"+protocol.ID)
			}
		}
		return found, nil
	})
	return slices.Concat(using...), err
}
