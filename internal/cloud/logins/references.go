package logins

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

// Lacks reports whether the cloud surely lacks what a mapping names. A group of
// a domain that is missing does not count, since the domain is a reference too.
func (f *Reader) Lacks(ctx context.Context, r mapping.Reference) (bool, error) {
	switch r.Code {
	case mapping.UnknownDomain:
		id, err := f.lookUp(ctx, "domain", f.client.Domains, r.ID, keystone.FindOpts{Name: r.Name})
		return id == "", err
	case mapping.UnknownRole:
		return f.lacksRole(ctx, r.Name)
	default:
		return f.lacksGroup(ctx, r)
	}
}

func (f *Reader) lacksGroup(ctx context.Context, r mapping.Reference) (bool, error) {
	wanted := keystone.FindOpts{Name: r.Name}
	if r.ID == "" {
		var err error
		if wanted.DomainID, err = f.lookUp(ctx, "domain", f.client.Domains, r.Domain.ID, keystone.FindOpts{Name: r.Domain.Name}); wanted.DomainID == "" {
			return false, err
		}
	}
	id, err := f.lookUp(ctx, "group", f.client.UserGroups, r.ID, wanted)
	return id == "", err
}

// lacksRole also looks among the roles of the identity providers' domains, which a mapping may give.
func (f *Reader) lacksRole(ctx context.Context, name string) (bool, error) {
	if id, err := f.lookUp(ctx, "role", f.client.Roles, "", keystone.FindOpts{Name: name}); id != "" || err != nil {
		return false, err
	}
	for provider, err := range f.client.IdentityProviders.List(ctx) {
		id := ""
		if err == nil {
			id, err = f.lookUp(ctx, "role", f.client.Roles, "", keystone.FindOpts{Name: name, DomainID: provider.DomainID})
		}
		if id != "" || err != nil {
			return false, err
		}
	}
	return true, nil
}

// lookUp returns an object's ID, or "" if there is none. Only what it finds is
// remembered, since another provider may yet make the rest.
func (f *Reader) lookUp(ctx context.Context, kind string, client *keystone.NamedClient, id string, byName keystone.FindOpts) (string, error) {
	key := [4]string{kind, id, byName.Name, byName.DomainID}
	if found, ok := f.found.Load(key); ok {
		return found.(string), nil
	}
	var found *keystone.Named
	var err error
	switch {
	case id != "" && keystone.ValidateID(id) == nil:
		if found, err = client.Get(ctx, id); errors.Is(err, keystone.ErrNotFound) {
			err = nil
		}
	case id == "" && strings.TrimSpace(byName.Name) != "":
		var all []keystone.Named
		all, err = keystone.Collect(client.Find(ctx, byName))
		if kind == "role" { // MariaDB finds a name in any case. So does a login, but for a role's.
			all = slices.DeleteFunc(all, func(role keystone.Named) bool { return role.Name != byName.Name })
		}
		if len(all) > 0 {
			found = &all[0]
		}
	}
	if found == nil {
		return "", err
	}
	f.found.Store(key, found.ID)
	return found.ID, nil
}
