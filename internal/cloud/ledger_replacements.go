package cloud

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

// Terraform replaces a resource by a deletion and a creation, and shows the
// deletion the plan of the creation. What must outlive the first waits here for the second.

// HandOver notes associations that a replaced resource leaves in place, for a successor with the same key.
func (l *Ledger) HandOver(left Associations) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for projectID, links := range left {
		p := l.page(projectID)
		for _, link := range slices.DeleteFunc(slices.Clone(links), p.wasRemoved) {
			p.note(link, handedOver)
		}
	}
}

// AreFree reports whether a new resource may take over some of a project's
// associations: this apply has made them, or the resource that had them hands
// them over or gives them up. Since Terraform may not have come to that one yet, it waits a little.
//
// Those that it wants anyway are free once the apply gives up anything at all.
// Else many renamed resources would fill Terraform's slots, waiting for deletions that cannot begin.
func (l *Ledger) AreFree(ctx context.Context, projectID string, links, wanted []Link) bool {
	const poll = 20 * time.Millisecond
	for deadline := time.Now().Add(hearingTime); ; time.Sleep(poll) {
		l.mu.Lock()
		p := l.page(projectID)
		taken := slices.ContainsFunc(links, func(link Link) bool {
			return p.outcomes[link] != made && p.outcomes[link] != handedOver && !p.givesUp(link) && (!l.givesUpAny || !slices.Contains(wanted, link))
		})
		l.mu.Unlock()
		if !taken || ctx.Err() != nil || time.Now().After(deadline) {
			return !taken
		}
	}
}

// Legacy is what a replaced policy leaves to its successor, so that no project is open in between.
type Legacy struct {
	Has, Shared, Coming Associations
	// Groups are those that it has made, as its endpoint_groups has them.
	Groups map[string]string
	// HeirName is the successor's name, or nil if that was not known.
	HeirName *string
	// Heir is the successor as planned, without the groups that were not known.
	// It is nil if its scope or its selectors were not.
	Heir *catalog.Policy
}

// isFor reports whether a policy agrees with all that was known of the heir, as Terraform requires of the successor.
func (g Legacy) isFor(name string, policy catalog.Policy) bool {
	if g.HeirName != nil && *g.HeirName != name {
		return false
	}
	if g.Heir == nil {
		return true
	}
	if len(policy.Rules) != len(g.Heir.Rules) {
		return false
	}
	policy.Rules = slices.Clone(policy.Rules)
	for i, planned := range g.Heir.Rules {
		if Except(planned.GroupIDs, policy.Rules[i].GroupIDs) == nil {
			policy.Rules[i].GroupIDs = planned.GroupIDs
		}
	}
	return reflect.DeepEqual(policy, *g.Heir)
}

// Bequeath leaves a legacy.
func (l *Ledger) Bequeath(legacy Legacy) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.legacies = append(l.legacies, legacy)
}

// Inherit returns all that was left to a policy, and whether anything was. A legacy is
// not used up: two policies that fit it each take the part that is in their own scope.
func (l *Ledger) Inherit(name string, policy catalog.Policy) (all Legacy, found bool) {
	all.Groups = map[string]string{}
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, legacy := range l.legacies {
		if legacy.isFor(name, policy) {
			all.Has, all.Shared, all.Coming, found = all.Has.With(legacy.Has), all.Shared.With(legacy.Shared), all.Coming.With(legacy.Coming), true
			maps.Copy(all.Groups, legacy.Groups)
		}
	}
	return all, found
}

// ScopeOfNewPolicies returns the projects of the policies that this apply creates, or nil if it creates none.
func (l *Ledger) ScopeOfNewPolicies() (scope map[string]bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for projectID, p := range l.projects {
		if slices.ContainsFunc(p.stakes, func(s Stake) bool { return s.Owner.Kind == Policy && s.Action == Create }) {
			if scope == nil {
				scope = map[string]bool{}
			}
			scope[projectID] = true
		}
	}
	return scope
}

// logins is what the resources of federation know of each other.
type logins struct {
	newProviders []string
	protocols    []DeletedProtocol
	mappings     []ReplacedMapping
}

// DeletedProtocol holds the setting that a protocol keeps if it is made again.
type DeletedProtocol struct{ ProviderID, ID, RemoteIDAttribute string }

// ReplacedMapping holds the version that a mapping's successor keeps.
type ReplacedMapping struct {
	// HeirName and HeirRules are the successor's, each empty if it was not known.
	HeirName, HeirRules string
	SchemaVersion       string
}

// NewProvider notes an identity provider that this plan makes, or makes again.
func (l *Ledger) NewProvider(id string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.logins.newProviders = append(l.logins.newProviders, id)
}

// IsNewProvider reports whether [Ledger.NewProvider] has noted one.
func (l *Ledger) IsNewProvider(id string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Contains(l.logins.newProviders, id)
}

// DeleteProtocol notes a protocol that this apply deletes.
func (l *Ledger) DeleteProtocol(p DeletedProtocol) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.logins.protocols = append(l.logins.protocols, p)
}

// FormerRemoteIDAttribute returns that of a deleted protocol, or "".
func (l *Ledger) FormerRemoteIDAttribute(providerID, id string) string {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, p := range l.logins.protocols {
		if p.ProviderID == providerID && p.ID == id {
			return p.RemoteIDAttribute
		}
	}
	return ""
}

// ReplaceMapping notes a mapping that this apply replaces.
func (l *Ledger) ReplaceMapping(m ReplacedMapping) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.logins.mappings = append(l.logins.mappings, m)
}

// FormerSchemaVersion returns that of the mapping which a new one replaces, or "".
func (l *Ledger) FormerSchemaVersion(name, rules string) string {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, m := range l.logins.mappings {
		if m.HeirName == name || (m.HeirName == "" && m.HeirRules == rules) {
			return m.SchemaVersion
		}
	}
	return ""
}
