package keystone

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"
)

// ValidateID reports why a string cannot be an ID in a path. Every call checks
// its IDs before it sends anything: Keystone answers for an empty ID with the
// whole collection, and decodes an escaped slash before it routes.
func ValidateID(id string) error {
	switch {
	case id == "":
		return errors.New("an ID must not be empty")
	case id == "." || id == "..":
		return fmt.Errorf("an ID must not be %q", id)
	case strings.Contains(id, "/"):
		return fmt.Errorf("an ID must not contain a slash: %q", id)
	case !utf8.ValidString(id) || strings.ContainsFunc(id, unicode.IsControl):
		return fmt.Errorf("an ID must be text without control characters: %q", id)
	}
	return nil
}

// api is the part of the server that one extension occupies.
type api struct {
	*connection
	ext Extension
}

func (c *connection) api(ext Extension) api { return api{c, ext} }

func (a api) base() string {
	if a.ext == ExtensionCatalog {
		return a.v2
	}
	return a.v3 + extensions[a.ext].prefix
}

// route is a URL to call, or the reason why it cannot be called.
type route struct {
	api
	url string
	err error
}

// at puts an escaped ID in the place of each {} of a path.
func (a api) at(path string, ids ...string) route {
	for _, id := range ids {
		if err := ValidateID(id); err != nil {
			return route{api: a, err: err}
		}
		path = strings.Replace(path, "{}", url.PathEscape(id), 1)
	}
	return route{api: a, url: a.base() + path}
}

// where adds a query parameter, unless the value is empty.
func (r route) where(name, value string) route {
	if value == "" {
		return r
	}
	separator := "?"
	if strings.Contains(r.url, "?") {
		separator = "&"
	}
	r.url += separator + url.Values{name: {value}}.Encode()
	return r
}

// paged asks for pages. Without a limit, Keystone 27 cuts its lists of projects,
// domains, users and groups at max_db_limit, and does not say so. Its other
// lists are whole, and some of them refuse a limit.
func (r route) paged() route { return r.where("limit", "1000") }
