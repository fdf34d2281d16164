// Package pattern reads the patterns by which rules select names.
//
// It is no part of the SDK's promise, and may change in any release.
package pattern

import (
	"fmt"
	"regexp"
	"strings"
)

// longest is far more than any name needs. A pattern of this size takes seconds to compile.
const longest = 1 << 20

var wildcards = strings.NewReplacer(`\\`, `\\`, `\*`, `.*`, `\?`, `.`)

// Compile returns what matches the whole names that fit: * stands for any text, and ? for one character.
func Compile(pattern string) (*regexp.Regexp, error) {
	tooLong := fmt.Errorf("a pattern of %d bytes is too long", len(pattern))
	if len(pattern) > longest {
		return nil, tooLong
	}
	compiled, err := regexp.Compile(`(?s)^` + wildcards.Replace(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "\ufffd"))) + `$`)
	if err != nil { // Only its size can be at fault, and that error would quote it all.
		return nil, tooLong
	}
	return compiled, nil
}
