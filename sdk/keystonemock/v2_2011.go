package keystonemock

import (
	"net/http"
	"slices"
)

// This file has what the Keystone of 2011 does wrong.

// templatePage2011 gives the newest templates above the marker, but counts the next marker from the oldest.
func templatePage2011(all []int, marker, limit int) (page []int, next int) {
	page = slices.Clone(above(all, marker))
	slices.Reverse(page)
	if marker == 0 && len(all) > 0 {
		marker = all[0]
	}
	_, next = soundPage(all, marker, limit)
	return page[:min(limit, len(page))], next
}

// endpointPage2011 begins with the marker, and links to its own last item, unless the tenant has only one.
func endpointPage2011(all []int, marker, limit int) (page []int, next int) {
	if page, _ = soundPage(all, marker-1, limit); len(page) > 0 && (marker > 0 || len(all) > 1) {
		next = page[len(page)-1]
	}
	return page, next
}

// noRoute2011 differs from the fault for a missing object only in its message, and in JSON, by a number for the code.
func noRoute2011(r *http.Request) reply {
	return faultV2(r, http.StatusNotFound, "itemNotFound", encode(http.StatusNotFound), "Item not found.", "Error Details...")
}

func brokenConstraint2011(r *http.Request) reply {
	return faultV2(r, http.StatusInternalServerError, "IdentityFault", encode("500"), "Unhandled error", "(IntegrityError) The tenant has this template already.")
}

// otherVersion2011 answers any path that does not begin with the one version that the server has.
func otherVersion2011(r request) reply {
	type choice struct {
		ID     string `json:"id"`
		Status string `json:"status"`
		Links  []link `json:"links"`
	}
	return named(http.StatusMultipleChoices, "choices", []choice{{"v2.0", "beta", []link{{"self", r.base() + "/v2.0" + r.URL.EscapedPath()}}}})
}
