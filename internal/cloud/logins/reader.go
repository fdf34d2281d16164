// Package logins reads what federated logins and mappings depend on, and notes what one run does to them.
package logins

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
)

// Reader is safe for concurrent use.
type Reader struct {
	client *keystone.Client
	slots  parallel.Slots
	// found holds the IDs of what mappings name.
	found sync.Map
}

// NewReader returns one that has read nothing yet.
func NewReader(client *keystone.Client, slots parallel.Slots) *Reader {
	return &Reader{client: client, slots: slots}
}

// LacksLogin reports whether the cloud surely has no such protocol, or with an empty protocolID, identity provider.
func (f *Reader) LacksLogin(ctx context.Context, providerID, protocolID string) bool {
	_, err := f.client.IdentityProviders.Get(ctx, providerID)
	if err == nil && protocolID != "" {
		_, err = f.client.Protocols.Get(ctx, providerID, protocolID)
	}
	return errors.Is(err, keystone.ErrNotFound)
}

// ProtocolsOf returns the protocols that use a mapping, each after its identity provider and a slash.
func (f *Reader) ProtocolsOf(ctx context.Context, mappingID string) ([]string, error) {
	providers, err := keystone.Collect(f.client.IdentityProviders.List(ctx))
	if err != nil {
		return nil, err
	}
	using, err := parallel.Map(ctx, f.slots, providers, func(ctx context.Context, provider keystone.IdentityProvider) (found []string, _ error) {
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
