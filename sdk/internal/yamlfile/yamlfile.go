// Package yamlfile readies a YAML or JSON file, as people save it, for a decoder.
package yamlfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

var jsonString = regexp.MustCompile(`"(\\.|[^"\\])*"`)

// AsUTF8 returns the file without a byte-order mark, with each line where it was. It takes
// UTF-16 that has such a mark too. An error quotes nothing of the file, which may hold passwords.
func AsUTF8(file []byte) ([]byte, error) {
	// Left in, UTF-8's mark would have BOMOverride replace bad bytes without a word.
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), bytes.TrimPrefix(file, []byte("\ufeff")))
	if err != nil {
		return nil, err
	}
	for i, line := range bytes.Split(text, []byte("\n")) {
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return nil, fmt.Errorf("line %d is not UTF-8 text; save the file as UTF-8", i+1)
		}
	}
	return text, nil
}

// Prepare is [AsUTF8] for the YAML decoder.
func Prepare(file []byte) ([]byte, error) {
	text, err := AsUTF8(file)
	if err != nil || !json.Valid(text) {
		return text, err
	}
	// The decoder refuses JSON's \/ and its surrogate pairs, and takes all of Go's escapes.
	return jsonString.ReplaceAllFunc(text, func(quoted []byte) []byte {
		var value string
		_ = json.Unmarshal(quoted, &value) // The whole file is valid.
		return strconv.AppendQuote(nil, value)
	}), nil
}
