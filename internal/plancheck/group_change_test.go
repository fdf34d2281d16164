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
)

// duringTheListOf returns a checker under strict. It runs something, to its end, while the first list of a group's projects is under way.
func duringTheListOf(t *testing.T, e testcloud.Estate, groupID string, meanwhile func(*Checker)) (checker *Checker) {
	var once sync.Once
	forward := e.Forward()
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, groupID+"/projects") {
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
		checker := duringTheListOf(t, e, slow, func(checker *Checker) {
			testcloud.Equal(t, name+": the other", errorsOfChange(t, checker, other, north), c.ofTheOneThen)
		})
		testcloud.Equal(t, name+": the slow one", errorsOfChange(t, checker, slow, c.slowBecomes), c.ofSlow)
	}
}

func TestAStoppedChangeOfAGroupIsNotRecorded(t *testing.T) {
	e := testcloud.StockMock(t, testcloud.Settings{}).Estate()
	checker := duringTheListOf(t, e, e.North, func(*Checker) {})
	testcloud.Equal(t, "errors", len(errorsOfChange(t, checker, e.North, keystone.EndpointFilters{RegionID: "nroth"})), 1)
	testcloud.Equal(t, "recorded", checker.ledger.ChangesGroups(), false)
	testcloud.Equal(t, "errors of a sound change", errorsOfChange(t, checker, e.North, keystone.EndpointFilters{RegionID: "south"}), nil)
	testcloud.Equal(t, "recorded", checker.ledger.ChangesGroups(), true)
}
