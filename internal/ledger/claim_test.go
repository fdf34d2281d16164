package ledger_test

import (
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

func TestAnUpdateThatWantsWhatAnotherGivesUpIsNoConflict(t *testing.T) {
	var l ledger.Ledger
	wants := claim("wants", ledger.Update, "ab", "ac")
	wants.Unrefreshed = true
	testcloud.Equal(t, "conflicts", l.Declare(wants)+l.Declare(claim("drops", ledger.Update, "a", "")), 0)
	testcloud.Equal(t, "what it has meanwhile", letters(l.Intents("p")[0].Has()), "ab")
}
