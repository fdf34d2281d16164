package verdict_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

func stake(action cloud.Action, wants, givesUp string) cloud.Stake {
	return cloud.Stake{Action: action, Wants: links(wants), Lacks: links(wants), GivesUp: links(givesUp)}
}

func TestGaps(t *testing.T) {
	const open, lockedOut, none = "see the whole catalog", "lack an identity endpoint", ""
	type stakes = []cloud.Stake
	for name, c := range map[string]struct {
		planned, has string
		stakes       stakes
		harm, cure   string
	}{
		"one resource":           {"", "identity north", stakes{stake(cloud.Update, "home south", "identity north")}, none, ""},
		"a renaming":             {"", "identity north", stakes{stake(cloud.Delete, "", "identity north"), stake(cloud.Create, "identity north", "")}, open, "moved"},
		"identity that stays":    {"", "identity north", stakes{stake(cloud.Delete, "", "north"), stake(cloud.Create, "south", "")}, none, ""},
		"identity that moves":    {"", "identity north", stakes{stake(cloud.Update, "north", "identity"), stake(cloud.Update, "home", "")}, lockedOut, "depends_on"},
		"a first pair":           {"", "", stakes{stake(cloud.Create, "north", ""), stake(cloud.Create, "identity", "")}, lockedOut, "depends_on"},
		"a pair of new groups":   {"", "", stakes{stake(cloud.Create, "?", ""), stake(cloud.Create, "?", "")}, lockedOut, "depends_on"},
		"a lasting lock-out":     {"", "identity", stakes{stake(cloud.Delete, "", "identity"), stake(cloud.Create, "north", "")}, open, "moved"},
		"a replaced association": {"", "identity", stakes{stake(cloud.Replace, "home", "identity")}, open, "needs create_before_destroy"},
		"a deleted group":        {"identity=", "identity north", stakes{stake(cloud.Update, "home north", "identity")}, lockedOut, "unless the group has"},
		"a destroy":              {"identity=", "identity north", stakes{stake(cloud.Delete, "", "identity north")}, none, ""},
		"groups that swap":       {"identity=north north=identity", "identity north", nil, lockedOut, "later apply"},
	} {
		way := verdict.Way{Clouds: clouds(c.planned), GroupGoes: func(id string) (bool, bool) { return c.planned == id+"=", false }}
		gap, harm := way.Gap(links(c.has), c.stakes), none
		if gap.Cures != nil {
			harm = gap.Harm()
		}
		testcloud.Equal(t, name, harm, c.harm)
		testcloud.Equal(t, fmt.Sprint(name, " has its cure among ", gap.Cures), strings.Contains(strings.Join(gap.Cures, " "), c.cure), true)
	}
}
