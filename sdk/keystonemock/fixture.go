package keystonemock

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"

	"go.yaml.in/yaml/v3"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/yamlfile"
)

// fixture is the format of [Options.Fixture]. docs/guides/mock.md describes it.
type fixture struct {
	// WholeCloud says that the mock is to add no object of its own but the admin, who signs in to SignInProject or else to the system.
	WholeCloud         bool   `yaml:"whole_cloud"`
	SignInProject      string `yaml:"sign_in_project"`
	ReturnAllEndpoints *bool  `yaml:"return_all_endpoints_if_no_filter"`

	Regions []struct {
		ID     string  `yaml:"id"`
		Parent *string `yaml:"parent"`
	} `yaml:"regions"`
	Services []fixtureService `yaml:"services"`
	Domains  []struct {
		ID   string `yaml:"id"`
		Name string `yaml:"name"`
	} `yaml:"domains"`
	Projects []fixtureProject `yaml:"projects"`
	Groups   []fixtureGroup   `yaml:"endpoint_groups"`
	Users    []struct {
		Name     string            `yaml:"name"`
		Password string            `yaml:"password"`
		Roles    map[string]string `yaml:"roles"`
	} `yaml:"users"`
}

type fixtureProject struct {
	ID        string   `yaml:"id"`
	Name      string   `yaml:"name"`
	Domain    string   `yaml:"domain"`
	Parent    string   `yaml:"parent"`
	Disabled  bool     `yaml:"disabled"`
	IsService bool     `yaml:"service_project"`
	Tags      []string `yaml:"tags"`
	Endpoints []string `yaml:"endpoints"`
	Groups    []string `yaml:"endpoint_groups"`
}

type fixtureGroup struct {
	ID          string               `yaml:"id"`
	Name        string               `yaml:"name"`
	Description *string              `yaml:"description"`
	Filters     map[string]yaml.Node `yaml:"filters"`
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
		return f, errors.Join(slipIn(data), errors.New(goTypes.ReplaceAllString(err.Error(), " here")))
	}
	var more yaml.Node
	if err := decoder.Decode(&more); !errors.Is(err, io.EOF) && (err != nil || more.Content[0].Tag != "!!null") {
		return f, errors.Join(slipIn(data), errors.New("there must be one YAML document, and there is more after it"))
	}
	return f, nil
}

// slips come of copying a fixture from a page or a chat. The decoder's own messages for them name no cause.
var slips = []struct {
	pattern *regexp.Regexp
	problem string
}{
	{regexp.MustCompile("^ *(```|~~~)"), "is a code fence; remove it"},
	{regexp.MustCompile(`^ *-?\t\s*[^\s#]`), "is indented with a tab; YAML needs spaces"},
	{regexp.MustCompile(`(^ *-?|[:,])\x{a0}`), "has a no-break space; YAML needs plain spaces"},
}

// slipIn returns the first in a file that cannot be read, or nil.
func slipIn(data []byte) error {
	for i, line := range bytes.Split(data, []byte("\n")) {
		for _, slip := range slips {
			if slip.pattern.Match(line) {
				return fmt.Errorf("line %d %s", i+1, slip.problem)
			}
		}
	}
	return nil
}
