package verdict_test

import (
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

func intent(action ledger.Action, wants, removes string) ledger.Intent {
	return ledger.Intent{Action: action, Wants: links(wants), Lacks: links(wants), Removes: links(removes)}
}

func TestGaps(t *testing.T) {
	type intents = []ledger.Intent
	expecting := intent(ledger.Update, "north", "")
	expecting.AddedByEarlierResources = links("identity")
	for name, c := range map[string]struct {
		planned, has string
		intents      intents
		want         bool
	}{
		"one resource":            {"", "identity north", intents{intent(ledger.Update, "home south", "identity north")}, false},
		"a renaming":              {"", "identity north", intents{intent(ledger.Delete, "", "identity north"), intent(ledger.Create, "identity north", "")}, true},
		"identity that stays":     {"", "identity north", intents{intent(ledger.Delete, "", "north"), intent(ledger.Create, "south", "")}, false},
		"identity that moves":     {"", "identity north", intents{intent(ledger.Update, "north", "identity"), intent(ledger.Update, "home", "")}, true},
		"each gives identity":     {"", "", intents{intent(ledger.Create, "identity north", ""), intent(ledger.Create, "home", "")}, false},
		"a first pair":            {"", "", intents{intent(ledger.Create, "north", ""), intent(ledger.Create, "identity", "")}, true},
		"a sign-up under two":     {"", "", intents{intent(ledger.Update, "identity", ""), expecting}, false},
		"a pair of new groups":    {"", "", intents{intent(ledger.Create, "?", ""), intent(ledger.Create, "?", "")}, true},
		"a lasting lock-out":      {"", "identity", intents{intent(ledger.Delete, "", "identity"), intent(ledger.Create, "north", "")}, true},
		"locked out, and opened":  {"", "north south", intents{intent(ledger.Delete, "", "north"), intent(ledger.Delete, "", "south")}, false},
		"a replaced association":  {"", "identity", intents{intent(ledger.Replace, "home", "identity")}, true},
		"a deleted group":         {"identity=", "identity north", intents{intent(ledger.Update, "home north", "identity")}, true},
		"a group may be replaced": {"", "identity north", intents{intent(ledger.Update, "? north", "identity")}, true},
		"a destroy":               {"identity=", "identity north", intents{intent(ledger.Delete, "", "identity north")}, false},
		"groups that swap":        {"identity=north north=identity", "identity north", nil, true},
	} {
		testcloud.Equal(t, name, clouds(c.planned).MayLeaveGap(links(c.has), c.intents, catalog.BringsEndpoints), c.want)
	}
}
