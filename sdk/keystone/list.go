package keystone

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

const (
	// maxPages ends a list whose next links never repeat and never stop.
	maxPages = 10_000
	// maxStarts is how often a list is begun while deletions keep breaking it.
	maxStarts = 5
)

// Collect reads a whole list. After an error it returns no items.
func Collect[T any](list iter.Seq2[T, error]) ([]T, error) {
	var items []T
	for item, err := range list {
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, nil
}

type page[T any] struct {
	items []T
	next  string
	// ids are the items' identities, if those are known.
	ids []string
}

// errListLimit is the cause of nearly every list that cannot be finished: Keystone
// cuts lists at list_limit that it cannot page.
var errListLimit = fmt.Errorf("%w; raise or unset list_limit in keystone.conf", ErrTruncated)

// errUnsteady ends a list that has been begun maxStarts times.
var errUnsteady = fmt.Errorf("%w: each of %d attempts met an object that had just been deleted", ErrTruncated, maxStarts)

// list iterates over the v3 collection that replies hold under a name.
func list[T object](ctx context.Context, r route, name string) iter.Seq2[T, error] {
	return listWrapped[T](ctx, r, name, "")
}

// listWrapped is list for a collection whose items may each be under the wrapper's name.
func listWrapped[T object](ctx context.Context, r route, name, wrapper string) iter.Seq2[T, error] {
	return paginate(ctx, r, func(body []byte) (page[T], error) { return decodePage[T](body, name, wrapper) })
}

func decodePage[T object](body []byte, name, wrapper string) (page[T], error) {
	outer, err := decodeEnvelope(body)
	if err != nil {
		return page[T]{}, err
	}
	var links struct {
		Next string `json:"next"`
	}
	if raw := outer["links"]; raw != nil && json.Unmarshal(raw, &links) != nil {
		return page[T]{}, errors.New("the reply's links cannot be read")
	}
	if links.Next == "" && string(outer["truncated"]) == "true" {
		return page[T]{}, errListLimit
	}
	items, err := decodeItems[T](outer, name, wrapper)
	current := page[T]{items: items, next: links.Next}
	for _, item := range items {
		current.ids = append(current.ids, item.identity())
	}
	return current, err
}

// associated guards the list of what an owner is associated with. Keystone looks
// each item up, and answers 404 for the whole list if one was deleted meanwhile.
// So a 404 is [ErrNotFound] only if the owner is missing, and else is asked again.
func associated[T any](ctx context.Context, owner route, list iter.Seq2[T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for starts, again := 1, true; again; starts++ {
			again = false
			for item, err := range list {
				if refusal, ok := errors.AsType[*Error](err); ok && errors.Is(err, ErrNotFound) {
					switch found, ownerErr := exists(ctx, owner); {
					case ownerErr != nil:
						err = ownerErr
					case found && starts == maxStarts:
						refusal.cause = errUnsteady
					case found:
						again = true
					}
				}
				if !again && !yield(item, err) {
					return
				}
			}
		}
	}
}

// paginate yields the items of every page. If a page's marker has been deleted,
// it starts again, and passes over what it has yielded.
func paginate[T any](ctx context.Context, first route, decode func([]byte) (page[T], error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		yielded := map[string]bool{}
		var refused []string
		for again := true; again; {
			again = false
			for current, err := range pages(ctx, first, decode) {
				if e, ok := errors.AsType[*Error](err); ok && e.StatusCode == http.StatusNotFound && errors.Is(err, errListLimit) && len(yielded) > 0 && !slices.Contains(refused, e.URL) {
					// A deleted marker does not come a second time, unlike a link that never works.
					if refused = append(refused, e.URL); len(refused) < maxStarts {
						again = true
						break
					}
					e.cause = errUnsteady
				}
				if err != nil {
					yield(none, err)
					return
				}
				for i, item := range current.items {
					if current.ids != nil {
						if refused != nil && yielded[current.ids[i]] {
							continue
						}
						yielded[current.ids[i]] = true
					}
					if !yield(item, nil) {
						return
					}
				}
			}
		}
	}
}

// pages follows a list's next links.
func pages[T any](ctx context.Context, first route, decode func([]byte) (page[T], error)) iter.Seq2[page[T], error] {
	return func(yield func(page[T], error) bool) {
		seen := map[string]bool{}
		var previous page[T]
		for r := first; ; {
			seen[r.url] = true
			got, err := r.do(ctx, http.MethodGet, nil, readStatuses...)
			if e, ok := errors.AsType[*Error](err); ok && len(seen) > 1 && (e.StatusCode == http.StatusNotFound || e.StatusCode == http.StatusBadRequest) {
				// A refused page must not read as a missing owner of the list, or as bad data.
				e.cause = errListLimit
			}
			if err != nil {
				yield(page[T]{}, err)
				return
			}
			current, err := decode(got.body)
			if err == nil && current.ids != nil && previous.ids != nil && current.ids[0] == previous.ids[0] {
				err = fmt.Errorf("its next link gives the same page again: %w", errListLimit)
			}
			if previous = current; err == nil && current.next != "" {
				r.url, err = nextURL(r.url, current.next, seen)
			}
			if err != nil {
				yield(page[T]{}, got.unusable(err))
				return
			}
			if !yield(current, nil) || current.next == "" {
				return
			}
		}
	}
}

// nextURL follows a link without leaving the origin. Of a link with a query it
// takes the query alone: a server behind a proxy often misstates its own
// address, and the 2011 server drops the list's filter and its path's prefix.
func nextURL(current, link string, seen map[string]bool) (string, error) {
	here, err := url.Parse(current)
	if err != nil {
		return "", err
	}
	next, err := here.Parse(strings.TrimSpace(link))
	if err != nil {
		return "", fmt.Errorf("%w: its next link is not a URL", ErrTruncated)
	}
	if next.RawQuery != "" {
		query := here.Query()
		maps.Copy(query, next.Query())
		here.RawQuery = query.Encode()
		next = here
	}
	switch {
	case !transport.SameOrigin(here, next):
		return "", fmt.Errorf("%w: its next link leads to another origin, %s", ErrTruncated, next.Host)
	case seen[next.String()]:
		return "", fmt.Errorf("its next links go round in a loop: %w", errListLimit)
	case len(seen) >= maxPages:
		return "", fmt.Errorf("%w: it has more than %d pages", ErrTruncated, maxPages)
	}
	return next.String(), nil
}
