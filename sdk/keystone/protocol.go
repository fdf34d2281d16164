package keystone

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"net/http"
	"slices"
)

// Protocol says which mapping applies when users of an identity provider sign
// in by one method. Its ID is the method's name, such as "saml2" or "openid".
type Protocol struct {
	ID        string `json:"id"`
	MappingID string `json:"mapping_id"`
	// RemoteIDAttribute names the attribute that holds the issuer's remote ID.
	// If it is empty, keystone.conf says which.
	RemoteIDAttribute string `json:"remote_id_attribute,omitzero"`
}

func (p Protocol) identity() string { return p.ID }

// ProtocolOpts describe a protocol.
type ProtocolOpts struct {
	MappingID string `json:"mapping_id"`
	// RemoteIDAttribute is left as it is if nil, and cleared if empty.
	RemoteIDAttribute *string `json:"remote_id_attribute,omitzero"`
}

// ProtocolClient manages the protocols of identity providers.
type ProtocolClient struct{ api api }

func (c *ProtocolClient) protocol(providerID, id string) route {
	return c.api.at("identity_providers/{}/protocols/{}", providerID, id)
}

// Create gives an identity provider a protocol.
func (c *ProtocolClient) Create(ctx context.Context, providerID, id string, opts ProtocolOpts) (*Protocol, error) {
	made, err := createAt[Protocol](ctx, http.MethodPut, c.protocol(providerID, id), "protocol", opts)
	if err != nil {
		return nil, err
	}
	return c.complete(ctx, providerID, made, cmp.Or(opts.RemoteIDAttribute, new("")))
}

// Get returns a protocol.
func (c *ProtocolClient) Get(ctx context.Context, providerID, id string) (*Protocol, error) {
	found, err := get[Protocol](ctx, c.protocol(providerID, id), "protocol")
	if err != nil {
		return nil, err
	}
	return c.complete(ctx, providerID, found, nil)
}

// Update changes a protocol and returns it.
func (c *ProtocolClient) Update(ctx context.Context, providerID, id string, opts ProtocolOpts) (*Protocol, error) {
	updated, err := send[Protocol](ctx, http.MethodPatch, c.protocol(providerID, id), "protocol", opts)
	if err != nil {
		return nil, err
	}
	return c.complete(ctx, providerID, updated, opts.RemoteIDAttribute)
}

// complete adds the remote ID attribute, which Keystone 22 and 27 return only
// in the list. The list is spared if the attribute has just been written.
func (c *ProtocolClient) complete(ctx context.Context, providerID string, p *Protocol, written *string) (*Protocol, error) {
	if written != nil {
		p.RemoteIDAttribute = *written
		return p, nil
	}
	listed, err := matching(c.List(ctx, providerID), func(other Protocol) bool { return other.ID == p.ID })
	if err != nil && status(err) != http.StatusForbidden {
		return nil, err
	}
	if len(listed) > 0 {
		p.RemoteIDAttribute = listed[0].RemoteIDAttribute
	}
	return p, nil
}

// Delete removes a protocol. That locks out its [ProtocolClient.Users], also once it is made again.
func (c *ProtocolClient) Delete(ctx context.Context, providerID, id string) error {
	return remove(ctx, c.protocol(providerID, id))
}

// List returns an identity provider's protocols.
func (c *ProtocolClient) List(ctx context.Context, providerID string) iter.Seq2[Protocol, error] {
	return list[Protocol](ctx, c.api.at("identity_providers/{}/protocols", providerID), "protocols")
}

// Users returns the users who have signed in through a protocol, or with an
// empty id, through any of the identity provider's.
//
// With domain_specific_drivers_enabled, those are only the users of the identity provider's domain and of
// the token's. For another in which a mapping makes users, see [ProtocolClient.UsersOfDomain].
func (c *ProtocolClient) Users(ctx context.Context, providerID, id string) iter.Seq2[Named, error] {
	return func(yield func(Named, error) bool) {
		users, err := Collect(c.UsersOfDomain(ctx, providerID, id, ""))
		if err == nil {
			users, err = c.withUsersOfOwnDomain(ctx, providerID, id, users)
		}
		if err != nil {
			yield(Named{}, err)
			return
		}
		for _, user := range users {
			if !yield(user, nil) {
				return
			}
		}
	}
}

func (c *ProtocolClient) withUsersOfOwnDomain(ctx context.Context, providerID, id string, users []Named) ([]Named, error) {
	provider, err := get[IdentityProvider](ctx, c.api.at("identity_providers/{}", providerID), "identity_provider")
	if errors.Is(err, ErrNotFound) {
		return users, nil
	}
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(users, func(user Named) bool { return user.DomainID == provider.DomainID }) {
		return users, nil
	}
	more, err := matching(c.UsersOfDomain(ctx, providerID, id, provider.DomainID), func(user Named) bool { return user.DomainID == provider.DomainID })
	return append(users, more...), err
}

// UsersOfDomain is [ProtocolClient.Users] for one domain.
func (c *ProtocolClient) UsersOfDomain(ctx context.Context, providerID, id, domainID string) iter.Seq2[Named, error] {
	// Unlike the plain list of users, this one is never cut at max_db_limit.
	r := c.api.connection.api(coreAPI).at("users").where("idp_id", providerID).where("protocol_id", id).where("domain_id", domainID)
	r.err = ValidateID(providerID)
	return list[Named](ctx, r, "users")
}
