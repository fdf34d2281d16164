// Package catalogpolicy holds the resource that gives projects endpoints by rule. It adapts sdk/policy to Terraform.
//
// A refresh keeps the facts that rules select by. A plan applies the rules to them
// alone, so that the apply, which plans again, comes to the same result, and writes that.
// Where the facts do not reach, the values are unknown and the cloud is read again.
package catalogpolicy

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	sharedmodel "github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

type model struct {
	Name            types.String `tfsdk:"name"`
	DomainID        types.String `tfsdk:"domain_id"`
	DomainName      types.String `tfsdk:"domain_name"`
	ExcludedDomains types.Set    `tfsdk:"exclude_domain_names"`
	Excluded        types.List   `tfsdk:"exclude_project_ids"`
	Only            types.List   `tfsdk:"only_project_ids"`
	InheritTags     types.Bool   `tfsdk:"inherit_tags"`
	Exclusive       types.Bool   `tfsdk:"exclusive"`
	Rules           types.List   `tfsdk:"rule"`
	Expect          types.List   `tfsdk:"expect"`
	Accepted        types.Set    `tfsdk:"accepted_findings"`

	Document    types.String `tfsdk:"document"`
	Projects    types.Map    `tfsdk:"projects"`
	Groups      types.Map    `tfsdk:"endpoint_groups"`
	Assignments types.Map    `tfsdk:"assignments"`

	// facts are a state's. A state of an earlier release has none until it is refreshed.
	facts *policy.Facts
	// survey is nil if the step has not made one, as for a plan whose selectors are not known.
	survey *survey
}

type rule struct {
	sharedmodel.Selectors
	GroupIDs     types.Set  `tfsdk:"endpoint_group_ids"`
	Endpoints    types.List `tfsdk:"endpoints"`
	AllEndpoints types.Bool `tfsdk:"all_endpoints"`
	Hide         types.List `tfsdk:"hide"`
}

// rules are a policy's arguments. They mean something only if the selectors are known.
type rules struct {
	// Policy has an empty group ID for any group that is not known, and no expectation until all are known.
	policy.Policy
	selectorsKnown, groupsKnown, expectationsKnown bool
}

func (m model) rules() rules {
	all := rules{
		Name:     m.Name.ValueString(),
		DomainID: m.DomainID.ValueString(), DomainName: m.DomainName.ValueString(), ExcludeDomainNames: field.Strings(m.ExcludedDomains),
		ExcludeProjectIDs: field.Strings(m.Excluded), OnlyProjectIDs: field.StringsOrNil(m.Only),
		InheritTags: m.InheritTags.ValueBool(), Exclusive: m.Exclusive.ValueBool(),
	}
	all.Expect, all.expectationsKnown = sharedmodel.Expectations(m.Expect)
	if m.DomainID.IsUnknown() || m.DomainName.IsUnknown() || m.InheritTags.IsUnknown() || m.Exclusive.IsUnknown() ||
		!field.Known(m.ExcludedDomains) || !field.Known(m.Excluded) || !field.Known(m.Only) || !field.Known(m.Rules) {
		return all
	}
	all.selectorsKnown, all.groupsKnown = true, !m.Name.IsUnknown()
	for _, element := range m.Rules.Elements() {
		all.add(sharedmodel.Block[rule](element), !m.Name.IsUnknown())
	}
	return all
}

func (all *rules) add(r rule, nameKnown bool) {
	s := r.SDK()
	converted := policy.Rule{
		GroupIDs: field.Strings(r.GroupIDs), Tags: s.Tags, WithoutTags: s.WithoutTags, NamePattern: s.NamePattern, ProjectIDs: s.ProjectIDs, WithoutProjectIDs: s.WithoutProjectIDs,
	}
	given, givenKnown := filtersOf(r.Endpoints)
	hidden, hiddenKnown := filtersOf(r.Hide)
	if nameKnown {
		converted.AllEndpoints, converted.Endpoints, converted.Hide = r.AllEndpoints.ValueBool(), given, hidden
	}
	lacksName := !nameKnown && (r.AllEndpoints.ValueBool() || given != nil || hidden != nil)
	if r.GroupIDs.IsUnknown() || r.AllEndpoints.IsUnknown() || !givenKnown || !hiddenKnown || lacksName {
		converted.GroupIDs = append(converted.GroupIDs, "")
	}
	all.Rules = append(all.Rules, converted)
	all.selectorsKnown = all.selectorsKnown && r.Known()
	all.groupsKnown = all.groupsKnown && !slices.Contains(converted.GroupIDs, "")
}

// filtersOf converts the blocks that are known.
func filtersOf(blocks types.List) (filters []policy.Endpoints, allKnown bool) {
	known, allKnown := sharedmodel.FiltersOf(blocks)
	for _, f := range known {
		filters = append(filters, policy.Endpoints(f))
	}
	return filters, allKnown
}

// groupIDs returns those that the rules give by ID, in order.
func (all rules) groupIDs() []string {
	return assoc.Members(all.Selectors().SelectIn(nil, nil).Assignments).Groups()
}

// projectIDs returns those that the scope and the rules select by.
func (all rules) projectIDs() map[string]bool {
	listed, ids := slices.Clone(all.OnlyProjectIDs), map[string]bool{}
	for _, rule := range all.Rules {
		listed = append(listed, rule.ProjectIDs...)
	}
	for _, id := range listed {
		ids[id] = true
	}
	return ids
}

// unseenServices reports whether the rules give or hide a service that the facts lack, and that the former rules did not name.
func (all rules) unseenServices(f *policy.Facts, former rules) bool {
	seen := []string{""}
	for _, s := range f.Services {
		seen = append(seen, s.ID, s.Type)
	}
	return sets.Except(all.services(), append(seen, former.services()...)) != nil
}

// services returns the IDs and the types in the rules.
func (all rules) services() (named []string) {
	for _, rule := range all.Rules {
		for _, e := range slices.Concat(rule.Endpoints, rule.Hide) {
			named = append(named, e.ServiceID, e.ServiceType)
		}
	}
	return named
}

// sameAs heeds all but the order of the rules.
func (all rules) sameAs(other rules) bool {
	if all.notIn(other) != nil || other.notIn(all) != nil {
		return false
	}
	all.Rules, other.Rules = nil, nil
	return reflect.DeepEqual(all, other)
}

// notIn returns the positions of the rules that an earlier policy has nowhere.
func (all rules) notIn(former rules) (positions []int) {
	for i, rule := range all.Rules {
		if !slices.ContainsFunc(former.Rules, func(old policy.Rule) bool { return reflect.DeepEqual(rule, old) }) {
			positions = append(positions, i)
		}
	}
	return positions
}

func (all rules) owner() ledger.Owner {
	return ledger.Owner{Kind: ledger.Policy, Key: fmt.Sprintf("%x", sha256.Sum224(fmt.Appendf(nil, "%#v", all)))}
}

// The next methods read a state, which a policy that is not there yet lacks.

// members returns the projects of the groups that are given by ID.
func (m *model) members() assoc.Members {
	members := assoc.Members{}
	if m == nil {
		return members
	}
	for groupID, projects := range m.Assignments.Elements() {
		members[groupID] = field.Strings(projects.(types.List))
	}
	return members
}

// groups returns the IDs of the groups that the policy has made, by their keys.
func (m *model) groups() map[string]string {
	ids := map[string]string{}
	if m == nil {
		return ids
	}
	for key, id := range m.Groups.Elements() {
		ids[key] = id.(types.String).ValueString()
	}
	return ids
}

// associations returns all that the policy has.
func (m *model) associations() assoc.Associations {
	if m != nil && m.facts != nil {
		return associationsOf(m.facts)
	}
	return m.members().Associations()
}
