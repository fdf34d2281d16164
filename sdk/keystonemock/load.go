package keystonemock

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// loader adds a fixture's objects, with the checks that requests meet.
type loader struct {
	*Mock
	// isWhole is true for a copy of a cloud. That may hold what an update or an older release has let in, so only its references are checked.
	isWhole bool
}

func (m *Mock) load(f fixture) error {
	l := loader{m, f.WholeCloud}
	var problems []error
	at := func(section string, i int, err error) {
		if err != nil {
			problems = append(problems, fmt.Errorf("%s[%d]: %w", section, i, err))
		}
	}

	for i, given := range f.Regions {
		at("regions", i, addInRegion(l, &m.regions, given.ID, region{ID: given.ID, ParentID: given.Parent}, given.Parent))
	}
	for i, given := range f.Services {
		at("services", i, l.service(given))
	}
	for i, given := range f.Groups {
		at("endpoint_groups", i, l.group(given))
	}
	for i, given := range f.Domains {
		d := m.domains.blank(cmp.Or(given.ID, newID()))
		d.Name = given.Name
		at("domains", i, add(l, &m.domains, d.ID, d))
	}
	for i, given := range f.Projects {
		at("projects", i, l.project(given))
	}
	problems = append(problems, l.signIn(f.SignInProject))
	for i, given := range f.Users {
		u := m.users.blank(newID())
		u.Name, u.Password, u.DomainID = given.Name, given.Password, m.admin.domainID
		at("users", i, add(l, &m.users, u.ID, u))
		for projectName, roleName := range given.Roles {
			at("users", i, l.grant(u.ID, projectName, roleName))
		}
	}
	if f.ReturnAllEndpoints != nil && !*f.ReturnAllEndpoints {
		m.opts.EmptyCatalogIfNoFilter = true
	}
	return errors.Join(problems...)
}

// signIn gives a copy its admin. Any other mock has one already.
func (l loader) signIn(projectID string) error {
	home := cmp.Or(l.domains.get(defaultDomain), l.domains.first(nil))
	switch {
	case !l.isWhole && projectID != "":
		return errors.New("sign_in_project needs whole_cloud: true")
	case !l.isWhole:
		return nil
	case home == nil:
		return errors.New("a whole cloud needs at least one of domains")
	case projectID != "" && l.projects.get(projectID) == nil:
		return fmt.Errorf("sign_in_project: %w", missing("project", projectID))
	}
	l.addAdmin(adminAccount{domainID: home.ID, projectID: projectID, isOfCopy: true})
	return nil
}

func (l loader) service(given fixtureService) error {
	s := service{ID: cmp.Or(given.ID, newID()), Type: given.Type, Name: given.Name, Enabled: !given.Disabled}
	if !l.isWhole {
		s.Name = cmp.Or(s.Name, s.Type)
	}
	if err := add(l, &l.services, s.ID, s); err != nil {
		return err
	}
	for i, given := range given.Endpoints {
		e := endpoint{ID: cmp.Or(given.ID, newID()), ServiceID: s.ID, Interface: cmp.Or(given.Interface, "public"), RegionID: given.Region, URL: given.URL, Enabled: !given.Disabled}
		if err := l.endpoint(e, strings.HasPrefix(s.Type, "identity")); err != nil {
			return fmt.Errorf("endpoints[%d]: %w", i, err)
		}
	}
	return nil
}

func (l loader) endpoint(e endpoint, isIdentity bool) error {
	// A client follows the catalog's identity URL, so in a copy that must be the mock's. One that cannot be filled is in no catalog.
	if _, canBeFilled := fillURL(e.URL, placeholders); l.isWhole && isIdentity && canBeFilled {
		e.URL = ""
	}
	if err := interfaceRule.check("interface", e.Interface); err != nil {
		return err
	}
	return addInRegion(l, &l.endpoints, e.ID, e, e.RegionID)
}

// addInRegion is [add] for what refers to a region, which a copy may spell in other letter case, as MySQL allows.
func addInRegion[T any](l loader, c *collection[T], id string, value T, regionID *string) error {
	isIt := func(r *row[region]) bool { return strings.EqualFold(r.id, *regionID) }
	if l.isWhole && regionID != nil && l.regions.get(*regionID) == nil && slices.ContainsFunc(l.regions.find(nil), isIt) && c.rows[id] == nil {
		c.put(id, value)
		return nil
	}
	return add(l, c, id, value)
}

func (l loader) group(given fixtureGroup) error {
	g := endpointGroup{ID: cmp.Or(given.ID, newID()), Name: given.Name, Description: given.Description, Filters: fields{}}
	for name, node := range given.Filters {
		if node.Kind == yaml.AliasNode {
			node = *node.Alias
		}
		// Keystone stores any value as a filter. But in a file that is written by hand, region_id: 1 means a text.
		var value any = node.Value
		if node.Kind != yaml.ScalarNode || node.ShortTag() == "!!null" || l.isWhole {
			if err := node.Decode(&value); err != nil {
				return err
			}
		}
		var err error
		if g.Filters[name], err = json.Marshal(value); err != nil {
			return invalid("The filter %s has a value that JSON cannot hold.", name)
		}
	}
	return add(l, &l.endpointGroups, g.ID, g)
}

func (l loader) project(given fixtureProject) error {
	p := l.projects.blank(cmp.Or(given.ID, newID()))
	p.Name, p.DomainID, p.ParentID, p.Tags, p.Enabled = given.Name, given.Domain, given.Parent, orEmpty(given.Tags), !given.Disabled
	if err := add(l, &l.projects, p.ID, p); err != nil {
		return err
	}
	var problems []error
	for _, id := range given.Endpoints {
		problems = append(problems, l.endpoints.need(id))
		l.projectEndpoints.add(p.ID, id)
	}
	for _, id := range given.Groups {
		problems = append(problems, l.endpointGroups.need(id))
		l.projectEndpointGroups.add(p.ID, id)
	}
	if given.IsService { // Keystone does not mark such a project. It is known by a user who has the role service on it.
		u := l.users.blank(newID())
		u.Name, u.DomainID = "service of "+p.ID, l.projects.get(p.ID).DomainID
		l.users.put(u.ID, u)
		l.grants.add(holder(u.ID, scope{project: p.ID}), l.roles.first(where{"name": "service"}).ID)
	}
	return errors.Join(problems...)
}

func (l loader) grant(userID, projectName, roleName string) error {
	named, r := l.projects.find(where{"name": projectName}), l.roles.first(where{"name": roleName})
	switch {
	case len(named) == 0:
		return missing("project named", projectName)
	case len(named) > 1:
		return invalid("Projects of %d domains are named %q.", len(named), projectName)
	case r == nil:
		return missing("role named", roleName)
	}
	l.grants.add(holder(userID, scope{project: named[0].id}), r.ID)
	return nil
}

// add checks an object as a request would.
func add[T any](l loader, c *collection[T], id string, value T) error {
	if l.isWhole && id != "" && c.member == "region" { // People choose these IDs, and Keystone takes a slash in one.
		return c.insert(id, value)
	}
	if strings.Trim(id, ".") == "" || strings.Contains(id, "/") {
		return fmt.Errorf("the id %q must be more than dots, and have no slash", id)
	}
	if !l.isWhole {
		var given fields
		if err := json.Unmarshal(encode(value), &given); err != nil {
			return err
		}
		maps.DeleteFunc(given, func(_ string, raw json.RawMessage) bool { return isNull(raw) })
		if err := c.schema.check(given, true); err != nil {
			return err
		}
	}
	return c.insert(id, value)
}
