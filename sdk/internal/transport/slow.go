package transport

import (
	"context"
	"errors"
	"net/http"
	"time"
)

const (
	// slowTimeout stands in for the default timeout in a slow request.
	slowTimeout = 15 * time.Minute
	// promptFailure is too soon for a gateway to have given up on the server.
	promptFailure = 5 * time.Second
)

type slowKey struct{}

// Slow marks requests that may keep the server busy for minutes. Unless a
// timeout was chosen they get a long one. They are not repeated while the server
// may still be at work, since each repetition would occupy another of its workers.
func Slow(ctx context.Context) context.Context { return context.WithValue(ctx, slowKey{}, true) }

func isSlow(ctx context.Context) bool { return ctx.Value(slowKey{}) != nil }

// cutOff reports whether a failed attempt was given up on, by us or by a gateway.
func cutOff(resp *http.Response, err error, took time.Duration) bool {
	return errors.Is(err, context.DeadlineExceeded) || (resp != nil && resp.StatusCode == http.StatusGatewayTimeout) || took > promptFailure
}
