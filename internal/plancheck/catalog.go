package plancheck

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// This file puts projects' names to verdicts.

const (
	mostClasses = 5
	// unknownProject stands for the ID of a project that the same apply makes.
	unknownProject = "(known after apply)"
)

// announce reports a verdict, or the failure to reach one.
func (c Checks) announce(ctx context.Context, about subject, v verdict.Verdict, err error) {
	if err != nil {
		c.catalogs.cannotCheck(codes.Error, about, err)
		return
	}
	if v.Effect != "" || v.Classes != nil {
		c.catalogs.warn("Effect of the change to ", about, func() string {
			return c.effect(ctx, v.Classes) + c.widenings(ctx, v.Widenings) + v.Effect
		})
	}
	lead := "After this change:\n"
	if about.deleted {
		lead = "Unless the rest of this plan prevents it:\n"
	}
	c.catalogs.list(about, lead, c.worded(ctx, about, v.Findings))
}

// effect says what any project gains, and then what the projects of the first few classes will see.
func (c Checks) effect(ctx context.Context, classes []*verdict.Class) (text string) {
	for _, gain := range verdict.Gains(classes, mostClasses) {
		text += c.sample(ctx, gain.ProjectIDs) + " will gain " + gain.Text + ".\n"
	}
	outlooks := verdict.Outlooks(classes[:min(mostClasses, len(classes))])
	return text + words.First(classes, mostClasses, "", func(class *verdict.Class) string {
		return c.sample(ctx, class.ProjectIDs) + " " + outlooks[slices.Index(classes, class)]
	})
}

func (c Checks) widenings(ctx context.Context, all []*verdict.Widening) string {
	if all == nil {
		return ""
	}
	return "\n" + words.First(all, mostClasses, "", func(w *verdict.Widening) string {
		if len(w.ProjectIDs) == 1 {
			return c.sample(ctx, w.ProjectIDs) + " also sees " + w.Text + "."
		}
		return "Each of " + c.sample(ctx, w.ProjectIDs) + " also sees " + w.Text + "."
	})
}

// needServiceProjects reports that a change was checked without the service projects, if there was such a failure.
func (c Checks) needServiceProjects(about subject, failure error) {
	if failure == nil || c.catalogs.accepts(string(catalog.ServiceProject)) {
		return
	}
	if !c.catalogs.stops(codes.Strict, about) && !c.failed.add("service projects") {
		return // One warning says it for all.
	}
	c.catalogs.stopOrWarn(codes.Strict, "Cannot check the change to ", about, func() string {
		detail := "Finding the projects to which the cloud's services sign in: " + failure.Error() + "\n\n" +
			cmp.Or(cloud.Advice(failure), "The check lists roles, users and role assignments.")
		if c.catalogs.accepted != nil {
			detail += fmt.Sprintf(" To go without this check, add %q to accepted_findings.", catalog.ServiceProject)
		}
		return detail
	})
}

// worded leaves out the findings of disabled projects, and does not repeat the same words for one project after another.
func (c Checks) worded(ctx context.Context, about subject, findings []catalog.Finding) (all []finding) {
	last := map[catalog.Code]string{}
	for _, f := range c.ofEnabled(ctx, findings) {
		leaves := f.Code == judge.Unfiltered && sets.Holds(about.leaving, f.ProjectID)
		if leaves {
			f.Problem = "leaves the policy's scope, and so gets the whole catalog."
		}
		if f.ProjectID != "" && last[f.Code] == f.Problem {
			f.Problem = "has the same problem."
		} else {
			last[f.Code] = f.Problem
		}
		worded := finding{code: string(f.Code), line: func() string { return c.sentence(ctx, f) }}
		if f.Code == catalog.MatchesNothing && (f.GroupID == "" || slices.Contains(about.ownGroupIDs, f.GroupID)) {
			worded.ifMeant = "If this is meant, set may_match_nothing = true in that block."
		}
		if leaves {
			worded.ifMeant = `If they are meant to leave, add "unfiltered" to accepted_findings for this one apply.`
		}
		if f.Code == judge.PartlyHidden {
			worded.ifMeant = "If the projects are meant to see that, name it in an endpoints block of the same rule."
		}
		all = append(all, worded)
	}
	return all
}

func (c *Checker) ofEnabled(ctx context.Context, findings []catalog.Finding) []catalog.Finding {
	if slices.ContainsFunc(findings, func(f catalog.Finding) bool { return f.ProjectID == unknownProject }) {
		return findings
	}
	return c.cloud.Directory.OfEnabled(ctx, findings)
}

func (c *Checker) sentence(ctx context.Context, f catalog.Finding) string {
	if f.ProjectID == unknownProject {
		return "Project " + unknownProject + " " + f.Problem
	}
	return c.cloud.Directory.Sentence(ctx, f)
}

func (c *Checker) projectName(ctx context.Context, projectID string) reads.Name {
	if projectID == unknownProject {
		return reads.Name{Short: projectID, ID: projectID}
	}
	return c.cloud.Directory.ProjectName(ctx, projectID)
}

// sample counts projects, and names the first few.
func (c *Checker) sample(ctx context.Context, projectIDs []string) string {
	return words.Sample(c.cloud.Directory.SortByName(projectIDs), func(id string) (string, string) {
		name := c.projectName(ctx, id)
		return name.Short, name.ID
	})
}
