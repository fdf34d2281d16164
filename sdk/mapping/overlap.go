package mapping

import (
	"reflect"
	"regexp"
	"slices"
)

// lastWord finds a rule, from an index on, that does some harm and can apply together with
// this one, unless a still later rule that then surely applies mends it.
func (c *ruleCheck) lastWord(from int, harms, mends func(index int) bool) (index int, found bool) {
	var menders []int
	for i := len(c.all) - 1; i > from; i-- {
		if mends(i) {
			menders = append(menders, i)
		}
	}
	for i := from; i < len(c.all); i++ {
		if !harms(i) || c.excludes(c.all[i]) {
			continue
		}
		both := slices.Concat(c.Remote, c.all[i].Remote)
		if !slices.ContainsFunc(menders, func(later int) bool { return later > i && c.all[later].followsFrom(both) }) {
			return i, true
		}
	}
	return 0, false
}

// testsAlike reports whether two rules each have an any_one_of, and not the same, on one attribute.
func (r Rule) testsAlike(other Rule) bool {
	return slices.ContainsFunc(r.Remote, func(a Remote) bool {
		return slices.ContainsFunc(other.Remote, func(b Remote) bool {
			return a.Type == b.Type && a.AnyOneOf != nil && b.AnyOneOf != nil && !slices.Equal(a.AnyOneOf, b.AnyOneOf)
		})
	})
}

// excludes reports whether no assertion passes both rules. Two lists of any_one_of
// exclude each other only on an attribute that has one value.
func (c *ruleCheck) excludes(other Rule) bool {
	forbids := func(not, one Remote) bool {
		if not.Type != one.Type || one.AnyOneOf == nil || not.givesValue() {
			return false
		}
		if one.hasPatterns() && not.hasPatterns() && not.AnyOneOf != nil { // Two patterns with fixed text are taken to be for different people.
			return hasOneValue(one.Type) && !within(one.AnyOneOf, not.AnyOneOf) && c.admitted(one, use{}).free+c.admitted(not, use{}).free == ""
		}
		if one.hasPatterns() {
			return not.hasPatterns() && within(one.AnyOneOf, not.NotAnyOf)
		}
		listed, others, err := c.known.split(not, one.AnyOneOf)
		return err == nil && ((not.NotAnyOf != nil && len(others) == 0) || (not.AnyOneOf != nil && len(listed) == 0 && hasOneValue(one.Type)))
	}
	return slices.ContainsFunc(c.Remote, func(a Remote) bool {
		return slices.ContainsFunc(other.Remote, func(b Remote) bool { return forbids(a, b) || forbids(b, a) })
	})
}

// followsFrom reports whether the rule applies to each assertion that passes some remotes.
func (r Rule) followsFrom(passed []Remote) bool {
	return !slices.ContainsFunc(r.Remote, func(own Remote) bool {
		return !slices.ContainsFunc(passed, func(other Remote) bool {
			return own.Type == other.Type && (own.givesValue() || reflect.DeepEqual(own, other))
		})
	})
}

// Only its name tells what kind of attribute one is.
var (
	ofPerson = regexp.MustCompile(`(?i)mail|user|uid|sub$|subject|eppn|5923\.1\.1\.1\.6$|employee.?(number|id)|upn|principal|name_?id|login|account|persistent|unique|oid$|_s_dn|cn$`)
	ofMany   = regexp.MustCompile(`(?i)group|role|domain|project|type|verified|affiliation|entitlement|scope`)
	ofOrigin = regexp.MustCompile(`(?i)(openstack_(user|project)(_domain)?|iss|issuer|idp|identity.provider|_i_dn|tid|hd)$`)
)

// isPersonal reports whether an attribute has another value for each person.
func isPersonal(attribute string) bool {
	return ofPerson.MatchString(attribute) && !ofMany.MatchString(attribute)
}

func hasOneValue(attribute string) bool {
	return isPersonal(attribute) || ofOrigin.MatchString(attribute)
}

func within(some, all []string) bool {
	return !slices.ContainsFunc(some, func(one string) bool { return !slices.Contains(all, one) })
}
