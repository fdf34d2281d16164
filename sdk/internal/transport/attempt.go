package transport

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"time"
)

// maxReplyBytes is the largest reply that is read: some 200,000 projects.
const maxReplyBytes = 64 << 20

var errTooLarge = fmt.Errorf("the reply is larger than the limit of %d MiB", maxReplyBytes>>20)

// attempt sends a request once. It reads the reply to its end, so that a
// connection that breaks or stalls in mid-body fails where it can be retried.
type attempt struct {
	base http.RoundTripper
	// slowTimeout is for the requests that are [Slow].
	timeout, slowTimeout time.Duration
	logger               *slog.Logger
}

func (a *attempt) RoundTrip(req *http.Request) (*http.Response, error) {
	timeout := a.timeout
	if isSlow(req.Context()) {
		timeout = a.slowTimeout
	}
	ctx, cancel := context.WithTimeout(req.Context(), timeout)
	defer cancel()

	start := time.Now()
	resp, err := a.exchange(req.WithContext(ctx))
	if err != nil && ctx.Err() != nil && req.Context().Err() == nil {
		err = fmt.Errorf("no complete reply within the request timeout of %s: %w", timeout, ctx.Err())
	}
	a.log(req, resp, err, time.Since(start))
	return resp, err
}

func (a *attempt) exchange(req *http.Request) (*http.Response, error) {
	resp, err := a.base.RoundTrip(req)
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()

	if resp.ContentLength > maxReplyBytes && req.Method != http.MethodHead {
		return nil, errTooLarge
	}
	body, err := io.ReadAll(io.LimitReader(resp.Body, maxReplyBytes+1))
	if err != nil {
		return nil, err
	}
	if len(body) > maxReplyBytes {
		return nil, errTooLarge
	}
	// A server that quotes the token in a refusal must not put it in an error.
	if token := req.Header.Get("X-Auth-Token"); token != "" && resp.StatusCode >= http.StatusBadRequest {
		body = bytes.ReplaceAll(body, []byte(token), []byte("***"))
	}
	resp.Body = io.NopCloser(bytes.NewReader(body))
	return resp, nil
}

// log leaves out headers and bodies, which is where the secrets are.
func (a *attempt) log(req *http.Request, resp *http.Response, err error, took time.Duration) {
	attrs := []slog.Attr{
		slog.String("method", req.Method),
		slog.String("url", req.URL.Redacted()),
		slog.Int64("duration_ms", took.Milliseconds()),
	}
	if err != nil {
		attrs = append(attrs, slog.String("error", err.Error()))
	} else {
		attrs = append(attrs, slog.Int("status", resp.StatusCode), slog.String("request_id", RequestID(resp.Header)))
	}
	a.logger.LogAttrs(req.Context(), slog.LevelDebug, "Keystone request", attrs...)
}

// RequestID returns the ID under which the server logged a request.
func RequestID(reply http.Header) string {
	return reply.Get("X-Openstack-Request-Id")
}
