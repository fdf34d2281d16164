package mapping

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Keystone passes several values through a rule as the text of a Python list,
// and reads that text back. This file does both.

func printList(values []string) string {
	quoted := make([]string, len(values))
	for i, value := range values {
		quoted[i] = printText(value)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

// printText is Python's repr.
func printText(value string) string {
	quote := '\''
	if strings.Contains(value, "'") && !strings.Contains(value, `"`) {
		quote = '"'
	}
	text := utf8.AppendRune(nil, quote)
	for _, r := range value {
		switch {
		case r == quote || r == '\\':
			text = utf8.AppendRune(append(text, '\\'), r)
		case strings.ContainsRune("\t\n\r", r):
			text = append(text, '\\', "tnr"[strings.IndexRune("\t\n\r", r)])
		case unicode.IsPrint(r):
			text = utf8.AppendRune(text, r)
		case r <= 0xff:
			text = fmt.Appendf(text, `\x%02x`, r)
		case r <= 0xffff:
			text = fmt.Appendf(text, `\u%04x`, r)
		default:
			text = fmt.Appendf(text, `\U%08x`, r)
		}
	}
	return string(utf8.AppendRune(text, quote))
}

const (
	// pythonEscape and pythonText are as much of Python's literals as repr and JSON write.
	pythonEscape = `\\([\\'"tnr]|x[[:xdigit:]]{2}|u[[:xdigit:]]{4}|U[[:xdigit:]]{8})`
	pythonText   = `'(` + pythonEscape + `|[^'\\\n\r\x00])*'|"(` + pythonEscape + `|[^"\\\n\r\x00])*"`
	pythonList   = `^[ \t]*\[ *((` + pythonText + `) *, *)*((` + pythonText + `) *)?\] *`
)

var (
	anyEscape = regexp.MustCompile(pythonEscape)
	anyText   = regexp.MustCompile(pythonText)
	wholeList = regexp.MustCompile(pythonList + `$`)

	// mayBeList and mayCrash are the texts that Python might read as a list, or
	// fail on with an error that Keystone does not catch.
	mayBeList = regexp.MustCompile(`^[ \t]*[\[(#\\\n\r\f]`)
	mayCrash  = regexp.MustCompile(`(?s)\{.*[\[{]`)
	// isNoLiteral are those among them in which a name comes first, or text follows a list.
	isNoLiteral = regexp.MustCompile(`^[ \t\[(]*[a-zA-Z_]\w*[^\w'"]|` + pythonList + `[\w@.:/-][^{]*$`)
	beginsValue = regexp.MustCompile(`^[ \t\[(]*(True|False|None|set)\b`)
)

// readList is Keystone's reading of a text as a Python list. What is none stands for itself.
func readList(text string) ([]string, error) {
	if !wholeList.MatchString(text) {
		doubtful := (strings.Contains(text, "[") && mayBeList.MatchString(text)) || mayCrash.MatchString(text)
		if doubtful && (!isNoLiteral.MatchString(text) || beginsValue.MatchString(text)) {
			return nil, unsupported("Keystone would read %.100q as Python, which cannot be evaluated here", text)
		}
		return []string{text}, nil
	}
	var values []string
	var err error
	for _, quoted := range anyText.FindAllString(text, -1) {
		values = append(values, anyEscape.ReplaceAllStringFunc(quoted[1:len(quoted)-1], func(escape string) string {
			if escape == `\'` || escape == `\"` {
				return escape[1:]
			}
			r, _, _, failure := strconv.UnquoteChar(escape, 0)
			if failure != nil {
				err = unsupported("%.100q has an escape for something that is no character", text)
			}
			return string(r)
		}))
	}
	return values, err
}
