package refactor_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func TestMain(m *testing.M) { testcloud.Main(m) }

// world is a cloud of 40 projects in two domains, and a workspace that reaches it through a watcher.
type world struct {
	*testcloud.Cloud
	*acctest.Workspace
	t       *testing.T
	watcher *watcher
	// proxy stands behind the watcher, and makes requests fail.
	proxy      *testcloud.Proxy
	projects   []project
	domainIDs  []string
	endpointID string
	// arguments are the provider's.
	arguments []string
	// mayStay holds the groups of which an apply has said so.
	mayStay map[string]bool
}

func newWorld(t *testing.T) *world {
	t.Parallel()
	w := &world{t: t, mayStay: map[string]bool{}, Cloud: testcloud.Stock(t, testcloud.Settings{RowLatency: 100 * time.Microsecond}), Workspace: acctest.NewWorkspace(t, "")}
	w.endpointID = w.Sample().ComputeNorth
	for _, name := range []string{"staff", "customers"} {
		w.domainIDs = append(w.domainIDs, w.Make("domain", fmt.Sprintf(`"name": %q`, name)))
	}
	for i := range 40 {
		p := project{domainID: w.domainIDs[i%2], tag: []string{"eu", "eu", "us"}[i%3]}
		p.id = w.Make("project", fmt.Sprintf(`"name": "p%d", "domain_id": %q, "tags": [%q]`, i, p.domainID, p.tag))
		w.projects = append(w.projects, p)
	}
	w.proxy = w.Proxy()
	w.watcher = newWatcher(t, w.proxy, w.projects)
	return w
}

func (w *world) configure(c config, more string) {
	w.Configure(acctest.Provider(w.watcher.URL, w.arguments...) + c.hcl(w.endpointID) + more)
}

// groupIDs gives the ID of each group, by its name, which is its label unless a policy has made it.
func (w *world) groupIDs() map[string]string {
	ids := map[string]string{}
	for _, group := range testcloud.Must(keystone.Collect(w.Client.EndpointGroups.List(w.t.Context(), keystone.GroupListOpts{})))(w.t) {
		if ids[group.Name] != "" {
			w.t.Errorf("there are two groups %q", group.Name)
		}
		ids[group.Name] = group.ID
	}
	return ids
}

// associations asks the server.
func (w *world) associations() map[pair]bool {
	found, ctx := map[pair]bool{}, w.t.Context()
	for label, id := range w.groupIDs() {
		for _, p := range testcloud.Must(keystone.Collect(w.Client.EndpointGroups.Projects(ctx, id)))(w.t) {
			found[pair{p.ID, label}] = true
		}
	}
	for _, p := range testcloud.Must(keystone.Collect(w.Client.ProjectEndpoints.Projects(ctx, w.endpointID)))(w.t) {
		found[pair{p.ID, direct}] = true
	}
	return found
}

// churn makes projects, gives them the groups by hand and deletes them, until it is stopped.
func (w *world) churn() (stop func()) {
	done, groupIDs := make(chan struct{}), w.groupIDs()
	var running sync.WaitGroup
	running.Go(func() {
		for i := 0; ; i++ {
			began := time.Now()
			id := w.Make("project", fmt.Sprintf(`"name": "passing", "domain_id": %q, "tags": ["eu"]`, w.domainIDs[i%2]))
			for _, groupID := range groupIDs {
				w.Call(http.MethodPut, "OS-EP-FILTER/endpoint_groups/"+groupID+"/projects/"+id, "") // The group may be gone.
			}
			select {
			case <-time.After(20*time.Millisecond + 2*time.Since(began)):
				w.Do(http.MethodDelete, "projects/"+id, "")
			case <-done:
				w.Do(http.MethodDelete, "projects/"+id, "")
				return
			}
		}
	})
	return sync.OnceFunc(func() { close(done); running.Wait() })
}

// isTrue requires that every association which a configuration wants exists, that
// every one which it gave up is gone, and that all others are as they were.
func (w *world) isTrue(from, to config, before map[pair]bool) {
	w.t.Helper()
	after := w.associations()
	var wrong []string
	for _, p := range w.projects {
		for _, group := range to.labels() {
			want, given, left := before[pair{p.id, group}], false, false
			for label, o := range from.owners {
				next, stays := to.owners[label]
				leftScope := stays && o.kind == policy && !next.covers(p)
				// A policy that is replaced so is an ordinary deletion.
				deposed := leftScope && (o.createBeforeDestroy || next.createBeforeDestroy)
				given = given || (o.decides(p, group) && deposed)
				given, left = given || (o.decides(p, group) && !leftScope), left || (o.decides(p, group) && leftScope)
			}
			if given || to.some(func(o owner) bool { return o.decides(p, group) }) {
				want = to.wants(p, group)
			}
			// One resource gives it up, and another leaves it to a project that goes out of scope.
			eitherWillDo := given && left && !to.some(func(o owner) bool { return o.decides(p, group) })
			if after[pair{p.id, group}] != want && !eitherWillDo {
				wrong = append(wrong, fmt.Sprintf("%s has %s: %t", p.id, group, !want))
			}
		}
	}
	w.hasOwnGroups(to, after)
	if wrong != nil {
		w.t.Errorf("the apply is not true: %d associations are wrong, as in: %s", len(wrong), wrong[0])
	}
}

// hasOwnGroups requires the groups that the policies make, each with just its projects. One that a
// policy no longer needs must be gone, or if it was given to a passing project since the plan, empty.
func (w *world) hasOwnGroups(c config, associations map[pair]bool) {
	w.t.Helper()
	want, got := map[string][]string{}, map[string][]string{}
	members := func(test func(project) bool) (ids []string) {
		for _, p := range w.projects {
			if test(p) {
				ids = append(ids, p.id)
			}
		}
		return ids
	}
	for _, name := range c.ownLabels() {
		want[name] = members(func(p project) bool { return c.wants(p, name) })
	}
	for name := range w.groupIDs() {
		has := members(func(p project) bool { return associations[pair{p.id, name}] })
		if _, wanted := want[name]; strings.Contains(name, ": ") && (wanted || has != nil || !w.mayStay[name]) {
			got[name] = has
		}
	}
	testcloud.Equal(w.t, "the policies' own groups", got, want)
}

// harmed counts the projects that, on the way alone, were open or locked out.
func harmed(before, suffered, after map[string]sight) (n int) {
	for id, once := range suffered {
		if (once.open && !before[id].open && !after[id].open) || (once.lockedOut && !before[id].lockedOut && !after[id].lockedOut) {
			n++
		}
	}
	return n
}
