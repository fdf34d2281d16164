package keystone

import (
	"context"
	"errors"
	"fmt"
	"net/http"
)

// Extension is a part of the Identity API that a server may lack.
type Extension string

// The extensions, by the names that errors give them.
const (
	ExtensionEndpointFilter        Extension = "OS-EP-FILTER"
	ExtensionServiceProviderFilter Extension = "OS-EP-FILTER 1.2 (service provider filtering)"
	ExtensionCatalog               Extension = "OS-KSCATALOG (Identity v2.0)"
	ExtensionIssuingPolicy         Extension = "OS-IDP (issuing policies)"
	ExtensionFederation            Extension = "OS-FEDERATION"

	coreAPI Extension = ""
)

// extensions gives each one's path, and an object to ask for in order to learn
// whether its routes exist. The object need not exist.
var extensions = map[Extension]struct{ prefix, probe string }{
	ExtensionEndpointFilter:        {"OS-EP-FILTER/", "endpoint_groups/0"},
	ExtensionServiceProviderFilter: {"OS-EP-FILTER/", "service_providers_groups/0"},
	ExtensionCatalog:               {"", "OS-KSCATALOG/endpointTemplates/0"},
	ExtensionIssuingPolicy:         {"OS-IDP/", "identity_providers/0/issuing_policy/"},
	ExtensionFederation:            {"OS-FEDERATION/", "mappings/0"},
}

// CheckExtension returns nil if the server has the extension, and
// [ErrUnsupported] if it does not. It costs one request and changes nothing.
func (c *Client) CheckExtension(ctx context.Context, ext Extension) error {
	known, ok := extensions[ext]
	if !ok {
		return fmt.Errorf("unknown extension %q", ext)
	}
	_, err := c.conn.api(ext).at(known.probe).do(ctx, http.MethodGet, nil, readStatuses...)
	// A policy can only forbid a route that exists.
	if errors.Is(err, ErrNotFound) || status(err) == http.StatusForbidden {
		return nil
	}
	return err
}
