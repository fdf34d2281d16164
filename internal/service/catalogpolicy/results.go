package catalogpolicy

import (
	"cmp"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"golang.org/x/text/unicode/norm"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// A state shows what the projects have, and a plan what the rules give them, in the
// same words. So Terraform's difference of the two is the change. Terraform
// normalises Unicode, and what it hands back must be equal: hence norm.NFC.

var projectList = types.ListType{ElemType: types.StringType}

// record makes this the state of a survey's facts. A group that the rules no longer call for stays in it
// until it is gone, or if it is given by ID, has no project left. So an apply that failed can be finished.
func (m *model) record(s *survey) {
	m.survey, m.facts = s, s.Facts
	m.showProjects(s, associationsOf(s.Facts), s.DescribeBefore(), nil)
	m.showGroups(slices.DeleteFunc(slices.Clone(s.Groups), func(g keystone.EndpointGroup) bool { return policy.IsPlanned(g.ID) }), s.Retired)
}

// showPlanned makes this the plan of a survey.
func (m *model) showPlanned(s *survey) {
	// A project that cannot be served makes the plan an update, whose apply names it once the others are written.
	m.showProjects(s, s.wants(), s.DescribeAfter(), s.Unservable)
	if s.Facts.OnlyNew { // It deletes no group.
		m.showGroups(s.Groups, s.Retired)
	} else {
		m.showGroups(s.Groups, nil)
	}
}

func (m *model) leaveUnknown() {
	m.Projects, m.Groups, m.Assignments = types.MapUnknown(types.StringType), types.MapUnknown(types.StringType), types.MapUnknown(projectList)
}

func (m *model) showGroups(wanted, retired []keystone.EndpointGroup) {
	groups := map[string]attr.Value{}
	for _, group := range wanted {
		id := types.StringValue(group.ID)
		if policy.IsPlanned(group.ID) {
			id = types.StringUnknown()
		}
		groups[norm.NFC.String(group.Name)] = id
	}
	for _, group := range retired {
		key := norm.NFC.String(group.Name)
		if groups[key] != nil {
			key += " (" + group.ID + ")"
		}
		groups[key] = types.StringValue(group.ID)
	}
	m.Groups = types.MapValueMust(types.StringType, groups)
}

func (m *model) showProjects(s *survey, has assoc.Associations, texts map[string]string, unservable map[string]error) {
	projects := map[string]attr.Value{}
	for id, key := range keys(s.Facts) {
		if text, shown := texts[id]; shown {
			projects[key] = types.StringValue(norm.NFC.String(text))
		}
		if unservable[id] != nil {
			projects[key] = types.StringUnknown()
		}
	}
	m.Projects = types.MapValueMust(types.StringType, projects)
	members := has.Members()
	m.assign(members, slices.DeleteFunc(sets.Except(slices.Concat(members.Groups(), s.rules.groupIDs()), s.owned()), policy.IsPlanned))
}

func (m *model) assign(members assoc.Members, groupIDs []string) {
	lists := map[string]attr.Value{}
	for _, groupID := range groupIDs {
		lists[groupID] = types.ListValueMust(types.StringType, field.Map(members[groupID], func(id string) attr.Value { return types.StringValue(id) }))
	}
	m.Assignments = types.MapValueMust(projectList, lists)
}

// keys gives each project, by its ID, the key domain/name. Projects that would share one get their IDs after it.
func keys(f *policy.Facts) map[string]string {
	domains := map[string]string{}
	for _, domain := range f.Domains {
		domains[domain.ID] = domain.Name
	}
	keys := make(map[string]string, len(f.Projects))
	for _, p := range f.Projects {
		keys[p.ID] = norm.NFC.String(cmp.Or(domains[p.DomainID], p.DomainID) + "/" + p.Name)
	}
	// A key with an ID after it may be another project's name.
	for clashed := true; clashed; {
		uses := make(map[string]int, len(keys))
		for _, key := range keys {
			uses[key]++
		}
		clashed = len(uses) < len(keys)
		for id, key := range keys {
			if uses[key] > 1 {
				keys[id] = key + " (" + id + ")"
			}
		}
	}
	return keys
}
