// Package pattern reads the patterns by which rules select names.
//
// It is no part of the SDK's promise, and may change in any release.
package pattern

import (
	"fmt"
	"regexp"
	"strings"
)

var wildcards = strings.NewReplacer(`\\`, `\\`, `\*`, `.*`, `\?`, `.`)

// Compile returns what matches the whole names that fit: * stands for any text, and ? for one character.
func Compile(pattern string) (*regexp.Regexp, error) {
	compiled, err := regexp.Compile(`(?s)^` + wildcards.Replace(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "\ufffd"))) + `$`)
	if err != nil { // Only its size can be at fault, and that error would quote it all.
		return nil, fmt.Errorf("a pattern of %d bytes is too long", len(pattern))
	}
	return compiled, nil
}
