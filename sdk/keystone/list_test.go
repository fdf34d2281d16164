package keystone_test

import (
	"errors"
	"fmt"
	"iter"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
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

func TestAListStartsAgainWhenItsMarkerIsDeleted(t *testing.T) {
	// Each page has two projects. The first few markers are deleted before they are used.
	listed := func(deletions int) (ids []string, err error) {
		left := strings.Fields("a b c d e f g h i j k l m n o")
		projects, err := keystone.Collect(clientOf(t, func(w http.ResponseWriter, r *http.Request) {
			at := slices.Index(left, r.URL.Query().Get("marker"))
			if at >= 0 && deletions > 0 {
				left, deletions = slices.Delete(left, at, at+1), deletions-1
				w.WriteHeader(http.StatusNotFound)
				fmt.Fprint(w, `{"error": {"code": 404, "message": "no such marker"}}`)
			} else if rest := left[at+1:]; len(rest) > 1 {
				fmt.Fprintf(w, `{"projects": [{"id": %q}, {"id": %q}], "links": {"next": "?marker=%[2]s"}}`, rest[0], rest[1])
			} else {
				fmt.Fprintf(w, `{"projects": [{"id": %q}]}`, rest[0])
			}
		}).Projects.List(t.Context()))
		for _, project := range projects {
			ids = append(ids, project.ID)
		}
		return ids, err
	}
	equal(t, must(listed(4))(t), strings.Fields("a b c d e f g h i j k l m n o"))

	_, err := listed(5)
	if wantError(t, err, "had just been deleted"); !errors.Is(err, keystone.ErrTruncated) || strings.Contains(err.Error(), "list_limit") {
		t.Errorf("got %v, want ErrTruncated without a word of list_limit", err)
	}
}

func TestAListOfAssociationsIsNotFoundOnlyIfItsOwnerIsNot(t *testing.T) {
	server, client := startMock(t)
	ctx := t.Context()
	group := must(client.EndpointGroups.Create(ctx, keystone.EndpointGroupCreateOpts{Name: "g", Filters: keystone.EndpointFilters{RegionID: "north"}}))(t)
	equal(t, errors.Join(client.EndpointGroups.AddProject(ctx, group.ID, "p"), client.ProjectEndpoints.Add(ctx, "p", "e")), nil)
	for path, count := range map[string]func() (int, error){
		group.ID + "/projects": func() (int, error) { return length(client.EndpointGroups.Projects(ctx, group.ID)) },
		"e/projects":           func() (int, error) { return length(client.ProjectEndpoints.Projects(ctx, "e")) },
		"p/endpoints":          func() (int, error) { return length(client.ProjectEndpoints.List(ctx, "p")) },
	} {
		memberGone := keystonemock.Fault{PathContains: path, Times: 4, Status: http.StatusNotFound, Body: `{"error": {"code": 404, "message": "gone"}}`}
		server.Inject(memberGone)
		equal(t, must(count())(t), 1)

		memberGone.Times = 5
		server.Inject(memberGone)
		if _, err := count(); !errors.Is(err, keystone.ErrTruncated) || errors.Is(err, keystone.ErrNotFound) {
			t.Errorf("%s: got %v, want ErrTruncated alone", path, err)
		}
	}
	if _, err := length(client.ProjectEndpoints.Projects(ctx, "absent")); !errors.Is(err, keystone.ErrNotFound) {
		t.Errorf("got %v, want ErrNotFound", err)
	}
}

func length[T any](list iter.Seq2[T, error]) (int, error) {
	items, err := keystone.Collect(list)
	return len(items), err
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
