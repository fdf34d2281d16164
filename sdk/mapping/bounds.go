package mapping

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// This file says, for a text of any field, whether the assertion can make it name anything at all.

// use is how Keystone takes a text. The zero one is as one name.
type use struct{ id, list bool }

// supply is what a placeholder can stand for.
type supply struct {
	texts
	// free says why it can be any name, or is empty.
	free       string
	mayBeEmpty bool
}

// arbitrary are names and IDs that no rule means, so a pattern which admits one bounds nothing.
var (
	arbitraryNames = []string{"qzjxk", "qzjxkv", "qzjxkvwy"}
	arbitraryIDs   = slices.Concat(arbitraryNames, []string{"7c1e95d03fa84b62a6d9e0f4b3c8125d"})
)

// admitted returns the values that a remote lets through to its placeholder, or for any_one_of, demands one of.
func (c *ruleCheck) admitted(remote Remote, u use) (s supply) {
	switch {
	case remote.Blacklist != nil:
		return supply{anyTexts, fmt.Sprintf("The blacklist of %.100q limits nothing: it lets through every value that it does not list. Make it a whitelist.", remote.Type), true}
	case remote.list() == nil:
		remedy := "Put fixed text beside the placeholder, add a remote of that type with any_one_of"
		if u.list {
			remedy = "Give that remote a whitelist"
		}
		return supply{anyTexts, fmt.Sprintf("It can send any value in %.100q. %s, or restrict the mapping by a policy.", remote.Type, remedy), true}
	case !remote.hasPatterns():
		for _, value := range remote.list() {
			s.texts, s.mayBeEmpty = s.or(just(value)), s.mayBeEmpty || strings.TrimSpace(value) == ""
		}
		return s
	}
	arbitrary := arbitraryNames
	if u.id {
		arbitrary = arbitraryIDs
	}
	for _, source := range remote.list() {
		compiled, err := c.known.compiled(source)
		if err != nil { // It has its own finding.
			continue
		}
		admits := func(value string) bool { found, err := compiled.re.MatchString(value); return found || err != nil }
		s.texts, s.mayBeEmpty = s.or(compiled.admitted), s.mayBeEmpty || admits("")
		if slices.ContainsFunc(arbitrary, admits) {
			s.free = fmt.Sprintf("The pattern %.100q of %.100q asks for no fixed text. Give it some, or list the values.", source, remote.Type)
		} else if compiled.floats && s.free == "" {
			s.free = fmt.Sprintf("The pattern %.100q of %.100q admits any value that contains a match. Anchor it with ^ and $.", source, remote.Type)
		}
	}
	return s
}

type supplyKey struct {
	value   int
	indexed bool
	use
}

// supply works each kind of placeholder out once.
func (c *ruleCheck) supply(part segment, u use) supply {
	key := supplyKey{part.value, part.item >= 0, u}
	if _, known := c.supplies[key]; !known {
		c.supplies[key] = c.newSupply(part, u)
	}
	return c.supplies[key]
}

func (c *ruleCheck) newSupply(part segment, u use) supply {
	remote := c.giving[part.value]
	s := c.admitted(remote, u)
	switch {
	case part.item >= 0 && s.vary:
		// An index gives any one of the values, or any character of a single one.
		return supply{anyTexts, fmt.Sprintf("With an index, as in {0[1]}, only a whitelist of plain values limits %.100q. Give that remote one.", remote.Type), true}
	case part.item >= 0:
		s.reading = ofAnything
	case !u.list && remote.list() == nil:
		// One name is also bounded by any_one_of: with a further value it is a printed list, which is no name that exists.
		for _, guard := range c.Remote {
			if guard.Type == remote.Type && guard.AnyOneOf != nil && (s.free != "" || s.vary) {
				if narrower := c.admitted(guard, u); s.free != "" || !narrower.vary {
					s = narrower
				}
			}
		}
	}
	s.reading = s.orPrinted()
	return s
}

// whyFree says why the assertion can make a text name anything, or returns "" if it cannot.
// anyDomain is true if it can also write groups as JSON, with domains of its own.
func (c *ruleCheck) whyFree(optional *string, u use) (why string, anyDomain bool) {
	parsed := c.template(optional)
	// Several values are printed as a list, which sheds the fixed text around it if Keystone can read it.
	whole, fixed, shed := just(""), false, false
	for i, part := range parsed {
		if part.value < 0 {
			whole, fixed = whole.then(just(part.literal)), fixed || strings.TrimSpace(part.literal) != ""
			continue
		}
		s := c.supply(part, u)
		if s.free == "" {
			fixed = fixed || !s.mayBeEmpty
		} else {
			why = cmp.Or(why, s.free)
			shed = shed || ((whole.leads(atStart, atStart) || whole.leads(atStart, beforeList)) && parsed[i+1:].mayFollowList())
		}
		whole = whole.then(s.texts)
	}
	anyDomain = u.list && whole.canNameOthers()
	switch {
	case why != "" && (!fixed || (u.list && (shed || whole.leads(atStart, asJSON)) && !anyDomain)):
		return why, anyDomain || (u.list && whole.leads(atStart, asJSON))
	case anyDomain:
		return fmt.Sprintf("A value can fit %.100q and its remote, though Keystone reads it as a list or as JSON: ['admins'] #-dev fits ^.*-dev$, and grants admins. "+
			"List the values, or give a pattern with fixed text that allows no [ and no quotation mark, such as ^[a-z]+-dev$.", *optional), true
	}
	return "", false
}

// mayFollowList reports whether Python may still read a list when this text follows it.
func (t template) mayFollowList() bool {
	for _, part := range t {
		if rest := strings.TrimLeft(part.literal, " \t\n\r\f\\)"); part.value >= 0 || rest != "" {
			return part.value >= 0 || rest[0] == '#'
		}
	}
	return true
}

// mayBeEmpty reports whether a text can come out as nothing.
func (c *ruleCheck) mayBeEmpty(optional *string) bool {
	return !slices.ContainsFunc(c.template(optional), func(part segment) bool { return part.value < 0 || !c.supply(part, use{}).mayBeEmpty })
}
