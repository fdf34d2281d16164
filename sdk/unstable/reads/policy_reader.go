package reads

import (
	"context"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// PolicyReader gives one step of package policy the reads of a session. It is not safe for concurrent use.
type PolicyReader struct {
	*Session
	// Each of these makes a method ask the server anew, though the session has an earlier answer.
	FreshCatalog, FreshProjects, FreshMembers bool
	// WholeCloud says that the projects which are asked about are nearly all that there are.
	WholeCloud bool
	// NeverLists keeps the cost to that of the projects which are asked about. The session must not batch.
	NeverLists bool

	// groupsInUse holds those that it has found to have projects.
	groupsInUse []string
}

// IsWholeCloud gives [PolicyReader.WholeCloud] for a policy.
func IsWholeCloud(p catalog.Policy) bool {
	return p.DomainID+p.DomainName == "" && p.OnlyProjectIDs == nil
}

// Catalog returns the services, endpoints and endpoint groups.
func (r *PolicyReader) Catalog(ctx context.Context) (_ catalog.Cloud, err error) {
	var now *Snapshot
	if r.FreshCatalog {
		now, err = r.Inventory.Fresh(ctx)
	} else {
		now, err = r.Inventory.Recent(ctx, catalog.Project{})
	}
	if err != nil {
		return catalog.Cloud{}, err
	}
	return now.Cloud, nil
}

// DomainID is [Directory.DomainID].
func (r *PolicyReader) DomainID(ctx context.Context, name string) (string, error) {
	return r.Directory.DomainID(ctx, name)
}

// Domains is [Directory.Domains].
func (r *PolicyReader) Domains(ctx context.Context, ids []string) ([]keystone.Named, error) {
	return r.Directory.Domains(ctx, ids)
}

// Projects returns those of a domain, or with an empty ID, of the cloud.
func (r *PolicyReader) Projects(ctx context.Context, domainID string) ([]keystone.TaggedProject, error) {
	if r.FreshProjects {
		r.Directory.lists.all.Delete(domainID)
	}
	return r.Directory.CachedProjects(ctx, domainID)
}

// Members returns a group's projects. A deleted group has none.
func (r *PolicyReader) Members(ctx context.Context, groupID string) (members []keystone.Project, err error) {
	if r.FreshMembers {
		return r.CurrentMembers(ctx, groupID)
	}
	projectIDs, err := r.Memberships.EndpointGroups.Projects(ctx, groupID)
	for _, id := range projectIDs {
		members = append(members, r.Directory.Seen(id))
	}
	r.noteInUse(assoc.Members{groupID: projectIDs})
	return members, err
}

// MembersAmong gives each group those of the projects that have it.
func (r *PolicyReader) MembersAmong(ctx context.Context, groupIDs, projectIDs []string) (members map[string][]string, err error) {
	defer func() { r.noteInUse(members) }()
	groups := r.Memberships.EndpointGroups
	if len(groupIDs) > 0 && !r.listsPay(ctx, len(groupIDs), len(projectIDs)) {
		answers, err := r.Memberships.askEach(ctx, projectIDs, groups.byProject.direct)
		return membersOf(groupIDs, answers), err
	}
	members = assoc.Members{}
	// One list at a time, since each may occupy a worker of the server for a minute.
	for _, groupID := range groupIDs {
		listed, unlisted, err := groups.listEach(ctx, []string{groupID})
		if err != nil {
			return nil, err
		}
		if unlisted != nil {
			answers, err := groups.targetsOfEach(ctx, projectIDs, 0)
			return membersOf(groupIDs, answers), err
		}
		members[groupID] = slices.DeleteFunc(listed[groupID], func(id string) bool { return !sets.Holds(projectIDs, id) })
	}
	return members, nil
}

// DirectAmong is [PolicyReader.MembersAmong] for endpoints, and their direct associations.
func (r *PolicyReader) DirectAmong(ctx context.Context, endpointIDs, projectIDs []string) (map[string][]string, error) {
	answers, err := r.Memberships.directEndpoints(ctx, projectIDs, set{}.add(r.groupsInUse...))
	return membersOf(endpointIDs, answers), err
}

func (r *PolicyReader) noteInUse(members assoc.Members) {
	for groupID, projectIDs := range members {
		if len(projectIDs) > 0 {
			r.groupsInUse = append(r.groupsInUse, groupID)
		}
	}
}

// fewProjects are asked about one by one, without a look at the size of the cloud.
const fewProjects = 16

// listsPay reports whether the groups' lists cost less than a request for each project, even if each list held the whole cloud.
func (r *PolicyReader) listsPay(ctx context.Context, groups, projects int) bool {
	if r.NeverLists {
		return false
	}
	even := projects + projects*requestCost/groups
	return r.WholeCloud || (projects > fewProjects && r.Directory.cloudSize(ctx, even) <= even)
}
