package keystonemock

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// maxDBLimit is Keystone's max_db_limit.
const maxDBLimit = 1000

// cutting is how Keystone 27 cuts a list short.
type cutting int

const (
	// whole lists are never cut.
	whole cutting = iota
	// atListLimit lists are cut at list_limit, and their next link gives the same page again.
	atListLimit
	// atListLimitStrict lists are cut likewise, and refuse the query of their own next link.
	atListLimitStrict
	// inPages lists can be paged. Asked for no limit, they are cut at max_db_limit without a word.
	inPages
)

func (c *collection[T]) list(r request, listLimit int) (reply, error) {
	query, wanted := r.URL.Query(), where{}
	for name, values := range query {
		if name == "enabled" {
			values = []string{encodeBool(isTrue(values[0]))}
		}
		if c.keys[name] != nil {
			wanted[name] = values[0]
		}
	}
	rows, cut := c.find(wanted), c.cut
	if c.narrow != nil {
		rows, cut = c.narrow(query, rows)
	}
	limit := listLimit
	switch {
	case cut == whole:
		return c.many(r, rows), nil
	case cut == atListLimitStrict && (query.Has("marker") || query.Has("limit")):
		return reply{}, invalid("This list takes no marker and no limit.")
	case query.Has("limit"):
		asked, err := strconv.Atoi(query.Get("limit"))
		if err != nil || asked < 1 {
			return reply{}, invalid("The limit must be a number above zero.")
		}
		limit = min(asked, maxDBLimit)
	}

	more := limit > 0 && len(rows) > limit
	if cut == inPages {
		if marker := query.Get("marker"); marker != "" {
			after := c.rows[marker]
			if after == nil {
				return reply{}, missing("marker", marker)
			}
			rows = slices.DeleteFunc(rows, func(stored *row[T]) bool { return stored.order <= after.order })
		}
		// Keystone takes a full page for a sign of more.
		more, limit = limit > 0 && len(rows) >= limit, cmp.Or(limit, maxDBLimit)
	}
	if limit > 0 {
		rows = rows[:min(limit, len(rows))]
	}
	if !more {
		return c.many(r, rows), nil
	}
	query.Set("limit", strconv.Itoa(limit))
	query.Set("marker", rows[len(rows)-1].id)
	return listing(r, c.plural(), c.renderAll(r, rows), query), nil
}

func isTrue(parameter string) bool {
	return !slices.Contains([]string{"0", "false", "no", "off"}, strings.ToLower(parameter))
}

// listing answers with a v3 list. next is the query of the next page, or nil if there is none.
func listing(r request, name string, items []json.RawMessage, next url.Values) reply {
	links := map[string]*string{"self": new(r.base() + r.URL.RequestURI()), "next": nil, "previous": nil}
	body := fields{name: encode(orEmpty(items))}
	if next != nil {
		links["next"], body["truncated"] = new(r.base()+r.URL.EscapedPath()+"?"+next.Encode()), encode(true)
	}
	body["links"] = encode(links)
	return reply{status: http.StatusOK, body: encode(body)}
}
