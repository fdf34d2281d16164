// Package catalogpolicy holds the resource that gives projects endpoints by rule. It adapts sdk/policy to Terraform.
//
// A refresh keeps the facts that rules select by. A plan applies the rules to them
// alone, so that the apply, which plans again, comes to the same result, and writes that.
// Where the facts do not reach, the values are unknown and the cloud is read again.
package catalogpolicy

import (
	"context"
	"crypto/sha256"
	"fmt"
	"reflect"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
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
	InheritTags     types.Bool   `tfsdk:"inherit_tags"`
	Exclusive       types.Bool   `tfsdk:"exclusive"`
	Rules           types.List   `tfsdk:"rule"`
	Accepted        types.Set    `tfsdk:"accepted_findings"`

	Projects    types.Map `tfsdk:"projects"`
	Groups      types.Map `tfsdk:"endpoint_groups"`
	Assignments types.Map `tfsdk:"assignments"`

	// facts are a state's. A state of an earlier release has none until it is refreshed.
	facts *policy.Facts
	// survey is nil if the step has not made one, as for a plan whose selectors are not known.
	survey *survey
}

type rule struct {
	GroupIDs          types.Set    `tfsdk:"endpoint_group_ids"`
	Endpoints         types.List   `tfsdk:"endpoints"`
	AllEndpoints      types.Bool   `tfsdk:"all_endpoints"`
	Hide              types.List   `tfsdk:"hide"`
	Tags              types.Set    `tfsdk:"tags"`
	WithoutTags       types.Set    `tfsdk:"without_tags"`
	NamePattern       types.String `tfsdk:"name_pattern"`
	ProjectIDs        types.List   `tfsdk:"project_ids"`
	WithoutProjectIDs types.List   `tfsdk:"without_project_ids"`
}

type endpoints struct {
	ServiceType types.String `tfsdk:"service_type"`
	ServiceID   types.String `tfsdk:"service_id"`
	RegionID    types.String `tfsdk:"region_id"`
	Interface   types.String `tfsdk:"interface"`

	MayMatchNothing types.Bool `tfsdk:"may_match_nothing"`
}

func (e endpoints) values() []types.String {
	return []types.String{e.ServiceType, e.ServiceID, e.RegionID, e.Interface}
}

// block converts a known block.
func block[T any](value attr.Value) (converted T) {
	// This fails if the schema has a selector that the struct lacks, which would else select everything.
	if diags := value.(types.Object).As(context.Background(), &converted, basetypes.ObjectAsOptions{}); diags.HasError() {
		panic(fmt.Sprintf("the type %T does not fit its schema: %v", converted, diags))
	}
	return converted
}

// rules are a policy's arguments. They mean something only if the selectors are known.
type rules struct {
	// Policy has an empty group ID for any group that is not known.
	policy.Policy
	selectorsKnown, groupsKnown bool
}

func (m model) rules() rules {
	all := rules{
		Policy: policy.Policy{
			Name:     m.Name.ValueString(),
			DomainID: m.DomainID.ValueString(), DomainName: m.DomainName.ValueString(), ExcludeDomainNames: field.Strings(m.ExcludedDomains),
			ExcludeProjectIDs: field.Strings(m.Excluded), InheritTags: m.InheritTags.ValueBool(), Exclusive: m.Exclusive.ValueBool(),
		},
	}
	if m.DomainID.IsUnknown() || m.DomainName.IsUnknown() || m.InheritTags.IsUnknown() || m.Exclusive.IsUnknown() ||
		!field.Known(m.ExcludedDomains) || !field.Known(m.Excluded) || !field.Known(m.Rules) {
		return all
	}
	all.selectorsKnown, all.groupsKnown = true, !m.Name.IsUnknown()
	for _, element := range m.Rules.Elements() {
		all.add(block[rule](element), !m.Name.IsUnknown())
	}
	return all
}

func (all *rules) add(r rule, nameKnown bool) {
	converted := policy.Rule{
		GroupIDs: field.Strings(r.GroupIDs), NamePattern: r.NamePattern.ValueString(), WithoutProjectIDs: field.Strings(r.WithoutProjectIDs),
	}
	converted.Tags, converted.WithoutTags = append(converted.Tags, field.Strings(r.Tags)...), append(converted.WithoutTags, field.Strings(r.WithoutTags)...) // None is nil.
	if !r.ProjectIDs.IsNull() {
		converted.ProjectIDs = field.Strings(r.ProjectIDs)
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
	all.selectorsKnown = all.selectorsKnown && field.Known(r.Tags) && field.Known(r.WithoutTags) && !r.NamePattern.IsUnknown() &&
		field.Known(r.ProjectIDs) && field.Known(r.WithoutProjectIDs)
	all.groupsKnown = all.groupsKnown && !slices.Contains(converted.GroupIDs, "")
}

// filtersOf converts the blocks that are known.
func filtersOf(blocks types.List) (filters []policy.Endpoints, allKnown bool) {
	for _, element := range blocks.Elements() {
		if element.IsUnknown() {
			continue
		}
		if e := block[endpoints](element); !slices.ContainsFunc(e.values(), types.String.IsUnknown) && !e.MayMatchNothing.IsUnknown() {
			filters = append(filters, policy.Endpoints{
				ServiceType: e.ServiceType.ValueString(), ServiceID: e.ServiceID.ValueString(), RegionID: e.RegionID.ValueString(), Interface: e.Interface.ValueString(),
				MayMatchNothing: e.MayMatchNothing.ValueBool(),
			})
		}
	}
	return filters, !blocks.IsUnknown() && len(filters) == len(blocks.Elements())
}

// groupIDs returns those that the rules give by ID, in order.
func (all rules) groupIDs() []string {
	return assoc.Members(all.Selectors().SelectIn(nil, nil).Assignments).Groups()
}

// projectIDs returns those that the rules select by.
func (all rules) projectIDs() map[string]bool {
	ids := map[string]bool{}
	for _, rule := range all.Rules {
		for _, id := range rule.ProjectIDs {
			ids[id] = true
		}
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
