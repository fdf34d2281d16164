package keystone_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

var twin = keystone.EndpointGroupCreateOpts{Name: "twin", Filters: keystone.EndpointFilters{Interface: "public"}}

func groupIDs(t *testing.T, client *keystone.Client) (ids []string) {
	for _, group := range must(keystone.Collect(client.EndpointGroups.List(context.WithoutCancel(t.Context()), keystone.GroupListOpts{})))(t) {
		ids = append(ids, group.ID)
	}
	slices.Sort(ids)
	return ids
}

func TestConcurrentTwinsEachGetTheirOwn(t *testing.T) {
	server, client := startMock(t)
	server.Inject(keystonemock.Fault{Method: http.MethodPost, Times: 3, Drop: true, AfterWork: true})
	server.Inject(keystonemock.Fault{Method: http.MethodPost, Times: 1, Status: http.StatusCreated, Body: "{", AfterWork: true})
	made := make([]string, 6)
	var creations errgroup.Group
	for i := range made {
		creations.Go(func() error {
			group, err := client.EndpointGroups.Create(t.Context(), twin)
			made[i] = cmp.Or(group, new(keystone.EndpointGroup)).ID
			return err
		})
	}
	equal(t, creations.Wait(), nil)
	equal(t, slices.Sorted(slices.Values(made)), groupIDs(t, client))
}

// intercepted returns a client whose POSTs of groups go to a function that also has the real mock.
func intercepted(t *testing.T, post func(mock http.Handler, w http.ResponseWriter, r *http.Request)) *keystone.Client {
	mock := must(keystonemock.New(keystonemock.Options{}))(t)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost && strings.HasSuffix(r.URL.Path, "/endpoint_groups") {
			post(mock, w, r)
			return
		}
		mock.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return must(keystone.Connect(t.Context(), config(server.URL)))(t)
}

func TestAnAttemptCarriedOutLateLeavesNoDuplicate(t *testing.T) {
	stuck := make(chan *http.Request, 1)
	client := intercepted(t, func(mock http.Handler, w http.ResponseWriter, r *http.Request) {
		select {
		case late := <-stuck:
			mock.ServeHTTP(httptest.NewRecorder(), late)
			mock.ServeHTTP(w, r)
		default:
			body, _ := io.ReadAll(r.Body)
			late := r.Clone(context.WithoutCancel(r.Context()))
			late.Body = io.NopCloser(bytes.NewReader(body))
			stuck <- late
			w.WriteHeader(http.StatusGatewayTimeout)
		}
	})
	made := must(client.EndpointGroups.Create(t.Context(), twin))(t)
	equal(t, groupIDs(t, client), []string{made.ID})
}

func TestACancelledCreateLeavesNoOrphan(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	client := intercepted(t, func(mock http.Handler, _ http.ResponseWriter, r *http.Request) {
		mock.ServeHTTP(httptest.NewRecorder(), r)
		cancel()
		<-r.Context().Done()
	})
	made := must(client.EndpointGroups.Create(ctx, twin))(t)
	equal(t, groupIDs(t, client), []string{made.ID})
}

func TestCreateGivesUpWithinItsRetries(t *testing.T) {
	var posts atomic.Int32
	client := intercepted(t, func(_ http.Handler, w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "0")
		w.WriteHeader([]int{http.StatusTooManyRequests, http.StatusServiceUnavailable}[posts.Add(1)%2])
	})
	wantError(t, errOf(client.EndpointGroups.Create(t.Context(), twin)), "503")
	equal(t, posts.Load(), 11)
}

func TestWithoutAListAPOSTIsSentOnce(t *testing.T) {
	server, client := startMock(t)
	allow := server.Inject(keystonemock.Fault{Method: http.MethodGet, Status: http.StatusForbidden})
	server.Inject(keystonemock.Fault{Method: http.MethodPost, Times: 1, Status: http.StatusBadGateway, AfterWork: true})
	wantError(t, errOf(client.EndpointGroups.Create(t.Context(), twin)), "may exist all the same")
	must(client.EndpointGroups.Create(t.Context(), twin))(t)
	allow()
	equal(t, len(groupIDs(t, client)), 2)
}

func TestARefusalThatWasSurelyTheFirstAnswerStands(t *testing.T) {
	server, client := startMock(t)
	equal(t, client.ProjectEndpoints.Add(t.Context(), "p", "e"), nil)
	// Neither a 429 nor the lost reply to a sign-in means that the PUT was carried out.
	server.ExpireTokens()
	server.Inject(keystonemock.Fault{Method: http.MethodPut, Times: 1, Status: http.StatusTooManyRequests})
	server.Inject(keystonemock.Fault{PathContains: "/tokens", Times: 1, Status: http.StatusBadGateway})
	if err := client.ProjectEndpoints.Add(t.Context(), "p", "e"); !errors.Is(err, keystone.ErrConflict) {
		t.Errorf("got %v, want ErrConflict", err)
	}
}
