package ledger_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// links has a group for each letter.
func links(groups string) (all []assoc.Link) {
	for _, id := range groups {
		all = append(all, assoc.Link{Group: true, ID: string(id)})
	}
	return all
}

func letters(all []assoc.Link) (groups string) {
	for _, l := range all {
		groups += l.ID
	}
	return string(slices.Sorted(slices.Values([]byte(groups))))
}

// on gives the project p some groups.
func on(groups string) assoc.Associations { return assoc.Associations{"p": links(groups)} }

func claim(key string, action ledger.Action, has, wants string) ledger.Claim {
	return ledger.Claim{Owner: ledger.Owner{Kind: ledger.Policy, Key: key}, Action: action, Has: on(has), Wants: on(wants)}
}

func passes() bool { return true }

// interleavings returns every order of the steps of some resources, each of which takes two in turn.
func interleavings(left []int) (orders [][]int) {
	for i, n := range left {
		if n > 0 {
			rest := slices.Clone(left)
			rest[i]--
			for _, order := range interleavings(rest) {
				orders = append(orders, append([]int{i}, order...))
			}
		}
	}
	if orders == nil {
		return [][]int{nil}
	}
	return orders
}

// TestEveryOrderEndsRight has three resources, of which each may have and may want one association.
// It tries every order of their refreshes, and then every way in which their applies can overlap.
func TestEveryOrderEndsRight(t *testing.T) {
	states := [][2]string{{"a", "a"}, {"a", ""}, {"", "a"}, {"", ""}}
	for n := range len(states) * len(states) * len(states) { // Each order of the refreshes is among these.
		resources := [][2]string{states[n%4], states[n/4%4], states[n/16]}
		var plan ledger.Ledger
		var claims []ledger.Claim
		before, wanted := false, false
		for i, r := range resources {
			c := claim(fmt.Sprint(i), ledger.Update, r[0], r[1])
			if c.Shared = plan.Enter(c.Has); r[0] != r[1] || len(c.Shared) > 0 {
				claims = append(claims, c)
			}
			before, wanted = before || r[0] != "", wanted || r[1] != ""
		}
		for _, order := range interleavings(slices.Repeat([]int{2}, len(claims))) {
			var apply ledger.Ledger
			exists, moves := before, map[int][]assoc.Move{}
			for _, i := range order {
				begun, isSecondStep := moves[i]
				if !isSecondStep {
					moves[i] = apply.Begin(claims[i])
				}
				for _, m := range begun {
					if len(m.Add) > 0 && !apply.WasAdded("p", m.Add[0]) {
						exists = true
						apply.NoteAdded("p", m.Add[0])
					}
					if len(m.Remove) > 0 && apply.MayRemove("p", m.Remove[0]) {
						exists = false
					}
				}
			}
			testcloud.Equal(t, fmt.Sprintf("the association of %q, applied in the order %v", resources, order), exists, wanted)
		}
	}
}

func TestEnterGivesWhatAnEarlierStateHas(t *testing.T) {
	var l ledger.Ledger
	for _, c := range []struct{ has, shared string }{{"ab", ""}, {"c", ""}, {"bcd", "bc"}, {"ade", "ad"}} {
		testcloud.Equal(t, c.has, letters(l.Enter(on(c.has))["p"]), c.shared)
	}
	testcloud.Equal(t, "another project", len(l.Enter(assoc.Associations{"q": links("a")})), 0)
}

func TestAProjectIsTheSameInAnyLetterCase(t *testing.T) {
	var l ledger.Ledger
	l.Begin(claim("corrected", ledger.Create, "", "a"))
	testcloud.Equal(t, "what the old spelling may remove", []bool{l.MayRemove("P", links("a")[0]), l.MayRemove("P", links("b")[0])}, []bool{false, true})
}

func TestConflictsWithAnUnchangedResource(t *testing.T) {
	stays, sharing := claim("stays", ledger.Keep, "a", "a"), claim("other", ledger.Update, "a", "")
	sharing.Shared = on("a")
	for name, c := range map[string]struct {
		other ledger.Claim
		want  int
	}{
		"an update gives it up":  {claim("other", ledger.Update, "ab", "b"), 1},
		"a deletion gives it up": {claim("", ledger.Delete, "a", ""), 1},
		"it is left as shared":   {sharing, 0},
		"another is given up":    {claim("other", ledger.Update, "ab", "a"), 0},
		"the same resource":      {claim("stays", ledger.Update, "a", ""), 0},
	} {
		for unrefreshed, want := range map[[2]bool]int{{true, true}: c.want, {true, false}: c.want, {false, true}: c.want, {false, false}: 0} {
			stays.Unrefreshed, c.other.Unrefreshed = unrefreshed[0], unrefreshed[1]
			for _, order := range [][]ledger.Claim{{stays, c.other}, {c.other, stays}} {
				var l ledger.Ledger
				testcloud.Equal(t, fmt.Sprint(name, ", unrefreshed: ", unrefreshed), []int{l.Declare(order[0]), l.Declare(order[1])}, []int{0, want})
			}
		}
	}
}

func TestAChangeIsJudgedWithThoseThatHavePassed(t *testing.T) {
	var l ledger.Ledger
	joined := func() string {
		m := l.Joined(assoc.Move{ProjectID: "p"})
		return "+" + letters(m.Add) + " -" + letters(m.Remove)
	}
	first, second := claim("first", ledger.Update, "ab", "bc"), claim("second", ledger.Update, "d", "a")
	l.Declare(first)
	testcloud.Equal(t, "what it gives up counts at once", joined(), "+ -a")
	l.Judge(first, func() bool { return false })
	testcloud.Equal(t, "stopped", joined(), "+ -a")
	testcloud.Equal(t, "nothing to expect of it", len(l.EarlierAdditions(claim("third", ledger.Update, "", "z"))), 0)
	l.Judge(first, passes)
	testcloud.Equal(t, "passed", joined(), "+bc -a")
	testcloud.Equal(t, "what a claim that adds may rely on", letters(l.EarlierAdditions(claim("third", ledger.Update, "", "z"))["p"]), "c")
	testcloud.Equal(t, "not by one that adds nothing", len(l.EarlierAdditions(claim("third", ledger.Update, "z", "z"))), 0)
	l.Declare(second)
	testcloud.Equal(t, "what another wants is not removed", joined(), "+bc -d")

	// The second plan of a replacement has no state.
	l.Declare(claim("first", ledger.Create, "", "bc"))
	again := l.Intents("p")[0]
	testcloud.Equal(t, "declared again", []string{letters(again.Removes), letters(again.Lacks), joined()}, []string{"a", "c", "+bc -d"})
	testcloud.Equal(t, "its action", again.Action, ledger.Update)
}

func TestWhatTheChecksCountedOn(t *testing.T) {
	var l ledger.Ledger
	wanted := func() string {
		present, pending := l.Wanted("p")
		return letters(present) + " " + letters(pending)
	}
	testcloud.Equal(t, "a removal before anybody wants it", l.MayRemove("p", links("b")[0]), true)
	own := claim("own", ledger.Update, "ab", "abc")
	own.AddedByEarlierResources = on("de")
	l.Declare(own)
	testcloud.Equal(t, "before it has passed", wanted(), " ")
	testcloud.Equal(t, "applying", l.Applying(), false)
	testcloud.Equal(t, "the additions", letters(l.Begin(own)[0].Add), "bc")
	testcloud.Equal(t, "applying", l.Applying(), true)
	testcloud.Equal(t, "at first", wanted(), "a bcde")
	l.NoteAdded("p", links("c")[0])
	l.Declare(claim("other", ledger.Update, "e", ""))
	testcloud.Equal(t, "after an addition, and with one that is given up", wanted(), "ac bd")
}

func TestGroupsAsPlanned(t *testing.T) {
	var l ledger.Ledger
	var now []keystone.EndpointGroup
	for _, id := range []string{"a", "b", "c", "d"} {
		now = append(now, keystone.EndpointGroup{ID: id, Filters: keystone.EndpointFilters{RegionID: "old"}})
	}
	north := &keystone.EndpointFilters{RegionID: "north"}
	for _, c := range []struct {
		change  func()
		want    string
		changes bool
	}{
		{func() { l.WantGroups([]keystone.EndpointGroup{now[0], {ID: "/e"}}) }, "a:old b:old c:old d:old /e:", false},
		{func() { l.JudgeGroup("a", north, passes); l.JudgeGroup("d", north, func() bool { return false }) }, "a:north b:old c:old d:old /e:", true},
		{func() { l.JudgeGroupDeletion("b", passes) }, "a:north c:old d:old /e:", true},
		{func() { l.JudgeGroup("c", nil, passes) }, "a:north c:old d:old /e:", true},
	} {
		before := l.GroupChanges()
		c.change()
		var got []string
		for _, g := range l.PlannedGroups(now) {
			got = append(got, g.ID+":"+g.Filters.RegionID)
		}
		testcloud.Equal(t, "the groups", strings.Join(got, " "), c.want)
		testcloud.Equal(t, "it counts, and changes a group: "+c.want, []bool{l.GroupChanges() > before, l.ChangesGroups()}, []bool{true, c.changes})
	}
	testcloud.Equal(t, "undecided", []bool{l.Undecided([]string{"a", "b", "d"}), l.Undecided([]string{"a", "c"})}, []bool{false, true})
	testcloud.Equal(t, "wanted by a policy", []bool{l.PolicyWants("a"), l.PolicyWants("b")}, []bool{true, false})
}

func TestContests(t *testing.T) {
	owning := func(kind ledger.Kind, name, decides, made string) ledger.Claim {
		return ledger.Claim{Owner: ledger.Owner{Kind: kind}, Name: name, Wants: on(decides), Groups: links(decides), Made: links(made)}
	}
	elsewhere := owning(ledger.Policy, "x", "a", "a")
	elsewhere.Wants = assoc.Associations{"q": links("a")}
	for name, c := range map[string]struct {
		first, second ledger.Claim
		want          string
	}{
		"other groups":           {owning(ledger.Policy, "", "a", ""), owning(ledger.Policy, "", "b", ""), ""},
		"one group":              {owning(ledger.Policy, "", "ab", ""), owning(ledger.Single, "", "b", ""), "[p] b false"},
		"a catalog decides all":  {owning(ledger.ProjectCatalog, "", "a", ""), owning(ledger.Single, "", "b", ""), "[p] b false"},
		"two catalogs":           {owning(ledger.ProjectCatalog, "", "", ""), owning(ledger.ProjectCatalog, "", "", ""), "[p]  false"},
		"one name":               {owning(ledger.Policy, "x", "a", "a"), owning(ledger.Policy, "x", "a", "a"), "[]  true"},
		"a group that is an own": {elsewhere, owning(ledger.Single, "", "a", ""), "[p] a false"},
	} {
		var l ledger.Ledger
		got := ""
		for _, contest := range slices.Concat(l.Own(c.first, true, false), l.Own(c.second, true, false)) {
			got += fmt.Sprint(contest.ProjectIDs, " ", letters(contest.Links), " ", contest.SameName)
		}
		testcloud.Equal(t, name, got, c.want)
	}
}

func TestAHandoverGoesByName(t *testing.T) {
	var l ledger.Ledger
	l.HandOver("x", ledger.Handover{Has: on("a")})
	testcloud.Equal(t, "to its name", letters(l.HandedOver("x").Has["p"]), "a")
	testcloud.Equal(t, "to no other", []bool{l.HandedOver("y") == nil, l.HandedOver("") == nil}, []bool{true, true})
}

func TestALockLetsOneInAtATime(t *testing.T) {
	var l ledger.Ledger
	for name, lock := range map[string]func(string) func(){"a project": l.LockProject, "a name's groups": l.LockGroups} {
		release := lock("other") // It holds up nobody.
		var inside, overlaps atomic.Int32
		var all sync.WaitGroup
		for range 200 {
			all.Go(func() {
				defer lock("same")()
				overlaps.Add(inside.Add(1) - 1)
				runtime.Gosched()
				inside.Add(-1)
			})
		}
		all.Wait()
		release()
		testcloud.Equal(t, "overlaps in "+name, overlaps.Load(), 0)
	}
}
