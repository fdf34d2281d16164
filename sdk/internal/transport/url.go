package transport

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
)

var (
	versionSuffix = regexp.MustCompile(`/v([23])(\.\d+)?$`)
	// tokensSuffix is the route to which a sign-in is sent, which people copy from curl commands.
	tokensSuffix = regexp.MustCompile(`(/v3|/v2\.0)(/auth|/auth/tokens|/tokens)/*$`)
)

// ParseIdentityURL is [ParseURL] for the Identity service's own URL, which must not go on past its version.
func ParseIdentityURL(raw string) (*url.URL, error) {
	u, err := ParseURL(raw)
	if err != nil {
		return nil, err
	}
	if match := tokensSuffix.FindStringSubmatch(u.Path); match != nil {
		return nil, fmt.Errorf("must end at %s: take %s off it", match[1], match[2])
	}
	return u, nil
}

// ParseURL checks a URL that a user gave. Its errors
// do not quote the URL, which may hold a password.
func ParseURL(raw string) (*url.URL, error) {
	u, err := url.Parse(strings.TrimSpace(raw))
	switch {
	case err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https"):
		return nil, errors.New("must be an http or https URL, such as https://keystone.example.com/v3")
	case u.User != nil:
		return nil, errors.New("must not hold a user name or a password")
	case u.RawQuery != "" || u.Fragment != "":
		return nil, errors.New("must not have a query or a fragment")
	}
	return u, nil
}

// SplitVersion cuts the version from the end of an Identity URL. The base ends
// in a slash; the major version is "2", "3" or empty.
func SplitVersion(u *url.URL) (base, major string) {
	path := strings.TrimRight(u.EscapedPath(), "/")
	if match := versionSuffix.FindStringSubmatch(path); match != nil {
		path, major = strings.TrimSuffix(path, match[0]), match[1]
	}
	return u.Scheme + "://" + u.Host + path + "/", major
}
