package logins

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

// Users returns the IDs of the users who have signed in through a
// protocol, or with an empty protocolID, through an identity provider.
func (f *Reader) Users(ctx context.Context, providerID, protocolID string) ([]string, error) {
	var users []string
	for user, err := range f.client.Protocols.Users(ctx, providerID, protocolID) {
		if err != nil {
			return nil, err
		}
		users = append(users, user.ID)
	}
	domainIDs, err := f.mappedDomains(ctx, providerID, protocolID)
	if err != nil && !errors.Is(err, keystone.ErrNotFound) {
		return nil, err
	}
	for _, domainID := range domainIDs {
		for user, err := range f.client.Protocols.UsersOfDomain(ctx, providerID, protocolID, domainID) {
			if err != nil {
				return nil, err
			}
			if user.DomainID == domainID {
				users = append(users, user.ID)
			}
		}
	}
	slices.Sort(users)
	return slices.Compact(users), nil
}

// mappedDomains returns the IDs of the domains in which the protocols' mappings make users. Not every
// domain is asked: for one in LDAP, Keystone gives the federated users of all domains, under new IDs.
func (f *Reader) mappedDomains(ctx context.Context, providerID, protocolID string) (domainIDs []string, err error) {
	protocols, err := keystone.Collect(f.client.Protocols.List(ctx, providerID))
	if err != nil {
		return nil, err
	}
	for _, protocol := range protocols {
		if protocolID != "" && protocol.ID != protocolID {
			continue
		}
		stored, err := f.client.Mappings.Get(ctx, protocol.MappingID)
		if errors.Is(err, keystone.ErrNotFound) {
			continue
		}
		if err != nil {
			return nil, err
		}
		for _, domain := range userDomains(*stored) {
			id, err := f.lookUp(ctx, "domain", f.client.Domains, domain.ID, keystone.FindOpts{Name: domain.Name})
			if err != nil {
				return nil, err
			}
			if id != "" && !slices.Contains(domainIDs, id) {
				domainIDs = append(domainIDs, id)
			}
		}
	}
	return domainIDs, nil
}

// userDomains returns those of a mapping's ephemeral users, as they are written.
func userDomains(stored keystone.Mapping) (domains []mapping.Domain) {
	add := func(d *mapping.LocalDomain) {
		if d != nil && d.ID != nil {
			domains = append(domains, mapping.Domain{ID: *d.ID})
		} else if d != nil && d.Name != nil {
			domains = append(domains, mapping.Domain{Name: *d.Name})
		}
	}
	rules, _ := mapping.Parse(string(stored.Rules)) // What cannot be read names none.
	takesLast := false                              // From version 2.0 on, a user without a domain gets that of the last local.
	for _, rule := range rules {
		for i, local := range rule.Local {
			if u := local.User; u != nil && (u.Type == nil || *u.Type != "local") {
				add(u.Domain)
				takesLast = takesLast || (u.Domain == nil && cmp.Or(stored.SchemaVersion, "1.0") != "1.0")
			}
			if takesLast && i == len(rule.Local)-1 {
				add(local.Domain)
			}
		}
	}
	return domains
}
