package kscatalog

import (
	"fmt"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// service tells an object from one that has its ID since: on SQLite, the 2011 server uses a deleted object's ID again.
type service struct {
	Type string `json:"type"`
	Name string `json:"name,omitempty"`
}

// confirm fails with [keystone.ErrNotFound] for an entry of another service. A type or a name that either lacks tells nothing.
func (s service) confirm(found keystone.ServiceEntry) error {
	differs := func(a, b string) bool { return a != "" && b != "" && a != b }
	if differs(s.Type, found.Type) || differs(s.Name, found.Name) {
		return fmt.Errorf("its ID now belongs to an object of the service %q, of type %q: %w", found.Name, found.Type, keystone.ErrNotFound)
	}
	return nil
}
