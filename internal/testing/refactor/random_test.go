package refactor_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
)

var pairs = flag.Int("pairs", 10, "how many pairs of configurations TestRandomRefactorings applies")

// pairsPerSeed follow each other, so that each configuration is the first of the next pair.
const pairsPerSeed = 5

// gapAnnounced matches the warnings that name a cure for Terraform's order.
var gapAnnounced = acctest.Error("order may leave a gap")

var groupStays = regexp.MustCompile(`Endpoint group "(.*)" stays until the next apply`)

// TestRandomRefactorings applies one configuration after another, at times while
// projects come and go. Each apply must be true, and safe after every write unless its plan has said otherwise.
func TestRandomRefactorings(t *testing.T) {
	t.Parallel()
	for seed := range uint64((*pairs + pairsPerSeed - 1) / pairsPerSeed) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			w := newWorld(t)
			g := &generator{Rand: rand.New(rand.NewPCG(seed, 6)), projects: w.projects, domainIDs: slices.Clip(w.domainIDs)}
			w.arguments = []string{fmt.Sprint("batch_reads = ", seed%4 < 3)}
			w.slowDeletions(10*time.Millisecond, func() {})
			from := g.first()
			w.configure(from, "")
			w.Apply()
			w.isTrue(config{}, from, nil)
			for range pairsPerSeed {
				to, edits := g.next(from)
				if w.refactor(g, from, to, edits); t.Failed() {
					return
				}
				from = to
			}
		})
	}
}

// slowBystanders are made anew in each apply, and hold some of Terraform's slots for a time.
func slowBystanders(g *generator) string {
	return fmt.Sprintf(`resource "terraform_data" "slow" {
		count            = 3
		triggers_replace = %q
		provisioner "local-exec" { command = "sleep 0.0${count.index * 4}" }
	}`, g.label("round"))
}

func (w *world) refactor(g *generator, from, to config, edits []string) {
	before := w.associations()
	w.configure(to, slowBystanders(g))
	parallelism := func() string { return fmt.Sprint("-parallelism=", pick(g, []int{1, 2, 10})) }
	args, applyArgs := []string{"-out=saved", parallelism()}, []string{parallelism(), "saved"}
	// The guide allows a gap to a replacement that keeps no key, and lets a tainted resource take what another owns too.
	var keyless, takesShared bool
	for _, label := range slices.Sorted(maps.Keys(to.owners)) {
		o, old := to.owners[label], from.owners[label]
		if old.kind == "" || g.IntN(map[string]int{policy: 4, catalog: 20, single: 20}[o.kind]) > 0 {
			continue
		}
		keyless = keyless || o.key() == "" || o.key() != old.key()
		if g.IntN(2) == 0 {
			args, edits = append(args, "-replace="+o.kind+"."+label), append(edits, "replace "+label)
		} else {
			w.Must("taint", o.kind+"."+label)
			edits, takesShared = append(edits, "taint "+label), takesShared || from.shares(label, w.projects)
		}
	}
	stop, churns := func() {}, g.IntN(2) == 0
	if churns {
		stop, edits = w.churn(), append(edits, "churn")
	}
	defer stop()

	w.t.Log(strings.Join(edits, ", "), applyArgs[0])
	atFirst, _ := w.watcher.take()
	plan := w.Must("plan", args...).Text
	applied := w.Must("apply", applyArgs...).Text
	stop()
	if takesShared {
		applied += w.Apply().Text
	}
	atLast, suffered := w.watcher.take()

	for _, found := range groupStays.FindAllStringSubmatch(applied, -1) {
		w.mayStay[found[1]] = true
	}
	w.isTrue(from, to, before)
	n, announced := harmed(atFirst, suffered, atLast), gapAnnounced.MatchString(plan)
	w.t.Logf("harmed on the way: %d; announced: %t", n, announced)
	if n > 0 && !announced && !keyless && !takesShared {
		w.t.Errorf("%d projects were open or locked out on the way, unannounced", n)
	}
	if w.t.Failed() {
		w.t.Logf("from:\n%s\nto:\n%s\n%s\n%s", from.hcl(w.endpointID), to.hcl(w.endpointID), plan, applied)
	}
}
