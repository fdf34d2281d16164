package transport

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

const maxRedirects = 10

// checkRedirect refuses to leave the origin. Dropping the token would not be
// enough: a 307 repeats the body, and a sign-in's body holds the password.
func checkRedirect(req *http.Request, via []*http.Request) error {
	first := via[0]
	switch {
	case !SameOrigin(first.URL, req.URL):
		return fmt.Errorf("refusing a redirect to another origin, %s://%s; if you trust it, use it as the URL", req.URL.Scheme, req.URL.Host)
	case req.Method != first.Method:
		return fmt.Errorf("refusing a redirect that would turn %s into %s", first.Method, req.Method)
	case len(via) > maxRedirects:
		return fmt.Errorf("stopped after %d redirects", maxRedirects)
	}
	return nil
}

// SameOrigin reports whether two URLs have one scheme, host and port.
func SameOrigin(a, b *url.URL) bool {
	return a.Scheme == b.Scheme && strings.EqualFold(a.Hostname(), b.Hostname()) && port(a) == port(b)
}

func port(u *url.URL) string {
	if u.Scheme == "https" {
		return cmp.Or(u.Port(), "443")
	}
	return cmp.Or(u.Port(), "80")
}
