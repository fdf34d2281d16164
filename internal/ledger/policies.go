package ledger

import (
	"sync"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// policyName is what the ledger knows of the policies of one name. In one
// run there may be two: one that had the name, and one that gets it.
type policyName struct {
	// first is the one that was planned first.
	first    *Ownership
	handover *Handover
	// writingGroups is held while a group with the name's mark is looked for, made or deleted.
	writingGroups sync.Mutex
}

// LockGroups keeps other resources from making or deleting the groups that have a policy's mark.
// So a policy that wants a group either stops its deletion, or finds it gone.
func (l *Ledger) LockGroups(name string) (unlock func()) {
	l.mu.Lock()
	n := l.names.of(name)
	l.mu.Unlock()
	n.writingGroups.Lock()
	return n.writingGroups.Unlock
}

// Handover is what the deletion in a policy's replacement leaves in place for the creation, which Terraform runs next.
type Handover struct {
	// Has holds the groups that the policy gave by ID. Shared and AddedByEarlierResources are those of its claim.
	Has, Shared, AddedByEarlierResources assoc.Associations
	// Groups are the IDs of its own, as its endpoint_groups has them.
	Groups map[string]string
}

// HandOver leaves a policy's associations to the next policy of the same name.
func (l *Ledger) HandOver(name string, h Handover) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.names.of(name).handover = &h
}

// HandedOver returns what was left to the policy of a name, or nil.
func (l *Ledger) HandedOver(name string) *Handover {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.names.of(name).handover
}
