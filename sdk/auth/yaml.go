package auth

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/yamlfile"
)

// mapping is a YAML mapping with its aliases and merge keys resolved.
//
// Reading nodes, where decoding into structs would be shorter, keeps a password
// such as 0123 as it was typed, lets a repeated key win as it does for the CLI,
// and keeps values out of error messages.
type mapping map[string]*yaml.Node

func parseYAML(data []byte) (mapping, error) {
	data, err := yamlfile.Prepare(data)
	if err != nil {
		return nil, err
	}
	var document yaml.Node
	if err := yaml.Unmarshal(data, &document); err != nil {
		// This message would quote an unquoted password that begins with a star.
		if strings.Contains(err.Error(), "unknown anchor") {
			return nil, errors.New("an alias has no anchor; put a value that begins with * in quotes")
		}
		return nil, err
	}
	if len(document.Content) == 0 {
		return nil, nil
	}
	return asMapping(document.Content[0]), nil
}

// asMapping gives nil for a node of any other kind.
func asMapping(node *yaml.Node) mapping {
	fields := mapping{}
	fields.merge(node, map[*yaml.Node]bool{})
	if len(fields) == 0 {
		return nil
	}
	return fields
}

func (m mapping) merge(node *yaml.Node, seen map[*yaml.Node]bool) {
	if node = target(node); node == nil || node.Kind != yaml.MappingNode || seen[node] {
		return
	}
	seen[node] = true
	own := mapping{}
	for pair := range slices.Chunk(node.Content, 2) {
		if pair[0].Tag != "!!merge" {
			own[pair[0].Value] = target(pair[1])
			continue
		}
		m.merge(pair[1], seen)
		if sources := target(pair[1]); sources.Kind == yaml.SequenceNode {
			for _, source := range slices.Backward(sources.Content) {
				m.merge(source, seen)
			}
		}
	}
	maps.Copy(m, own)
}

func target(node *yaml.Node) *yaml.Node {
	if node != nil && node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func (m mapping) child(name string) mapping { return asMapping(m[name]) }

// text returns a field as it was typed. Its name may have hyphens for underscores.
func (m mapping) text(name string) (string, error) {
	node := m[name]
	if node == nil {
		node = m[strings.ReplaceAll(name, "_", "-")]
	}
	switch {
	case node == nil || node.Tag == "!!null":
		return "", nil
	case name == string(authMethods) && node.Kind == yaml.SequenceNode:
		var names []string
		for _, item := range items(node) {
			names = append(names, item.Value)
		}
		return strings.Join(names, ","), nil
	case node.Kind != yaml.ScalarNode || !strings.HasPrefix(node.Tag, "!!"):
		return "", fmt.Errorf("line %d: %s must be text; put a value that begins with [, { or ! in quotes", node.Line, name)
	}
	return node.Value, nil
}

// items returns the items of a sequence, or the comma-separated parts of a scalar.
func items(node *yaml.Node) []*yaml.Node {
	if node == nil || node.Tag == "!!null" {
		return nil
	}
	var list []*yaml.Node
	for _, item := range node.Content {
		list = append(list, target(item))
	}
	for _, value := range strings.FieldsFunc(node.Value, func(r rune) bool { return r == ',' }) {
		list = append(list, &yaml.Node{Value: value})
	}
	return list
}
