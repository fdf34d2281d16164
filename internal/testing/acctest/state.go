package acctest

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// StateResource is a resource of the state file.
type StateResource struct {
	Mode, Type, Name string
	Instances        []struct {
		Attributes map[string]json.RawMessage
		Identity   map[string]string
	}
}

// State returns the managed resources of the state file.
func (w *Workspace) State() []StateResource {
	w.t.Helper()
	return slices.DeleteFunc(w.stateIn("terraform.tfstate"), func(r StateResource) bool { return r.Mode != "managed" })
}

func (w *Workspace) stateIn(file string) []StateResource {
	w.t.Helper()
	var state struct{ Resources []StateResource }
	testcloud.OK(w.t, json.Unmarshal([]byte(w.Read(file)), &state))
	return state.Resources
}

// Attributes returns those of a resource or a data source in the state, without any that are null.
func (w *Workspace) Attributes(address string) Attributes {
	w.t.Helper()
	return w.attributesIn("terraform.tfstate", address)
}

func (w *Workspace) attributesIn(file, address string) Attributes {
	w.t.Helper()
	flat := Attributes{}
	for _, r := range w.stateIn(file) {
		if strings.TrimPrefix(r.Mode+"."+r.Type+"."+r.Name, "managed.") == address {
			for name, raw := range r.Instances[0].Attributes {
				flatten(flat, name, raw)
			}
		}
	}
	return flat
}

func flatten(into Attributes, path string, raw json.RawMessage) {
	var (
		text   string
		list   []json.RawMessage
		object map[string]json.RawMessage
	)
	switch {
	case string(raw) == "null":
	case json.Unmarshal(raw, &text) == nil:
		into[path] = text
	case json.Unmarshal(raw, &list) == nil:
		into[path+".#"] = strconv.Itoa(len(list))
		for i, item := range list {
			flatten(into, path+"."+strconv.Itoa(i), item)
		}
	case json.Unmarshal(raw, &object) == nil:
		for name, value := range object {
			flatten(into, path+"."+name, value)
		}
	default:
		into[path] = string(raw)
	}
}

// Holds requires attributes of a resource in the state. The value Null stands for one that is not set.
func (w *Workspace) Holds(address string, want Attributes) {
	w.t.Helper()
	all, got := w.Attributes(address), Attributes{}
	for name := range want {
		got[name] = Null
		if value, set := all[name]; set {
			got[name] = value
		}
	}
	testcloud.Equal(w.t, address, got, want)
}

// Gives applies a configuration, and requires the attributes of several addresses and then an empty plan.
func Gives(t *testing.T, config string, want map[string]Attributes) {
	t.Helper()
	w := NewWorkspace(t, config)
	w.Apply()
	for address, attributes := range want {
		w.Holds(address, attributes)
	}
	w.Must("plan", "-detailed-exitcode")
}
