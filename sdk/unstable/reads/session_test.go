package reads_test

import (
	"errors"
	"net/http"
	"slices"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonetest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

const fixture = `
regions: [{id: north}]
services: [{type: dns, endpoints: [{id: e, region: north, url: "https://example.com"}]}]
endpoint_groups:
  - {id: public, name: public, filters: {service_id: identity, interface: public}}
  - {id: internal, name: internal, filters: {service_id: identity, interface: internal}}
  - {id: north, name: north, filters: {region_id: north}}
  - {id: empty, name: empty, filters: {region_id: east}}
projects: [{id: a, name: a, endpoint_groups: [north]}, {id: b, name: b}, {id: c, name: c}, {id: d, name: d}]`

func start(t *testing.T) (*reads.Session, *keystonemock.Server) {
	client, mock := keystonetest.Start(t, keystonemock.Options{Fixture: []byte(fixture)})
	return reads.New(client, reads.Options{Batch: true}), mock
}

func expect(t *testing.T, what string, got []string, err error, want ...string) {
	t.Helper()
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("%s: got %q and %v, want %q", what, got, err, want)
	}
}

func expectMembers(t *testing.T, what string, r reads.PolicyReader, want ...string) {
	t.Helper()
	var ids []string
	members, err := r.Members(t.Context(), "north")
	for _, p := range members {
		ids = append(ids, p.ID)
	}
	slices.Sort(ids)
	expect(t, what, ids, err, want...)
}

func TestWhatIsMostNeededComesFirstAndGoesLast(t *testing.T) {
	s, _ := start(t)
	now, err := s.Inventory.Fresh(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	links := assoc.LinksTo([]string{"north", "public", "empty", "internal"})
	move := now.Ordered(assoc.Move{Add: links, Remove: links})
	expect(t, "additions", assoc.GroupIDs(move.Add), nil, "public", "internal", "north", "empty")
	expect(t, "removals", assoc.GroupIDs(move.Remove), nil, "empty", "north", "internal", "public")
}

func TestOwnWritesCorrectACachedListAndAFreshOneHasEverybodys(t *testing.T) {
	s, mock := start(t)
	ctx, groups := t.Context(), s.Memberships.EndpointGroups
	expectMembers(t, "at first", reads.PolicyReader{Session: s}, "a")
	if err := errors.Join(groups.Remove(ctx, "a", "north"), groups.Add(ctx, "b", "north"), s.Client.EndpointGroups.AddProject(ctx, "north", "c")); err != nil {
		t.Fatal(err)
	}
	expectMembers(t, "cached", reads.PolicyReader{Session: s}, "b")
	expectMembers(t, "fresh", reads.PolicyReader{Session: s, FreshMembers: true}, "b", "c")

	for _, c := range []struct {
		carriedOut bool
		want       []string
	}{{false, []string{"b"}}, {true, []string{"b", "d"}}} {
		remove := mock.Inject(keystonemock.Fault{Method: http.MethodPut, Status: http.StatusForbidden, AfterWork: c.carriedOut})
		if groups.Add(ctx, "d", "north") == nil {
			t.Fatal("a refused write gives no error")
		}
		remove()
		expectMembers(t, "after a write that has failed", reads.PolicyReader{Session: s}, c.want...)
	}
}

func TestADirectEndpointIsToldFromOneThatAGroupBrings(t *testing.T) {
	s, _ := start(t)
	now, err := s.Inventory.Fresh(t.Context())
	if err = errors.Join(err, s.Memberships.Relation(assoc.Link{ID: "e"}).Add(t.Context(), "b", "e")); err != nil {
		t.Fatal(err)
	}
	for projectID, want := range map[string][]string{"a": nil, "b": {"e"}} {
		project, err := reads.BeforeMove(t.Context(), s.Client, now, assoc.Move{ProjectID: projectID})
		expect(t, projectID, project.EndpointIDs, err, want...)
	}
}
