package catalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Code names a kind of finding. Codes never change; messages may.
type Code string

const (
	// MatchesNothing is a group whose filters match no endpoint.
	MatchesNothing Code = "matches_nothing"
	// FallsOpen is a project whose associations match nothing, so that it sees everything.
	FallsOpen Code = "falls_open"
	// EmptyCatalog is a project that sees no endpoint.
	EmptyCatalog Code = "empty_catalog"
	// NoIdentity is a project whose filtered catalog has endpoints, but none of Keystone's.
	NoIdentity Code = "no_identity"
	// NoPublicIdentity is a project whose identity endpoints are all admin or internal.
	NoPublicIdentity Code = "no_public_identity"
	// IdentityOnly is a project that sees nothing but Keystone, in a cloud that has more.
	IdentityOnly Code = "identity_only"
	// NoInternal is a project that sees a service in a region, and not its internal endpoint there.
	NoInternal Code = "no_internal"
	// NoRegionalIdentity is a project that sees a region, and Keystone, but not that region's public identity endpoint.
	NoRegionalIdentity Code = "no_regional_identity"
	// MissingDependency is a project that sees a service, and not another of that region without which it cannot work.
	MissingDependency Code = "missing_dependency"
	// ServiceProject is one of [Cloud.ServiceProjectIDs] that does not see all that the cloud has.
	ServiceProject Code = "service_project"
	// Unexpected is a project whose catalog breaches an [Expectation].
	Unexpected Code = "unexpected"
)

// Finding is something wrong with one group or one project.
type Finding struct {
	Code               Code
	GroupID, ProjectID string
	// Message says what is wrong and what to do about it. For a project it
	// begins with "Project" and the ID.
	Message string
	// Problem is the message without its subject, as in "has no identity endpoint", for those who name that themselves.
	Problem string
}

// MayBeEmpty ends the description of a group that waits for endpoints, and so is never [MatchesNothing].
const MayBeEmpty = "\nIt may match no endpoint."

// CheckGroup returns what is wrong with a group, which need not exist yet. One that filters
// only by an interface may be empty: it cannot be mistyped, and many clouds have no admin endpoints.
func (r *Rules) CheckGroup(group keystone.EndpointGroup) []Finding {
	if r.match(group.Filters).chosen || isOnlyAnInterface(group.Filters) || (group.Description != nil && strings.HasSuffix(*group.Description, MayBeEmpty)) {
		return nil
	}
	consequence := "A project that has nothing else gets the whole catalog."
	if r.cloud.EmptyIfNoFilter {
		consequence = "A project that has nothing else gets an empty catalog."
	}
	sentences := slices.Concat(
		[]string{fmt.Sprintf("matches no endpoint with the filters %s.", group.Filters)},
		r.Suggest("", group.Filters), []string{consequence},
	)
	problem := strings.Join(sentences, " ")
	return []Finding{{Code: MatchesNothing, GroupID: group.ID, Message: fmt.Sprintf("Endpoint group %q %s", group.Name, problem), Problem: problem}}
}

func isOnlyAnInterface(filters keystone.EndpointFilters) bool {
	return slices.Contains(interfaceNames, filters.Interface) && filters.String() == keystone.EndpointFilters{Interface: filters.Interface}.String()
}

// CheckProject returns what is wrong with a project's catalog. For its groups, see [Rules.CheckGroup].
func (r *Rules) CheckProject(project Project) []Finding {
	all := r.choiceOf(project)
	findings := r.checkAccess(project, all)
	if all.chosen || r.cloud.EmptyIfNoFilter {
		findings = append(findings, r.checkNeeds(project.ID, all)...)
	}
	return findings
}

// checkAccess returns what opens a project, locks its users out, or leaves them nothing to use.
func (r *Rules) checkAccess(project Project, all choice) []Finding {
	const lockedOut = "so its users cannot use the openstack CLI."
	found := func(code Code, problem string) []Finding {
		if all.unfilled != "" && code != IdentityOnly {
			problem += fmt.Sprintf(" Its identity endpoint %q does not count: Keystone, from release 25 on, cannot fill that URL.", all.unfilled)
		}
		return []Finding{projectFinding(code, project.ID, problem)}
	}
	switch {
	case !all.chosen && r.cloud.EmptyIfNoFilter:
		return found(EmptyCatalog, "has no association that matches an endpoint. Its catalog is empty, "+lockedOut)
	case !all.chosen && len(project.GroupIDs)+len(project.EndpointIDs) > 0:
		return found(FallsOpen, "has associations, but none matches an endpoint, so Keystone gives it the whole catalog. Correct its groups' filters.")
	case !all.chosen:
		return nil
	case len(all.visible) == 0:
		return found(EmptyCatalog, "has only endpoints that are disabled or unusable. Its catalog is empty, "+lockedOut)
	case !all.identity:
		return found(NoIdentity, "has no identity endpoint in its catalog, "+lockedOut+" Add a group or an endpoint of the identity service.")
	}
	var findings []Finding
	if !all.publicIdentity {
		findings = found(NoPublicIdentity, "has no public identity endpoint, so its users cannot use the openstack CLI unless they ask for another interface. Add the identity service's public endpoint.")
	}
	if !all.other && r.hasOther {
		findings = append(findings, found(IdentityOnly, "has nothing but Keystone in its catalog, so its users find no other service. Give it the endpoints that it needs.")...)
	}
	return findings
}

func projectFinding(code Code, projectID, problem string) Finding {
	return Finding{Code: code, ProjectID: projectID, Message: strings.TrimSpace("Project "+projectID) + " " + problem, Problem: problem}
}

// Audit checks all the cloud's groups, then the given projects, each in order of ID.
func (r *Rules) Audit(projects []Project) []Finding {
	var findings []Finding
	for _, group := range r.cloud.Groups {
		findings = append(findings, r.CheckGroup(group)...)
	}
	for _, project := range projects {
		findings = append(findings, r.CheckProject(project)...)
	}
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.ProjectID, b.ProjectID), cmp.Compare(a.GroupID, b.GroupID))
	})
	return findings
}

// Check returns what is wrong with a project's groups, then with its catalog.
func (r *Rules) Check(project Project) []Finding {
	var findings []Finding
	for _, id := range sets.Sorted(project.GroupIDs) {
		if group, ok := r.definitions[id]; ok && !r.groups[id].chosen {
			findings = append(findings, r.CheckGroup(group)...)
		}
	}
	return append(findings, r.CheckProject(project)...)
}
