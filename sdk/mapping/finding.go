package mapping

import "fmt"

// Code names a kind of finding. Codes never change; messages may.
type Code string

// The codes of mappings that fail logins.
const (
	// BadPlaceholder is a {n} past the remotes that give a value, or a stray brace.
	BadPlaceholder Code = "bad_placeholder"
	// BadPattern is a pattern that Python does not compile.
	BadPattern Code = "bad_pattern"
	// GroupsWithoutDomain is groups with no domain beside it.
	GroupsWithoutDomain Code = "groups_without_domain"
	// MissingDomain is a user or a project that needs a domain, and gets none.
	MissingDomain Code = "missing_domain"
	// NameInGroups is a group with the letters "name", for which Keystone takes all of groups for JSON.
	NameInGroups Code = "name_in_groups"
	// Refused is a rule that Keystone does not store. See also [ErrRefused].
	Refused Code = "refused"

	// UnknownGroup, UnknownRole and UnknownDomain come from a [Reference] that the cloud lacks.
	UnknownGroup  Code = "unknown_group"
	UnknownRole   Code = "unknown_role"
	UnknownDomain Code = "unknown_domain"
)

// The codes of mappings that hand out much, which may be meant.
const (
	// AssertsAnyGroup lets the assertion choose groups freely.
	AssertsAnyGroup Code = "asserts_any_group"
	// AssertsAnyRole lets it choose a role freely.
	AssertsAnyRole Code = "asserts_any_role"
	// AssertsAnyProject lets it choose a project freely.
	AssertsAnyProject Code = "asserts_any_project"
	// AssertsAnyDomain lets it choose the domain of a user, a group or a project freely.
	AssertsAnyDomain Code = "asserts_any_domain"
	// AssertsLocalUser lets it choose a local user freely.
	AssertsLocalUser Code = "asserts_local_user"
	// UnanchoredPattern admits by a pattern that also matches inside a longer value.
	UnanchoredPattern Code = "unanchored_pattern"
)

// The codes of mappings that do not do what they seem to, which may be meant.
const (
	// PatternAsText is a listed value that is plainly a pattern, and is compared as text.
	PatternAsText Code = "pattern_as_text"
	// ManyValuesOneName is a list that can give several values to the name of one group, user or project.
	ManyValuesOneName Code = "many_values_one_name"
	// ProjectsOverridden is projects that later ones take the place of.
	ProjectsOverridden Code = "projects_overridden"
	// SharedUser is one account for several people.
	SharedUser Code = "shared_user"
	// IgnoredForLocalUser is groups or projects for a local user.
	IgnoredForLocalUser Code = "ignored_for_local_user"
	// IgnoredDomain is a domain beside projects under schema version 1.0.
	IgnoredDomain Code = "ignored_domain"
)

// Unchecked is a pattern or a placeholder whose meaning this package cannot reproduce. It may be sound.
const Unchecked Code = "unchecked"

// Finding is something wrong with one rule.
type Finding struct {
	Code Code
	// Rule counts from 1.
	Rule int
	// Message names the rule, and says what is wrong and what to do about it.
	Message string
}

func finding(code Code, rule int, problem string) Finding {
	return Finding{Code: code, Rule: rule, Message: fmt.Sprintf("Rule %d: %s", rule, problem)}
}
