package keystone

import (
	"encoding/json"
	"maps"
)

// EndpointFilters choose the endpoints whose values equal all that are set.
type EndpointFilters struct {
	Interface string
	ServiceID string
	// RegionID does not match the region's children.
	RegionID string
	// Enabled is in the API document, but today's Keystone refuses it.
	Enabled *bool
	// Other holds, as JSON, the filters that do not fit the fields above: other
	// keys, and values such as null, "" or a list, which Keystone stores
	// unchecked. They are written back as they came, unless a field replaces them.
	Other map[string]json.RawMessage
}

func (f *EndpointFilters) texts() map[string]*string {
	return map[string]*string{"interface": &f.Interface, "service_id": &f.ServiceID, "region_id": &f.RegionID}
}

// MarshalJSON writes the filters that are set.
func (f EndpointFilters) MarshalJSON() ([]byte, error) {
	wire := map[string]json.RawMessage{}
	maps.Copy(wire, f.Other)
	for name, text := range f.texts() {
		if *text != "" {
			wire[name], _ = json.Marshal(*text) // Text always encodes.
		}
	}
	if f.Enabled != nil {
		wire["enabled"], _ = json.Marshal(*f.Enabled)
	}
	return json.Marshal(wire)
}

// UnmarshalJSON reads any object, and loses nothing of it.
func (f *EndpointFilters) UnmarshalJSON(data []byte) error {
	*f = EndpointFilters{}
	if err := json.Unmarshal(data, &f.Other); err != nil {
		return err
	}
	for name, text := range f.texts() {
		if json.Unmarshal(f.Other[name], text) == nil && *text != "" {
			delete(f.Other, name)
		}
	}
	if raw := string(f.Other["enabled"]); raw == "true" || raw == "false" {
		f.Enabled = new(raw == "true")
		delete(f.Other, "enabled")
	}
	if len(f.Other) == 0 {
		f.Other = nil
	}
	return nil
}

// String returns the filters as compact JSON with sorted keys, so two sets of
// filters are the same if their strings are.
func (f EndpointFilters) String() string {
	data, err := json.Marshal(f)
	if err != nil {
		return err.Error()
	}
	return string(data)
}
