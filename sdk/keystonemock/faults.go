package keystonemock

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"time"
)

// Fault makes some requests slow, or fail.
type Fault struct {
	// Method and PathContains choose the requests. Empty ones match all.
	Method, PathContains string
	// Times is how many requests meet the fault. Zero means all.
	Times int

	// Delay comes first.
	Delay time.Duration
	// Status is answered in place of the real reply, with Header and Body.
	Status int
	Header http.Header
	Body   string
	// Drop breaks the connection in place of any reply.
	Drop bool
	// AfterWork carries the request out all the same, so only its reply is lost.
	AfterWork bool
}

// Inject adds a fault, and returns the function that removes it. A request
// meets only the oldest fault that matches it.
func (m *Mock) Inject(fault Fault) (remove func()) {
	f := &m.faults
	f.mu.Lock()
	defer f.mu.Unlock()
	f.active = append(f.active, &fault)
	return func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.active = slices.DeleteFunc(f.active, func(other *Fault) bool { return other == &fault })
	}
}

type faults struct {
	mu     sync.Mutex
	active []*Fault
}

// next returns the fault that a request meets, which may be the zero one.
func (f *faults) next(r *http.Request) Fault {
	f.mu.Lock()
	defer f.mu.Unlock()
	for i, fault := range f.active {
		if (fault.Method != "" && fault.Method != r.Method) || !strings.Contains(r.URL.Path, fault.PathContains) {
			continue
		}
		if fault.Times--; fault.Times == 0 {
			f.active = slices.Delete(f.active, i, i+1)
		}
		return *fault
	}
	return Fault{}
}

// serve answers as next would, but for the fault.
func (f Fault) serve(w http.ResponseWriter, r *http.Request, next http.Handler) {
	if f.Status == 0 && !f.Drop {
		next.ServeHTTP(w, r)
		return
	}
	if f.AfterWork {
		next.ServeHTTP(httptest.NewRecorder(), r)
	}
	if f.Drop {
		panic(http.ErrAbortHandler)
	}
	w.Header().Del(requestIDHeader) // The reply is a proxy's, unless Header says otherwise.
	for name, values := range f.Header {
		w.Header()[http.CanonicalHeaderKey(name)] = values
	}
	w.WriteHeader(f.Status)
	_, _ = w.Write([]byte(f.Body))
}
