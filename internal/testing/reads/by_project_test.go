//go:build !keystone

package reads_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// crowd counts the most requests that are under way at once. It holds each back, so that they can meet.
type crowd struct {
	next      http.Handler
	mu        sync.Mutex
	now, most int
}

func (c *crowd) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if strings.Contains(r.URL.Path, "OS-EP-FILTER") {
		c.add(1)
		time.Sleep(20 * time.Millisecond)
		c.add(-1)
	}
	c.next.ServeHTTP(w, r)
}

func (c *crowd) add(n int) (most int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.now += n
	c.most = max(c.most, c.now)
	return c.most
}

func TestProjectsAreReadSideBySideAndTheCheaperWay(t *testing.T) {
	t.Parallel()
	const endpoints = 100
	for _, c := range []struct{ cloudSize, projects, groupsEach, lists, most int }{
		// The direct endpoint of p0 takes a check, or its list.
		{300, 1, 0, 0, 3},
		{300, 25, 0, 1, 25 + 5 + 4},
		{300, 300, 0, endpoints, endpoints + 5 + 3},
		// The budget would end before the lists do.
		{3000, 100, 0, 1, 100 + 100 + 10},
		// The projects' groups bring nearly all endpoints, so asking about each project would spare no list.
		{300, 25, 1, endpoints, endpoints + 5 + 7},
	} {
		server := testcloud.Mock(t, keystonemock.Options{Fixture: testcloud.Fixture(c.cloudSize, 5, c.groupsEach, endpoints-3)})
		testcloud.OK(t, server.Client.ProjectEndpoints.Add(t.Context(), "p0", "e0"))
		proxy := server.Proxy()
		requests := &crowd{next: proxy}
		front := httptest.NewServer(requests)
		t.Cleanup(front.Close)
		client := testcloud.Must(keystone.Connect(t.Context(), testcloud.AdminConfig(server.URL), keystone.WithEndpoint(front.URL)))(t)

		var ids []string
		for i := range c.projects {
			ids = append(ids, fmt.Sprint("p", i))
		}
		got := testcloud.Must(reads.New(client, reads.Options{Batch: true}).Memberships.CachedProjects(t.Context(), ids))(t)
		testcloud.Equal(t, fmt.Sprint(c), got, testcloud.Must(reads.New(server.Client, reads.Options{}).Memberships.CachedProjects(t.Context(), ids))(t))
		testcloud.Equal(t, "the direct endpoints of p0", got[0].EndpointIDs, []string{"e0"})
		all, _ := proxy.Take()
		lists, atOnce := testcloud.Count(all, "/endpoints/.*/projects$"), requests.add(0)
		if lists != c.lists || len(all) > c.most || atOnce > 8 || atOnce < min(2, c.projects) {
			t.Errorf("%+v: %d requests, %d of them lists of an endpoint's projects, and %d at once", c, len(all), lists, atOnce)
		}
	}
}

func TestOnlyTheEndpointsThatGroupsBringTakeAFurtherRequest(t *testing.T) {
	const brought = 40 // Two of the five groups, among 100 endpoints.
	server := testcloud.Mock(t, keystonemock.Options{Fixture: testcloud.Fixture(300, 5, 1, 97)})
	before := server.Mock.Requests()
	testcloud.Must(reads.New(server.Client, reads.Options{Batch: true}).Memberships.CachedProjects(t.Context(), []string{"p0", "p1"}))(t)
	if requests := server.Mock.Requests() - before; requests > brought+10 {
		t.Errorf("%d requests, want at most %d", requests, brought+10)
	}
}
