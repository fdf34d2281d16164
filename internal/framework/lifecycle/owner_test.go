package lifecycle

import (
	"context"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// on gives the project p a group for each letter.
func on(groups string) assoc.Associations {
	all := assoc.Associations{}
	all.Include("p", assoc.LinksTo(strings.Split(groups, "")))
	return all
}

// ownerOfLetters has its groups for a model. In the cloud it has z too. If it is exclusive, it takes away some others.
func ownerOfLetters(key, others string) *Owner[string] {
	return &Owner[string]{
		Has:    on,
		HasNow: func(_ context.Context, _ Call, state string) (assoc.Associations, error) { return on(state + "z"), nil },
		Claim: func(_ Call, state *string, plan string) ledger.Claim {
			claim := ledger.Claim{Owner: ledger.Owner{Key: key}, Wants: on(plan), Exclusive: others != ""}
			if state != nil {
				claim.Has = on(*state + others)
			}
			return claim
		},
	}
}

func signedIn() Call { return Call{Data: Data{NewRun(), new(Provider)}} }

// The apply skips an unchanged resource, which then cannot put back what another removes.
func TestAnUnchangedResourceIsUpdatedIfAnEarlierOneMayTakeFromIt(t *testing.T) {
	for name, c := range map[string]struct {
		firstHas, firstTakes, secondTakes, shared string
		want                                      ledger.Action
	}{
		"nothing in common":                {"c", "", "", "", ledger.Keep},
		"a group in common":                {"bc", "", "", "b", ledger.Update},
		"the first would take its group":   {"c", "a", "", "", ledger.Update},
		"it would take the first's groups": {"c", "", "c", "c", ledger.Update},
	} {
		call, second := signedIn(), ownerOfLetters("second", c.secondTakes)
		call.Refreshed = true
		ownerOfLetters("first", c.firstTakes).refreshed(call, c.firstHas)
		claim := testcloud.Must(second.declare(t.Context(), call, new("ab"), new("ab"), second.refreshed(call, "ab"), true))(t)
		testcloud.Equal(t, name, []any{claim.Action, claim.SkippedByApply, claim.Shared}, []any{c.want, c.want == ledger.Keep, on(c.shared)})
	}
}

func TestADeletionTrustsOnlyANoteOfItsOwnRun(t *testing.T) {
	for name, c := range map[string]struct {
		refreshed, deposed bool
		has, shared        string
	}{
		"refreshed": {true, false, "ab", "a"},
		"deposed":   {false, true, "ab", "a"},
		"neither":   {false, false, "abz", "b"},
	} {
		call := signedIn()
		call.Refreshed, call.Deposed = c.refreshed, c.deposed
		call.Ledger.Enter(on("b"))
		claim := testcloud.Must(ownerOfLetters("own", "").declare(t.Context(), call, new("ab"), nil, note{Shared: on("a")}, false))(t)
		testcloud.Equal(t, name, claim, ledger.Claim{Action: ledger.Delete, Has: on(c.has), Shared: on(c.shared)})
	}
}

func TestOnlyAPlanWithoutARefreshIsRefusedForTakingFromAnUnchangedResource(t *testing.T) {
	for run, refused := range map[string]bool{"unrefreshed": true, "refreshed": false, "apply": false} {
		call := signedIn()
		if call.Refreshed = run == "refreshed"; run == "apply" {
			call.Ledger.NoteApplying()
		}
		testcloud.Must(ownerOfLetters("keeps", "").declare(t.Context(), call, new("a"), new("a"), note{}, true))(t)
		_, err := ownerOfLetters("drops", "").declare(t.Context(), call, new("a"), new("b"), note{}, false)
		testcloud.Equal(t, run, err != nil, refused)
	}
}

// A replacement that entered its claim in both plans would be its own rival.
func TestOnlyAFirstPlanEntersWhatAResourceDecides(t *testing.T) {
	for _, second := range []bool{false, true} {
		call := signedIn()
		call.SecondPlan, call.Diagnostics = second, new(diag.Diagnostics)
		call.Checks = plancheck.New(nil, &call.Ledger, codes.Error, codes.Error).For(call.Diagnostics, nil)
		claim := ledger.Claim{Action: ledger.Keep, Wants: on("a"), Groups: on("a")["p"]}
		new(managed[string]).checkClaim(t.Context(), call, claim, nil, new("a"), true)
		testcloud.Equal(t, "it decides", call.Ledger.Decides("p", claim.Groups[0]), !second)
	}
}
