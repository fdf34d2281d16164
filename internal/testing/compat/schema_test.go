//go:build !keystone

package compat_test

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/provider"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

var record = flag.Bool("record", false, "record the schema as the released one")

const baseline = "testdata/schema.tsv"

// use is who may set a member of the schema.
type use string

const (
	required use = "required"
	optional use = "optional"
	computed use = "computed"
)

type member struct {
	kind string
	use  use
}

// members holds every type, block, attribute, function and parameter by its path.
type members map[string]member

func (m members) block(path string, b *tfprotov6.SchemaBlock) {
	m.attributes(path, b.Attributes)
	for _, nested := range b.BlockTypes {
		m[path+"."+nested.TypeName] = member{"block " + nested.Nesting.String(), map[bool]use{true: required, false: optional}[nested.MinItems > 0]}
		m.block(path+"."+nested.TypeName, nested.Block)
	}
}

func (m members) attributes(path string, attributes []*tfprotov6.SchemaAttribute) {
	for _, a := range attributes {
		found := member{use: computed}
		if a.Required {
			found.use = required
		} else if a.Optional {
			found.use = optional
		}
		if a.NestedType == nil {
			found.kind = kindOf(a.Type)
		} else {
			found.kind = "nested " + a.NestedType.Nesting.String()
			m.attributes(path+"."+a.Name, a.NestedType.Attributes)
		}
		m[path+"."+a.Name] = found
	}
}

// result lets a function's result gain attributes, as a resource may.
func (m members) result(path string, t tftypes.Type) {
	switch t := t.(type) {
	case tftypes.Object:
		m[path] = member{"object", computed}
		for name, inner := range t.AttributeTypes {
			m.result(path+"."+name, inner)
		}
	case tftypes.List:
		m[path] = member{"list", computed}
		m.result(path+".*", t.ElementType)
	default:
		m[path] = member{kindOf(t), computed}
	}
}

func kindOf(t tftypes.Type) string { return strings.ReplaceAll(t.String(), "tftypes.", "") }

func current(t *testing.T) members {
	schemas := testcloud.Must(provider.NewServer("test").GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{}))(t)
	m := members{}
	for prefix, types := range map[string]map[string]*tfprotov6.Schema{
		"": {"provider": schemas.Provider}, "resource ": schemas.ResourceSchemas, "data ": schemas.DataSourceSchemas,
	} {
		for name, schema := range types {
			m[prefix+name] = member{"type", optional}
			m.block(prefix+name, schema.Block)
		}
	}
	for name, f := range schemas.Functions {
		path := "function " + name
		m[path] = member{"function", optional}
		for i, parameter := range f.Parameters {
			m[fmt.Sprint(path, ".", i)] = member{kindOf(parameter.Type), required}
		}
		if f.VariadicParameter != nil {
			m[fmt.Sprint(path, ".", len(f.Parameters))] = member{kindOf(f.VariadicParameter.Type), optional}
		}
		m.result(path+".result", f.Return.Type)
	}
	return m
}

// breaks lists what a configuration that was written for the old schema would stumble on.
func breaks(old, now members) (found []string) {
	for path, was := range old {
		switch is, exists := now[path]; {
		case !exists:
			found = append(found, path+" is gone")
		case is.kind != was.kind:
			found = append(found, path+" was "+was.kind+" and is "+is.kind)
		case is.use != was.use && is.use != optional:
			found = append(found, path+" has become "+string(is.use))
		}
	}
	for path, is := range now {
		_, existed := old[path]
		if _, ownerExisted := old[path[:max(0, strings.LastIndex(path, "."))]]; !existed && ownerExisted && is.use == required {
			found = append(found, path+" is new and required")
		}
	}
	slices.Sort(found)
	return found
}

func TestReleasedSchemaStillHolds(t *testing.T) {
	now := current(t)
	if *record {
		var text []byte
		for _, path := range slices.Sorted(maps.Keys(now)) {
			text = fmt.Appendf(text, "%s\t%s\t%s\n", path, now[path].kind, now[path].use)
		}
		testcloud.OK(t, os.WriteFile(baseline, text, 0o600))
	}
	released := members{}
	for line := range strings.Lines(string(testcloud.Must(os.ReadFile(baseline))(t))) {
		columns := strings.Split(strings.TrimSpace(line), "\t")
		released[columns[0]] = member{columns[1], use(columns[2])}
	}
	testcloud.Equal(t, "the baseline has the provider", released["provider"].kind, "type")
	for _, broken := range breaks(released, now) {
		t.Error(broken)
	}
}

func TestEachKindOfBreakIsFound(t *testing.T) {
	text := func(u use) member { return member{"String", u} }
	old := members{"a": {}, "a.gone": text(optional), "a.retyped": text(optional), "a.demanded": text(optional), "a.fixed": text(optional), "a.eased": text(required)}
	now := members{
		"a": {}, "a.retyped": {"Number", optional}, "a.demanded": text(required), "a.fixed": text(computed), "a.eased": text(optional),
		"a.added": text(required), "a.offered": text(optional), "b": {}, "b.name": text(required),
	}
	testcloud.Equal(t, "breaks", breaks(old, now), []string{
		"a.added is new and required", "a.demanded has become required", "a.fixed has become computed", "a.gone is gone", "a.retyped was String and is Number",
	})
}
