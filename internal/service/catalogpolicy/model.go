// Package catalogpolicy holds the resource that gives projects endpoint groups by rule.
package catalogpolicy

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

type policy struct {
	DomainID    types.String `tfsdk:"domain_id"`
	Excluded    types.List   `tfsdk:"exclude_project_ids"`
	Rules       types.List   `tfsdk:"rule"`
	Accepted    types.Set    `tfsdk:"accepted_findings"`
	Assignments types.Map    `tfsdk:"assignments"`
}

type rule struct {
	GroupIDs    types.Set    `tfsdk:"endpoint_group_ids"`
	Tags        types.Set    `tfsdk:"tags"`
	NamePattern types.String `tfsdk:"name_pattern"`
	ProjectIDs  types.List   `tfsdk:"project_ids"`
}

func (r rule) sdk() catalog.PolicyRule {
	converted := catalog.PolicyRule{GroupIDs: field.Strings(r.GroupIDs), Tags: field.Strings(r.Tags), NamePattern: r.NamePattern.ValueString()}
	if r.GroupIDs.IsUnknown() {
		converted.GroupIDs = []string{""}
	}
	if !r.ProjectIDs.IsNull() {
		converted.ProjectIDs = field.Strings(r.ProjectIDs)
	}
	return converted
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
		var r rule
		// This fails if the schema has a selector that the struct lacks, which would else select every project.
		if diags := element.(types.Object).As(context.Background(), &r, basetypes.ObjectAsOptions{}); diags.HasError() {
			panic(fmt.Sprint("the type rule does not fit its schema: ", diags))
		}
		converted.Rules = append(converted.Rules, r.sdk())
		selectorsKnown = selectorsKnown && field.Known(r.Tags) && !r.NamePattern.IsUnknown() && field.Known(r.ProjectIDs)
		groupsKnown = groupsKnown && field.Known(r.GroupIDs)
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
