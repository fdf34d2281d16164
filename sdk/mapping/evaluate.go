package mapping

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Assertion gives each attribute its values. As in Keystone, a ; parts values too.
type Assertion map[string][]string

// SchemaVersion says how Keystone applies rules. The empty one is [Version1].
type SchemaVersion string

// The schema versions.
const (
	Version1 SchemaVersion = "1.0"
	// Version2 allows a domain in a project, and applies a local's own domain to its user and its projects.
	Version2 SchemaVersion = "2.0"
	// Version3, from Keystone 29 on, also allows projects_json. A login then takes away the user's roles on projects that it does not give.
	Version3 SchemaVersion = "3.0"
)

func (v SchemaVersion) heedsDomains() bool { return v == Version2 || v == Version3 }

func (v SchemaVersion) check() error {
	if v != "" && v != Version1 && !v.heedsDomains() {
		return unsupported("the schema version must be %q, %q or %q, not %q", Version1, Version2, Version3, v)
	}
	return nil
}

// Result is what a login gets. A text that the rules do not give is empty.
type Result struct {
	// Matched is false if no rule gives anything. Keystone then refuses the login.
	Matched bool
	User    User
	// GroupIDs and Groups are sorted, and have no duplicates.
	GroupIDs []string
	Groups   []Group
	// Projects are in the rule's order.
	Projects []Project
}

// User is who signs in. Without a name and an ID, Keystone takes REMOTE_USER.
type User struct {
	ID, Name, Email string
	// Type is "ephemeral" or "local".
	Type   string
	Domain Domain
}

// Group is a group of users, by name.
type Group struct {
	Name   string
	Domain Domain
}

// Project is a project with the user's roles on it.
type Project struct {
	Name   string
	Roles  []string
	Domain Domain
}

// Domain is a domain, by its ID or else its name.
type Domain struct{ ID, Name string }

// Evaluate gives what Keystone's rule processor gives. It fails where that would
// fail the login, and with [ErrUnsupported] where it cannot tell.
//
// The login heeds neither the groups nor the projects of a user whose type is local.
// Where Keystone prints a set of values into a name, their order is chance. Here they are sorted.
func (r Rules) Evaluate(assertion Assertion, version SchemaVersion) (Result, error) {
	if err := r.fit(version); err != nil {
		return Result{}, err
	}
	parted, known := Assertion{}, patterns{}
	for name, values := range assertion {
		if len(values) > 0 {
			parted[name] = strings.Split(strings.Join(values, ";"), ";")
		}
	}
	var result Result
	var user LocalUser
	var last Local
	for i, rule := range r {
		locals, err := rule.apply(parted, known)
		for _, local := range locals {
			// The first user that has anything wins.
			if local.User != nil && user == (LocalUser{}) {
				user = *local.User
			}
			last, err = local, cmp.Or(err, result.add(local, version))
		}
		if err != nil {
			return Result{}, fmt.Errorf("rule %d: %w", i+1, err)
		}
	}
	if result.Matched {
		// The domain is that of the last local, not of the user's own.
		result.User = User{
			ID: text(user.ID), Name: text(user.Name), Email: text(user.Email), Type: cmp.Or(text(user.Type), "ephemeral"),
			Domain: user.Domain.or(last.Domain, version).value(),
		}
	}
	result.GroupIDs = asSet(result.GroupIDs)
	slices.SortFunc(result.Groups, func(a, b Group) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Domain.ID, b.Domain.ID), cmp.Compare(a.Domain.Name, b.Domain.Name))
	})
	result.Groups = slices.Compact(result.Groups)
	return result, nil
}

// fit fails if Keystone would not store the rules under a version.
func (r Rules) fit(version SchemaVersion) error {
	if err := version.check(); err != nil {
		return err
	}
	for i, rule := range r {
		if err := rule.fit(version); err != nil {
			return fmt.Errorf("rule %d: %w", i+1, err)
		}
	}
	return nil
}

func (r Rule) fit(version SchemaVersion) error {
	for _, local := range r.Local {
		if !version.heedsDomains() && slices.ContainsFunc(local.Projects, func(p LocalProject) bool { return p.Domain != nil }) {
			return fmt.Errorf("a domain in a project needs schema version %s", Version2)
		}
		if version != Version3 && local.ProjectsJSON != nil {
			return fmt.Errorf("projects_json needs schema version %s", Version3)
		}
	}
	return r.validate()
}

// apply returns the rule's locals with their placeholders filled, or none if it does not apply.
func (r Rule) apply(assertion Assertion, known patterns) ([]Local, error) {
	var values [][]string
	for _, remote := range r.Remote {
		asserted := assertion[remote.Type]
		listed, others, err := known.split(remote, asserted)
		switch {
		case asserted == nil || err != nil || (remote.AnyOneOf != nil && len(listed) == 0) || (remote.NotAnyOf != nil && len(listed) > 0):
			return nil, err
		case remote.Blacklist != nil:
			values = append(values, asSet(others))
		case remote.Whitelist != nil && remote.hasPatterns():
			values = append(values, listed)
		case remote.Whitelist != nil:
			values = append(values, asSet(listed))
		case remote.givesValue():
			values = append(values, asserted)
		}
	}
	locals := make([]Local, len(r.Local))
	for i, local := range r.Local {
		var err error
		if locals[i], err = local.fill(values); err != nil {
			return nil, err
		}
		if local.ProjectsJSON != nil {
			more, err := local.assertedProjects(values)
			if err != nil {
				return nil, err
			}
			locals[i].Projects = append(locals[i].Projects, more...)
		}
	}
	return locals, nil
}

// add takes in a local's groups, which add up, and its projects, of which the last win.
func (r *Result) add(local Local, version SchemaVersion) error {
	r.Matched = true
	if g := local.Group; g != nil && g.ID != nil {
		r.GroupIDs = append(r.GroupIDs, *g.ID)
	} else if g != nil && g.Name != nil {
		r.Groups = append(r.Groups, Group{*g.Name, g.Domain.value()})
	}
	if local.hasProjects() {
		r.Projects = nil
	}
	for _, given := range local.Projects {
		project := Project{Name: given.Name, Domain: given.Domain.or(local.Domain, version).value()}
		for _, role := range given.Roles {
			project.Roles = append(project.Roles, role.Name)
		}
		r.Projects = append(r.Projects, project)
	}
	groups, err := local.namedGroups()
	if r.Groups = append(r.Groups, groups...); err != nil || local.GroupIDs == nil {
		return err
	}
	ids, err := readList(*local.GroupIDs)
	r.GroupIDs = append(r.GroupIDs, ids...)
	return err
}

// namedGroups reads the groups of a local that has no placeholder left.
func (l Local) namedGroups() (groups []Group, err error) {
	if l.Groups == nil {
		return nil, nil
	}
	// By these four letters Keystone tells that the groups are written as JSON.
	isJSON := strings.Contains(*l.Groups, "name")
	if !isJSON && l.Domain == nil {
		return nil, errors.New("groups needs a domain beside it")
	}
	names, err := readList(*l.Groups)
	for _, name := range names {
		group := Group{name, l.Domain.value()}
		if isJSON && err == nil {
			group, err = jsonGroup(name)
		}
		groups = append(groups, group)
	}
	return groups, err
}

func jsonGroup(written string) (Group, error) {
	if !strings.HasPrefix(written, "JSON:") {
		return Group{}, fmt.Errorf(`the letters "name" are among the groups, so Keystone wants each of them written as JSON, and %.100q is not`, written)
	}
	var document any
	var group LocalGroup
	var again any
	if json.Unmarshal([]byte(strings.TrimLeft(written, "JSON:")), &document) != nil || document == nil ||
		convert(document, &group) != nil || convert(group, &again) != nil || sameShape("", document, again) != nil || group.Name == nil || group.Domain == nil {
		return Group{}, unsupported("the group %.100q is not JSON with just a name and a domain", written)
	}
	return Group{*group.Name, group.Domain.value()}, nil
}

// or gives a domain that is missing or empty the local's own, from version 2.0 on.
func (d *LocalDomain) or(own *LocalDomain, version SchemaVersion) *LocalDomain {
	if version.heedsDomains() && (d == nil || *d == LocalDomain{}) {
		return own
	}
	return d
}

func (d *LocalDomain) value() Domain {
	if d == nil {
		return Domain{}
	}
	return Domain{text(d.ID), text(d.Name)}
}

func text(optional *string) string { return *cmp.Or(optional, new("")) }

func asSet(values []string) []string { return slices.Compact(slices.Sorted(slices.Values(values))) }
