package keystone

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"net/http"
	"net/url"
	"strconv"
	"strings"
)

// v2Limit is to be above the length of any list. The 2011 server's pages of templates repeat
// some and lose others, with no sign of it, so only a list that fits one page is whole.
const v2Limit = 100_000

func listV2[T any](ctx context.Context, r route, kind v2Kind, convert func(v2Record) T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		records, err := readV2(ctx, r.where("limit", strconv.Itoa(v2Limit)), kind)
		if status(err) == http.StatusRequestEntityTooLarge || status(err) == http.StatusBadRequest { // Another server may refuse such a limit.
			records, err = readV2(ctx, r, kind)
		}
		if e, ok := errors.AsType[*Error](err); ok && errors.Is(err, errListLimit) { // That is a setting of v3.
			e.cause = fmt.Errorf("%w: its next link does not work", ErrTruncated)
		}
		if err != nil {
			var none T
			yield(none, err)
			return
		}
		for _, record := range records {
			if !yield(convert(record), nil) {
				return
			}
		}
	}
}

// readV2 reads all the pages. Those of a tenant's endpoints on the 2011 server each begin with
// the last item of the one before, and end with a page of that item alone, which links to itself.
func readV2(ctx context.Context, r route, kind v2Kind) ([]v2Record, error) {
	var last v2ID
	seen := map[v2ID]bool{}
	return Collect(paginate(ctx, r, func(body []byte) (page[v2Record], error) {
		current, err := kind.decodePage(body)
		if err != nil {
			return current, err
		}
		if len(current.items) >= v2Limit {
			return current, fmt.Errorf("%w: a page has as many as were asked for, and the server's next pages cannot be trusted", ErrTruncated)
		}
		if len(current.items) > 0 && current.items[0].ID == last {
			if current.items = current.items[1:]; len(current.items) == 0 && markerOf(current.next) == last {
				current.next = ""
			}
		}
		for _, record := range current.items {
			if seen[record.ID] {
				return current, fmt.Errorf("%w: it repeats the item %q, and so may lose others", ErrTruncated, record.ID)
			}
			seen[record.ID], last = true, record.ID
		}
		return current, nil
	}))
}

func markerOf(link string) v2ID {
	_, rawQuery, _ := strings.Cut(link, "?")
	query, _ := url.ParseQuery(rawQuery) // What cannot be read is no marker.
	return v2ID(query.Get("marker"))
}
