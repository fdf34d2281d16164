package keystonemock

import (
	"encoding/json"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// schema holds the checks that Keystone makes of a request before it looks at
// any object. The types of the fields are checked as they are decoded.
type schema struct {
	required []string
	// notNull are the fields that cannot be cleared.
	notNull []string
	texts   map[string]textRule
	// only, if set, are all the fields that there may be; onlyAtCreate adds to them.
	only, onlyAtCreate []string
	// looseEnabled lets such an enabled as "yes" through, which then fails once the object is found.
	looseEnabled bool
	// emptyUpdate allows an update without a field.
	emptyUpdate bool
	// more checks what the rules above cannot say.
	more func(given fields, creating bool) error
}

type textRule struct {
	pattern *regexp.Regexp
	most    int
	wanted  string
}

var (
	nameRule      = textRule{regexp.MustCompile(`[^\s\pZ]`), 255, "1 to 255 characters, not all blank"}
	shortNameRule = textRule{nameRule.pattern, 64, "1 to 64 characters, not all blank"}
	urlRule       = textRule{regexp.MustCompile(`^[a-zA-Z0-9+.-]+:.+`), 225, "a URL of at most 225 characters"}
	interfaceRule = textRule{regexp.MustCompile(`^(public|internal|admin)$`), 8, "public, internal or admin"}
	mappingIDRule = textRule{regexp.MustCompile(`^[a-zA-Z0-9_-]+$`), 64, "1 to 64 letters, digits, hyphens and underscores"}
)

func (r textRule) check(name, value string) error {
	if !r.pattern.MatchString(value) || utf8.RuneCountInString(value) > r.most {
		return invalid("The %s must be %s, not %q.", name, r.wanted, value)
	}
	return nil
}

// read returns the fields that a request's body has under the member's name.
func (s schema) read(r request, member string, creating bool) (fields, error) {
	var body map[string]json.RawMessage
	var given fields
	if !strings.Contains(r.Header.Get("Content-Type"), "json") || json.Unmarshal(r.body, &body) != nil {
		return nil, invalid("The body must be JSON, and its Content-Type must say so.")
	}
	if json.Unmarshal(body[member], &given) != nil || given == nil || (!creating && !s.emptyUpdate && len(given) == 0) {
		return nil, invalid("The body must hold the fields of the %s.", member)
	}
	return given, s.check(given, creating)
}

func (s schema) check(given fields, creating bool) error {
	for _, name := range s.required {
		if creating && given[name] == nil {
			return invalid("The %s is required.", name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		allowed := s.only == nil || slices.Contains(s.only, name) || (creating && slices.Contains(s.onlyAtCreate, name))
		if !allowed {
			return invalid("This call takes no field %q.", name)
		}
		if isNull(given[name]) && (slices.Contains(s.notNull, name) || slices.Contains(s.required, name)) {
			return invalid("The %s must not be null.", name)
		}
		if rule, ok := s.texts[name]; ok {
			var text string
			_ = json.Unmarshal(given[name], &text) // What is no text fails the rule as "".
			if err := rule.check(name, text); err != nil {
				return err
			}
		}
	}
	if s.more != nil {
		return s.more(given, creating)
	}
	return nil
}

var looseBoolean = regexp.MustCompile(`^"(True|TRUE|true|False|FALSE|false|[10yYnN]|on|ON|off|OFF|yes|no|)"$`)

// typedEarly returns the fields whose types are checked before the object is looked for.
func (s schema) typedEarly(given fields) fields {
	if s.looseEnabled && looseBoolean.Match(given["enabled"]) {
		given = maps.Clone(given)
		delete(given, "enabled")
	}
	return given
}

func isNull(raw json.RawMessage) bool { return string(raw) == "null" }

// overlay replaces whole each field of a struct that is given, but for its ID,
// and returns the given fields that the struct lacks.
func overlay[T any](target *T, given fields) (extra fields, err error) {
	extra = maps.Clone(given)
	delete(extra, "id")
	delete(extra, "links")
	for field, value := range reflect.ValueOf(target).Elem().Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		raw, ok := extra[name]
		if !ok {
			continue
		}
		delete(extra, name)
		value.SetZero() // Decoding would otherwise write through into the stored object.
		if json.Unmarshal(raw, value.Addr().Interface()) != nil {
			return nil, invalid("The %s has the wrong type.", name)
		}
	}
	return extra, nil
}
