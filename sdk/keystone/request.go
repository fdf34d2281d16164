package keystone

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"

	"github.com/gophercloud/gophercloud/v2"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

// readStatuses are the successes of a GET: Identity v2.0 allows a cache's 203.
var readStatuses = []int{http.StatusOK, http.StatusNonAuthoritativeInfo}

// reply is a successful answer.
type reply struct {
	method, url string
	status      int
	header      http.Header
	body        []byte
}

// unusable is the error for a reply that is not what the API promises.
func (r reply) unusable(cause error) error {
	return &Error{Method: r.method, URL: r.url, StatusCode: r.status, RequestID: transport.RequestID(r.header), cause: cause}
}

func mediaType(header http.Header) string {
	name, _, _ := mime.ParseMediaType(header.Get("Content-Type"))
	return name
}

// do sends a request, and fails on any status but those given.
func (r route) do(ctx context.Context, method string, body []byte, statuses ...int) (reply, error) {
	if r.err != nil {
		return reply{}, r.err
	}
	media := "application/json"
	if r.speaksXML() {
		media = "application/xml"
	}
	opts := &gophercloud.RequestOpts{OkCodes: statuses, KeepResponseBody: true, MoreHeaders: map[string]string{"Accept": media}}
	if body != nil {
		opts.RawBody = bytes.NewReader(body)
		opts.MoreHeaders["Content-Type"] = media
	}
	resp, err := r.provider.Request(ctx, method, r.url, opts)
	if err != nil {
		return reply{}, r.failure(method, body, err)
	}
	defer resp.Body.Close()
	data, err := io.ReadAll(resp.Body)
	if err != nil {
		return reply{}, r.failure(method, body, err)
	}
	return reply{method: method, url: r.url, status: resp.StatusCode, header: resp.Header, body: data}, nil
}

// get reads the object that the reply holds under a name.
func get[T object](ctx context.Context, r route, name string) (*T, error) {
	got, err := r.do(ctx, http.MethodGet, nil, readStatuses...)
	if err != nil {
		return nil, err
	}
	return decodeObject[T](got, name)
}

// send writes fields under a name, and reads the resulting object.
func send[T object, F any](ctx context.Context, method string, r route, name string, fields F) (*T, error) {
	body, err := json.Marshal(map[string]F{name: fields})
	if err != nil {
		return nil, fmt.Errorf("encoding the %s: %w", name, err)
	}
	got, err := r.do(ctx, method, body, http.StatusOK, http.StatusCreated)
	if err != nil {
		return nil, err
	}
	return decodeObject[T](got, name)
}

// exists asks with HEAD. Where the headers alone do not show that the Identity
// service answered, it asks again with GET, whose body does.
func exists(ctx context.Context, r route) (bool, error) {
	got, err := r.do(ctx, http.MethodHead, nil, http.StatusOK, http.StatusNoContent)
	if errors.Is(err, ErrUnsupported) || (got.status == http.StatusOK && mediaType(got.header) == "text/html") {
		got, err = r.do(ctx, http.MethodGet, nil, http.StatusOK, http.StatusNoContent)
		if err == nil && len(got.body) > 0 && !json.Valid(got.body) {
			err = got.unusable(errors.New("the reply is not JSON"))
		}
	}
	if errors.Is(err, ErrNotFound) {
		return false, nil
	}
	return err == nil, err
}

// associate puts an association.
func associate(ctx context.Context, r route) error {
	return write(ctx, http.MethodPut, r, ErrConflict)
}

// remove deletes an object or an association.
func remove(ctx context.Context, r route) error {
	return write(ctx, http.MethodDelete, r, ErrNotFound)
}

func write(ctx context.Context, method string, r route, done error) error {
	return idempotent(ctx, done, func(ctx context.Context) error {
		_, err := r.do(ctx, method, nil, http.StatusNoContent)
		return err
	})
}

// idempotent takes the error done for success after a lost reply, since the
// earlier attempt then did the work.
func idempotent(ctx context.Context, done error, call func(context.Context) error) error {
	ctx, outcome := transport.Watch(ctx)
	if err := call(ctx); !outcome.Unsure || !errors.Is(err, done) {
		return err
	}
	return nil
}
