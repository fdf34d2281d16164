package keystone_test

import (
	"errors"
	"fmt"
	"iter"
	"net/http"
	"net/http/httptest"
	"strconv"
	"testing"

	"github.com/gophercloud/gophercloud/v2"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// paged serves one project a page, with the next link that next gives for the page's number.
func paged(t *testing.T, next func(page int) string) iter.Seq2[keystone.Project, error] {
	return clientOf(t, func(w http.ResponseWriter, r *http.Request) {
		page, _ := strconv.Atoi(r.URL.Query().Get("page"))
		if page < 0 {
			w.WriteHeader(http.StatusNotFound)
			fmt.Fprint(w, `{"error": {"code": 404, "message": "no such marker"}}`)
			return
		}
		fmt.Fprintf(w, `{"projects": [{"id": "p%d"}], "truncated": %t, "links": {"next": %q}}`, page, next(page) != "", next(page))
	}).Projects.List(t.Context())
}

func TestPagesAreFollowedWithoutLeavingTheOrigin(t *testing.T) {
	other := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the other origin got a request") }))
	defer other.Close()

	list := paged(t, func(page int) string { return []string{"?page=1", other.URL + "/elsewhere?page=2", ""}[page] })
	for range 2 { // An iterator can be used again.
		equal(t, must(keystone.Collect(list))(t), []keystone.Project{{ID: "p0"}, {ID: "p1"}, {ID: "p2"}})
	}

	for want, next := range map[string]func(int) string{
		"another origin":        func(int) string { return other.URL + "/page/2" },
		"in a loop":             func(page int) string { return fmt.Sprint("?page=", (page+1)%3) },
		"more than 10000 pages": func(page int) string { return fmt.Sprint("?page=", page+1) },
		"no such marker":        func(int) string { return "?page=-1" },
	} {
		items, err := keystone.Collect(paged(t, next))
		if wantError(t, err, want); !errors.Is(err, keystone.ErrTruncated) || errors.Is(err, keystone.ErrNotFound) || items != nil {
			t.Errorf("%s: got %d items and %v, want ErrTruncated alone", want, len(items), err)
		}
	}
}

func TestBreakingOffAListStopsItsRequests(t *testing.T) {
	furthest := 0
	list := paged(t, func(page int) string { furthest = page; return fmt.Sprint("?page=", page+1) })
	for _, err := range list {
		equal(t, err, nil)
		break
	}
	equal(t, furthest, 0)
}

func TestProjectsAreWholeWhereKeystoneCutsInSilence(t *testing.T) {
	fixture := "projects:\n"
	for i := range 1200 {
		fixture += fmt.Sprintf("- name: p%d\n", i)
	}
	server := keystonemock.Start(t, keystonemock.Options{Fixture: []byte(fixture)})
	signedIn := must(auth.SignIn(t.Context(), config(server.URL)))(t)
	equal(t, len(must(keystone.Collect(must(keystone.New(signedIn))(t).Projects.List(t.Context())))(t)), 1201)

	var plain struct {
		Projects  []keystone.Project
		Truncated bool
	}
	resp, err := signedIn.Request(t.Context(), http.MethodGet, server.URL+"/v3/projects", &gophercloud.RequestOpts{JSONResponse: &plain})
	equal(t, err, nil)
	resp.Body.Close()
	equal(t, fmt.Sprint(len(plain.Projects), plain.Truncated), "1000 false")
}
