package refactor_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"regexp"
	"sync"
	"testing"
)

// watcher stands before the server, lets one write through at a time, and
// works out after each what every project sees.
type watcher struct {
	URL     string
	forward http.Handler

	mu sync.Mutex
	// links holds each project's groups and endpoints, by ID.
	links map[string]map[string]bool
	// leadsToKeystone has an entry for each group. Every filter in use matches something.
	leadsToKeystone map[string]bool
	// suffered holds all that each project has seen since the last call of take.
	suffered map[string]sight
}

type sight struct{ open, lockedOut bool }

func newWatcher(t *testing.T, forward http.Handler, projects []project) *watcher {
	w := &watcher{forward: forward, links: map[string]map[string]bool{}, leadsToKeystone: map[string]bool{}, suffered: map[string]sight{}}
	for _, p := range projects {
		w.links[p.id] = map[string]bool{}
	}
	server := httptest.NewServer(w)
	t.Cleanup(server.Close)
	w.URL = server.URL
	return w
}

var (
	groupPath    = regexp.MustCompile(`/endpoint_groups(?:/(\w+))?$`)
	memberPath   = regexp.MustCompile(`/endpoint_groups/(?P<link>\w+)/projects/(?P<project>\w+)$`)
	endpointPath = regexp.MustCompile(`/projects/(?P<project>\w+)/endpoints/(?P<link>\w+)$`)
)

func (w *watcher) ServeHTTP(out http.ResponseWriter, r *http.Request) {
	if r.Method == http.MethodGet || r.Method == http.MethodHead {
		w.forward.ServeHTTP(out, r)
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	reply := httptest.NewRecorder()
	if w.forward.ServeHTTP(reply, r); reply.Code < http.StatusMultipleChoices {
		w.follow(r, reply.Body.Bytes())
		for id, now := range w.sights() {
			w.suffered[id] = sight{w.suffered[id].open || now.open, w.suffered[id].lockedOut || now.lockedOut}
		}
	}
	maps.Copy(out.Header(), reply.Header())
	out.WriteHeader(reply.Code)
	_, _ = out.Write(reply.Body.Bytes())
}

func (w *watcher) follow(r *http.Request, reply []byte) {
	for _, path := range []*regexp.Regexp{memberPath, endpointPath} {
		if parts := path.FindStringSubmatch(r.URL.Path); parts != nil {
			links, link := w.links[parts[path.SubexpIndex("project")]], parts[path.SubexpIndex("link")]
			if delete(links, link); links != nil && r.Method == http.MethodPut {
				links[link] = true
			}
		}
	}
	var written struct {
		Group struct {
			ID      string
			Filters map[string]string
		} `json:"endpoint_group"`
	}
	switch parts := groupPath.FindStringSubmatch(r.URL.Path); {
	case parts == nil:
	case r.Method == http.MethodDelete:
		for _, links := range w.links {
			delete(links, parts[1])
		}
	case json.Unmarshal(reply, &written) == nil:
		region := written.Group.Filters["region_id"]
		w.leadsToKeystone[written.Group.ID] = region == "" || region == "RegionOne"
	}
}

func (w *watcher) sights() map[string]sight {
	sights := map[string]sight{}
	for id, links := range w.links {
		lockedOut := len(links) > 0
		for link := range links {
			lockedOut = lockedOut && !w.leadsToKeystone[link]
		}
		sights[id] = sight{open: len(links) == 0, lockedOut: lockedOut}
	}
	return sights
}

// take returns what the projects see now, and all that they have seen since the last call.
func (w *watcher) take() (now, suffered map[string]sight) {
	w.mu.Lock()
	defer w.mu.Unlock()
	suffered, w.suffered = w.suffered, map[string]sight{}
	return w.sights(), suffered
}
