package mapping

import "strings"

// Keystone reads the text of groups as a Python list, or as JSON, if it can. So a
// value that fits a pattern can still name any group, as "['admins'] #-dev" fits
// ^.*-dev$. This file works out whether some text of a pattern can be read so.

// stage is how far the beginning of a text has come towards such a reading.
type stage uint

const (
	atStart stage = iota
	// beforeList is after what Python allows before a list: white space, a parenthesis, or a whole comment.
	beforeList
	inComment
	afterJ
	afterJS
	afterJSO
	afterJSON
	asJSON
	asList
	stages
)

// reading stands for a set of texts. For each stage it has, as bits, the stages to
// which one of them leads from there. A text that can only be a name leads to none.
type reading [stages]uint16

// ofCharacter is the reading of one character, of those that has admits.
func ofCharacter(has func(rune) bool) (r reading) {
	lead := func(from, to stage, characters string) {
		if characters == "" || strings.ContainsFunc(characters, has) {
			r[from] |= 1 << to
		}
	}
	for _, from := range []stage{atStart, beforeList} {
		lead(from, beforeList, " \t\n\r\f\\(\ufeff")
		lead(from, inComment, "#")
		lead(from, asList, "[")
	}
	lead(inComment, beforeList, "\n\r")
	lead(atStart, afterJ, "J")
	lead(afterJ, afterJS, "S")
	lead(afterJS, afterJSO, "O")
	lead(afterJSO, afterJSON, "N")
	lead(afterJSON, asJSON, ":")
	for _, lasting := range []stage{inComment, asJSON, asList} {
		lead(lasting, lasting, "")
	}
	return r
}

func ofText(text string) (r reading) {
	for from := range stages {
		r[from] = 1 << from
	}
	for _, character := range text {
		r = r.then(ofCharacter(func(other rune) bool { return other == character }))
	}
	return r
}

var ofAnything = ofCharacter(func(rune) bool { return true }).repeated().or(ofText(""))

func (r reading) then(next reading) (both reading) {
	for from := range stages {
		for middle := range stages {
			if r.leads(from, middle) {
				both[from] |= next[middle]
			}
		}
	}
	return both
}

func (r reading) or(other reading) reading {
	for from := range stages {
		r[from] |= other[from]
	}
	return r
}

// repeated is once or more.
func (r reading) repeated() reading {
	for more := r.or(r.then(r)); more != r; more = r.or(r.then(r)) {
		r = more
	}
	return r
}

// orPrinted adds several of the texts, or none, as Python prints a list of them. That is the
// list which was meant, but each of its items may be JSON, and it goes on with what has begun before it.
func (r reading) orPrinted() reading {
	r[beforeList] |= r[atStart] & (1 << asJSON)
	return r.or(ofText("x"))
}

func (r reading) leads(from, to stage) bool { return r[from]&(1<<to) != 0 }

// texts says what can be among a set of texts. It errs towards more, since it heeds neither counts nor lookarounds.
type texts struct {
	reading
	// vary is false if there are only a few, each spelt out.
	vary bool
	// anyQuote is true if a part that varies can hold a quotation mark or a backslash, and so end a string of JSON.
	anyQuote bool
}

var anyTexts = texts{ofAnything, true, true}

func just(text string) texts { return texts{reading: ofText(text)} }

func (t texts) then(next texts) texts {
	return texts{t.reading.then(next.reading), t.vary || next.vary, t.anyQuote || next.anyQuote}
}

func (t texts) or(other texts) texts {
	return texts{t.reading.or(other.reading), t.vary || other.vary, t.anyQuote || other.anyQuote}
}

// canNameOthers reports whether Keystone can read one of the texts as groups that it does not spell out.
func (t texts) canNameOthers() bool {
	return (t.vary && t.leads(atStart, asList)) || (t.anyQuote && t.leads(atStart, asJSON))
}
