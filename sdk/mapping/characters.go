package mapping

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

const (
	anyCharacter = `(?s:.)`
	word         = `[\p{L}\p{N}_]`
	// boundary is \b. Python's \B, unlike its opposite, does not match in an empty text.
	boundary   = `(?:(?<=` + word + `)(?!` + word + `)|(?<!` + word + `)(?=` + word + `))`
	noBoundary = `(?!` + boundary + `)(?!\A\z)`
)

// categories are Python's, each as the inside of a class. Their capitals are their opposites.
var categories = map[rune]string{
	'd': `\p{Nd}`,
	'w': word[1 : len(word)-1],
	's': `\t-\r\x{1c}-\x{20}\x{85}\x{a0}\x{1680}\x{2000}-\x{200a}\x{2028}\x{2029}\x{202f}\x{205f}\x{3000}`,
}

type span struct{ first, last rune }

// characters is a set of them: a class, an escape or a single one.
type characters struct {
	spans      []span
	categories []rune
	negated    bool
}

func (c characters) piece(on flags) (piece, error) {
	var inside strings.Builder
	var options []string
	for _, s := range c.spans {
		if s.first == s.last && utf16.IsSurrogate(s.first) {
			return piece{}, unsupported("it has half of a surrogate pair")
		}
		fmt.Fprintf(&inside, `\x{%x}-\x{%x}`, s.first, s.last)
		if on.has('i') {
			others, err := otherCases(s)
			if err != nil {
				return piece{}, err
			}
			for _, other := range others {
				fmt.Fprintf(&inside, `\x{%x}`, other)
			}
		}
	}
	for _, letter := range c.categories {
		if unicode.IsLower(letter) {
			inside.WriteString(categories[letter])
		} else {
			options = append(options, "[^"+categories[unicode.ToLower(letter)]+"]")
		}
	}
	negation, look := "", "(?="
	if c.negated {
		negation, look = "^", "(?!"
	}
	text := "[" + negation + inside.String() + "]"
	if options != nil {
		if inside.Len() > 0 {
			options = append(options, "["+inside.String()+"]")
		}
		text = look + strings.Join(options, "|") + ")" + anyCharacter
	}
	return piece{text: text, least: 1, most: 1, matched: c.texts(on)}, nil
}

func (c characters) texts(on flags) texts {
	// It is never asked about a digit or an underscore.
	has := func(r rune) bool {
		cases := []rune{r}
		if on.has('i') {
			cases = append(cases, caseSets()[r]...)
		}
		inSpan := func(s span) bool {
			return slices.ContainsFunc(cases, func(r rune) bool { return s.first <= r && r <= s.last })
		}
		inCategory := func(letter rune) bool {
			kind := unicode.ToLower(letter)
			return ((kind == 's' && unicode.IsSpace(r)) || (kind == 'w' && unicode.IsLetter(r))) == unicode.IsLower(letter)
		}
		return (slices.ContainsFunc(c.spans, inSpan) || slices.ContainsFunc(c.categories, inCategory)) != c.negated
	}
	vary := c.negated || c.categories != nil || len(c.spans) != 1 || c.spans[0].first != c.spans[0].last
	return texts{ofCharacter(has), vary, vary && (has('"') || has('\\'))}
}

// caseSets gives each character that has other cases all of them, as Python sees
// it: Unicode's simple folding, and a few more.
var caseSets = sync.OnceValue(func() map[rune][]rune {
	sets := map[rune][]rune{}
	for r := range rune(0x1f000) { // No later character has a case.
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			sets[r] = append(sets[r], other)
		}
	}
	for _, more := range [][]rune{{'i', 'I', 0x130, 0x131}, {0x390, 0x1fd3}, {0x3b0, 0x1fe3}, {0xfb05, 0xfb06}} {
		for _, r := range more {
			sets[r] = more
		}
	}
	return sets
})

func otherCases(s span) (others []rune, err error) {
	for r := s.first; r <= min(s.last, 0x1f000); r++ {
		if r > 0xffff && caseSets()[r] != nil {
			return nil, unsupported("it ignores the case of a letter beyond U+FFFF")
		}
		others = append(others, caseSets()[r]...)
	}
	return others, nil
}

// class reads what follows a [.
func (t *translator) class(on flags) (piece, error) {
	set := characters{negated: t.take("^")}
	for first := true; first || !t.take("]"); first = false {
		from, err := t.member()
		if err != nil {
			return piece{}, err
		}
		if !strings.HasPrefix(t.rest, "-]") && t.take("-") {
			to, err := t.member()
			if err != nil {
				return piece{}, err
			}
			if from.spans == nil || to.spans == nil || to.spans[0].last < from.spans[0].first {
				return piece{}, errors.New("a range in [] must go from a character to a later one")
			}
			from.spans[0].last = to.spans[0].last
		}
		set.spans, set.categories = append(set.spans, from.spans...), append(set.categories, from.categories...)
	}
	return set.piece(on)
}

// member reads one character or category of a class.
func (t *translator) member() (characters, error) {
	switch {
	case t.rest == "":
		return characters{}, errors.New("a [ has no ]")
	case t.take(`\b`):
		return only('\b'), nil
	case t.take(`\`):
		return t.escaped()
	}
	return only(t.next()), nil
}

func only(r rune) characters { return characters{spans: []span{{r, r}}} }

var (
	backreference = regexp.MustCompile(`^[1-9][0-9]?`)
	threeOctal    = regexp.MustCompile(`^[0-7]{3}`)
	octal         = regexp.MustCompile(`^[0-7]{1,3}`)
	hexadecimal   = regexp.MustCompile(`^(x[[:xdigit:]]{2}|u[[:xdigit:]]{4}|U[[:xdigit:]]{8})`)
)

// escape reads what follows a backslash outside a class.
func (t *translator) escape(on flags) (piece, error) {
	switch {
	case t.take("A"):
		return piece{text: `\A`, kind: anchor, starts: true, anchoredStart: true}, nil
	case t.take("Z"):
		return piece{text: `\z`, kind: anchor, ends: true, anchoredEnd: true}, nil
	case t.take("b"):
		return piece{text: boundary, kind: anchor}, nil
	case t.take("B"):
		return piece{text: noBoundary, kind: anchor}, nil
	}
	if digits := backreference.FindString(t.rest); digits != "" && !threeOctal.MatchString(t.rest) {
		if n, _ := strconv.Atoi(digits); n > t.groups {
			return piece{}, fmt.Errorf("there is no group %d to refer to", n)
		}
		return piece{}, unsupported("it has a backreference")
	}
	set, err := t.escaped()
	if err != nil {
		return piece{}, err
	}
	return set.piece(on)
}

// escaped reads the character or the category that follows a backslash.
func (t *translator) escaped() (characters, error) {
	numbered := func(digits string, base int, most int64) (characters, error) {
		n, err := strconv.ParseInt(digits, base, 32)
		if err != nil || n > most {
			return characters{}, fmt.Errorf("no character has the number %s", digits)
		}
		return only(rune(n)), nil
	}
	if found := t.takeMatch(octal); found != nil {
		return numbered(found[0], 8, 0o377)
	}
	if found := t.takeMatch(hexadecimal); found != nil {
		return numbered(found[0][1:], 16, unicode.MaxRune)
	}
	if t.rest == "" {
		return characters{}, errors.New("it ends in a backslash")
	}
	switch r := t.next(); {
	case strings.ContainsRune("dDsSwW", r):
		return characters{categories: []rune{r}}, nil
	case strings.ContainsRune("afnrtv", r):
		return only(rune("\a\f\n\r\t\v"[strings.IndexRune("afnrtv", r)])), nil
	case r == 'N' && t.take("{"):
		return characters{}, unsupported("it names a character")
	case r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r)):
		return characters{}, fmt.Errorf(`\%c is no escape that Python allows here`, r)
	default:
		return only(r), nil
	}
}
