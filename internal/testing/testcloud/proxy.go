package testcloud

import (
	"bytes"
	"context"
	"io"
	"log"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// Proxy stands in front of a server, records its requests and injects faults.
type Proxy struct {
	URL string

	forward http.Handler

	mu          sync.Mutex
	faults      func(*http.Request) keystonemock.Fault
	requests    []string
	connections int
}

// Forward passes requests on to the cloud, whose catalog still names the cloud itself.
func (c *Cloud) Forward() http.Handler {
	target := Must(url.Parse(c.URL))(c.t)
	connections := &http.Transport{MaxIdleConnsPerHost: 64}
	c.t.Cleanup(connections.CloseIdleConnections)
	return &httputil.ReverseProxy{
		Rewrite:   func(r *httputil.ProxyRequest) { r.SetURL(target) },
		Transport: connections,
		ErrorLog:  log.New(io.Discard, "", 0),
	}
}

// Proxy starts a proxy in front of the cloud.
func (c *Cloud) Proxy() *Proxy {
	p := &Proxy{forward: c.Forward()}
	server := httptest.NewUnstartedServer(p)
	server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		p.mu.Lock()
		defer p.mu.Unlock()
		if state == http.StateNew {
			p.connections++
		}
	}
	server.Start()
	c.t.Cleanup(server.Close)
	p.URL = server.URL
	return p
}

// Faults sets the function that chooses each request's fault; its Method,
// PathContains and Times are ignored. Calls of it never overlap. Nil ends the faults.
func (p *Proxy) Faults(choose func(*http.Request) keystonemock.Fault) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.faults = choose
}

// Inject makes the fault the only one, for the requests that it chooses.
func (p *Proxy) Inject(fault keystonemock.Fault) {
	met := 0
	p.Faults(func(r *http.Request) keystonemock.Fault {
		if (fault.Method != "" && fault.Method != r.Method) || !strings.Contains(r.URL.Path, fault.PathContains) {
			return keystonemock.Fault{}
		}
		if met++; fault.Times > 0 && met > fault.Times {
			return keystonemock.Fault{}
		}
		return fault
	})
}

// Take returns the requests since the last call, as "METHOD /path", and how
// many connections were opened.
func (p *Proxy) Take() (requests []string, connections int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	requests, connections, p.requests, p.connections = p.requests, p.connections, nil, 0
	return requests, connections
}

// Writes returns the PUT and DELETE requests since the last call of it or of [Proxy.Take].
func (p *Proxy) Writes() []string {
	requests, _ := p.Take()
	return slices.DeleteFunc(requests, func(r string) bool { return !strings.HasPrefix(r, "PUT") && !strings.HasPrefix(r, "DELETE") })
}

// Count returns how many of the requests match a regular expression.
func Count(requests []string, pattern string) int {
	match := regexp.MustCompile(pattern)
	return len(slices.DeleteFunc(slices.Clone(requests), func(request string) bool { return !match.MatchString(request) }))
}

func (p *Proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return
	}
	r.Body = io.NopCloser(bytes.NewReader(body))

	var fault keystonemock.Fault
	p.mu.Lock()
	p.requests = append(p.requests, r.Method+" "+r.URL.Path)
	if p.faults != nil {
		fault = p.faults(r)
	}
	p.mu.Unlock()

	if fault.AfterWork {
		p.forward.ServeHTTP(httptest.NewRecorder(), r.WithContext(context.WithoutCancel(r.Context())))
	}
	select {
	case <-time.After(fault.Delay):
	case <-r.Context().Done():
		return
	}
	switch {
	case fault.Drop:
		panic(http.ErrAbortHandler)
	case fault.Status == 0:
		p.forward.ServeHTTP(w, r)
	default:
		maps.Copy(w.Header(), fault.Header)
		w.WriteHeader(fault.Status)
		_, _ = io.WriteString(w, fault.Body)
	}
}
