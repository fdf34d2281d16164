package policy

import (
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Facts are what one policy knows of a cloud. They may be kept as JSON, as Terraform states do, so that format never changes.
type Facts struct {
	// Name is the policy's, and GroupIDs are the groups by ID whose members have been read.
	Name     string   `json:"name,omitempty"`
	GroupIDs []string `json:"group_ids,omitempty"`

	// Domain is the one whose projects are listed. It is empty for the whole cloud, and lacks a part if there is no such domain.
	Domain keystone.Named `json:"domain"`
	// Projects are those, and any other that has one of the policy's own groups. Domains are theirs.
	Projects []Project        `json:"projects"`
	Domains  []keystone.Named `json:"domains"`
	// AppliedDomains have the names that domains had when the whole scope was last in line. Any other's is in Domains.
	AppliedDomains []keystone.Named `json:"applied_domains,omitempty"`
	// OnlyNamed is true if Projects has only those of [Cloud.ReadProjects], and TagsInherited if they then have their parents' tags too.
	OnlyNamed     bool `json:"only_named,omitempty"`
	TagsInherited bool `json:"tags_inherited,omitempty"`

	// OnlyNew is true if they were read with [ReadOpts.OnlyNew].
	OnlyNew bool `json:"only_new,omitempty"`
	// KnowsServed is false in the facts of earlier releases, whose projects count as served if they have any group.
	KnowsServed bool `json:"knows_served,omitempty"`

	// Exclusive is true if they were read for such a policy. Only then do they have the projects' other associations, and the cloud's EmptyIfNoFilter.
	Exclusive       bool `json:"exclusive,omitempty"`
	EmptyIfNoFilter bool `json:"empty_if_no_filter,omitempty"`
	// The next three are read for an exclusive policy, and for one with [Endpoints.RegionTree]. Endpoints lack their URLs.
	RegionIDs []string            `json:"regions,omitempty"`
	Endpoints []keystone.Endpoint `json:"endpoints,omitempty"`
	// RegionParents gives each region that has a parent the ID of that. It is nil if it was not read, as by earlier releases.
	RegionParents map[string]string `json:"region_parents,omitzero"`

	Services []keystone.Service `json:"services"`
	// Groups are those that the policy gives, owns or may take away, and Owned holds the IDs of its own.
	Groups []keystone.EndpointGroup `json:"groups"`
	Owned  []string                 `json:"owned"`
	// LacksNames is true if domains, or services and groups, could not be read. Not all rules need them.
	LacksNames bool `json:"lacks_names,omitempty"`
}

// Project is a project as rules select it.
type Project struct {
	ID       string   `json:"id"`
	Name     string   `json:"name"`
	DomainID string   `json:"domain"`
	ParentID string   `json:"parent,omitempty"`
	Tags     []string `json:"tags,omitempty"`
	Disabled bool     `json:"disabled,omitempty"`
	// Outside is true for a project that is out of scope, of which it is not known what groups by ID it has.
	Outside bool `json:"outside,omitempty"`
	// GroupIDs are those that it has of the policy's.
	GroupIDs []string `json:"groups,omitempty"`
	// Others are its other associations, if it is in the scope of an exclusive policy, or is new.
	Others []Link `json:"others,omitempty"`
	// Served is true once it has had all that the rules give it, and until they give it nothing.
	Served bool `json:"served,omitempty"`
	// LostGroup is true if [ReadOpts.OnlyNew] has found that a group which it had is deleted. It stays so until a read for all.
	LostGroup bool `json:"lost_group,omitempty"`
	// Unread says why the associations of a new project could not be read.
	Unread string `json:"unread,omitempty"`
}

func newProject(p keystone.TaggedProject) Project {
	if p.ParentID == p.DomainID {
		p.ParentID = ""
	}
	return Project{ID: p.ID, Name: p.Name, DomainID: p.DomainID, ParentID: p.ParentID, Tags: p.Tags, Disabled: !p.Enabled}
}

// Tagged returns the projects as package catalog takes them.
//
// Deprecated: It is exported only for the Terraform provider. Use [Facts.Projects].
func (f *Facts) Tagged() []keystone.TaggedProject {
	all := make([]keystone.TaggedProject, len(f.Projects))
	for i, p := range f.Projects {
		all[i] = keystone.TaggedProject{ID: p.ID, Name: p.Name, DomainID: p.DomainID, Enabled: !p.Disabled, Tags: p.Tags, ParentID: p.ParentID}
	}
	return all
}

func (f *Facts) projectsByID() map[string]Project {
	byID := make(map[string]Project, len(f.Projects))
	for _, p := range f.Projects {
		byID[p.ID] = p
	}
	return byID
}

// clone copies the lists that an apply changes.
func (f *Facts) clone() *Facts {
	copied := *f
	copied.Projects, copied.Groups, copied.Owned = slices.Clone(f.Projects), slices.Clone(f.Groups), slices.Clone(f.Owned)
	return &copied
}

func (f *Facts) isOfWholeCloud() bool { return f.Domain == keystone.Named{} }

func (f *Facts) group(id string) keystone.EndpointGroup {
	if i := slices.IndexFunc(f.Groups, withID(id)); i >= 0 {
		return f.Groups[i]
	}
	return keystone.EndpointGroup{ID: id}
}

// cloud returns what the facts know of it.
func (f *Facts) cloud() catalog.Cloud {
	cloud := catalog.Cloud{Services: f.Services, Endpoints: f.Endpoints, Groups: f.Groups, EmptyIfNoFilter: f.EmptyIfNoFilter}
	for _, id := range f.RegionIDs {
		cloud.Regions = append(cloud.Regions, keystone.Region{ID: id, ParentID: f.RegionParents[id]})
	}
	return cloud
}

// domainsAsApplied returns all that the facts know, each by the name that it had at the last apply.
func (f *Facts) domainsAsApplied() []keystone.Named {
	applied := map[string]bool{}
	for _, domain := range f.AppliedDomains {
		applied[domain.ID] = true
	}
	return slices.Concat(f.AppliedDomains, slices.DeleteFunc(slices.Clone(f.Domains), func(d keystone.Named) bool { return applied[d.ID] }))
}

// include adds a group of the cloud that the facts lack.
func (f *Facts) include(now catalog.Cloud, id string) {
	if i := slices.IndexFunc(now.Groups, withID(id)); i >= 0 && !slices.ContainsFunc(f.Groups, withID(id)) {
		group := now.Groups[i]
		group.Links = keystone.Links{}
		f.Groups = append(f.Groups, group)
	}
}

// suffice reports whether the facts have all that a policy with this scope needs.
func (f *Facts) suffice(p Policy, scope []string) bool {
	isScope := func(d keystone.Named) bool {
		return (p.DomainID != "" && d.ID == p.DomainID) || (p.DomainName != "" && d.Name == p.DomainName)
	}
	switch {
	case f.Name != p.Name, // Groups with the new mark may exist.
		p.Exclusive && !f.Exclusive,
		p.hasTrees() && f.RegionParents == nil,
		sets.Except(p.groupIDs(), f.GroupIDs) != nil,
		slices.ContainsFunc(f.Projects, func(project Project) bool { return project.Outside && sets.Holds(scope, project.ID) }),
		f.LacksNames && p.needsDomains():
		return false
	case f.OnlyNamed:
		return f.TagsInherited == p.InheritTags
	case f.isOfWholeCloud():
		return p.DomainID+p.DomainName == "" || slices.ContainsFunc(f.Domains, isScope)
	}
	return isScope(f.Domain)
}
