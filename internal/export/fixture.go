package export

import (
	"cmp"
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// fixture is the part of the mock's format that a copy needs. Each list is in order of ID, parents first, so that two exports are equal.
type fixture struct {
	WholeCloud         bool      `yaml:"whole_cloud"`
	SignInProject      string    `yaml:"sign_in_project,omitempty"`
	ReturnAllEndpoints bool      `yaml:"return_all_endpoints_if_no_filter"`
	Regions            []region  `yaml:"regions"`
	Services           []service `yaml:"services"`
	Groups             []group   `yaml:"endpoint_groups"`
	Domains            []domain  `yaml:"domains"`
	Projects           []project `yaml:"projects"`
}

// text is what people have written.
type text string

// MarshalYAML puts several lines in quotes. As a block, the encoder writes some in a way that cannot be read back.
func (t text) MarshalYAML() (any, error) {
	if strings.Contains(string(t), "\n") {
		return yaml.Node{Kind: yaml.ScalarNode, Style: yaml.DoubleQuotedStyle, Value: string(t)}, nil
	}
	return string(t), nil
}

type region struct {
	ID     text `yaml:"id"`
	Parent text `yaml:"parent,omitempty"`
}

type service struct {
	ID        string     `yaml:"id"`
	Type      text       `yaml:"type"`
	Name      text       `yaml:"name,omitempty"`
	Disabled  bool       `yaml:"disabled,omitempty"`
	Endpoints []endpoint `yaml:"endpoints,omitempty"`
}

type endpoint struct {
	ID        string `yaml:"id"`
	Interface string `yaml:"interface"`
	Region    text   `yaml:"region,omitempty"`
	URL       text   `yaml:"url,omitempty"`
	Disabled  bool   `yaml:"disabled,omitempty"`
}

type group struct {
	ID          string `yaml:"id"`
	Name        text   `yaml:"name"`
	Description *text  `yaml:"description,omitempty"`
	// Filters may be any JSON, which Keystone stores unchecked.
	Filters map[string]any `yaml:"filters,flow"`
}

type domain struct {
	ID   string `yaml:"id"`
	Name text   `yaml:"name"`
}

type project struct {
	ID        string   `yaml:"id"`
	Name      text     `yaml:"name"`
	Domain    string   `yaml:"domain"`
	Parent    string   `yaml:"parent,omitempty"`
	Disabled  bool     `yaml:"disabled,omitempty"`
	IsService bool     `yaml:"service_project,omitempty"`
	Tags      []string `yaml:"tags,omitempty,flow"`
	Groups    []string `yaml:"endpoint_groups,omitempty,flow"`
	Endpoints []string `yaml:"endpoints,omitempty,flow"`
}

func newFixture(c cloud) fixture {
	f := fixture{WholeCloud: true, SignInProject: c.ownProjectID, ReturnAllEndpoints: true, Regions: regionsOf(c), Services: servicesOf(c), Projects: projectsOf(c)}
	for _, g := range c.Groups {
		copied := group{ID: g.ID, Name: text(g.Name), Description: (*text)(g.Description)}
		_ = json.Unmarshal([]byte(g.Filters.String()), &copied.Filters) // That is always an object.
		f.Groups = append(f.Groups, copied)
	}
	for _, d := range c.domains {
		f.Domains = append(f.Domains, domain{d.ID, text(d.Name)})
	}
	slices.SortFunc(f.Groups, func(a, b group) int { return cmp.Compare(a.ID, b.ID) })
	slices.SortFunc(f.Domains, func(a, b domain) int { return cmp.Compare(a.ID, b.ID) })
	return f
}

func regionsOf(c cloud) (all []region) {
	ids := map[string]string{}
	for _, r := range c.Regions {
		all, ids[r.ID] = append(all, region{text(r.ID), text(r.ParentID)}), r.ID
	}
	for _, id := range slices.Sorted(maps.Keys(ids)) { // MySQL lets a region spell its parent in other letter case.
		ids[strings.ToLower(id)] = cmp.Or(ids[strings.ToLower(id)], id)
	}
	return parentsFirst(all, func(r region) (id, parentID string) {
		return string(r.ID), cmp.Or(ids[string(r.Parent)], ids[strings.ToLower(string(r.Parent))])
	})
}

func servicesOf(c cloud) (all []service) {
	endpoints := slices.SortedFunc(slices.Values(c.Endpoints), func(a, b keystone.Endpoint) int { return cmp.Compare(a.ID, b.ID) })
	for _, s := range c.Services {
		copied := service{ID: s.ID, Type: text(s.Type), Name: text(s.Name), Disabled: !s.Enabled}
		for _, e := range endpoints {
			if e.ServiceID == s.ID {
				copied.Endpoints = append(copied.Endpoints, endpoint{ID: e.ID, Interface: e.Interface, Region: text(e.RegionID), URL: text(urlOf(e, s)), Disabled: !e.Enabled})
			}
		}
		all = append(all, copied)
	}
	slices.SortFunc(all, func(a, b service) int { return cmp.Compare(a.ID, b.ID) })
	return all
}

var userAndPassword = regexp.MustCompile(`^([^/]*//)[^/?#]*@`)

// urlOf leaves out any password, and Keystone's own URLs, for which the mock puts its address.
func urlOf(e keystone.Endpoint, s keystone.Service) string {
	switch {
	case !strings.HasPrefix(s.Type, "identity"):
		return userAndPassword.ReplaceAllString(e.URL, "$1")
	case !canBeFilled(e.URL): // It is in no catalog, and must stay so.
		return "http://identity.invalid:$(public_port)s/v3"
	}
	return ""
}

// canBeFilled reports whether Keystone knows a URL's placeholders: then an endpoint that has it is in a catalog.
func canBeFilled(url string) bool {
	alone := catalog.Cloud{Services: []keystone.Service{{Enabled: true}}, Endpoints: []keystone.Endpoint{{URL: url, Enabled: true}}}
	return catalog.New(alone).Catalog(catalog.Project{}).Entries != nil
}

func projectsOf(c cloud) (all []project) {
	has := make(map[string]catalog.Project, len(c.associated))
	for _, p := range c.associated {
		has[p.ID] = p
	}
	for _, p := range c.projects {
		copied := project{
			ID: p.ID, Name: text(p.Name), Domain: p.DomainID, Disabled: !p.Enabled, IsService: sets.Holds(c.ServiceProjectIDs, p.ID),
			Tags: sets.Sorted(p.Tags), Groups: has[p.ID].GroupIDs, Endpoints: has[p.ID].EndpointIDs,
		}
		if p.ParentID != p.DomainID {
			copied.Parent = p.ParentID
		}
		all = append(all, copied)
	}
	return parentsFirst(all, func(p project) (id, parentID string) { return p.ID, p.Parent })
}

// parentsFirst sorts by depth, and then by ID.
func parentsFirst[T any](all []T, idsOf func(T) (id, parentID string)) []T {
	parents, depths := make(map[string]string, len(all)), make(map[string]int, len(all))
	for _, one := range all {
		id, parentID := idsOf(one)
		parents[id] = parentID
	}
	for id := range parents {
		for above := parents[id]; above != "" && depths[id] < len(all); above = parents[above] { // The count ends a circle.
			depths[id]++
		}
	}
	slices.SortFunc(all, func(a, b T) int {
		first, _ := idsOf(a)
		second, _ := idsOf(b)
		return cmp.Or(cmp.Compare(depths[first], depths[second]), cmp.Compare(first, second))
	})
	return all
}
