package keystone

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"net/http"
	"net/url"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/federation"
)

// Mapping turns an assertion's attributes into a user, groups and projects.
type Mapping struct {
	ID string `json:"id"`
	// Rules are a JSON array. gophercloud's typed rules would drop what they
	// do not know, and an empty whitelist, which widens a rule.
	Rules json.RawMessage `json:"rules"`
	// SchemaVersion is empty on a Keystone that has no versions, which acts as "1.0" does.
	SchemaVersion string `json:"schema_version,omitzero"`
}

func (m Mapping) identity() string { return m.ID }

// MappingOpts describe a mapping.
type MappingOpts struct {
	// Rules may begin with a byte-order mark.
	Rules json.RawMessage `json:"rules"`
	// SchemaVersion is "1.0", "2.0" or, from Keystone 29 on, "3.0". Left empty, it is the server's default
	// in a new mapping, and stays as it is in an update.
	SchemaVersion string `json:"schema_version,omitzero"`
}

func (o *MappingOpts) prepare() error {
	if o.Rules = bytes.TrimPrefix(o.Rules, []byte("\ufeff")); !json.Valid(o.Rules) {
		return errors.New("a mapping's rules must be valid JSON")
	}
	return nil
}

// CheckSchemaVersion fails if the mapping shows that its server has no schema
// versions, and so would ignore the wanted one.
func (m Mapping) CheckSchemaVersion(wanted string) error {
	if m.SchemaVersion != "" || wanted == "" || wanted == "1.0" {
		return nil
	}
	return fmt.Errorf("this Keystone has no mapping schema versions, and would apply the rules as 1.0, not as %s", wanted)
}

// mappingBody is MappingOpts as gophercloud takes them.
type mappingBody MappingOpts

func (b mappingBody) ToMappingCreateMap() (map[string]any, error) {
	return map[string]any{"mapping": b}, nil
}

func (b mappingBody) ToMappingUpdateMap() (map[string]any, error) { return b.ToMappingCreateMap() }

// MappingClient manages mappings, through gophercloud's calls.
type MappingClient struct{ api api }

// Create makes a mapping with the given ID.
func (c *MappingClient) Create(ctx context.Context, id string, opts MappingOpts) (*Mapping, error) {
	if err := opts.prepare(); err != nil {
		return nil, err
	}
	made, err := createUnique(ctx, c.api.at("mappings/{}", id),
		func(ctx context.Context) (*Mapping, error) { return c.Get(ctx, id) },
		func(ctx context.Context) (*Mapping, error) {
			return c.call(http.MethodPut, id, func(service *gophercloud.ServiceClient, id string) gophercloud.Result {
				return federation.CreateMapping(ctx, service, id, mappingBody(opts)).Result
			})
		})
	if err != nil {
		return nil, err
	}
	// Only a mapping can show whether the server has versions.
	if err := made.CheckSchemaVersion(opts.SchemaVersion); err != nil {
		return nil, errors.Join(err, c.Delete(ctx, id))
	}
	return made, nil
}

// Get returns a mapping.
func (c *MappingClient) Get(ctx context.Context, id string) (*Mapping, error) {
	return c.call(http.MethodGet, id, func(service *gophercloud.ServiceClient, id string) gophercloud.Result {
		return federation.GetMapping(ctx, service, id).Result
	})
}

// Update replaces a mapping's rules and returns it.
func (c *MappingClient) Update(ctx context.Context, id string, opts MappingOpts) (*Mapping, error) {
	if err := opts.prepare(); err != nil {
		return nil, err
	}
	current, err := c.Get(ctx, id)
	if err == nil {
		err = current.CheckSchemaVersion(opts.SchemaVersion)
	}
	if err != nil {
		return nil, err
	}
	// Keystone would put its default in the place of a missing version.
	opts.SchemaVersion = cmp.Or(opts.SchemaVersion, current.SchemaVersion)
	return c.call(http.MethodPatch, id, func(service *gophercloud.ServiceClient, id string) gophercloud.Result {
		return federation.UpdateMapping(ctx, service, id, mappingBody(opts)).Result
	})
}

// Delete removes a mapping. Keystone allows it while a protocol still names it.
func (c *MappingClient) Delete(ctx context.Context, id string) error {
	return idempotent(ctx, ErrNotFound, func(ctx context.Context) error {
		_, err := c.call(http.MethodDelete, id, func(service *gophercloud.ServiceClient, id string) gophercloud.Result {
			return federation.DeleteMapping(ctx, service, id).Result
		})
		return err
	})
}

// List returns every mapping.
func (c *MappingClient) List(ctx context.Context) iter.Seq2[Mapping, error] {
	return list[Mapping](ctx, c.api.at("mappings"), "mappings")
}

// call gives one of gophercloud's calls this SDK's escaping, errors and check of the reply.
func (c *MappingClient) call(method, id string, call func(*gophercloud.ServiceClient, string) gophercloud.Result) (*Mapping, error) {
	r := c.api.at("mappings/{}", id)
	if r.err != nil {
		return nil, r.err
	}
	result := call(&gophercloud.ServiceClient{ProviderClient: r.provider, Endpoint: r.v3}, url.PathEscape(id))
	if result.Err != nil {
		return nil, r.failure(method, nil, result.Err)
	}
	if method == http.MethodDelete {
		return nil, nil
	}
	body, err := json.Marshal(result.Body)
	if err != nil {
		return nil, r.failure(method, nil, err)
	}
	return decodeObject[Mapping](reply{method: method, url: r.url, status: http.StatusOK, header: result.Header, body: body}, "mapping")
}
