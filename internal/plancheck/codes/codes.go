// Package codes is the table of findings: what each means, and from which level it stops a change.
package codes

import (
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
)

// Level is the provider's catalog_checks or mapping_checks.
type Level string

// The levels.
const (
	Off    Level = "off"
	Warn   Level = "warn"
	Error  Level = "error"
	Strict Level = "strict"
)

// Levels are in order: each stops all that the one before it does.
var Levels = []Level{Off, Warn, Error, Strict}

// Reaches reports whether a level stops all that another does.
func (l Level) Reaches(least Level) bool {
	return slices.Index(Levels, l) >= slices.Index(Levels, least)
}

// Code is a kind of finding. A new one takes a row here, a rule and a test; the guides' tables are checked against these.
type Code struct {
	Name string
	// StopsFrom is the lowest level at which the finding stops a change. The level
	// error is released, and so must never stop more than it does.
	StopsFrom       Level
	Meaning, Remedy string
	Traits          Traits
}

// Traits say how the checks treat a finding.
type Traits uint8

const (
	// Acceptable findings may stand in accepted_findings.
	Acceptable Traits = 1 << iota
	// DependsOnOrder is a finding that a resource which Terraform plans later may end, by giving the project more.
	DependsOnOrder
	// OfNeeds is a project's lack of what services, or the CLI in a region, look for. Only all its associations tell that.
	OfNeeds
)

// Is reports whether a code has a trait.
func (c Code) Is(trait Traits) bool { return c.Traits&trait != 0 }

// UnknownEndpoint is a finding that only the provider has.
const UnknownEndpoint catalog.Code = "unknown_endpoint"

// Codes is a table, in the order in which findings are reported.
type Codes []Code

// OfCatalogs are the findings about catalogs.
var OfCatalogs = Codes{
	{string(catalog.Unexpected), Off, "A project's catalog breaches an `expect` block. In a policy, this stops an unchanged plan too, and cannot be accepted.", "Correct the rules or the project's tags, or edit the block.", 0},
	{string(catalog.MatchesNothing), Error, "A group, or an `endpoints`, `hide` or `never` block, matches no endpoint. One that names only an interface is exempt.", "Correct its filters; the message suggests what is near. For what is yet to come, give the block `may_match_nothing = true`.", Acceptable},
	{string(catalog.FallsOpen), Error, "Nothing that a project has matches, so it sees everything. Where `hide` is the cause, this stops every level and cannot be accepted.", "Give it an association that matches an endpoint.", Acceptable},
	{string(catalog.EmptyCatalog), Error, "A project sees no endpoint.", "Enable its endpoints, or give it others.", Acceptable},
	{string(catalog.NoIdentity), Error, "A project sees no identity endpoint, so its users, admins too, cannot use the `openstack` CLI.", "Add `endpoints`, or a group, with `service_type = \"identity\"`.", Acceptable | DependsOnOrder},
	{string(catalog.NoPublicIdentity), Strict, "Its identity endpoints are all `admin` or `internal`, and the CLI wants `public` unless told otherwise.", "Add the public one.", Acceptable | DependsOnOrder},
	{string(catalog.IdentityOnly), Strict, "A project sees nothing but Keystone, in a cloud that has more.", "Give it more, by a rule without a selector; or exclude it.", Acceptable | DependsOnOrder},
	{string(catalog.NoInternal), Strict, "A project sees a service in a region, and not its `internal` endpoint, by which other services reach it for the project's users.", "Leave `interface` out of the filter, or add the `internal` endpoints.", Acceptable | DependsOnOrder | OfNeeds},
	{string(catalog.NoRegionalIdentity), Strict, "A project sees a region that has a public identity endpoint, and not that one. With the region set, the CLI fails.", "Give it `service_type = \"identity\"` without a region.", Acceptable | DependsOnOrder | OfNeeds},
	{string(catalog.MissingDependency), Strict, "A project sees a service, and not another of that region which it needs, as `compute` needs `image` and `network`.", "Add what the message names.", Acceptable | DependsOnOrder | OfNeeds},
	{string(catalog.ServiceProject), Strict, "A project to which the cloud's services sign in lacks endpoints. Without `internal` identity, the whole cloud stops.", "Exclude it, or give it every endpoint.", Acceptable | OfNeeds},
	{string(judge.Unfiltered), Strict, "A change takes a filtered project to the whole catalog. A deletion does not count, nor does `exclude_project_ids`.", "See who has changed its tags or its name, and add a rule without a selector.", Acceptable | DependsOnOrder},
	{string(judge.PartlyHidden), Strict, "A `hide` leaves visible a region below its `region_id`, or another name of its `service_type`, such as `block-storage` for `volumev3`.", "Use `region_tree`, or hide each name. If it is meant, name that one in an `endpoints` block.", Acceptable},
	{string(judge.Contested), Strict, "Two resources manage the same association, or two policies have one name, and may undo each other's work.", "Narrow one, rename it, or remove it.", Acceptable},
	{string(judge.TakesOver), Strict, "A new or renamed policy finds that a policy of its `name` has given out groups already. Or it is exclusive, and would remove another policy's groups.", "Untaint it, import it or add a `moved` block; or accept this for one apply.", Acceptable},
	{string(judge.UnknownDomain), Strict, "A policy or an `expect` block names a domain that does not exist.", "Correct it; the message suggests what is near.", Acceptable},
	{string(judge.UnknownProject), Strict, "A policy, or a project catalog or single association that changes or is imported, has an ID that is no project's: a domain's, say, or one in other letter case.", "Give the project's ID; the message has it, if it can be found.", Acceptable},
	{string(UnknownEndpoint), Strict, "The cloud lacks the endpoint, or the group, of a single association.", "Correct the ID, or remove the resource.", 0},
}

// OfMappings are the findings about mappings.
var OfMappings = Codes{
	{string(mapping.BadPlaceholder), Error, "A `{n}` is past the remotes that give a value, which `any_one_of` and `not_any_of` do not; or a brace is stray. Logins get 500.", "Count the remotes again.", 0},
	{string(mapping.BadPattern), Error, "A pattern does not compile. Logins get 500.", "Correct it.", 0},
	{string(mapping.GroupsWithoutDomain), Error, "`groups` has no `domain`, and does not come as JSON, as `openstack_groups` does. Logins get 401.", "Add the domain.", 0},
	{string(mapping.MissingDomain), Error, "A local user has a name and no domain. Or, from schema version 2.0 on, a user or a project has none, or a later rule takes the user's away. Logins get 400.", "Put the domain in the user or the project.", 0},
	{string(mapping.NameInGroups), Strict, "A group that is listed for `groups` has the letters \"name\". Its members get 401.", "Give it a rule of its own, with `group`.", 0},
	{string(mapping.Refused), Strict, "The rules are outside the schema of their version, so stock Keystone refuses them.", "Correct them.", Acceptable},
	{string(mapping.UnknownGroup), Error, "The cloud lacks a group. Logins get 500 for an ID; a name is skipped.", "Make it, or correct the rule.", 0},
	{string(mapping.UnknownRole), Error, "The cloud lacks a role, or has it in other letter case. Logins get 404.", "Make it, or correct the rule.", 0},
	{string(mapping.UnknownDomain), Error, "The cloud lacks a domain. Logins get 404.", "Make it, or correct the rule.", 0},
	{string(mapping.AssertsAnyGroup), Error, "The assertion can choose any group.", "Add a whitelist.", Acceptable},
	{string(mapping.AssertsLocalUser), Error, "The assertion can choose any local user, of a domain or of the cloud.", "List the users in `any_one_of`, or make the user ephemeral.", Acceptable},
	{string(mapping.AssertsAnyRole), Strict, "The assertion can choose any role, and `admin` makes an admin of the cloud.", "Spell the role out, or list the roles.", Acceptable},
	{string(mapping.AssertsAnyProject), Strict, "The assertion can choose any project, existing ones too.", "Add fixed text, as in `home of {0}`.", Acceptable},
	{string(mapping.AssertsAnyDomain), Strict, "The assertion can choose the domain of a user, a group or a project.", "Spell the domain out, or list the domains.", Acceptable},
	{string(mapping.UnanchoredPattern), Error, "A pattern has neither an anchor nor `.*` at one end, so `ops` admits `workshops`.", "Anchor it.", Acceptable},
	{string(mapping.PatternAsText), Strict, "A listed value is plainly a pattern, and is compared as text. It admits nobody, or excludes nobody.", "Add `regex = true`.", Acceptable},
	{string(mapping.ManyValuesOneName), Strict, "A whitelist of several values, or a blacklist, feeds the name of one group, user or project. Two values name it `['a', 'b']`.", "Use `groups`, or a plain remote and `any_one_of`.", Acceptable},
	{string(mapping.ProjectsOverridden), Strict, "Two rules that can both apply have `projects`, and only the last counts.", "Give roles through groups, or end with a rule for both.", Acceptable},
	{string(mapping.SharedUser), Strict, "Several people get one account. The user name is constant, or comes from an attribute that is the same for all, such as `iss` or one that the rule pins to one value. Or it comes from a whitelist: whoever is not on it is named `[]`.", "Take the name from an attribute such as `email`, in a remote with no list.", Acceptable},
	{string(mapping.IgnoredForLocalUser), Strict, "Groups or projects stand beside a local user, and Keystone ignores them.", "Grant them to the user.", Acceptable},
	{string(mapping.IgnoredDomain), Strict, "Under 1.0, a `domain` stands beside `projects`, which are made in the identity provider's domain all the same.", "Use 2.0.", Acceptable},
	{string(mapping.Unchecked), Strict, "A pattern or a placeholder is not reproduced, so its effect is not known.", "Try a real login, or write it more simply.", Acceptable},
}

// Acceptable returns the names of the codes that accepted_findings may have.
func (all Codes) Acceptable() (names []string) {
	for _, code := range all {
		if code.Is(Acceptable) {
			names = append(names, code.Name)
		}
	}
	return names
}

// Find returns a code and its place. One without a row is still reported, last.
func (all Codes) Find(name string) (Code, int) {
	if i := slices.IndexFunc(all, func(c Code) bool { return c.Name == name }); i >= 0 {
		return all[i], i
	}
	return Code{Name: name, StopsFrom: Strict}, len(all)
}
