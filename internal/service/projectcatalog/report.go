package projectcatalog

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// How much of each list a report shows. The audit's other attributes are whole.
const (
	mostFindings = 10 // of each code
	mostCatalogs = 20
	mostProjects = 10 // of each catalog
)

// report is who sees what, as Markdown.
type report struct {
	now      *reads.Snapshot
	projects []catalog.Project
	findings []finding
	judged   judged
	// unfiltered is nil if it is not known.
	unfiltered []string
	// names returns those of the first few projects, in order of name.
	names func(projectIDs []string, most int) []string
}

func (r report) String() string {
	return strings.Join(slices.Concat([]string{"# Who sees what"}, r.findingsPart(), r.expectationsPart(), r.catalogsPart(), r.unfilteredPart()), "\n\n") + "\n"
}

func (r report) findingsPart() []string {
	byCode := map[string][]finding{}
	for _, f := range r.findings {
		byCode[f.Code] = append(byCode[f.Code], f)
	}
	var lines []string
	for _, code := range slices.Sorted(maps.Keys(byCode)) {
		those := slices.SortedFunc(slices.Values(byCode[code]), func(a, b finding) int { return cmp.Compare(a.Message, b.Message) })
		for _, f := range those[:min(mostFindings, len(those))] {
			lines = append(lines, "- `"+code+"`: "+escape(f.Message))
		}
		if len(those) > mostFindings {
			lines = append(lines, words.AndMore("- `"+code+"`:", len(those)-mostFindings)+".")
		}
	}
	if others := sets.Except(r.unfiltered, r.now.ServiceProjectIDs); r.now.EmptyIfNoFilter && others != nil {
		lines = append(lines, "- An empty catalog, for want of any association: "+words.Count(len(others), "project")+", not counting service projects. See \"Not filtered\".")
	}
	if r.now.EmptyIfNoFilter && r.unfiltered == nil {
		lines = append(lines, "- An empty catalog, for want of any association: not counted, since the projects could not be listed.")
	}
	if r.now.ServiceProjectsErr != nil {
		lines = append(lines, "- `service_project`: not checked, since the role assignments could not be read.")
	}
	return []string{"## Findings", cmp.Or(strings.Join(lines, "\n"), "None.")}
}

func (r report) expectationsPart() []string {
	if r.judged.expectations == nil {
		return nil
	}
	rows := []string{"| block | selects | expects | projects | verdict |", "| --- | --- | --- | --- | --- |"}
	for i, e := range r.judged.expectations {
		claims := slices.Concat(
			field.Map(e.Never, func(f catalog.Filter) string { return "never " + f.String() }),
			field.Map(e.Sees, func(f catalog.Filter) string { return "sees " + f.String() }),
		)
		v := r.judged.verdicts[i]
		rows = append(rows, fmt.Sprintf("| %d | %s | %s | %d | %s |", i+1, escape(selectorsOf(e)), escape(strings.Join(claims, "; ")), len(v.ProjectIDs), outcome(v)))
	}
	return []string{"## Expectations", strings.Join(rows, "\n")}
}

func selectorsOf(e catalog.Expectation) string {
	phrases := judge.Selectors(e.Selectors())
	if e.DomainName != "" {
		phrases = slices.Insert(phrases, 0, "in the domain "+words.Quote(e.DomainName))
	}
	return cmp.Or(strings.Join(phrases, "; "), "all")
}

// outcome never says "holds" of a check that cannot fail.
func outcome(v catalog.Verdict) string {
	switch {
	case v.Breaches != nil:
		return "**breached.** " + escape(strings.Join(v.Breaches, " "))
	case v.ProjectIDs == nil:
		return "**not tested:** it selects no project"
	case v.Findings != nil:
		return "**not fully tested:** a `never` matches no endpoint"
	}
	return "holds"
}

func (r report) catalogsPart() []string {
	blocks, all := []string{"## Catalogs"}, verdict.ByCatalog(r.now, r.projects)
	if all == nil {
		return append(blocks, "No project has an association.")
	}
	for i, those := range all[:min(mostCatalogs, len(all))] {
		heading := fmt.Sprintf("### Catalog %d: %s", i+1, words.Count(len(those.ProjectIDs), "project"))
		if !those.After.Filtered {
			heading += ", whose associations match nothing"
		}
		blocks = append(blocks, heading, table(those.After.Entries)+duplicates(those.After), "Projects: "+r.some(those.ProjectIDs)+".")
	}
	if len(all) > mostCatalogs {
		rest := 0
		for _, those := range all[mostCatalogs:] {
			rest += len(those.ProjectIDs)
		}
		blocks = append(blocks, fmt.Sprintf("Not shown: %s, of %s.", words.Count(len(all)-mostCatalogs, "more catalog"), words.Count(rest, "project")))
	}
	return blocks
}

// table has a row for each service and a column for each region, with the interfaces in its cells.
func table(entries []catalog.Entry) string {
	if len(entries) == 0 {
		return "The catalog is empty."
	}
	type cell struct{ service, region string }
	cells := map[cell][]string{}
	var services, regions []string
	for _, entry := range entries {
		at := cell{entry.Service.Type, cmp.Or(entry.Endpoint.RegionID, "no region")}
		if name := entry.Service.Name; name != "" && name != at.service {
			at.service += " (" + name + ")"
		}
		cells[at], services, regions = append(cells[at], entry.Endpoint.Interface), append(services, at.service), append(regions, at.region)
	}
	regions = sets.Sorted(regions)
	row := func(first string, rest []string) string {
		return "| " + strings.Join(field.Map(append([]string{first}, rest...), escape), " | ") + " |"
	}
	rows := []string{row("service", regions), "|" + strings.Repeat(" --- |", len(regions)+1)}
	for _, service := range slices.Compact(services) {
		rows = append(rows, row(service, field.Map(regions, func(region string) string {
			return strings.Join(slices.Compact(cells[cell{service, region}]), ", ")
		})))
	}
	return strings.Join(rows, "\n")
}

// duplicates is a paragraph to follow a catalog, or empty. They are no finding, since no filter causes them.
func duplicates(seen catalog.Catalog) string {
	ids := map[string][]string{}
	for _, entry := range seen.Entries {
		ids[entry.String()] = append(ids[entry.String()], entry.Endpoint.ID)
	}
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(ids)) {
		if len(ids[name]) > 1 {
			lines = append(lines, escape(name+": "+words.Some(ids[name])))
		}
	}
	if lines == nil {
		return ""
	}
	return "\n\nDuplicates, for which some clients fail and others pick any:\n\n" + words.Lines(lines, words.MostNames, "- ")
}

func (r report) unfilteredPart() []string {
	text := "Every enabled project has an association."
	switch {
	case r.unfiltered == nil:
		text = "Not known, since the projects could not be listed."
	case len(r.unfiltered) > 0:
		text = fmt.Sprintf("%s, with no association and so %s: %s.", words.Count(len(r.unfiltered), "enabled project"), verdict.Extent(r.now.Catalog(catalog.Project{})), r.some(r.unfiltered))
	}
	if len(r.unfiltered) > 0 {
		text += duplicates(r.now.Catalog(catalog.Project{}))
	}
	return []string{"## Not filtered", text}
}

func (r report) some(projectIDs []string) string {
	return words.AndMore(escape(strings.Join(r.names(projectIDs, mostProjects), ", ")), len(projectIDs)-mostProjects)
}

// escape keeps text as text in a line or a cell of Markdown.
var escape = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", `|`, `\|`, `*`, `\*`, `_`, `\_`, `~`, `\~`, `[`, `\[`, `]`, `\]`, `$`, `\$`,
	`<`, `&lt;`, `>`, `&gt;`, `&`, `&amp;`, "\n", `\\n`, "\r", `\\r`,
).Replace
