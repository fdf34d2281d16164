package plancheck

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// A breach of an expectation, and a change of too many projects, stop a plan at every level.

// Expectations reports the verdicts on a policy's expect blocks.
func (c Checks) Expectations(ctx context.Context, p Policy, verdicts []catalog.Verdict) {
	about := c.subjectOf(ctx, p)
	if text := judge.Breaches(verdicts, mostClasses); text != "" {
		c.diags.AddError(string(catalog.Unexpected)+": "+about.name(), "As this plan would leave the projects:\n"+text+
			"\nCorrect the rules, or the projects' tags or names. If the expectation no longer holds, edit it. "+
			"This finding stops a plan at every level, and cannot be accepted.\n\n"+WayOut)
	}
	edited := !reflect.DeepEqual(p.Expect, p.FormerExpect)
	if !c.OfCatalogs() || (p.OnlyChanges && !edited) {
		return
	}
	var idle []catalog.Finding
	for _, v := range verdicts {
		idle = append(idle, slices.DeleteFunc(slices.Clone(v.Findings), func(f catalog.Finding) bool { return f.Code != catalog.MatchesNothing })...)
	}
	c.reporterFor(edited).list(about, "", c.worded(ctx, about, idle))
	if !slices.Contains(p.unseenDomainNames(), p.DomainName) { // That has a finding of its own.
		c.warnOfBlocksForNobody(about, p.vocabulary(), p.Expect, verdicts, words.Count(len(p.Scope), "project")+" in scope")
	}
	if edited {
		c.warnOfMistypedTags(about, p.vocabulary(), withoutTagsOf(p.Expect))
	}
}

// BreachesOfRun is [Checks.Expectations] under only_new_projects, where no finding stops the run.
func (c Checks) BreachesOfRun(ctx context.Context, p Policy, verdicts []catalog.Verdict) {
	if text := judge.Breaches(verdicts, mostClasses); text != "" {
		c.catalogs.warn(string(catalog.Unexpected)+": ", c.subjectOf(ctx, p), func() string {
			return "As this run leaves the projects:\n" + text + "\nRun without only_new_projects. That corrects the projects, or stops if the rules cause the breach."
		})
	}
}

// AuditedExpectations warns of the verdicts on the audit's expect blocks. The audit stops nothing, so that there is a report.
func (c Checks) AuditedExpectations(directory catalog.Directory, expectations []catalog.Expectation, verdicts []catalog.Verdict) {
	about, v := named("the catalog audit", "further audits"), newVocabulary(directory, nil, expectations)
	if text := judge.Breaches(verdicts, mostClasses); text != "" {
		c.catalogs.warn(string(catalog.Unexpected)+": ", about, func() string { return asItStands + text })
	}
	c.warnOfBlocksForNobody(about, v, expectations, verdicts, words.Count(len(directory.Projects), "project"))
	c.warnOfMistypedTags(about, v, withoutTagsOf(expectations))
}

// PostponeExpectations says that they have to wait.
func (c Checks) PostponeExpectations() {
	c.diags.AddWarning("The expect blocks are judged in the apply", "Some of their values are not known yet. The apply checks the blocks before the policy changes any project.")
}

// SkipExpectations is for a policy one of whose groups by ID gets filters that are not known yet. Terraform writes that group first.
func (c Checks) SkipExpectations(ctx context.Context, p Policy) {
	c.diags.AddWarning("This plan cannot judge the expect blocks of "+c.subjectOf(ctx, p).name(),
		"A group in its endpoint_group_ids gets filters that are not known yet. The apply writes them even if they breach an expect block, "+
			"and you may learn of that only in the next plan. To check them now, first apply what they depend on, with -target.")
}

func withoutTagsOf(expectations []catalog.Expectation) (tags []string) {
	for _, e := range expectations {
		tags = append(tags, e.WithoutTags...)
	}
	return tags
}

// warnOfBlocksForNobody warns of the expect blocks that cannot fail. among is as in "40 projects in scope".
func (c Checks) warnOfBlocksForNobody(about subject, v vocabulary, expectations []catalog.Expectation, verdicts []catalog.Verdict, among string) {
	var idle, tags, domainNames []string
	for i, verdict := range verdicts {
		if e := expectations[i]; verdict.ProjectIDs == nil {
			idle, tags, domainNames = append(idle, strconv.Itoa(i+1)), append(tags, e.Tags...), append(domainNames, e.DomainName)
		}
	}
	if idle != nil {
		c.catalogs.warn("An expect block selects no project in ", about, func() string {
			return fmt.Sprintf("Of %s, none is selected by expect block %s, so the block checks nothing. ", among, words.List(idle, words.MostNames)) + v.whyNobody(tags, domainNames)
		})
	}
}

// Excess is a change of more projects than max_changed_projects allows.
type Excess struct {
	ProjectIDs []string
	Limit      int
	IsDeletion bool
}

// TooManyChanges stops a policy's update or deletion.
func (c Checks) TooManyChanges(ctx context.Context, p Policy, excess Excess) {
	change, wayOut := "This update of the policy", "\n\n"+WayOut
	check := "They keep their present catalogs, even what the rules hide. Correct any other error first. If you have not edited the policy, look for changed tags and new endpoints."
	if excess.IsDeletion {
		change, check, wayOut = "Deleting the policy", "If you have only renamed the resource, add a moved block.", ""
	}
	c.diags.AddError("Too many projects change under "+c.subjectOf(ctx, p).name(),
		fmt.Sprintf("%s would change %s, and max_changed_projects is %d. No project was changed.\n%s\n"+
			"If the change is meant, raise the limit to %d for this one run, by the variable that sets it, as in -var max_changed_projects=%[5]d.",
			change, c.sample(ctx, excess.ProjectIDs), excess.Limit, check, len(excess.ProjectIDs))+wayOut)
}
