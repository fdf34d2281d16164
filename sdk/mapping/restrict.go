package mapping

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Restrict compiles an issuing policy into rules. For every assertion, Keystone
// gives on the result what it gives on r with the untrusted attributes and values
// removed. Where that cannot be exact, or no rule is left, it fails.
func (r Rules) Restrict(policy keystone.IssuingPolicy) (Rules, error) {
	if err := r.fit(Version3); err != nil {
		return nil, err
	}
	var restricted Rules
	known, size := patterns{}, 0
	for i, rule := range r {
		remotes, err := rule.restrict(policy, known)
		if err != nil {
			return nil, fmt.Errorf("rule %d: %w", i+1, err)
		}
		if remotes == nil {
			continue
		}
		restricted = append(restricted, Rule{Local: rule.Local, Remote: remotes})
		if size += len(restricted[len(restricted)-1:].String()); size > maxBytes {
			return nil, fmt.Errorf("with the policy's values, %w", errTooLarge)
		}
	}
	if restricted == nil {
		return nil, fmt.Errorf("the policy leaves no rule, since each needs an attribute or a value that is not trusted; the rules read %.300s", r.attributes(policy))
	}
	return restricted, nil
}

// attributes names those that the rules read.
func (r Rules) attributes(policy keystone.IssuingPolicy) string {
	var names []string
	for _, rule := range r {
		for _, remote := range rule.Remote {
			name := strconv.Quote(remote.Type)
			if _, trusted := policy.Attributes[remote.Type]; !trusted {
				name += " (not in the policy)"
			}
			names = append(names, name)
		}
	}
	return strings.Join(asSet(names), ", ")
}

// restrict returns the rule's new remotes, or nil if it can no longer apply.
func (r Rule) restrict(policy keystone.IssuingPolicy, known patterns) (remotes []Remote, err error) {
	if err := r.trustsWholeJSON(policy); err != nil {
		return nil, err
	}
	var guards []Remote
	applies := true
	for _, remote := range r.Remote {
		// Such a pattern fails logins, which dropping it would let through.
		if err := remote.badPattern(); err != nil {
			return nil, err
		}
		values, trusted := policy.Attributes[remote.Type]
		if trusted && values == nil {
			remotes = append(remotes, remote)
			continue
		}
		// Keystone parts values at each ;, so one that has it is never asserted.
		values = slices.DeleteFunc(asSet(values), func(value string) bool { return strings.Contains(value, ";") })
		if i := slices.IndexFunc(values, func(value string) bool { return !utf8.ValidString(value) }); i >= 0 {
			return nil, fmt.Errorf("the trusted value %q is not UTF-8 text", values[i])
		}
		narrowed, err := remote.narrow(values, known)
		if err != nil {
			return nil, err
		}
		remotes = append(remotes, narrowed)
		applies = applies && len(values) > 0 && (remote.AnyOneOf == nil || len(narrowed.AnyOneOf) > 0)
		// An attribute with no value left is absent. Guards give no value, so the placeholders stay.
		if remote.AnyOneOf == nil && !slices.ContainsFunc(guards, func(guard Remote) bool { return guard.Type == remote.Type }) {
			guards = append(guards, Remote{Type: remote.Type, AnyOneOf: values})
		}
	}
	if !applies {
		return nil, nil
	}
	return append(remotes, guards...), nil
}

// trustsWholeJSON fails if the policy lists anything but whole values of projects_json, such as the names of projects.
func (r Rule) trustsWholeJSON(policy keystone.IssuingPolicy) error {
	giving := r.giving()
	for _, local := range r.Local {
		n, err := local.jsonSource(len(giving))
		if err != nil { // There is none, or it fails logins with and without the policy.
			continue
		}
		for _, value := range policy.Attributes[giving[n].Type] {
			if _, err := readProjects(value); err != nil {
				return fmt.Errorf("rules cannot look inside projects_json, so each trusted value of %.100q must be its whole text: %w", giving[n].Type, err)
			}
		}
	}
	return nil
}

func (r Remote) badPattern() error {
	for _, source := range r.patterns() {
		if _, err := compile(source); err != nil && !errors.Is(err, ErrUnsupported) {
			return err
		}
	}
	return nil
}

// narrow returns a remote that heeds only the trusted values.
func (r Remote) narrow(trusted []string, known patterns) (Remote, error) {
	listed, others, err := known.split(r, trusted)
	narrowed := Remote{Type: r.Type}
	switch {
	case r.AnyOneOf != nil:
		narrowed.AnyOneOf = listed
	case r.NotAnyOf != nil:
		narrowed.NotAnyOf = listed
	case r.Blacklist != nil:
		narrowed.Whitelist = others
	case r.Whitelist != nil && !r.hasPatterns():
		narrowed.Whitelist = listed
	case r.Whitelist != nil:
		narrowed.Whitelist, narrowed.Regex = exactly(listed), new(true)
	default:
		narrowed.Whitelist, narrowed.Regex = exactly(others), new(true)
	}
	return narrowed, err
}

// exactly returns a pattern for each value. Only a whitelist of patterns keeps
// the order of values, and those that repeat. A $ would let a line break follow.
func exactly(values []string) []string {
	sources := make([]string, len(values))
	for i, value := range values {
		sources[i] = `^` + regexp.QuoteMeta(value) + `\Z`
	}
	return sources
}
