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

func (w *world) refactor(g *generator, from, to config, edits []string) {
	before := w.associations()
	w.configure(to, w.imports(from, to, before))
	args := []string{"-out=saved", pick(g, []string{"-parallelism=1", "-parallelism=10"})}
	for _, label := range slices.Sorted(maps.Keys(to.owners)) {
		if o := to.owners[label]; from.owners[label].kind != "" && g.IntN(map[string]int{policy: 4, catalog: 20, single: 20}[o.kind]) == 0 {
			if g.IntN(2) == 0 {
				args, edits = append(args, "-replace="+o.kind+"."+label), append(edits, "replace "+label)
			} else {
				w.Must("taint", o.kind+"."+label)
				edits = append(edits, "taint "+label)
			}
		}
	}
	stop := func() {}
	if g.IntN(2) == 0 {
		stop, edits = w.churn(), append(edits, "churn")
	}
	defer stop()

	w.t.Log(strings.Join(edits, ", "))
	atFirst, _ := w.watcher.take()
	plan := w.Must("plan", args...).Text
	applied := w.Must("apply", "saved").Text
	stop()
	atLast, suffered := w.watcher.take()

	for _, found := range groupStays.FindAllStringSubmatch(applied, -1) {
		w.mayStay[found[1]] = true
	}
	w.isTrue(from, to, before)
	n, announced := harmed(atFirst, suffered, atLast), gapAnnounced.MatchString(plan)
	w.t.Logf("harmed on the way: %d; announced: %t", n, announced)
	if n > 0 && !announced {
		w.t.Errorf("%d projects were open or locked out on the way, unannounced", n)
	}
	if w.t.Failed() {
		w.t.Logf("from:\n%s\nto:\n%s\n%s\n%s", from.hcl(w.endpointID), to.hcl(w.endpointID), plan, applied)
	}
}

// imports returns the import blocks that an operator would have to write: for a
// new catalog or single association that finds something which no deleted resource has.
func (w *world) imports(from, to config, existing map[pair]bool) string {
	var blocks strings.Builder
	groupIDs := w.groupIDs()
	for label, o := range to.owners {
		if _, isOld := from.owners[label]; o.kind == policy || (isOld && o.kind == catalog) || (isOld && slices.Equal(o.groups, from.owners[label].groups)) {
			continue
		}
		p := w.projects[slices.IndexFunc(w.projects, func(p project) bool { return p.id == o.projectID })]
		if !slices.ContainsFunc(append(from.labels(), from.ownLabels()...), func(group string) bool {
			return existing[pair{p.id, group}] && o.decides(p, group) && !isFreed(from, to, p, group)
		}) {
			continue
		}
		id := p.id
		if o.kind == single {
			id += "/" + groupIDs[o.groups[0]]
		}
		if _, isOld := from.owners[label]; isOld {
			w.Must("state rm", o.kind+"."+label)
			delete(from.owners, label)
		}
		fmt.Fprintf(&blocks, "import {\nto = %s.%s\nid = %q\n}\n", o.kind, label, id)
	}
	return blocks.String()
}

// isFreed reports whether an association had owners, all of which are deleted.
func isFreed(from, to config, p project, group string) (freed bool) {
	for label, o := range from.owners {
		if _, stays := to.owners[label]; o.wants(p, group) {
			if stays {
				return false
			}
			freed = true
		}
	}
	return freed
}
