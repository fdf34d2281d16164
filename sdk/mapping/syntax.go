package mapping

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// This file reads the syntax of Python's module re, as of 3.11 to 3.13, and
// writes regexp2's. The two look alike and differ in many details, so nothing
// is passed on as it was written.

const (
	maxNesting = 50
	maxRepeat  = 10_000
	// unbounded stands for any width or count past counting.
	unbounded = 1 << 30
)

// piece is a translated part of a pattern.
type piece struct {
	text string
	kind pieceKind
	// least and most are its width, which must be fixed in a lookbehind.
	least, most int
	// starts and ends say that it reaches that end of the value, by an anchor or by .*.
	starts, ends bool
	// anchoredStart and anchoredEnd say so of an anchor alone.
	anchoredStart, anchoredEnd bool
	// matched is what it can match, unless it has no width.
	matched texts
}

func (p piece) matches() texts {
	if p.most == 0 {
		return just("")
	}
	return p.matched
}

type pieceKind int

const (
	ordinary pieceKind = iota
	anchor
	dot
	repeated
)

// flags holds the letters of those that are on.
type flags string

func (f flags) has(letter rune) bool { return strings.ContainsRune(string(f), letter) }

type translator struct {
	rest   string
	groups int
	names  []string
}

func translate(source string) (piece, error) {
	t := &translator{rest: source}
	all, err := t.alternatives("", 0)
	if err == nil && t.rest != "" {
		err = errors.New("a ) has no (")
	}
	return all, err
}

func (t *translator) take(prefix string) (found bool) {
	t.rest, found = strings.CutPrefix(t.rest, prefix)
	return found
}

func (t *translator) next() rune {
	r, size := utf8.DecodeRuneInString(t.rest)
	t.rest = t.rest[size:]
	return r
}

// takeMatch takes what an anchored expression matches, and returns its groups.
func (t *translator) takeMatch(expression *regexp.Regexp) []string {
	found := expression.FindStringSubmatch(t.rest)
	if found != nil {
		t.rest = t.rest[len(found[0]):]
	}
	return found
}

func (t *translator) alternatives(on flags, depth int) (piece, error) {
	if depth > maxNesting {
		return piece{}, unsupported("it nests more than %d groups", maxNesting)
	}
	all := piece{least: unbounded, starts: true, ends: true, anchoredStart: true, anchoredEnd: true}
	var options []string
	for more := true; more; more = t.take("|") {
		one, err := t.sequence(&on, depth, depth == 0 && options == nil)
		if err != nil {
			return piece{}, err
		}
		options, all.matched = append(options, one.text), all.matched.or(one.matches())
		all.least, all.most = min(all.least, one.least), max(all.most, one.most)
		all.starts, all.ends = all.starts && one.starts, all.ends && one.ends
		all.anchoredStart, all.anchoredEnd = all.anchoredStart && one.anchoredStart, all.anchoredEnd && one.anchoredEnd
	}
	all.text = "(?:" + strings.Join(options, "|") + ")"
	return all, nil
}

var (
	comment     = regexp.MustCompile(`(?s)^\(\?#(\\.|[^\\)])*\)`)
	spacing     = regexp.MustCompile(`(?s)^([ \t\n\r\v\f]|#(\\.|[^\\\n])*)`)
	globalFlags = regexp.MustCompile(`^\(\?([aiLmstux]+)\)`)
	quantifier  = regexp.MustCompile(`^([*+?]|\{(\d+)\}|\{(\d*),(\d*)\})([?+]?)`)
)

// sequence reads up to a | or a ). Only the first of a pattern may set its flags.
func (t *translator) sequence(on *flags, depth int, first bool) (piece, error) {
	var pieces []piece
	for t.rest != "" && t.rest[0] != '|' && t.rest[0] != ')' {
		if t.takeMatch(comment) != nil || (on.has('x') && t.takeMatch(spacing) != nil) {
			continue
		}
		var err error
		if found := t.takeMatch(globalFlags); found != nil {
			if !first || pieces != nil {
				return piece{}, errors.New("flags must come first")
			}
			*on, err = on.with(found[1], "")
		} else if found := t.takeMatch(quantifier); found != nil {
			err = repeatLast(pieces, found)
		} else {
			var one piece
			one, err = t.atom(*on, depth)
			pieces = append(pieces, one)
		}
		if err != nil {
			return piece{}, err
		}
	}
	return join(pieces), nil
}

func join(pieces []piece) (all piece) {
	var text strings.Builder
	for _, one := range pieces {
		text.WriteString(one.text)
		all.starts = all.starts || (one.starts && all.most == 0)
		all.ends = one.ends || (all.ends && one.most == 0)
		all.anchoredStart = all.anchoredStart || (one.anchoredStart && all.most == 0)
		all.anchoredEnd = one.anchoredEnd || (all.anchoredEnd && one.most == 0)
		all.matched = all.matches().then(one.matches())
		all.least, all.most = min(unbounded, all.least+one.least), min(unbounded, all.most+one.most)
	}
	all.text = text.String()
	return all
}

func (f flags) with(on, off string) (flags, error) {
	switch {
	case strings.Contains(on, "L") || strings.ContainsAny(off, "auL") || strings.ContainsAny(on, off):
		return "", errors.New("these flags cannot be set so")
	case strings.ContainsAny(on+off, "at"):
		return "", unsupported("it has the flag a or t")
	}
	for _, letter := range off {
		f = flags(strings.ReplaceAll(string(f), string(letter), ""))
	}
	return f + flags(on), nil
}

// repeatLast applies a match of [quantifier] to the last piece.
func repeatLast(pieces []piece, found []string) error {
	number := func(digits string, absent int) int {
		if digits == "" {
			return absent
		}
		n, _ := strconv.Atoi(digits) // One that is too large gives the largest.
		return min(n, maxRepeat+1)
	}
	least, most := number(found[2]+found[3], 0), number(found[2]+found[4], unbounded)
	switch found[1] {
	case "+":
		least = 1
	case "?":
		most = 1
	}
	switch {
	case len(pieces) == 0 || pieces[len(pieces)-1].kind == anchor:
		return fmt.Errorf("%s has nothing to repeat", found[1])
	case pieces[len(pieces)-1].kind == repeated:
		return fmt.Errorf("%s follows another repetition", found[1])
	case least > maxRepeat || most == maxRepeat+1:
		return unsupported("it repeats more than %d times", maxRepeat)
	case most < least:
		return fmt.Errorf("%s has its larger number first", found[1])
	case found[5] == "+":
		return unsupported("it has a possessive repetition")
	}
	last, count := &pieces[len(pieces)-1], fmt.Sprintf("{%d,%d}", least, most)
	if most == unbounded {
		count = fmt.Sprintf("{%d,}", least)
	}
	times := func(width, n int) int { return int(min(unbounded, int64(width)*int64(n))) }
	// Laziness cannot change whether there is a match. And .* at an end says that anything may stand there.
	anything := last.kind == dot && most == unbounded
	matched := last.matches()
	if most > 1 {
		matched.reading, matched.vary = matched.repeated(), true
	}
	if least == 0 {
		matched = matched.or(just(""))
	}
	*last = piece{
		text: "(?:" + last.text + ")" + count, kind: repeated, least: times(last.least, least), most: times(last.most, most),
		starts: anything || (last.starts && least > 0), ends: anything || (last.ends && least > 0),
		anchoredStart: last.anchoredStart && least > 0, anchoredEnd: last.anchoredEnd && least > 0, matched: matched,
	}
	return nil
}

func (t *translator) atom(on flags, depth int) (piece, error) {
	switch r := t.next(); {
	case r == '(':
		return t.group(on, depth)
	case r == '[':
		return t.class(on)
	case r == '\\':
		return t.escape(on)
	case r == '.':
		all, text := characters{negated: true}, anyCharacter
		if !on.has('s') {
			all.spans, text = []span{{'\n', '\n'}}, `[^\n]`
		}
		return piece{text: text, kind: dot, least: 1, most: 1, matched: all.texts(on)}, nil
	case r == '^' && on.has('m'):
		return piece{text: `(?<![^\n])`, kind: anchor}, nil
	case r == '$' && on.has('m'):
		return piece{text: `(?![^\n])`, kind: anchor}, nil
	case r == '^':
		return piece{text: `\A`, kind: anchor, starts: true, anchoredStart: true}, nil
	case r == '$':
		return piece{text: `(?=\n?\z)`, kind: anchor, ends: true, anchoredEnd: true}, nil
	default:
		return only(r).piece(on)
	}
}

var (
	lookaround  = regexp.MustCompile(`^\?<?[=!]`)
	scopedFlags = regexp.MustCompile(`^\?([aiLmstux]*)(?:-([aiLmstux]+))?:`)
	groupName   = regexp.MustCompile(`^\?P<([\pL_][\pL\pM\p{Nd}_]*)>`)
	oddGroup    = regexp.MustCompile(`^\?(P=|\(|>)`)
)

// group reads what follows a (. No group captures, since nothing may refer to one.
func (t *translator) group(on flags, depth int) (inner piece, err error) {
	look := t.takeMatch(lookaround)
	if look == nil {
		if on, err = t.groupHead(on); err != nil {
			return piece{}, err
		}
	}
	if inner, err = t.alternatives(on, depth+1); err != nil {
		return piece{}, err
	}
	switch {
	case !t.take(")"):
		return piece{}, errors.New("a ( has no )")
	case look == nil:
		return inner, nil
	case look[0][1] == '<' && inner.least == unbounded:
		return piece{}, unsupported("it looks too far behind")
	case look[0][1] == '<' && inner.least != inner.most:
		return piece{}, errors.New("a lookbehind must have a fixed width")
	}
	return piece{text: "(" + look[0] + inner.text + ")"}, nil
}

func (t *translator) groupHead(on flags) (flags, error) {
	if found := t.takeMatch(scopedFlags); found != nil {
		return on.with(found[1], found[2])
	}
	if found := t.takeMatch(groupName); found != nil {
		if slices.Contains(t.names, found[1]) {
			return "", fmt.Errorf("two groups are named %s", found[1])
		}
		t.names = append(t.names, found[1])
	} else if oddGroup.MatchString(t.rest) {
		return "", unsupported("it has a backreference, a conditional or an atomic group")
	} else if t.take("?") {
		return "", errors.New("this (? begins no group that Python knows")
	}
	t.groups++
	return on, nil
}
