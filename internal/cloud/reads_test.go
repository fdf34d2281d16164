//go:build !keystone

package cloud_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func TestMain(m *testing.M) { testcloud.Main(m) }

// behindProxy returns a cloud in which each project pN has each group gN, and a client through a proxy.
func behindProxy(t *testing.T, projects, groups int) (*testcloud.Cloud, *testcloud.Proxy, *keystone.Client) {
	server := testcloud.Mock(t, keystonemock.Options{Fixture: testcloud.Fixture(projects, groups, groups, 3)})
	proxy := server.Proxy()
	client := testcloud.Must(keystone.Connect(t.Context(), testcloud.AdminConfig(proxy.URL), keystone.WithEndpoint(proxy.URL)))(t)
	proxy.Take()
	return server, proxy, client
}

const groupLists = `^GET .*endpoint_groups/.*/projects$`

// askAll requires that the first projects have the group g0, as Terraform would ask: ten at a time.
func askAll(t *testing.T, reads *cloud.Session, projects int) {
	var questions errgroup.Group
	questions.SetLimit(10)
	for i := range projects {
		questions.Go(func() error {
			exists, err := reads.EndpointGroups.Has(t.Context(), fmt.Sprint("p", i), "g0")
			testcloud.Equal(t, fmt.Sprint("p", i, " has the group"), exists, true)
			return err
		})
	}
	testcloud.OK(t, questions.Wait())
}

func TestAListIsFetchedOnlyWhenItPays(t *testing.T) {
	_, proxy, client := behindProxy(t, 3200, 1)
	// The list costs as much as 200 checks, and counting the cloud's projects one page, then all four.
	for asked, want := range map[int]struct{ lists, most int }{3: {0, 3}, 50: {0, 50 + 1}, 150: {0, 150 + 5}, 3200: {1, 215}} {
		askAll(t, cloud.New(client, cloud.Options{Batch: true}), asked)
		requests, _ := proxy.Take()
		if lists := testcloud.Count(requests, groupLists); lists != want.lists || len(requests) > want.most {
			t.Errorf("%d questions took %d requests with %d lists, want %+v", asked, len(requests), lists, want)
		}
	}
}

func TestABadListFallsBackToDirectChecks(t *testing.T) {
	_, proxy, client := behindProxy(t, 100, 1)
	for _, fault := range []keystonemock.Fault{
		{Status: http.StatusForbidden},
		{Status: http.StatusOK, Body: `{"projects": [{"id": "p0"}], "truncated": true}`},
		{Status: http.StatusOK, Body: `{}`},
	} {
		fault.Method, fault.PathContains = http.MethodGet, "g0/projects"
		proxy.Inject(fault)
		askAll(t, cloud.New(client, cloud.Options{Batch: true}), 100)
		requests, _ := proxy.Take()
		testcloud.Equal(t, "lists and checks", []int{testcloud.Count(requests, groupLists), testcloud.Count(requests, "^HEAD")}, []int{1, 100})
	}
}

func TestConcurrentReadsShareOneRequest(t *testing.T) {
	_, proxy, client := behindProxy(t, 1, 1)
	reads := cloud.New(client, cloud.Options{Batch: true})
	var readers errgroup.Group
	for range 20 {
		readers.Go(func() error {
			_, listErr := reads.EndpointGroups.Projects(t.Context(), "g0")
			_, err := reads.Inventory.Recent(t.Context(), catalog.Project{})
			return errors.Join(listErr, err)
		})
	}
	testcloud.OK(t, readers.Wait())
	requests, _ := proxy.Take()
	testcloud.Equal(t, "lists of the group's projects", testcloud.Count(requests, groupLists), 1)
	// A reader that finds no inventory may miss the first read's start, and share the next.
	if lists := testcloud.Count(requests, "v3/endpoints$"); lists > 2 {
		t.Errorf("the endpoints were listed %d times", lists)
	}
}

// TestSharedReadsAgreeWithTheServer mixes questions with the provider's own
// writes, some of which fail before or after they are carried out.
func TestSharedReadsAgreeWithTheServer(t *testing.T) {
	for seed := range uint64(8) {
		server, proxy, client := behindProxy(t, 8, 4)
		shared, direct := cloud.New(client, cloud.Options{Batch: true}), cloud.New(server.Client, cloud.Options{})
		random, ctx := rand.New(rand.NewPCG(seed, 3)), t.Context()
		server.Do(http.MethodDelete, "projects/p7", "")

		for step := range 400 {
			project, target := fmt.Sprint("p", random.IntN(8)), fmt.Sprint("g", random.IntN(4))
			relation, truth := shared.EndpointGroups, direct.EndpointGroups
			if random.IntN(2) == 0 {
				relation, truth, target = shared.Endpoints, direct.Endpoints, fmt.Sprint("e", random.IntN(3))
			}
			what := fmt.Sprintf("seed %d, step %d, %s and %s", seed, step, project, target)
			switch action := random.IntN(100); {
			case action < 30:
				if random.IntN(3) == 0 {
					proxy.Inject(keystonemock.Fault{Times: 1, Status: http.StatusInternalServerError, AfterWork: random.IntN(2) == 0})
				}
				_ = []func(context.Context, string, string) error{relation.Add, relation.Remove}[action%2](ctx, project, target)
			case action == 30 && target[0] == 'g':
				_ = client.EndpointGroups.Delete(ctx, target)
				relation.Forget(target)
			case action < 60:
				testcloud.Equal(t, what, fmt.Sprint(relation.Has(ctx, project, target)), fmt.Sprint(truth.Has(ctx, project, target)))
			case action < 65:
				testcloud.Equal(t, what, fmt.Sprint(relation.Projects(ctx, target)), fmt.Sprint(truth.Projects(ctx, target)))
			default:
				got, err := shared.Project(ctx, project)
				want, wantErr := direct.Project(ctx, project)
				testcloud.Equal(t, what, fmt.Sprint(got, errors.Is(err, keystone.ErrNotFound)), fmt.Sprint(want, wantErr != nil))
			}
		}
	}
}
