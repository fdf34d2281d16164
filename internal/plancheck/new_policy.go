package plancheck

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// NewPolicy reports what a policy that is created, or gets a new name, would take from one that is at work.
// found holds the projects' associations with the groups that have its mark and that its state lacks.
// groups has those, and the groups among its Others.
func (c Checks) NewPolicy(ctx context.Context, p Policy, found assoc.Associations, groups []keystone.EndpointGroup) {
	const (
		code    = string(judge.TakesOver)
		ifMeant = `If this is meant, add "` + code + `" to accepted_findings for one apply, and then remove it.`
	)
	var findings []finding
	if len(found) > 0 {
		findings = append(findings, finding{code: code, ifMeant: ifMeant, line: func() string { return c.wordSameMark(ctx, p, found) }})
	}
	if owners, projectIDs := p.otherPolicies(groups); owners != nil {
		findings = append(findings, finding{code: code, ifMeant: ifMeant, line: func() string {
			return fmt.Sprintf("This policy is exclusive, so it would take the groups of the policy %s from %s. If this policy is destroyed later, they see the whole catalog. "+
				"To rename a policy, change the name in its own resource, without -replace. To test one, use keystone-mock.", words.Some(field.Map(owners, strconv.Quote)), c.sample(ctx, projectIDs))
		}})
	}
	c.catalogs.list(c.subjectOf(ctx, p), "", findings)
}

// otherPolicies returns the names of those whose groups an exclusive policy would take away, and from which projects.
func (p Policy) otherPolicies(groups []keystone.EndpointGroup) (names, projectIDs []string) {
	members := p.Others.Members()
	for _, group := range groups {
		if owner := policy.OwnerOf(group); owner != "" && members[group.ID] != nil {
			names, projectIDs = append(names, owner), append(projectIDs, members[group.ID]...)
		}
	}
	return names, sets.Sorted(projectIDs)
}

func (c Checks) wordSameMark(ctx context.Context, p Policy, found assoc.Associations) string {
	projectIDs := slices.Sorted(maps.Keys(found))
	outside := slices.DeleteFunc(slices.Clone(projectIDs), func(id string) bool { return sets.Holds(p.Scope, id) })
	text := fmt.Sprintf("A policy of this name has given its groups to %s. This one would take those groups over, and delete them when it is destroyed. "+
		"terraform test does just that, so run it only on keystone-mock.", c.sample(ctx, projectIDs))
	if len(outside) > 0 {
		text += " It would take them away from " + c.sample(ctx, outside) + " outside its scope."
	}
	if len(outside) == len(projectIDs) {
		text += " If the other policy is for another scope, give this one another name."
	}
	return text + " If both are the same policy:\n" +
		"  It is tainted: terraform untaint ADDRESS\n" +
		fmt.Sprintf("  The state lacks it: terraform import ADDRESS %s\n", forShell(p.Name)) +
		"  The resource has been renamed: add a moved block.\n" +
		"  It is replaced with create_before_destroy, or an apply that changed its name was killed: accept this finding."
}

// forShell quotes a name so that a shell reads it as it is.
func forShell(name string) string { return "'" + strings.ReplaceAll(name, "'", `'\''`) + "'" }
