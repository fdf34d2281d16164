package keystonemock

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const (
	// maxRequestBytes is nine times what Keystone accepts by default.
	maxRequestBytes = 1 << 20
	requestIDHeader = "X-Openstack-Request-Id"
)

// ServeHTTP answers a request.
func (m *Mock) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	m.requests.Add(1)
	start, logged := time.Now(), &statusWriter{ResponseWriter: w}
	requestID := "req-" + newID()
	w.Header().Set(requestIDHeader, requestID)
	defer func() {
		m.opts.Logger.Info("request", "method", r.Method, "path", r.URL.RequestURI(), "status", logged.status,
			"duration", time.Since(start).Round(time.Microsecond), "request_id", requestID)
	}()

	// Only with the body read does net/http notice a client that gives up.
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequestBytes))
	if err != nil {
		status := http.StatusBadRequest
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
			status = http.StatusRequestEntityTooLarge
		}
		errorReply(r, refuse(status, "The request's body must arrive whole, and be at most %d bytes.", maxRequestBytes)).write(logged)
		return
	}
	r = r.Clone(r.Context())
	r.Body = io.NopCloser(bytes.NewReader(body))

	fault := m.faults.next(r)
	if delay := m.opts.Latency + fault.Delay; delay > 0 {
		select {
		case <-time.After(delay):
		case <-r.Context().Done():
			if !fault.AfterWork {
				return
			}
		}
	}
	// Keystone ignores a trailing slash.
	r.URL.Path, r.URL.RawPath = cmp.Or(strings.TrimRight(r.URL.Path, "/"), "/"), ""
	fault.serve(logged, r, m.mux)
}

type statusWriter struct {
	http.ResponseWriter
	status int
}

func (w *statusWriter) WriteHeader(status int) {
	w.status = status
	w.ResponseWriter.WriteHeader(status)
}

// request is what a handler gets.
type request struct {
	*http.Request
	body []byte
	// token is nil on a public route.
	token *token
}

// base is the mock's URL as the client knows it.
func (r request) base() string {
	if r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https" {
		return "https://" + r.Host
	}
	return "http://" + r.Host
}

type reply struct {
	status          int
	contentType     string // JSON unless set
	body            []byte
	token, location string
}

var noContent = reply{status: http.StatusNoContent}

func (r reply) write(w http.ResponseWriter) {
	w.Header().Set("Content-Type", cmp.Or(r.contentType, "application/json"))
	if r.token != "" {
		w.Header().Set("X-Subject-Token", r.token)
	}
	if r.location != "" {
		w.Header().Set("Location", r.location)
	}
	if r.status != http.StatusNoContent {
		w.Header().Set("Content-Length", strconv.Itoa(len(r.body)))
	}
	w.WriteHeader(r.status)
	_, _ = w.Write(r.body)
}

// encode is for the mock's own types, which always encode.
func encode[T any](value T) json.RawMessage {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return data
}

// fields is a JSON object in the making.
type fields map[string]json.RawMessage

// named answers with a value under its name.
func named[T any](status int, name string, value T) reply {
	return reply{status: status, body: encode(map[string]T{name: value})}
}

func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
