// Package transport is the HTTP client beneath sign-in and the API calls. It
// retries what is safe to retry, bounds every attempt in time and size, keeps
// redirects on their origin, and logs requests without their secrets.
package transport

import (
	"cmp"
	"log/slog"
	"net/http"
	"time"
)

const (
	// DefaultMaxRetries waits for about 40 seconds in all, which outlasts a
	// restart of Keystone.
	DefaultMaxRetries = 10
	// DefaultTimeout bounds one attempt.
	DefaultTimeout = time.Minute
)

// Options configure a client. The zero value has the defaults.
type Options struct {
	MaxRetries *int
	Timeout    time.Duration
	Logger     *slog.Logger
}

// NewClient returns a client that sends its requests through base, or through
// [http.DefaultTransport] if base is nil.
func NewClient(base http.RoundTripper, opts Options) http.Client {
	if base == nil {
		base = http.DefaultTransport
	}
	once := &attempt{
		base:        base,
		timeout:     cmp.Or(opts.Timeout, DefaultTimeout),
		slowTimeout: cmp.Or(opts.Timeout, slowTimeout),
		logger:      cmp.Or(opts.Logger, slog.New(slog.DiscardHandler)),
	}
	maxRetries := DefaultMaxRetries
	if opts.MaxRetries != nil {
		maxRetries = *opts.MaxRetries
	}
	return http.Client{Transport: newRetrier(once, maxRetries), CheckRedirect: checkRedirect}
}

// Adopt returns client if [NewClient] made it. Otherwise it returns a new
// client with the defaults, over the same connections.
func Adopt(client http.Client) http.Client {
	if _, ours := client.Transport.(*retrier); ours {
		return client
	}
	adopted := NewClient(client.Transport, Options{Timeout: client.Timeout})
	adopted.Jar = client.Jar
	return adopted
}
