// Package policy says by rule which endpoints projects see, and makes it so.
//
// It works in three steps. [Cloud.Read] gives the facts. [Policy.Plan] works out the changes from
// those alone, and [Cloud.Check] says what is wrong with them. [Cloud.Apply] writes them, in an
// order in which no project is open or locked out on the way. After a failure, take the steps
// again: they do only what is left.
//
// For one project, as at its sign-up, [Cloud.Serve] takes all the steps. [Parse] reads the rules that Terraform has applied.
//
// A policy makes the endpoint groups that its rules need, and marks them with its name. These
// are the groups of the Terraform resource keystone_catalog_policy, so either can carry on the other's work.
package policy

import (
	"errors"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Policy gives the projects in its scope what its rules say.
type Policy struct {
	// Name marks the policy's own groups, so no other policy of the cloud may have it. A policy with [Endpoints] needs one.
	Name string
	// DomainID or DomainName limits the scope to one domain. Without either, it is the whole cloud.
	DomainID, DomainName string
	// ExcludeDomainNames and ExcludeProjectIDs are outside the scope. A project
	// that is outside loses the policy's own groups, and keeps those given by ID.
	ExcludeDomainNames, ExcludeProjectIDs []string
	// InheritTags gives a project the tags of the projects above it too.
	InheritTags bool
	// Exclusive takes every other association from the projects in scope, direct ones too.
	Exclusive bool
	Rules     []Rule
	// OnlyProjectIDs, unless nil, narrows the scope to these projects, as for a first rollout. An empty list leaves nobody in it.
	OnlyProjectIDs []string `json:",omitzero"`
	// Expect must hold for the projects in scope once a plan is applied; see [Plan.Verdicts]. It needs Exclusive.
	Expect []catalog.Expectation `json:",omitzero"`
	// AcceptedFindings are meant, so that [Cloud.Check] and [Cloud.Serve] leave them out.
	AcceptedFindings []catalog.Code `json:",omitzero"`
}

// Rule holds for the projects for which all its selectors do, and without any, for every project in scope.
// A project sees what the rules that hold for it give, less what any of them hides.
type Rule struct {
	AllEndpoints bool
	Endpoints    []Endpoints
	// Hide needs [Policy.Exclusive], and a policy without GroupIDs.
	Hide []Endpoints
	// GroupIDs are existing groups. Of those the policy decides only the members in its scope.
	GroupIDs []string

	// The selectors are those of [catalog.PolicyRule]. A list of tags that is empty, and not nil, is refused.
	Tags, WithoutTags             []string
	NamePattern                   string
	ProjectIDs, WithoutProjectIDs []string
}

// given has the empty value for all endpoints.
func (r Rule) given() []Endpoints {
	if r.AllEndpoints {
		return append([]Endpoints{{}}, onlyValues(r.Endpoints)...)
	}
	return onlyValues(r.Endpoints)
}

// onlyValues clears MayMatchNothing, so that blocks which match the same endpoints are equal.
func onlyValues(blocks []Endpoints) []Endpoints {
	cleared := slices.Clone(blocks)
	for i := range cleared {
		cleared[i].MayMatchNothing = false
	}
	return cleared
}

// Endpoints are those that have all the values which are set. At least one must be.
type Endpoints struct {
	// ServiceType stands for every service that has it.
	ServiceType, ServiceID string
	RegionID, Interface    string
	// MayMatchNothing says that these need not exist yet, so that they are never [catalog.MatchesNothing].
	MayMatchNothing bool `json:",omitempty"`
	// RegionTree stands in the place of RegionID, for that region and all below it.
	RegionTree string `json:",omitempty"`
}

// Cloud is where policies are read and applied.
type Cloud struct {
	Client *keystone.Client
	// EmptyIfNoFilter is that of [catalog.Cloud].
	EmptyIfNoFilter bool

	// Deprecated: Reader is for the Terraform provider, whose resources share their reads. Leave it nil.
	Reader Reader
	// Deprecated: Writer is for the Terraform provider, whose resources write side by side. Leave it nil.
	Writer Writer
}

// ErrStale means that the facts do not tell what the policy needs, or no longer hold. Nothing was written; read them again.
var ErrStale = errors.New("the facts are out of date")

// Selectors returns the policy as package catalog selects by it, with the groups that it gives by ID.
//
// Deprecated: It is exported only for the Terraform provider. Use [Plan.Selection].
func (p Policy) Selectors() catalog.Policy {
	selectors := catalog.Policy{
		DomainID: p.DomainID, DomainName: p.DomainName, ExcludeDomainNames: p.ExcludeDomainNames,
		ExcludeProjectIDs: p.ExcludeProjectIDs, OnlyProjectIDs: p.OnlyProjectIDs, InheritTags: p.InheritTags,
	}
	for _, r := range p.Rules {
		selectors.Rules = append(selectors.Rules, catalog.PolicyRule{
			GroupIDs: slices.Clone(r.GroupIDs), Tags: r.Tags, WithoutTags: r.WithoutTags, NamePattern: r.NamePattern,
			ProjectIDs: r.ProjectIDs, WithoutProjectIDs: r.WithoutProjectIDs,
		})
	}
	return selectors
}

// groupIDs returns those that the rules give by ID, in order.
func (p Policy) groupIDs() (ids []string) {
	for _, r := range p.Rules {
		ids = append(ids, r.GroupIDs...)
	}
	return sets.Sorted(sets.Except(ids, []string{""}))
}

func (p Policy) hides() bool {
	return slices.ContainsFunc(p.Rules, func(r Rule) bool { return len(r.Hide) > 0 })
}

// needsDomains reports whether the scope, or an expectation, goes by the name of a domain.
func (p Policy) needsDomains() bool {
	return p.Selectors().NamesDomains() || slices.ContainsFunc(p.Expect, func(e catalog.Expectation) bool { return e.DomainName != "" })
}

// hasTrees reports whether a rule or an expectation has a RegionTree.
func (p Policy) hasTrees() bool {
	var all []Endpoints
	for _, r := range p.Rules {
		all = slices.Concat(all, r.Endpoints, r.Hide)
	}
	for _, e := range p.Expect {
		all = append(all, filtersOf(e)...)
	}
	return slices.ContainsFunc(all, func(e Endpoints) bool { return e.RegionTree != "" })
}

func filtersOf(e catalog.Expectation) (all []Endpoints) {
	for _, f := range slices.Concat(e.Never, e.Sees) {
		all = append(all, Endpoints(f))
	}
	return all
}
