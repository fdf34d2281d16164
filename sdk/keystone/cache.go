package keystone

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
)

// FlushCatalogCache makes Keystone drop the catalogs that it has cached. With
// its cache on, a group's new filters or its deletion otherwise reach new tokens
// only when that expires. Any update of an endpoint has this effect, so it sends
// one that repeats an endpoint's ID and alters nothing.
func (c *Client) FlushCatalogCache(ctx context.Context) error {
	core := c.conn.api(coreAPI)
	got, err := core.at("endpoints").do(ctx, http.MethodGet, nil, readStatuses...)
	if err != nil {
		return err
	}
	// Any endpoint will do, so a list that is cut short does too.
	var reply struct{ Endpoints []Named }
	if json.Unmarshal(got.body, &reply) != nil || reply.Endpoints == nil {
		return got.unusable(errors.New("the reply has no endpoints"))
	}
	for _, endpoint := range reply.Endpoints {
		_, err := send[Endpoint](ctx, http.MethodPatch, core.at("endpoints/{}", endpoint.ID), "endpoint", map[string]string{"id": endpoint.ID})
		if !errors.Is(err, ErrNotFound) {
			return err
		}
	}
	return nil
}
