package mapping

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// ErrUnsupported marks what some Keystone may accept, but whose meaning this
// package cannot reproduce.
var ErrUnsupported = errors.New("not supported")

// ErrRefused marks rules that are outside the schemas of Keystone 22 to 29, and so are not stored. It is also [ErrUnsupported].
var ErrRefused = errors.New("outside Keystone's schema")

type refusedError struct{ error }

func (refusedError) Is(target error) bool { return target == ErrRefused || target == ErrUnsupported }

type unsupportedError struct{ error }

func (unsupportedError) Is(target error) bool { return target == ErrUnsupported }

func unsupported(format string, args ...any) error {
	return unsupportedError{fmt.Errorf(format, args...)}
}

// The limits of rules. Keystone itself takes 112 KiB by default, and nests eight deep.
const (
	maxBytes = 1 << 20
	maxDepth = 16
)

var errTooLarge = unsupported("the rules are larger than the limit of %d MiB", maxBytes>>20)

// Parse reads a JSON list of rules, which may begin with a byte-order mark.
// What no Keystone would take is a plain error. Anything else outside schema
// versions 1.0 to 3.0 is [ErrRefused]. A listed value that is no string, and rules
// past 1 MiB or 16 levels, are [ErrUnsupported].
func Parse(text string) (Rules, error) {
	if len(text) > maxBytes {
		return nil, errTooLarge
	}
	document, err := decode(strings.TrimPrefix(text, "\ufeff"))
	if err != nil {
		return nil, err
	}
	if depth(document) > maxDepth {
		return nil, unsupported("the rules are nested deeper than the limit of %d levels", maxDepth)
	}
	items, err := outline(document)
	if err != nil {
		return nil, err
	}
	rules := make(Rules, len(items))
	for i, item := range items {
		if rules[i], err = readRule(item); err != nil && listsMoreThanText(item) {
			return nil, unsupported("rule %d: %w", i+1, err)
		} else if err != nil {
			return nil, refusedError{fmt.Errorf("rule %d: %w", i+1, err)}
		}
	}
	return rules, nil
}

// decode reads JSON of any shape.
func decode(text string) (document any, err error) {
	err = json.Unmarshal([]byte(text), &document)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		before := text[:syntax.Offset]
		line, column := strings.Count(before, "\n")+1, utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:])
		return nil, fmt.Errorf("the rules are not valid JSON at line %d, column %d: %w", line, max(1, column), err)
	}
	if err != nil {
		return nil, unsupported("the rules cannot be read: %w", err)
	}
	return document, nil
}

func depth(value any) (deepest int) {
	inner, _ := value.([]any)
	if object, ok := value.(map[string]any); ok {
		inner = slices.Collect(maps.Values(object))
	}
	for _, item := range inner {
		deepest = max(deepest, depth(item))
	}
	return deepest + 1
}

// outline checks what every Keystone demands.
func outline(document any) ([]any, error) {
	inner, path := document, ""
	for _, name := range []string{"mapping", "rules"} {
		if object, _ := inner.(map[string]any); object[name] != nil {
			inner, path = object[name], path+"."+name
		}
	}
	items, isList := inner.([]any)
	if isList && path != "" {
		return nil, fmt.Errorf(`the rules must be the JSON list alone, not the object around it; in Terraform, take it out with jsonencode(jsondecode(file("mapping.json"))%s)`, path)
	}
	if len(items) == 0 {
		return nil, errors.New(`the rules must be a JSON list of one or more rules, as in [{"local": [...], "remote": [...]}]`)
	}
	for i, item := range items {
		rule, _ := item.(map[string]any)
		remote, _ := rule["remote"].([]any)
		if _, ok := rule["local"].([]any); !ok || len(remote) == 0 {
			return nil, fmt.Errorf(`rule %d needs a list "local", and a list "remote" that is not empty`, i+1)
		}
	}
	return items, nil
}

// listsMoreThanText reports whether a rule's remotes list a value that is no string, which Keystone's schema allows.
func listsMoreThanText(rule any) bool {
	var loose struct{ Remote []map[string]any }
	_ = convert(rule, &loose) // What does not fit lists nothing.
	for _, remote := range loose.Remote {
		for _, value := range remote {
			if list, _ := value.([]any); slices.ContainsFunc(list, func(item any) bool { _, isText := item.(string); return !isText }) {
				return true
			}
		}
	}
	return false
}

// readRule requires that the typed rule says exactly what the document does,
// since the decoder passes over unknown keys, nulls and the case of letters.
func readRule(item any) (rule Rule, err error) {
	err = convert(item, &rule)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return rule, fmt.Errorf("%s has a value of the wrong type (%s)", mismatch.Field, mismatch.Value)
	}
	var again any
	if err = cmp.Or(err, convert(rule, &again)); err != nil {
		return rule, err
	}
	return rule, cmp.Or(sameShape("", item, again), rule.validate())
}

func convert[From, To any](from From, to *To) error {
	data, err := json.Marshal(from)
	return cmp.Or(err, json.Unmarshal(data, to))
}

func sameShape(path string, given, kept any) error {
	switch given := given.(type) {
	case nil:
		return fmt.Errorf("%s must not be null", path[1:])
	case []any:
		list, _ := kept.([]any)
		for i := range min(len(given), len(list)) {
			if err := sameShape(fmt.Sprintf("%s[%d]", path, i), given[i], list[i]); err != nil {
				return err
			}
		}
	case map[string]any:
		object, _ := kept.(map[string]any)
		for _, name := range slices.Sorted(maps.Keys(given)) {
			if _, known := object[name]; !known && given[name] != nil {
				return fmt.Errorf("%.100q is no key of schema versions 1.0 to 3.0", (path + "." + name)[1:])
			}
			if err := sameShape(path+"."+name, given[name], object[name]); err != nil {
				return err
			}
		}
		for _, name := range slices.Sorted(maps.Keys(object)) {
			if _, has := given[name]; !has {
				return fmt.Errorf("%s needs %q", path[1:], name)
			}
		}
	}
	return nil
}

// validate checks what the types cannot say.
func (r Rule) validate() error {
	for i, remote := range r.Remote {
		lists := len(remote.lists())
		if lists > 1 || (lists == 0 && remote.Regex != nil) {
			return fmt.Errorf("remote[%d] may have one of any_one_of, not_any_of, whitelist and blacklist, and regex only beside it", i)
		}
	}
	for i, local := range r.Local {
		if g := local.Group; g != nil && ((g.ID == nil) == (g.Name == nil) || (g.Name == nil) != (g.Domain == nil)) {
			return fmt.Errorf("local[%d].group needs an id, or else a name and a domain", i)
		}
		if u := local.User; u != nil && u.Type != nil && *u.Type != "ephemeral" && *u.Type != "local" {
			return fmt.Errorf(`local[%d].user.type must be "ephemeral" or "local"`, i)
		}
	}
	return nil
}
