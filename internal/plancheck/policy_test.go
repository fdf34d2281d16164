package plancheck

import (
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// The group door leads to Keystone.
const shopFixture = `
regions: [{id: north}]
services: [{type: dns, endpoints: [{region: north, url: "https://example.com"}]}]
endpoint_groups: [{id: door, name: door, filters: {service_id: identity}}, {id: north, name: north, filters: {region_id: north}}]
projects: [{id: shop, name: shop, endpoint_groups: [door, north]}]`

// stopsOf returns the summaries of the errors that a check gives at the strictest level.
func stopsOf(t *testing.T, check func(Checks)) []string {
	var diags diag.Diagnostics
	server, l := testcloud.Mock(t, keystonemock.Options{Fixture: []byte(shopFixture)}), new(ledger.Ledger)
	check(New(cloud.New(server.Client, l, cloud.Options{}), l, codes.Strict, codes.Strict).For(&diags, nil))
	return summaries(diags.Errors())
}

func toGroups(ids ...string) []assoc.Link { return assoc.LinksTo(ids) }

func TestOnlyTheGroupsThatAChangeBringsAreAtIssue(t *testing.T) {
	p := Policy{
		Assignments: map[string][]string{"/planned": nil, "/waits": nil, "anew": nil, "former": nil, "own": nil},
		Former:      catalog.Policy{Rules: []catalog.PolicyRule{{GroupIDs: []string{"former"}}}},
		Groups:      []keystone.EndpointGroup{{ID: "/planned", Description: new("")}, {ID: "/waits", Description: new(catalog.MayBeEmpty)}, {ID: "own", Description: new("")}},
	}
	for name, c := range map[string]struct {
		moves         []assoc.Move
		atIssue, rest []string
	}{
		"no move":     {nil, []string{"/planned"}, []string{"anew", "former", "own"}},
		"a removal":   {[]assoc.Move{{Remove: toGroups("own")}}, []string{"/planned", "anew"}, []string{"former", "own"}},
		"an addition": {[]assoc.Move{{Add: toGroups("former")}}, []string{"/planned", "anew", "former"}, []string{"own"}},
	} {
		p.Moves = c.moves
		atIssue, rest := p.groupsAtIssue()
		testcloud.Equal(t, name, [][]string{atIssue, rest}, [][]string{c.atIssue, c.rest})
	}
}

func TestANewPolicyIsStoppedFromTakingOver(t *testing.T) {
	groups := []keystone.EndpointGroup{{ID: "plain"}, {ID: "marked", Description: new("Owned by the Terraform catalog policy: y")}}
	stop := []string{`Error takes_over: catalog policy "x"`}
	for name, c := range map[string]struct {
		found, others assoc.Associations
		want          []string
	}{
		"groups with its mark have projects": {assoc.Associations{"shop": toGroups("own")}, nil, stop},
		"it takes another policy's group":    {nil, assoc.Associations{"shop": toGroups("marked")}, stop},
		"it takes a group of no policy":      {nil, assoc.Associations{"shop": toGroups("plain")}, nil},
	} {
		got := stopsOf(t, func(checks Checks) {
			checks.NewPolicy(t.Context(), Policy{Name: "x", Others: c.others}, c.found, groups)
		})
		testcloud.Equal(t, name, got, c.want)
	}
}

func TestAPolicyIsStoppedFromOpeningOrLockingOutAProject(t *testing.T) {
	for name, c := range map[string]struct {
		loses, excluded, want []string
	}{
		"locked out":        {[]string{"door"}, nil, []string{`Error no_identity: catalog policy "x"`}},
		"opened":            {[]string{"door", "north"}, nil, []string{`Error unfiltered: catalog policy "x"`}},
		"opened on purpose": {[]string{"door", "north"}, []string{"shop"}, nil},
	} {
		p := Policy{
			Name: "x", ExcludeProjectIDs: c.excluded, Moves: []assoc.Move{{ProjectID: "shop", Remove: toGroups(c.loses...)}},
			Unmatched: func(*catalog.Rules) []catalog.Finding { return nil }, PartlyHidden: func() []catalog.Finding { return nil },
		}
		testcloud.Equal(t, name, stopsOf(t, func(checks Checks) { checks.ChangedPolicy(t.Context(), p, false) }), c.want)
	}
}

func TestAnUnknownDomainARivalAndADeletedGroupAreReported(t *testing.T) {
	got := stopsOf(t, func(checks Checks) {
		checks.checkReferences(t.Context(), named("it", "others"), Policy{DomainID: "absent"})
		for range 2 {
			checks.Ownership(t.Context(), ledger.Claim{Owner: ledger.Owner{Kind: ledger.Policy}, Name: "x"}, true)
		}
		checks.DestroyedGroup(t.Context(), keystone.EndpointGroup{ID: "door", Name: "door"})
		testcloud.Equal(t, "the lockout is a warning", slices.Contains(summaries(*checks.diags), `Warning no_identity: endpoint group "door"`), true)
	})
	testcloud.Equal(t, "errors", got, []string{"Error unknown_domain: it", `Error contested: catalog policy "x"`})
}
