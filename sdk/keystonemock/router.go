package keystonemock

import (
	"io"
	"net/http"
	"strings"
)

// handler runs under the mock's lock: for reading with GET and HEAD, and for
// writing otherwise.
type handler func(request) (reply, error)

// access is who may call a route.
type access int

const (
	admins access = iota
	anyToken
	public
)

type operation struct {
	access access
	handle handler
}

// verbs are the operations of one path.
type verbs map[string]operation

// absentFromStock are the parts of the paths that today's Keystone lacks.
var absentFromStock = []string{"/v2.0", "/OS-IDP/", "/OS-EP-FILTER/service_providers", "/OS-EP-FILTER/projects/{project}/service_providers"}

func (m *Mock) serves(path string) bool {
	for _, part := range absentFromStock {
		if m.opts.Stock && strings.Contains(path, part) {
			return false
		}
	}
	return !m.opts.V2Only || !strings.HasPrefix(path, "/v3")
}

// route serves "METHOD /path" to admins, and a GET to readers of the system too.
// GET covers HEAD, unless that has a route of its own.
func (m *Mock) route(pattern string, handle handler) { m.routeFor(admins, pattern, handle) }

func (m *Mock) routeFor(who access, pattern string, handle handler) {
	method, path, _ := strings.Cut(pattern, " ")
	if !m.serves(path) {
		return
	}
	if m.routes[path] == nil {
		known := verbs{}
		m.routes[path] = known
		m.mux.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
			answer, err := m.dispatch(known, r)
			if err != nil {
				answer = errorReply(r, err)
			}
			if answer.status == 0 {
				m.noSuchRoute(w, r)
				return
			}
			answer.write(w)
		})
	}
	m.routes[path][method] = operation{who, handle}
}

// dispatch returns the zero reply where the server would have no route.
func (m *Mock) dispatch(known verbs, r *http.Request) (reply, error) {
	op, ok := known[r.Method]
	if !ok && r.Method == http.MethodHead {
		op, ok = known[http.MethodGet]
	}
	switch {
	case !ok && isV2(r) && !m.spec():
		return reply{}, nil // The 2011 server's routes include the verb.
	case !ok:
		return reply{}, refuse(http.StatusMethodNotAllowed, "This route does not take %s.", r.Method)
	}
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return reply{}, err
	}

	reads := r.Method == http.MethodGet || r.Method == http.MethodHead
	if reads {
		m.mu.RLock()
		defer m.mu.RUnlock()
	} else {
		m.mu.Lock()
		defer m.mu.Unlock()
	}
	req := request{Request: r, body: body}
	if op.access != public {
		if req.token = m.validToken(r.Header.Get("X-Auth-Token")); req.token == nil {
			return reply{}, refuse(http.StatusUnauthorized, "This call needs a valid token.")
		}
	}
	if op.access == admins && !m.isAdmin(req.token) {
		if systemReader := req.token.scope.system && m.holds(req.token, "reader"); !reads || !systemReader {
			return reply{}, errNotAdmin
		}
	}
	return op.handle(req)
}

func isV2(r *http.Request) bool { return strings.HasPrefix(r.URL.Path, "/v2.0") }

// noSuchRoute answers in HTML, by which clients tell it from a missing object.
func (m *Mock) noSuchRoute(w http.ResponseWriter, r *http.Request) {
	switch {
	case m.is2011() && isV2(r):
		noRoute2011(r).write(w)
		return
	case m.is2011():
		otherVersion2011(request{Request: r}).write(w)
		return
	}
	page := "<!doctype html>\n<title>404 Not Found</title>\n<p>This server has no such route.</p>\n"
	reply{status: http.StatusNotFound, contentType: "text/html; charset=utf-8", body: []byte(page)}.write(w)
}
