package keystonemock

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/yamlfile"
)

// fixture is the format of [Options.Fixture]. docs/guides/mock.md describes it.
type fixture struct {
	Regions []struct {
		ID     string  `yaml:"id"`
		Parent *string `yaml:"parent"`
	} `yaml:"regions"`
	Services []fixtureService `yaml:"services"`
	Domains  []struct {
		ID   string `yaml:"id"`
		Name string `yaml:"name"`
	} `yaml:"domains"`
	Projects []struct {
		ID        string   `yaml:"id"`
		Name      string   `yaml:"name"`
		Domain    string   `yaml:"domain"`
		Parent    string   `yaml:"parent"`
		Tags      []string `yaml:"tags"`
		Endpoints []string `yaml:"endpoints"`
		Groups    []string `yaml:"endpoint_groups"`
	} `yaml:"projects"`
	Groups []struct {
		ID      string            `yaml:"id"`
		Name    string            `yaml:"name"`
		Filters map[string]string `yaml:"filters"`
	} `yaml:"endpoint_groups"`
	Users []struct {
		Name     string            `yaml:"name"`
		Password string            `yaml:"password"`
		Roles    map[string]string `yaml:"roles"`
	} `yaml:"users"`
}

type fixtureService struct {
	ID        string `yaml:"id"`
	Type      string `yaml:"type"`
	Name      string `yaml:"name"`
	Disabled  bool   `yaml:"disabled"`
	Endpoints []struct {
		ID        string  `yaml:"id"`
		Interface string  `yaml:"interface"`
		Region    *string `yaml:"region"`
		URL       string  `yaml:"url"`
		Disabled  bool    `yaml:"disabled"`
	} `yaml:"endpoints"`
}

// goTypes is where the decoder's messages name this package's types.
var goTypes = regexp.MustCompile(` (in type|into) (\[\])?(struct|keystonemock\.).*`)

func parseFixture(data []byte) (f fixture, err error) {
	if data, err = yamlfile.Prepare(data); err != nil {
		return f, err
	}
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	decoder.KnownFields(true)
	if err := decoder.Decode(&f); err != nil && !errors.Is(err, io.EOF) {
		return f, errors.New(goTypes.ReplaceAllString(err.Error(), " here"))
	}
	var more yaml.Node
	if err := decoder.Decode(&more); !errors.Is(err, io.EOF) && (err != nil || more.Content[0].Tag != "!!null") {
		return f, errors.New("there must be one YAML document, and there is more after it")
	}
	return f, nil
}

// load adds the fixture's objects, with the checks that requests meet.
func (m *Mock) load(data []byte) error {
	f, err := parseFixture(data)
	if err != nil {
		return err
	}
	var problems []error
	at := func(section string, i int, err error) {
		if err != nil {
			problems = append(problems, fmt.Errorf("%s[%d]: %w", section, i, err))
		}
	}

	for i, given := range f.Regions {
		at("regions", i, add(&m.regions, given.ID, region{ID: given.ID, ParentID: given.Parent}))
	}
	for i, given := range f.Services {
		at("services", i, m.loadService(given))
	}
	for i, given := range f.Groups {
		g := endpointGroup{ID: cmp.Or(given.ID, newID()), Name: given.Name, Filters: fields{}}
		for name, value := range given.Filters {
			g.Filters[name] = encode(value)
		}
		at("endpoint_groups", i, add(&m.endpointGroups, g.ID, g))
	}
	for i, given := range f.Domains {
		d := m.domains.blank(cmp.Or(given.ID, newID()))
		d.Name = given.Name
		at("domains", i, add(&m.domains, d.ID, d))
	}
	for i, given := range f.Projects {
		p := m.projects.blank(cmp.Or(given.ID, newID()))
		p.Name, p.DomainID, p.ParentID, p.Tags = given.Name, given.Domain, given.Parent, orEmpty(given.Tags)
		at("projects", i, add(&m.projects, p.ID, p))
		for _, id := range given.Endpoints {
			at("projects", i, m.endpoints.need(id))
			m.projectEndpoints.add(p.ID, id)
		}
		for _, id := range given.Groups {
			at("projects", i, m.endpointGroups.need(id))
			m.projectEndpointGroups.add(p.ID, id)
		}
	}
	for i, given := range f.Users {
		u := m.users.blank(newID())
		u.Name, u.Password = given.Name, given.Password
		at("users", i, add(&m.users, u.ID, u))
		for projectName, roleName := range given.Roles {
			at("users", i, m.loadGrant(u.ID, projectName, roleName))
		}
	}
	return errors.Join(problems...)
}

func (m *Mock) loadService(given fixtureService) error {
	s := service{ID: cmp.Or(given.ID, newID()), Type: given.Type, Name: cmp.Or(given.Name, given.Type), Enabled: !given.Disabled}
	if err := add(&m.services, s.ID, s); err != nil {
		return err
	}
	for i, e := range given.Endpoints {
		id := cmp.Or(e.ID, newID())
		err := add(&m.endpoints, id, endpoint{
			ID: id, ServiceID: s.ID, Interface: cmp.Or(e.Interface, "public"), RegionID: e.Region, URL: e.URL, Enabled: !e.Disabled,
		})
		if err != nil {
			return fmt.Errorf("endpoints[%d]: %w", i, err)
		}
	}
	return nil
}

func (m *Mock) loadGrant(userID, projectName, roleName string) error {
	named, r := m.projects.find(where{"name": projectName}), m.roles.first(where{"name": roleName})
	switch {
	case len(named) == 0:
		return missing("project named", projectName)
	case len(named) > 1:
		return invalid("Projects of %d domains are named %q.", len(named), projectName)
	case r == nil:
		return missing("role named", roleName)
	}
	m.grants.add(holder(userID, scope{project: named[0].id}), r.ID)
	return nil
}

func add[T any](c *collection[T], id string, value T) error {
	if strings.Trim(id, ".") == "" || strings.Contains(id, "/") {
		return fmt.Errorf("the id %q must be more than dots, and have no slash", id)
	}
	var given fields
	if err := json.Unmarshal(encode(value), &given); err != nil {
		return err
	}
	maps.DeleteFunc(given, func(_ string, raw json.RawMessage) bool { return isNull(raw) })
	if err := c.schema.check(given, true); err != nil {
		return err
	}
	return c.insert(id, value)
}
