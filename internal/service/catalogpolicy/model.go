// Package catalogpolicy holds the resource that gives projects endpoint groups by rule.
package catalogpolicy

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

type policy struct {
	DomainID    types.String `tfsdk:"domain_id"`
	Excluded    types.List   `tfsdk:"exclude_project_ids"`
	Rules       types.List   `tfsdk:"rule"`
	Assignments types.Map    `tfsdk:"assignments"`
}

var projectList = types.ListType{ElemType: types.StringType}

// sdk converts the policy, and says whether its selectors and its groups are
// known. Only with the first does the result mean anything; a group that is not
// known has an empty ID.
func (m policy) sdk() (converted catalog.Policy, selectorsKnown, groupsKnown bool) {
	converted = catalog.Policy{DomainID: m.DomainID.ValueString(), ExcludeProjectIDs: field.Strings(m.Excluded)}
	selectorsKnown, groupsKnown = !m.DomainID.IsUnknown() && field.Known(m.Excluded) && field.Known(m.Rules), true
	if !selectorsKnown {
		return converted, false, false
	}
	for _, element := range m.Rules.Elements() {
		values := element.(types.Object).Attributes()
		groups, tags := values["endpoint_group_ids"].(types.Set), values["tags"].(types.Set)
		pattern, projects := values["name_pattern"].(types.String), values["project_ids"].(types.List)

		rule := catalog.PolicyRule{GroupIDs: field.Strings(groups), Tags: field.Strings(tags), NamePattern: pattern.ValueString()}
		if groups.IsUnknown() {
			rule.GroupIDs = []string{""}
		}
		if !projects.IsNull() {
			rule.ProjectIDs = field.Strings(projects)
		}
		converted.Rules = append(converted.Rules, rule)
		selectorsKnown = selectorsKnown && field.Known(tags) && !pattern.IsUnknown() && field.Known(projects)
		groupsKnown = groupsKnown && field.Known(groups)
	}
	return converted, selectorsKnown, groupsKnown
}

// members returns the assignments, which a policy that is not there yet lacks.
func (m *policy) members() cloud.Members {
	members := cloud.Members{}
	if m == nil {
		return members
	}
	for groupID, projects := range m.Assignments.Elements() {
		members[groupID] = field.Strings(projects.(types.List))
	}
	return members
}

// assign sets the assignments. A group that the rules no longer name stays among
// them until it has no project left, so that an apply that failed can be finished.
func (m *policy) assign(members cloud.Members, named map[string][]string) {
	lists := map[string]attr.Value{}
	for _, groupID := range slices.Concat(members.Groups(), cloud.Members(named).Groups()) {
		lists[groupID] = types.ListValueMust(types.StringType, field.Map(members[groupID], func(id string) attr.Value { return types.StringValue(id) }))
	}
	m.Assignments = types.MapValueMust(projectList, lists)
}
