package mapping

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// template is a text of a rule's local, which Keystone hands to Python's str.format.
type template []segment

// segment is literal text, or a placeholder.
type segment struct {
	literal string
	// value is the n of {n}, and item the i of {n[i]}. Each is -1 if there is none.
	value, item int
}

var (
	placeholder = regexp.MustCompile(`^\{(\d{0,9})(?:\[(\d{1,9})\])?\}`)
	// fancy is a placeholder with an attribute, a conversion, a format or another index.
	fancy = regexp.MustCompile(`^\{(\p{Nd}*[.\[!:]|\p{Nd}+\})`)
)

// parseTemplate fails with [ErrUnsupported] for a placeholder whose meaning it
// cannot reproduce, and with a plain error for a text that Python refuses.
func parseTemplate(text string) (parsed template, err error) {
	automatic, numbered := 0, false
	for rest := text; rest != ""; {
		part, size := segment{value: -1, item: -1}, strings.IndexAny(rest, "{}")
		switch found := placeholder.FindStringSubmatch(rest); {
		case size < 0:
			part.literal, size = rest, len(rest)
		case size > 0:
			part.literal = rest[:size]
		case strings.HasPrefix(rest, "{{") || strings.HasPrefix(rest, "}}"):
			part.literal, size = rest[:1], 2
		case found != nil:
			if size = len(found[0]); found[1] == "" {
				part.value, automatic = automatic, automatic+1
			} else {
				part.value, _ = strconv.Atoi(found[1]) // The expression allows only a small number.
				numbered = true
			}
			if found[2] != "" {
				part.item, _ = strconv.Atoi(found[2])
			}
		case fancy.MatchString(rest) && strings.Contains(rest, "}"):
			return nil, unsupported("%.100q has a placeholder other than {n} and {n[i]}, which cannot be evaluated here", text)
		default:
			return nil, fmt.Errorf("%.100q has a brace that is no part of a placeholder such as {0}; double a brace that is meant as text", text)
		}
		parsed, rest = append(parsed, part), rest[size:]
	}
	if numbered && automatic > 0 {
		return nil, fmt.Errorf("%.100q mixes {} with numbered placeholders", text)
	}
	return parsed, nil
}

// values returns the numbers of the placeholders.
func (t template) values() (numbers []int) {
	for _, part := range t {
		if part.value >= 0 {
			numbers = append(numbers, part.value)
		}
	}
	return numbers
}

// within fails if a placeholder is past the values that there are.
func (t template) within(values int) error {
	if used := t.values(); used != nil && slices.Max(used) >= values {
		return fmt.Errorf("{%d} is past the remotes that give a value, of which there are %d; any_one_of and not_any_of give none", slices.Max(used), values)
	}
	return nil
}

// fill puts in a single value as it is, and several, or none, as Python prints a list.
func (t template) fill(values [][]string) (string, error) {
	if err := t.within(len(values)); err != nil {
		return "", err
	}
	var text strings.Builder
	for _, part := range t {
		if text.WriteString(part.literal); part.value < 0 {
			continue
		}
		items := values[part.value]
		if part.item >= 0 {
			if len(items) == 1 {
				items = strings.Split(items[0], "") // An index into a single value gives a character.
			}
			if part.item >= len(items) {
				return "", fmt.Errorf("{%d[%d]} is past the end of the value", part.value, part.item)
			}
			items = items[part.item : part.item+1]
		}
		if len(items) == 1 {
			text.WriteString(items[0])
		} else {
			text.WriteString(printList(items))
		}
	}
	return text.String(), nil
}

// fill returns a copy of a local, with its placeholders filled.
func (l Local) fill(values [][]string) (Local, error) {
	return l.mapTexts(func(text string) (string, error) {
		parsed, err := parseTemplate(text)
		if err != nil {
			return "", err
		}
		return parsed.fill(values)
	})
}

// mapTexts returns a copy of a local, with each of its texts changed. ProjectsJSON is no template, and stays.
func (l Local) mapTexts(change func(string) (string, error)) (changed Local, err error) {
	plain := func(text string) string {
		result, failure := change(text)
		err = cmp.Or(err, failure)
		return result
	}
	text := func(optional *string) *string {
		if optional == nil {
			return nil
		}
		return new(plain(*optional))
	}
	domain := func(d *LocalDomain) *LocalDomain {
		if d == nil {
			return nil
		}
		return &LocalDomain{ID: text(d.ID), Name: text(d.Name)}
	}

	changed = Local{Groups: text(l.Groups), GroupIDs: text(l.GroupIDs), Domain: domain(l.Domain), Projects: slices.Clone(l.Projects), ProjectsJSON: l.ProjectsJSON}
	if u := l.User; u != nil {
		changed.User = &LocalUser{ID: text(u.ID), Name: text(u.Name), Email: text(u.Email), Type: u.Type, Domain: domain(u.Domain)}
	}
	if g := l.Group; g != nil {
		changed.Group = &LocalGroup{ID: text(g.ID), Name: text(g.Name), Domain: domain(g.Domain)}
	}
	for i, project := range l.Projects {
		changed.Projects[i] = LocalProject{Name: plain(project.Name), Domain: domain(project.Domain)}
		for _, role := range project.Roles {
			changed.Projects[i].Roles = append(changed.Projects[i].Roles, LocalRole{plain(role.Name)})
		}
	}
	return changed, err
}
