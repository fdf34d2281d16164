package transport

import (
	"context"
	"crypto/tls"
	"errors"
	"math"
	"math/rand/v2"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/hashicorp/go-retryablehttp"
)

const (
	firstWait   = 100 * time.Millisecond
	longestWait = 10 * time.Second
)

// Outcome follows one request through its attempts.
type Outcome struct {
	// Unsure is true once the server may have carried out an attempt whose
	// reply did not arrive.
	Unsure bool

	attempts int
	again    bool          // the last attempt met a passing fault, and retries are left
	wait     time.Duration // before the next attempt
}

type outcomeKey struct{}

// Watch returns a context whose requests report to the returned Outcome, and
// draw on one allowance of retries. They must not run concurrently.
func Watch(ctx context.Context) (context.Context, *Outcome) {
	outcome := new(Outcome)
	return context.WithValue(ctx, outcomeKey{}, outcome), outcome
}

type signInKey struct{}

// SigningIn marks requests as steps of a sign-in, wherever they go.
func SigningIn(ctx context.Context) context.Context { return context.WithValue(ctx, signInKey{}, true) }

// BackOff waits until the next attempt is due, and reports whether there
// should be one. It is for callers that repeat a POST themselves.
func (o *Outcome) BackOff(ctx context.Context) bool {
	if !o.again {
		return false
	}
	o.again = false
	select {
	case <-time.After(o.wait):
		return true
	case <-ctx.Done():
		return false
	}
}

// retrier applies the retry policy through go-retryablehttp.
type retrier struct {
	client     *http.Client
	maxRetries int
	timeout    time.Duration
}

func newRetrier(once *attempt, maxRetries int) *retrier {
	keepRedirect := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &retrier{
		client:     &http.Client{Transport: once, CheckRedirect: keepRedirect},
		maxRetries: maxRetries,
		timeout:    once.timeout,
	}
}

func (r *retrier) RoundTrip(req *http.Request) (*http.Response, error) {
	// A sign-in can interrupt any call. It is harmless to repeat, and says
	// nothing about the call that it interrupts.
	signIn := req.Context().Value(signInKey{}) != nil || (req.Method == http.MethodPost && strings.HasSuffix(req.URL.Path, "/tokens"))
	outcome, watched := req.Context().Value(outcomeKey{}).(*Outcome)
	if !watched || signIn {
		outcome = new(Outcome)
	}
	repeatable := req.Method != http.MethodPost || signIn

	var started time.Time
	tripper := retryablehttp.RoundTripper{Client: &retryablehttp.Client{
		HTTPClient:     r.client,
		RetryMax:       r.maxRetries,
		ErrorHandler:   retryablehttp.PassthroughErrorHandler,
		RequestLogHook: func(retryablehttp.Logger, *http.Request, int) { started = time.Now() },
		CheckRetry: func(ctx context.Context, resp *http.Response, err error) (bool, error) {
			unsure := r.record(ctx, outcome, resp, err)
			if unsure && !signIn && isSlow(ctx) && cutOff(resp, err, time.Since(started)) {
				outcome.again = false
			}
			return outcome.again && (repeatable || !unsure), nil
		},
		Backoff: func(time.Duration, time.Duration, int, *http.Response) time.Duration { return outcome.wait },
	}}
	return tripper.RoundTrip(req.Clone(req.Context()))
}

// record notes an attempt, and reports whether the server may have done its work.
func (r *retrier) record(ctx context.Context, o *Outcome, resp *http.Response, err error) (unsure bool) {
	var passing bool
	if err != nil {
		passing, unsure = classifyError(ctx, err)
	} else {
		passing, unsure = classifyReply(resp)
	}
	wait, told := retryAfter(resp)
	if !told {
		wait = retryablehttp.DefaultBackoff(firstWait, longestWait, o.attempts, nil)
		wait -= rand.N(wait / 4) //nolint:gosec // Jitter needs no secrecy.
	}
	o.attempts++
	o.Unsure = o.Unsure || unsure
	o.wait = wait
	o.again = passing && o.attempts <= r.maxRetries && (!told || wait <= r.timeout)
	return unsure
}

func classifyReply(resp *http.Response) (passing, unsure bool) {
	switch resp.StatusCode {
	case http.StatusTooManyRequests:
		return true, false
	case http.StatusRequestEntityTooLarge: // Identity v2.0's overLimit
		return resp.Header.Get("Retry-After") != "", false
	case http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return true, true
	}
	return false, resp.StatusCode >= http.StatusInternalServerError
}

func classifyError(ctx context.Context, err error) (passing, unsure bool) {
	op, _ := errors.AsType[*net.OpError](err)
	dns, _ := errors.AsType[*net.DNSError](err)
	_, badCertificate := errors.AsType[*tls.CertificateVerificationError](err)
	tlsAlert := op != nil && op.Op == "remote error"
	if badCertificate || tlsAlert || errors.Is(err, http.ErrSchemeMismatch) || (dns != nil && dns.IsNotFound) {
		return false, false
	}
	passing, _ = retryablehttp.DefaultRetryPolicy(ctx, nil, err)
	neverSent := op != nil && (op.Op == "dial" || op.Op == "proxyconnect")
	return passing && !errors.Is(err, errTooLarge), !neverSent
}

// retryAfter reads the header in both its forms, on any status; go-retryablehttp
// heeds it only on 429 and 503.
func retryAfter(resp *http.Response) (wait time.Duration, told bool) {
	if resp == nil {
		return 0, false
	}
	const none = math.MaxInt64
	wait = retryablehttp.DefaultBackoff(none, none, 0, &http.Response{StatusCode: http.StatusTooManyRequests, Header: resp.Header})
	return wait, wait != none
}
