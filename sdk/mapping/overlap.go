package mapping

import (
	"reflect"
	"regexp"
	"slices"
)

// lastWord finds a rule, from an index on, that does some harm and can apply together with
// this one, unless a still later rule that then surely applies mends it.
func (c *ruleCheck) lastWord(from int, harms, mends func(Rule) bool) (index int, found bool) {
	for i := from; i < len(c.all); i++ {
		if !harms(c.all[i]) || c.excludes(c.all[i]) {
			continue
		}
		both := slices.Concat(c.Remote, c.all[i].Remote)
		if !slices.ContainsFunc(c.all[i+1:], func(later Rule) bool { return later.followsFrom(both) && mends(later) }) {
			return i, true
		}
	}
	return 0, false
}

// excludes reports whether no assertion passes both rules. Two lists of any_one_of
// exclude each other only on an attribute that has one value.
func (c *ruleCheck) excludes(other Rule) bool {
	forbids := func(not, one Remote) bool {
		if not.Type != one.Type || one.AnyOneOf == nil || not.givesValue() {
			return false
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
	ofPerson   = regexp.MustCompile(`(?i)mail|user|uid|sub$|subject|eppn|upn|principal|name_?id|login|account|persistent|unique|oid$`)
	ofMany     = regexp.MustCompile(`(?i)group|role|domain|project|type|verified`)
	ofKeystone = regexp.MustCompile(`(?i)openstack_(user|project)(_domain)?$`)
)

// isPersonal reports whether an attribute has another value for each person.
func isPersonal(attribute string) bool {
	return ofPerson.MatchString(attribute) && !ofMany.MatchString(attribute)
}

func hasOneValue(attribute string) bool {
	return isPersonal(attribute) || ofKeystone.MatchString(attribute)
}

func within(some, all []string) bool {
	return !slices.ContainsFunc(some, func(one string) bool { return !slices.Contains(all, one) })
}
