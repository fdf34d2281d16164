// Package mapping works with the rules of OS-FEDERATION mappings, without a
// server: what a login gets, how to restrict that, and what is wrong.
package mapping

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Rules are a mapping's rules. Get them from [Parse].
type Rules []Rule

// Rule gives its locals to an assertion that passes all its remotes.
type Rule struct {
	Local  []Local  `json:"local"`
	Remote []Remote `json:"remote"`
}

// giving returns the remotes that give a value.
func (r Rule) giving() []Remote {
	return slices.DeleteFunc(slices.Clone(r.Remote), func(remote Remote) bool { return !remote.givesValue() })
}

// user returns the first that has anything, which is the one that counts, or nil.
func (r Rule) user() *LocalUser {
	for _, local := range r.Local {
		if local.User != nil && *local.User != (LocalUser{}) {
			return local.User
		}
	}
	return nil
}

// Remote tests one attribute of the assertion. At most one of its lists is not
// nil, and an empty list is not the same as none.
type Remote struct {
	Type      string   `json:"type"`
	AnyOneOf  []string `json:"any_one_of,omitzero"`
	NotAnyOf  []string `json:"not_any_of,omitzero"`
	Whitelist []string `json:"whitelist,omitzero"`
	Blacklist []string `json:"blacklist,omitzero"`
	// Regex makes the list's entries patterns, which Python searches each value for.
	Regex *bool `json:"regex,omitzero"`
}

// lists returns those that are not nil.
func (r Remote) lists() [][]string {
	return slices.DeleteFunc([][]string{r.AnyOneOf, r.NotAnyOf, r.Whitelist, r.Blacklist}, func(list []string) bool { return list == nil })
}

// list returns the remote's list, or nil for a plain remote.
func (r Remote) list() []string {
	if lists := r.lists(); len(lists) > 0 {
		return lists[0]
	}
	return nil
}

func (r Remote) hasPatterns() bool { return r.Regex != nil && *r.Regex }

// patterns returns the remote's list, if it is one of patterns.
func (r Remote) patterns() []string {
	if r.hasPatterns() {
		return r.list()
	}
	return nil
}

// givesValue reports whether the remote counts towards the placeholders.
func (r Remote) givesValue() bool { return r.AnyOneOf == nil && r.NotAnyOf == nil }

// Local is what a rule gives. In its texts, {n} stands for the values of the
// nth remote that gives any. A nil text is absent, which Keystone tells from "".
type Local struct {
	User     *LocalUser     `json:"user,omitzero"`
	Group    *LocalGroup    `json:"group,omitzero"`
	Groups   *string        `json:"groups,omitzero"`
	GroupIDs *string        `json:"group_ids,omitzero"`
	Projects []LocalProject `json:"projects,omitzero"`
	Domain   *LocalDomain   `json:"domain,omitzero"`
	// ProjectsJSON is a placeholder for more projects, which the assertion writes as JSON. It needs schema version 3.0.
	ProjectsJSON *string `json:"projects_json,omitzero"`
}

func (l Local) hasProjects() bool { return l.Projects != nil || l.ProjectsJSON != nil }

// LocalUser says who signs in.
type LocalUser struct {
	ID    *string `json:"id,omitzero"`
	Name  *string `json:"name,omitzero"`
	Email *string `json:"email,omitzero"`
	// Type is "ephemeral", the default, or "local" for a user who exists already.
	Type   *string      `json:"type,omitzero"`
	Domain *LocalDomain `json:"domain,omitzero"`
}

func (u *LocalUser) isLocal() bool { return u != nil && text(u.Type) == "local" }

// LocalGroup has an ID, or else a name and a domain.
type LocalGroup struct {
	ID     *string      `json:"id,omitzero"`
	Name   *string      `json:"name,omitzero"`
	Domain *LocalDomain `json:"domain,omitzero"`
}

// LocalProject is a project that the login makes, with the user's roles on it.
type LocalProject struct {
	Name  string      `json:"name"`
	Roles []LocalRole `json:"roles"`
	// Domain needs schema version 2.0 or later.
	Domain *LocalDomain `json:"domain,omitzero"`
}

// LocalRole names a role.
type LocalRole struct {
	Name string `json:"name"`
}

// LocalDomain names a domain.
type LocalDomain struct {
	ID   *string `json:"id,omitzero"`
	Name *string `json:"name,omitzero"`
}

// String returns the rules as compact JSON. It is all ASCII, so that a tool
// that normalises Unicode, as Terraform does, cannot change what it means.
func (r Rules) String() string {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode([]Rule(r)) // These types always encode.
	var text []byte
	for _, unit := range utf16.Encode([]rune(strings.TrimSpace(encoded.String()))) {
		if unit < utf8.RuneSelf {
			text = append(text, byte(unit))
		} else {
			text = fmt.Appendf(text, `\u%04x`, unit)
		}
	}
	return string(text)
}
