package reads

import (
	"context"
	"errors"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Domain returns a domain as first read.
func (d *Directory) Domain(ctx context.Context, id string) (keystone.Named, error) {
	return d.domains.of(id).get(ctx, func() (keystone.Named, error) {
		domain, err := d.client.Domains.Get(ctx, id)
		if err != nil {
			return keystone.Named{}, err
		}
		return *domain, nil
	})
}

// Domains is [Directory.Domain] for many. It leaves out those that are gone.
func (d *Directory) Domains(ctx context.Context, ids []string) (found []keystone.Named, err error) {
	listed := map[string]keystone.Named{}
	if len(ids) > singleLookups {
		// This only saves requests. What it lacks, as under a list_limit, is asked for.
		all, _ := d.allDomains.get(ctx, func() ([]keystone.Named, error) {
			return keystone.Collect(d.client.Domains.Find(ctx, keystone.FindOpts{}))
		})
		for _, domain := range all {
			listed[domain.ID] = domain
		}
	}
	for _, id := range ids {
		domain, known := listed[id]
		if !known {
			if domain, err = d.Domain(ctx, id); errors.Is(err, keystone.ErrNotFound) {
				continue
			} else if err != nil {
				return nil, err
			}
		}
		found = append(found, domain)
	}
	return found, nil
}

// DomainID returns the ID of the domain with exactly this name, or "" if there is none.
func (d *Directory) DomainID(ctx context.Context, name string) (string, error) {
	found, err := keystone.Collect(d.client.Domains.Find(ctx, keystone.FindOpts{Name: name}))
	// MySQL ignores case.
	if i := slices.IndexFunc(found, func(domain keystone.Named) bool { return domain.Name == name }); i >= 0 {
		return found[i].ID, nil
	}
	return "", err
}

// DomainName returns a domain's name for a message, or else its ID.
func (d *Directory) DomainName(ctx context.Context, id string) string {
	domain, err := d.Domain(ctx, id)
	if err != nil {
		return words.Quote(id)
	}
	return words.Quote(domain.Name)
}
