// Package policy says by rule which endpoints projects see, and makes it so.
//
// It works in three steps. [Cloud.Read] gives the facts. [Policy.Plan] works out the changes from
// those alone, and [Cloud.Check] says what is wrong with them. [Cloud.Apply] writes them, in an
// order in which no project is open or locked out on the way. After a failure, take the steps
// again: they do only what is left.
//
// A policy makes the endpoint groups that its rules need, and marks them with its name. These
// are the groups of the Terraform resource keystone_catalog_policy, so either can carry on the other's work.
package policy

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"unicode/utf8"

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
		ExcludeProjectIDs: p.ExcludeProjectIDs, InheritTags: p.InheritTags,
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

var isOneLine = regexp.MustCompile(`^\S(.*\S)?$`).MatchString

// validate refuses what would select or give more than was meant.
func (p Policy) validate() error {
	if p.DomainID != "" && p.DomainName != "" {
		return errors.New("a policy takes DomainID or DomainName, not both")
	}
	if p.Name != "" && (!isOneLine(p.Name) || utf8.RuneCountInString(p.Name) > 64) {
		return fmt.Errorf("the name %q must be one line of at most 64 characters, with no space at either end", p.Name)
	}
	if p.hides() && (!p.Exclusive || p.groupIDs() != nil) {
		return errors.New("a policy that hides endpoints must be exclusive, and give no group by ID: any other association could show what it hides")
	}
	for i, r := range p.Rules {
		if p.Name == "" && len(r.given())+len(r.Hide) > 0 {
			return errors.New("a policy with endpoints needs a name, by which it finds its groups again")
		}
		if (r.Tags != nil && len(r.Tags) == 0) || (r.WithoutTags != nil && len(r.WithoutTags) == 0) {
			return fmt.Errorf("rule %d has an empty list of tags, which would select every project; if that is meant, leave it nil", i+1)
		}
		for _, e := range onlyValues(slices.Concat(r.Endpoints, r.Hide)) {
			switch {
			case e == Endpoints{}:
				return fmt.Errorf("rule %d has endpoints with no value set", i+1)
			case e.ServiceType != "" && e.ServiceID != "":
				return fmt.Errorf("rule %d has endpoints with both ServiceType and ServiceID", i+1)
			case e.Interface != "" && !slices.Contains(interfaces, e.Interface):
				return fmt.Errorf("rule %d has the interface %q, which is none of %q", i+1, e.Interface, interfaces)
			}
		}
	}
	return nil
}
