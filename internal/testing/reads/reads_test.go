//go:build !keystone

package reads_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"regexp"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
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
func askAll(t *testing.T, session *reads.Session, projects int) {
	var questions errgroup.Group
	questions.SetLimit(10)
	for i := range projects {
		questions.Go(func() error {
			exists, err := session.Memberships.EndpointGroups.Has(t.Context(), fmt.Sprint("p", i), "g0")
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
		askAll(t, reads.New(client, reads.Options{Batch: true}), asked)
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
		askAll(t, reads.New(client, reads.Options{Batch: true}), 100)
		requests, _ := proxy.Take()
		testcloud.Equal(t, "lists and checks", []int{testcloud.Count(requests, groupLists), testcloud.Count(requests, "^HEAD")}, []int{1, 100})
	}
}

func TestConcurrentReadsShareOneRequest(t *testing.T) {
	_, proxy, client := behindProxy(t, 1, 1)
	session := reads.New(client, reads.Options{Batch: true})
	var readers errgroup.Group
	for range 20 {
		readers.Go(func() error {
			_, listErr := session.Memberships.EndpointGroups.Projects(t.Context(), "g0")
			_, err := session.Inventory.Recent(t.Context(), catalog.Project{})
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
		shared, direct := reads.New(client, reads.Options{Batch: true}), reads.New(server.Client, reads.Options{})
		random, ctx := rand.New(rand.NewPCG(seed, 3)), t.Context()
		server.Do(http.MethodDelete, "projects/p7", "")

		for step := range 400 {
			project, target := fmt.Sprint("p", random.IntN(8)), fmt.Sprint("g", random.IntN(4))
			relation, truth := shared.Memberships.EndpointGroups, direct.Memberships.EndpointGroups
			if random.IntN(2) == 0 {
				relation, truth, target = shared.Memberships.Endpoints, direct.Memberships.Endpoints, fmt.Sprint("e", random.IntN(3))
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
				got, err := shared.Memberships.CachedProject(ctx, project)
				want, wantErr := direct.Memberships.CachedProject(ctx, project)
				testcloud.Equal(t, what, fmt.Sprint(got, errors.Is(err, keystone.ErrNotFound)), fmt.Sprint(want, wantErr != nil))
			}
		}
	}
}

func TestOneFailedReadIsAskedAgainButAFailingOneIsLeftAlone(t *testing.T) {
	server, proxy, client := behindProxy(t, 3, 1)
	server.Do(http.MethodPatch, "projects/p0", `{"project": {"name": "web"}}`)
	ctx := t.Context()
	for path, read := range map[string]func(*reads.Session) error{
		"/v3/projects": func(s *reads.Session) error { return errOf(s.Directory.CachedProjects(ctx, "")) },
		"/v3/services": func(s *reads.Session) error { return errOf(s.Inventory.Recent(ctx, catalog.Project{})) },
		"/v3/roles": func(s *reads.Session) error {
			return s.Inventory.WithServiceProjects(ctx, testcloud.Must(s.Inventory.Recent(ctx, catalog.Project{}))(t)).ServiceProjectsErr
		},
		"g0/projects": func(s *reads.Session) error { return errOf(s.Memberships.EndpointGroups.Projects(ctx, "g0")) },
		"/v3/projects/p0": func(s *reads.Session) error {
			if name := s.Directory.ProjectName(ctx, "p0"); name.Short != "web" {
				return fmt.Errorf("named %s", name)
			}
			return nil
		},
	} {
		session := reads.New(client, reads.Options{Batch: true})
		proxy.Inject(keystonemock.Fault{PathContains: path, Times: 1, Status: http.StatusForbidden})
		testcloud.Equal(t, path+" fails, and then works", []bool{read(session) != nil, read(session) == nil}, []bool{true, true})

		session = reads.New(client, reads.Options{Batch: true})
		proxy.Inject(keystonemock.Fault{PathContains: path, Status: http.StatusForbidden})
		proxy.Take()
		for range 50 {
			testcloud.Equal(t, path+" fails", read(session) != nil, true)
		}
		requests, _ := proxy.Take()
		testcloud.Equal(t, "attempts at "+path, testcloud.Count(requests, path+"$"), 3)
	}
}

func errOf[T any](_ T, err error) error { return err }

func TestFailingListsAreMadeUpForOnce(t *testing.T) {
	const projects, groups = 200, 3
	server, proxy, client := behindProxy(t, projects, groups)
	ctx := t.Context()
	testcloud.OK(t, server.Client.ProjectEndpoints.Add(ctx, "p1", "e1"))
	testcloud.OK(t, server.Client.ProjectEndpoints.Add(ctx, server.Client.Scope().ProjectID, "e2"))
	audit := func(failing string, status int) (found []catalog.Project, requests, connections int, err error) {
		lists := regexp.MustCompile(failing)
		proxy.Faults(func(r *http.Request) keystonemock.Fault {
			if !lists.MatchString(r.URL.Path) {
				return keystonemock.Fault{}
			}
			return keystonemock.Fault{Status: status, Body: fmt.Sprintf(`{"error": {"code": %d, "message": "failed"}}`, status)}
		})
		session := reads.New(client, reads.Options{Batch: true})
		found, err = session.Memberships.CachedAssociated(ctx, testcloud.Must(session.Inventory.Fresh(ctx))(t))
		testcloud.Equal(t, "the fallback is told, once", []bool{session.Memberships.NewFallback() != nil, session.Memberships.NewFallback() != nil}, []bool{status != 0 && err == nil, false})
		all, connections := proxy.Take()
		return found, len(all), connections, err
	}
	want, _, _, err := audit("^$", 0)
	testcloud.OK(t, err)
	for _, c := range []struct {
		failing            string
		status, perProject int
	}{
		{"endpoint_groups/.*/projects$", http.StatusInternalServerError, 1},
		{"endpoint_groups/.*/projects$", http.StatusNotFound, 1},
	} {
		got, requests, connections, err := audit(c.failing, c.status)
		testcloud.OK(t, err)
		testcloud.Equal(t, fmt.Sprint(c), got, want)
		if most := c.perProject*projects + 50; requests > most || connections > 8 {
			t.Errorf("%v: %d requests on %d new connections, want at most %d on 8", c, requests, connections, most)
		}
	}

	if _, requests, _, err := audit("FILTER/endpoints/.*/projects$", http.StatusInternalServerError); err == nil || requests > 30 {
		t.Errorf("got %v after %d requests, want an error in the place of some hundreds of checks", err, requests)
	}
}

func TestAFailedCheckIsNoListThatWasCutOff(t *testing.T) {
	server, proxy, _ := behindProxy(t, 2, 1)
	config := testcloud.AdminConfig(proxy.URL)
	config.MaxRetries = new(0)
	client := testcloud.Must(keystone.Connect(t.Context(), config, keystone.WithEndpoint(proxy.URL)))(t)
	now := reads.NewSnapshot(testcloud.Must(catalog.LoadLists(t.Context(), server.Client))(t))
	for _, link := range []assoc.Link{{Group: true, ID: "g0"}, {ID: "e0"}} {
		proxy.Faults(nil)
		session := reads.New(client, reads.Options{Batch: true})
		testcloud.Must(session.Memberships.CachedAssociated(t.Context(), now))(t)

		// A failed write leaves the association in doubt, so the list alone no longer answers.
		proxy.Inject(keystonemock.Fault{PathContains: "/projects", Status: http.StatusInternalServerError})
		removal := session.Memberships.Relation(link).Remove(t.Context(), "p0", link.ID)
		_, err := session.Memberships.CachedAssociated(t.Context(), now)
		testcloud.Equal(t, "the write and the read fail, with no fallback", []bool{removal != nil, err != nil, session.Memberships.NewFallback() == nil}, []bool{true, true, true})
	}
}
