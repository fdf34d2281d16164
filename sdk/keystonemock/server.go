package keystonemock

import "net/http/httptest"

// TB is the part of [testing.TB] that [Start] needs.
type TB interface {
	Helper()
	Cleanup(func())
	Fatalf(format string, args ...any)
}

// Server is a mock that listens on loopback.
type Server struct {
	*Mock
	// URL is the server's root, which also works as an auth URL.
	URL string
}

// Start serves a mock on loopback until the test ends.
func Start(t TB, opts Options) *Server {
	t.Helper()
	mock, err := New(opts)
	if err != nil {
		t.Fatalf("starting the Keystone mock: %v", err)
	}
	server := httptest.NewServer(mock)
	t.Cleanup(server.Close)
	return &Server{Mock: mock, URL: server.URL}
}
