package plancheck

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// subject is what a diagnostic is about.
type subject struct {
	// name is called only if something is printed.
	name func() string
	// others stands for the name once a few of its like have been named, as in "further projects".
	others string
	// general is true for a name that fits all of its like, and so needs no other.
	general bool
	// deleted is true if the resource goes. That stops nothing, or it could never go.
	deleted bool
	// hides is true for a policy that does.
	hides bool
	// isFromOldFacts is true for one that hides, if this run has not refreshed it. It may lack groups for new endpoints.
	isFromOldFacts bool
	// ownGroupIDs are those that a policy makes, and leaving is [Policy.Leaving].
	ownGroupIDs, leaving []string
}

func named(name, others string) subject {
	return subject{name: func() string { return name }, others: others}
}

// finding is one of a catalog or of a mapping. Its line is made only if it is printed.
type finding struct {
	code string
	line func() string
	// ifMeant, if set, takes the place of the advice to accept the code.
	ifMeant string
}

const (
	// ownSummaries is how many warnings of a kind name their subject in the summary.
	ownSummaries = 3
	mostFindings = 3
)

// WayOut ends each error of a check. A destroy begins with an ordinary plan, which the provider cannot tell from any other.
const WayOut = "If this stops a destroy, add -refresh=false."

// cureForOrder follows a stop for a finding that is [codes.DependsOnOrder].
const cureForOrder = "If another resource gives what is missing, name it in this one's depends_on: a check sees only what Terraform has planned before it."

// topic is catalogs or mappings.
type topic struct {
	level codes.Level
	table codes.Codes
	// withoutChecks ends the report of a check that cannot be made.
	withoutChecks string
}

// advice says what to do about a check that cannot be made. Going without is the last resort.
func (t topic) advice(err error) string {
	if _, missing := errors.AsType[reads.MissingError](err); missing {
		return "Correct the ID. If it has been deleted since the last refresh, plan again."
	}
	return cmp.Or(cloud.Advice(err), t.withoutChecks)
}

// warningCounts counts the warnings of a run by kind. Each kind of subject counts
// apart, or a group's warning could be folded away among its projects'.
type warningCounts struct {
	mu    sync.Mutex
	shown map[foldKey]int
}

type foldKey struct {
	heading, others string
	deleted         bool
}

func (f *warningCounts) next(key foldKey) int {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.shown == nil {
		f.shown = map[foldKey]int{}
	}
	f.shown[key]++
	return f.shown[key]
}

// reporter turns what checks find into one resource's diagnostics.
type reporter struct {
	topic
	counts *warningCounts
	diags  *diag.Diagnostics
	// accepted is nil if the resource has no accepted_findings.
	accepted []string
}

// onlyWarning returns a reporter that stops nothing.
func (r reporter) onlyWarning() reporter {
	r.level = codes.Warn
	return r
}

// warn keeps a plan readable at any size. Terraform shows one of the warnings that
// share a summary, and counts the rest; so after the first few, those of a kind do.
func (r reporter) warn(heading string, about subject, detail func() string) {
	switch n := r.counts.next(foldKey{heading, about.others, about.deleted}); {
	case n <= ownSummaries || (!about.deleted && about.general):
		r.diags.AddWarning(heading+about.name(), detail())
	case !about.deleted:
		r.diags.AddWarning(heading+about.others, "For "+about.name()+":\n"+detail())
	case n == ownSummaries+1:
		// Terraform cannot fold the warnings of what has left the configuration.
		r.diags.AddWarning(heading+about.others+", by deletions", "Only the first few of these warnings are shown.")
	}
}

func (r reporter) stops(from codes.Level, about subject) bool {
	return r.level.Reaches(from) && !about.deleted
}

// stopOrWarn is an error from a level on, and below it a warning.
func (r reporter) stopOrWarn(stopsFrom codes.Level, heading string, about subject, detail func() string) {
	if r.stops(stopsFrom, about) {
		r.diags.AddError(heading+about.name(), detail()+"\n\n"+WayOut)
	} else {
		r.warn(heading, about, detail)
	}
}

// cannotCheck counts as a finding.
func (r reporter) cannotCheck(stopsFrom codes.Level, about subject, err error) {
	r.stopOrWarn(stopsFrom, "Cannot check the change to ", about, func() string { return err.Error() + "\n\n" + r.advice(err) })
}

func (r reporter) accepts(code string) bool { return slices.Contains(r.accepted, code) }

// list gives one diagnostic for each code among the findings.
func (r reporter) list(about subject, lead string, findings []finding) {
	byCode := map[string][]finding{}
	for _, f := range findings {
		if !r.accepts(f.code) {
			byCode[f.code] = append(byCode[f.code], f)
		}
	}
	place := func(name string) int { _, i := r.table.Find(name); return i }
	for _, name := range slices.SortedFunc(maps.Keys(byCode), func(a, b string) int { return cmp.Or(place(a)-place(b), cmp.Compare(a, b)) }) {
		code, _ := r.table.Find(name)
		r.stopOrWarn(code.StopsFrom, name+": ", about, func() string {
			detail := lead + words.First(byCode[name], mostFindings, "", func(f finding) string { return f.line() })
			switch lacks := code.Is(codes.DependsOnOrder) && !about.deleted; {
			case lacks && about.isFromOldFacts && r.stops(code.StopsFrom, about):
				return detail + "\nThe cause may be a new endpoint, or a sign-up, that came after the last refresh. Plan again, with a refresh, before you change anything."
			case lacks && about.hides && name != string(judge.Unfiltered): // Hiding never causes that.
				detail += "\nIf a hide block is the cause, narrow it. Another rule cannot give what it hides."
			case lacks && r.stops(code.StopsFrom, about):
				detail += "\n" + cureForOrder
			}
			if code.Is(codes.Acceptable) && r.accepted != nil && !about.deleted {
				detail += adviceIfMeant(byCode[name])
			}
			return detail
		})
	}
}

// adviceIfMeant says how to let some findings of one code pass, a line for each way.
func adviceIfMeant(findings []finding) (advice string) {
	for _, f := range findings {
		if line := "\n" + cmp.Or(f.ifMeant, fmt.Sprintf("If this is meant, add %q to accepted_findings.", f.code)); !strings.Contains(advice, line) {
			advice += line
		}
	}
	return advice
}
