package transport

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

// send makes one request through a new client, and returns its status or its error.
func send(ctx context.Context, base http.RoundTripper, opts Options, method, url string) string {
	req, err := http.NewRequestWithContext(ctx, method, url, strings.NewReader("password"))
	if err != nil {
		return err.Error()
	}
	client := NewClient(base, opts)
	resp, err := client.Do(req)
	if err != nil {
		return err.Error()
	}
	defer resp.Body.Close()
	return resp.Status
}

type answer func(*http.Request) (*http.Response, error)

// scripted answers without a network, so that a test can run on a fake clock.
type scripted struct {
	answer answer
	calls  int
}

func (s *scripted) RoundTrip(r *http.Request) (*http.Response, error) { s.calls++; return s.answer(r) }

func status(code int, retryAfter string) answer {
	return func(*http.Request) (*http.Response, error) {
		return &http.Response{StatusCode: code, Status: strconv.Itoa(code), Header: http.Header{"Retry-After": {retryAfter}}, Body: http.NoBody}, nil
	}
}

func failure(err error) answer {
	return func(*http.Request) (*http.Response, error) { return nil, err }
}

func TestWhatIsRetried(t *testing.T) {
	stall := func(r *http.Request) (*http.Response, error) { <-r.Context().Done(); return nil, r.Context().Err() }
	cases := map[string]struct {
		answer    answer
		put, post int // attempts, of at most 3
	}{
		"429":                   {status(429, ""), 3, 3},
		"502":                   {status(502, ""), 3, 1},
		"503":                   {status(503, ""), 3, 1},
		"504":                   {status(504, ""), 3, 1},
		"500":                   {status(500, ""), 1, 1},
		"401":                   {status(401, ""), 1, 1},
		"413":                   {status(413, ""), 1, 1},
		"overLimit":             {status(413, "1"), 3, 3},
		"a wait beyond timeout": {status(429, "3600"), 1, 1},
		"refused":               {failure(&net.OpError{Op: "dial", Err: syscall.ECONNREFUSED}), 3, 3},
		"reset":                 {failure(&net.OpError{Op: "read", Err: syscall.ECONNRESET}), 3, 1},
		"time-out":              {stall, 3, 1},
		"unknown host":          {failure(&net.OpError{Op: "dial", Err: &net.DNSError{IsNotFound: true}}), 1, 1},
		"bad certificate":       {failure(&tls.CertificateVerificationError{Err: x509.HostnameError{Certificate: &x509.Certificate{}}}), 1, 1},
		"TLS alert":             {failure(&net.OpError{Op: "remote error", Err: errors.New("certificate required")}), 1, 1},
	}
	synctest.Test(t, func(t *testing.T) {
		for name, c := range cases {
			for request, want := range map[[2]string]int{{"PUT", "a"}: c.put, {"POST", "a"}: c.post, {"POST", "auth/tokens"}: c.put} {
				base := &scripted{answer: c.answer}
				send(t.Context(), base, Options{MaxRetries: new(2)}, request[0], "http://127.0.0.1/"+request[1])
				if base.calls != want {
					t.Errorf("%s: %v was sent %d times, want %d", name, request, base.calls, want)
				}
			}
		}
	})
}

// The clock here is synctest's, so these are sums of waits and not measurements.
func TestWaits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		expect := func(ctx context.Context, name string, opts Options, retryAfter string, least, most time.Duration) {
			start := time.Now()
			send(ctx, &scripted{answer: status(502, retryAfter)}, opts, "GET", "http://127.0.0.1/")
			if waited := time.Since(start); waited < least || waited > most {
				t.Errorf("%s: waited %s, want %s to %s", name, waited, least, most)
			}
		}
		once := Options{MaxRetries: new(1)}
		expect(t.Context(), "a date", once, time.Now().Add(9*time.Second).UTC().Format(http.TimeFormat), 9*time.Second, 9*time.Second)
		expect(t.Context(), "seconds", once, "7", 7*time.Second, 7*time.Second)
		expect(t.Context(), "nonsense", once, "soon", time.Millisecond, firstWait)
		expect(t.Context(), "no retries", Options{MaxRetries: new(0)}, "", 0, 0)
		expect(t.Context(), "the defaults", Options{}, "", 32*time.Second, 43*time.Second)

		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		expect(ctx, "cancelled", Options{}, "30", time.Second, time.Second)
	})
}

func TestRedirects(t *testing.T) {
	other := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the other origin got a request") }))
	defer other.Close()
	routes := http.NewServeMux()
	routes.Handle("/away", http.RedirectHandler(other.URL, http.StatusTemporaryRedirect))
	routes.Handle("/get", http.RedirectHandler("/end", http.StatusFound))
	routes.Handle("/loop", http.RedirectHandler("/loop", http.StatusTemporaryRedirect))
	routes.Handle("/moved", http.RedirectHandler("/end", http.StatusPermanentRedirect))
	routes.HandleFunc("/end", func(http.ResponseWriter, *http.Request) {})
	server := httptest.NewServer(routes)
	defer server.Close()

	for path, want := range map[string]string{"/away": "another origin", "/get": "would turn POST into GET", "/loop": "after 10 redirects", "/moved": "200 OK"} {
		if got := send(t.Context(), nil, Options{}, "POST", server.URL+path); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestHugeRepliesAreRefusedOnce(t *testing.T) {
	for _, length := range []int64{-1, maxReplyBytes + 1} {
		base := &scripted{answer: func(*http.Request) (*http.Response, error) {
			return &http.Response{StatusCode: http.StatusOK, ContentLength: length, Body: io.NopCloser(endless{})}, nil
		}}
		if got := send(t.Context(), base, Options{}, "GET", "http://127.0.0.1/"); !strings.Contains(got, "limit of 64 MiB") || base.calls != 1 {
			t.Errorf("length %d: got %q after %d attempts", length, got, base.calls)
		}
	}
}

func TestAReplyThatBreaksOffIsRetried(t *testing.T) {
	var calls atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if calls.Add(1) == 1 {
			w.Header().Set("Content-Length", "100")
		}
		fmt.Fprint(w, "{}")
	}))
	defer server.Close()
	if got := send(t.Context(), nil, Options{}, "GET", server.URL); got != "200 OK" || calls.Load() != 2 {
		t.Errorf("got %q after %d attempts, want 200 OK after 2", got, calls.Load())
	}
}
