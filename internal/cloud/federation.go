package cloud

import (
	"context"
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
