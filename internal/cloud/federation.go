package cloud

import (
	"context"
	"errors"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// FederatedUsers returns the IDs of the users who have signed in through a
// protocol, or with an empty protocolID, through an identity provider.
func (s *Session) FederatedUsers(ctx context.Context, providerID, protocolID string) ([]string, error) {
	users, err := ids(s.Client.Protocols.Users(ctx, providerID, protocolID), func(user keystone.Named) string { return user.ID })
	slices.Sort(users)
	return slices.Compact(users), err
}

// LacksLogin reports whether the cloud surely has no such protocol, or with an empty protocolID, identity provider.
func (s *Session) LacksLogin(ctx context.Context, providerID, protocolID string) bool {
	_, err := s.Client.IdentityProviders.Get(ctx, providerID)
	if err == nil && protocolID != "" {
		_, err = s.Client.Protocols.Get(ctx, providerID, protocolID)
	}
	return errors.Is(err, keystone.ErrNotFound)
}

// ProtocolsOf returns the protocols that use a mapping, each after its identity provider and a slash.
func (s *Session) ProtocolsOf(ctx context.Context, mappingID string) ([]string, error) {
	providers, err := keystone.Collect(s.Client.IdentityProviders.List(ctx))
	if err != nil {
		return nil, err
	}
	using, err := inParallel(ctx, s, providers, func(ctx context.Context, provider keystone.IdentityProvider) (found []string, _ error) {
		for protocol, err := range s.Client.Protocols.List(ctx, provider.ID) {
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
