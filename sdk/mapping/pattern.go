package mapping

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dlclark/regexp2/v2"
)

// matchLimit bounds one match, since a pattern can take exponential time.
const matchLimit = time.Second

// pattern is one of Python's, ready to search with.
type pattern struct {
	re *regexp2.Regexp
	// whole is true if the pattern says what may stand at both ends of a value.
	whole bool
	// floats is true if it says so of neither end.
	floats bool
	// admitted is the values in which it finds a match.
	admitted texts
}

// compile fails with [ErrUnsupported] for a pattern whose meaning it cannot
// reproduce, and with a plain error for one that Python refuses.
func compile(source string) (*pattern, error) {
	translated, err := translate(source)
	if errors.Is(err, ErrUnsupported) {
		return nil, fmt.Errorf("the pattern %.100q cannot be evaluated here: %w", source, err)
	}
	if err != nil {
		return nil, fmt.Errorf("the pattern %.100q does not compile: %w", source, err)
	}
	re, err := regexp2.Compile(translated.text)
	if err != nil {
		return nil, unsupported("the pattern %.100q cannot be evaluated here", source)
	}
	re.MatchTimeout = matchLimit
	admitted := translated.matches()
	if !translated.anchoredStart {
		admitted = anyTexts.then(admitted)
	}
	if !translated.anchoredEnd {
		admitted = admitted.then(anyTexts)
	}
	admitted = admitted.then(just("").or(just("\n"))) // A $ lets that follow.
	return &pattern{re: re, whole: translated.starts && translated.ends, floats: !translated.starts && !translated.ends, admitted: admitted}, nil
}

// patterns compiles each pattern once.
type patterns map[string]*pattern

func (p patterns) compiled(source string) (_ *pattern, err error) {
	if p[source] == nil {
		p[source], err = compile(source)
	}
	return p[source], err
}

// lists reports whether a remote's list has a value. Like Keystone, it
// compiles a pattern only once those before it have failed to match.
func (p patterns) lists(remote Remote, value string) (bool, error) {
	if !remote.hasPatterns() {
		return slices.Contains(remote.list(), value), nil
	}
	for _, source := range remote.list() {
		compiled, err := p.compiled(source)
		if err != nil {
			return false, err
		}
		found, err := compiled.re.MatchString(value)
		if err != nil {
			return false, unsupported("the pattern %.100q backtracks too much, or for more than %s, on the value %.100q", source, matchLimit, value)
		}
		if found {
			return true, nil
		}
	}
	return false, nil
}

// split parts values into those that a remote's list has and the others, in their order.
func (p patterns) split(remote Remote, values []string) (listed, others []string, err error) {
	listed, others = []string{}, []string{}
	for _, value := range values {
		found, err := p.lists(remote, value)
		if err != nil {
			return nil, nil, err
		}
		if found {
			listed = append(listed, value)
		} else {
			others = append(others, value)
		}
	}
	return listed, others, nil
}
