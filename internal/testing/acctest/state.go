package acctest

import (
	"encoding/json"
	"slices"
	"strconv"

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
func (w *Workspace) State() []StateResource { w.t.Helper(); return w.stateIn("terraform.tfstate") }

func (w *Workspace) stateIn(file string) []StateResource {
	w.t.Helper()
	var state struct{ Resources []StateResource }
	testcloud.OK(w.t, json.Unmarshal([]byte(w.Read(file)), &state))
	return slices.DeleteFunc(state.Resources, func(r StateResource) bool { return r.Mode != "managed" })
}

// Attributes returns those of a resource in the state, without any that are null.
func (w *Workspace) Attributes(address string) Attributes {
	w.t.Helper()
	return w.attributesIn("terraform.tfstate", address)
}

func (w *Workspace) attributesIn(file, address string) Attributes {
	w.t.Helper()
	flat := Attributes{}
	for _, r := range w.stateIn(file) {
		if r.Type+"."+r.Name == address {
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
