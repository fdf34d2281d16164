//go:build !keystone

package plancheck

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// duringTheRequestFor returns a checker under strict. It runs something, to its end, while the first request for a path is under way.
func duringTheRequestFor(t *testing.T, e testcloud.Estate, pathEnd string, meanwhile func(*Checker)) (checker *Checker) {
	var once sync.Once
	forward := e.Forward()
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, pathEnd) {
			once.Do(func() { meanwhile(checker) })
		}
		forward.ServeHTTP(w, r)
	}))
	t.Cleanup(front.Close)
	client := testcloud.Must(keystone.Connect(t.Context(), testcloud.AdminConfig(e.URL), keystone.WithEndpoint(front.URL)))(t)
	l := new(ledger.Ledger)
	return New(cloud.New(client, l, cloud.Options{}), l, codes.Strict, codes.Strict)
}

func errorsOfChange(t *testing.T, c *Checker, groupID string, filters keystone.EndpointFilters) []string {
	var diags diag.Diagnostics
	c.For(&diags, nil).ChangedGroup(t.Context(), keystone.EndpointGroup{ID: groupID, Name: "g", Filters: filters})
	return summaries(diags.Errors())
}

func TestAChangeDuringAGroupsReadsIsNotHeldUpAndIsJudgedWithIt(t *testing.T) {
	e := testcloud.StockMock(t, testcloud.Settings{}).Estate()
	identity, north := keystone.EndpointFilters{ServiceID: e.IdentityServiceID}, keystone.EndpointFilters{RegionID: "north"}
	lockedOut := []string{`Error no_identity: endpoint group "g"`}
	for name, c := range map[string]struct {
		slowIs, slowBecomes  keystone.EndpointFilters
		ofSlow, ofTheOneThen []string
	}{
		"each is harmless alone":              {identity, north, lockedOut, nil},
		"the second may not rely on the slow": {north, identity, nil, lockedOut},
	} {
		project := e.BareProject(name)
		slow, other := e.Group("slow", c.slowIs, project), e.Group("other", identity, project)
		testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.South, project))
		checker := duringTheRequestFor(t, e, slow+"/projects", func(checker *Checker) {
			testcloud.Equal(t, name+": the other", errorsOfChange(t, checker, other, north), c.ofTheOneThen)
		})
		testcloud.Equal(t, name+": the slow one", errorsOfChange(t, checker, slow, c.slowBecomes), c.ofSlow)
	}
}

func TestAProjectThatGetsAGroupDuringItsReadsIsJudgedToo(t *testing.T) {
	e := testcloud.StockMock(t, testcloud.Settings{}).Estate()
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.Keystone, e.Data))
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(t.Context(), e.North, e.Data))
	group := e.Group("slow", keystone.EndpointFilters{ServiceID: e.IdentityServiceID}, e.Data)
	checker := duringTheRequestFor(t, e, e.Data+"/endpoint_groups", func(checker *Checker) {
		checker.ledger.Begin(ledger.Claim{Wants: assoc.Members{group: {e.Web}}.Associations()})
	})
	testcloud.Equal(t, "errors", errorsOfChange(t, checker, group, keystone.EndpointFilters{RegionID: "south"}), []string{`Error no_identity: endpoint group "g"`})
}

func TestAGroupsChangeIsRecordedJustIfItGivesNoError(t *testing.T) {
	e := testcloud.StockMock(t, testcloud.Settings{}).Estate()
	e.Do(http.MethodPatch, "projects/"+e.Data, `{"project": {"enabled": false}}`)
	north := keystone.EndpointFilters{RegionID: "north"}
	for name, c := range map[string]struct {
		projectID, refused string
		accepted           []string
		stops              bool
	}{
		"a finding":                   {e.Web, "", nil, true},
		"one that is accepted":        {e.Web, "", []string{"no_identity"}, false},
		"one of a disabled project":   {e.Data, "", nil, false},
		"no list of roles":            {e.Data, "/v3/roles", nil, true},
		"the same, which is accepted": {e.Data, "/v3/roles", []string{"service_project"}, false},
		"no list of services":         {e.Data, "/v3/services", nil, true},
	} {
		group, proxy, l := e.Group(name, keystone.EndpointFilters{ServiceID: e.IdentityServiceID}, c.projectID), e.Proxy(), new(ledger.Ledger)
		if c.refused != "" {
			proxy.Inject(keystonemock.Fault{PathContains: c.refused, Status: http.StatusForbidden})
		}
		client := testcloud.Must(keystone.Connect(t.Context(), testcloud.AdminConfig(e.URL), keystone.WithEndpoint(proxy.URL)))(t)
		var diags diag.Diagnostics
		New(cloud.New(client, l, cloud.Options{}), l, codes.Strict, codes.Strict).For(&diags, c.accepted).ChangedGroup(t.Context(), keystone.EndpointGroup{ID: group, Filters: north})
		testcloud.Equal(t, name+": stopped, and recorded", []bool{diags.HasError(), l.ChangesGroups()}, []bool{c.stops, !c.stops})
		testcloud.OK(t, e.Client.EndpointGroups.Delete(t.Context(), group))
	}
}
