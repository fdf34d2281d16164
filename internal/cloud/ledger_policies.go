package cloud

import (
	"context"
	"sync"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// A policy with a name owns the groups that have its mark. Under a new label it is
// two resources for one run, of which one is deleted and the other created.

// namesakes are the policies of one name.
type namesakes struct {
	// turn lets one at a time find, make and delete the groups.
	turn sync.Mutex
	// heard is closed once one that is to stay has had its turn.
	heard chan struct{}
	hear  func()
	// first is the one that was planned first.
	first *Ownership
}

// namesakesOf needs the lock.
func (l *Ledger) namesakesOf(name string) *namesakes {
	if l.namesakes[name] == nil {
		heard := make(chan struct{})
		l.namesakes[name] = &namesakes{heard: heard, hear: sync.OnceFunc(func() { close(heard) })}
	}
	return l.namesakes[name]
}

// Turn waits until no other policy of the name is at work. A policy without a name never waits.
func (l *Ledger) Turn(name string) (end func()) {
	if name == "" {
		return func() {}
	}
	l.mu.Lock()
	all := l.namesakesOf(name)
	l.mu.Unlock()
	all.turn.Lock()
	all.hear()
	return all.turn.Unlock
}

// LastTurn is [Ledger.Turn] for a deletion. It gives a policy of the same name a moment
// to come first, so that a new label tears nothing down. Terraform starts the two together.
func (l *Ledger) LastTurn(ctx context.Context, name string) (end func()) {
	if name != "" {
		l.mu.Lock()
		heard := l.namesakesOf(name).heard
		l.mu.Unlock()
		select {
		case <-heard:
		case <-time.After(time.Second):
		case <-ctx.Done():
		}
	}
	return l.Turn(name)
}

// WantGroups enters the groups that a policy's endpoints call for. One that is still to be made has a [PlannedID].
func (l *Ledger) WantGroups(groups []keystone.EndpointGroup) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, group := range groups {
		l.groups.ofPolicies[group.ID], l.groups.projected.from = group, nil
	}
}

// PolicyWants reports whether [Ledger.WantGroups] has entered a group.
func (l *Ledger) PolicyWants(groupID string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	_, wanted := l.groups.ofPolicies[groupID]
	return wanted
}
