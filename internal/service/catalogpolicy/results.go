package catalogpolicy

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"golang.org/x/text/unicode/norm"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// A state shows what the projects have, and a plan what the rules give them, in the
// same words. So Terraform's difference of the two is the change. Terraform
// normalises Unicode, and what it hands back must be equal: hence norm.NFC.

var projectList = types.ListType{ElemType: types.StringType}

// record makes this the state of a cloud whose projects have these associations. A group that the rules no
// longer call for stays in it until it is gone, or if it is given by ID, has no project left. So an apply that failed can be finished.
func (m *policy) record(s *survey, has ledger.Associations) {
	m.showProjects(s, has)
	m.showGroups(s.facts, slices.DeleteFunc(slices.Clone(s.Groups), func(g keystone.EndpointGroup) bool { return ledger.IsPlanned(g.ID) }), s.retired())
	m.survey, m.facts, s.facts.Owned = s, s.facts, s.owned
	for i, p := range s.facts.Projects {
		s.facts.Projects[i].Outside = !ledger.Holds(s.Scope, p.ID)
		s.facts.Projects[i].GroupIDs = ledger.WithLinks("", s.ownAmong(has[p.ID])...).GroupIDs
	}
}

// foresee makes this the plan of a survey.
func (m *policy) foresee(s *survey) {
	m.showProjects(s, s.wants)
	m.showGroups(s.facts, s.Groups, nil)
}

func (m *policy) leaveUnknown() {
	m.Projects, m.Groups, m.Assignments = types.MapUnknown(types.StringType), types.MapUnknown(types.StringType), types.MapUnknown(projectList)
}

func (m *policy) showGroups(f *facts, wanted []keystone.EndpointGroup, retiredIDs []string) {
	groups := map[string]attr.Value{}
	for _, group := range wanted {
		id := types.StringValue(group.ID)
		if ledger.IsPlanned(group.ID) {
			id = types.StringUnknown()
		}
		groups[norm.NFC.String(group.Name)] = id
	}
	for _, id := range retiredIDs {
		key := norm.NFC.String(f.group(id).Name)
		if groups[key] != nil {
			key += " (" + id + ")"
		}
		groups[key] = types.StringValue(id)
	}
	m.Groups = types.MapValueMust(types.StringType, groups)
}

func (m *policy) showProjects(s *survey, has ledger.Associations) {
	projects, texts := map[string]attr.Value{}, s.texts()
	for id, key := range s.facts.keys() {
		if len(has[id]) > 0 {
			projects[key] = types.StringValue(texts(has[id]))
		}
	}
	m.Projects = types.MapValueMust(types.StringType, projects)
	members := has.Members()
	m.assign(members, slices.DeleteFunc(slices.Concat(members.Groups(), s.rules.groupIDs()), s.owns))
}

func (m *policy) assign(members ledger.Members, groupIDs []string) {
	lists := map[string]attr.Value{}
	for _, groupID := range groupIDs {
		lists[groupID] = types.ListValueMust(types.StringType, field.Map(members[groupID], func(id string) attr.Value { return types.StringValue(id) }))
	}
	m.Assignments = types.MapValueMust(projectList, lists)
}

// texts returns what words a project's groups, with identity first.
func (s *survey) texts() func([]ledger.Link) string {
	labels := map[string]string{}
	for _, group := range slices.Concat(s.facts.Groups, s.Groups) {
		labels[group.ID] = "group " + cloud.Quote(group.Name)
		if s.owns(group.ID) {
			labels[group.ID] = s.facts.label(group.Filters)
		}
	}
	sortKey := func(label string) string {
		if strings.HasPrefix(label, "identity") {
			return " " + label
		}
		return label
	}
	return func(links []ledger.Link) string {
		parts := field.Map(links, func(l ledger.Link) string { return cmp.Or(labels[l.ID], "group "+l.ID) })
		slices.SortFunc(parts, func(a, b string) int { return cmp.Compare(sortKey(a), sortKey(b)) })
		return norm.NFC.String(strings.Join(parts, "; "))
	}
}

// keys gives each project, by its ID, the key domain/name. Projects that would share one get their IDs after it.
func (f *facts) keys() map[string]string {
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
