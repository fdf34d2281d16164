package cloud_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// The groups door and gate lead to Keystone.
const fixture = `
regions: [{id: north}]
services: [{id: dns, type: dns, endpoints: [{region: north, url: "https://example.com"}]}]
endpoint_groups:
  - {id: door, name: door, filters: {service_id: identity}}
  - {id: gate, name: gate, filters: {service_id: identity}}
  - {id: north, name: north, filters: {region_id: north}}
  - {id: dns, name: dns, filters: {service_id: dns}}
projects: [{id: p, name: p, endpoint_groups: [door]}]`

func links(groups string) []assoc.Link { return assoc.LinksTo(strings.Fields(groups)) }

func claim(key, has, wants string) ledger.Claim {
	return ledger.Claim{Owner: ledger.Owner{Kind: ledger.Policy, Key: key}, Has: assoc.Associations{"p": links(has)}, Wants: assoc.Associations{"p": links(wants)}}
}

func groupsOnServer(t *testing.T, server *testcloud.Cloud) string {
	var ids []string
	for _, group := range testcloud.Must(keystone.Collect(server.Client.EndpointGroups.ListForProject(t.Context(), "p")))(t) {
		ids = append(ids, group.ID)
	}
	slices.Sort(ids)
	return strings.Join(ids, " ")
}

// One resource gives up the project's only group. Another begins after that one has worked out its move, and before it writes.
func TestAMoveAllowsForWhatAnotherResourceWants(t *testing.T) {
	for name, c := range map[string]struct{ wants, otherHas, otherWants, want string }{
		"nobody else wants anything":              {"north", "", "", "north"},
		"a removal skips what is wanted":          {"north", "door", "door", "door north"},
		"the most needed of the rest comes early": {"", "", "dns gate", "gate"},
		"one that brings no more waits":           {"north", "", "dns", "north"},
	} {
		server, l := testcloud.Mock(t, keystonemock.Options{Fixture: []byte(fixture)}), new(ledger.Ledger)
		move := l.Begin(claim("own", "door", c.wants))[0]
		l.Begin(claim("other", c.otherHas, c.otherWants))
		testcloud.Must(cloud.New(server.Client, l, cloud.Options{}).Writer.Make(t.Context(), move))(t)
		testcloud.Equal(t, name, groupsOnServer(t, server), c.want)
	}
}

func TestWhatThisApplyHasRemovedIsPutBack(t *testing.T) {
	server, l := testcloud.Mock(t, keystonemock.Options{Fixture: []byte(fixture)}), new(ledger.Ledger)
	writer := cloud.New(server.Client, l, cloud.Options{}).Writer
	for _, step := range []struct{ key, wants, want string }{{"first", "north", "north"}, {"second", "door", "door north"}} {
		for _, move := range l.Begin(claim(step.key, "door", step.wants)) {
			testcloud.Must(writer.Make(t.Context(), move))(t)
		}
		testcloud.Equal(t, "after the "+step.key, groupsOnServer(t, server), step.want)
	}
}

func TestAFailedWriteEndsAMoveAndIsLeft(t *testing.T) {
	for method, c := range map[string]struct{ toAdd, want string }{http.MethodPut: {"gate", "door"}, http.MethodDelete: {"", "door gate"}} {
		server := testcloud.Mock(t, keystonemock.Options{Fixture: []byte(fixture)})
		server.Mock.Inject(keystonemock.Fault{Method: method, Status: http.StatusForbidden})
		left, err := cloud.New(server.Client, new(ledger.Ledger), cloud.Options{}).Writer.MakeInTurn(t.Context(), assoc.Move{ProjectID: "p", Add: links("gate"), Remove: links("door")})
		testcloud.Equal(t, method+" fails", err != nil, true)
		testcloud.Equal(t, method+" leaves", left, assoc.Move{ProjectID: "p", Add: links(c.toAdd), Remove: links("door")})
		testcloud.Equal(t, method+" on the server", groupsOnServer(t, server), c.want)
	}
}
