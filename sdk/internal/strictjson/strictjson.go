// Package strictjson reads JSON of a known shape, and drops nothing. Unlike package
// json it refuses a repeated key and one in other letter case, and says where a fault is.
package strictjson

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Value reads the value that begins with a token. at is its path, as in "rule[1].hide".
type Value func(d *json.Decoder, first json.Token, at string) error

// Read requires the text to be just one value. An error begins with the line.
func Read(text []byte, value Value) error {
	d := json.NewDecoder(bytes.NewReader(text))
	first, err := d.Token()
	if errors.Is(err, io.EOF) {
		return errors.New("it is empty")
	}
	if err == nil {
		err = value(d, first, "")
	}
	if err == nil {
		if _, end := d.Token(); !errors.Is(end, io.EOF) {
			err = errors.New("there is more after the end")
		}
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("it ends too early")
	}
	return fmt.Errorf("line %d: %w", 1+bytes.Count(text[:d.InputOffset()], []byte("\n")), err)
}

func mustBe(at, what string) error {
	if at == "" {
		return errors.New("it must be " + what)
	}
	return errors.New(at + " must be " + what)
}

// Object has some of the keys, each once. One whose value is null counts as absent.
func Object(keys map[string]Value) Value {
	return func(d *json.Decoder, first json.Token, at string) error {
		if first != json.Delim('{') {
			return mustBe(at, "an object")
		}
		seen := map[string]bool{}
		for d.More() {
			token, err := d.Token()
			if err != nil {
				return err
			}
			key := token.(string) // The decoder allows no other here.
			path := strings.TrimPrefix(at+"."+key, ".")
			switch {
			case keys[key] == nil:
				return unknownKey(path, key, slices.Sorted(maps.Keys(keys)))
			case seen[key]:
				return fmt.Errorf("the key %s is repeated", path)
			}
			seen[key] = true
			if token, err = d.Token(); err == nil && token != nil {
				err = keys[key](d, token, path)
			}
			if err != nil {
				return err
			}
		}
		_, err := d.Token()
		return err
	}
}

func unknownKey(path, key string, known []string) error {
	const longest = 100
	if len(key) > longest {
		return fmt.Errorf("the key %.*q… is unknown", longest, path)
	}
	if meant, found := words.Nearest(key, known, func(name string) []string { return []string{name, strings.TrimSuffix(name, "_id")} }); found {
		return fmt.Errorf("the key %q is unknown; did you mean %q?", path, meant)
	}
	return fmt.Errorf("the key %q is unknown; the keys there are %s", path, strings.Join(known, ", "))
}

// List leaves an empty list empty, and not nil.
func List[T any](into *[]T, item func(*T) Value) Value {
	return func(d *json.Decoder, first json.Token, at string) error {
		if first != json.Delim('[') {
			return mustBe(at, "a list")
		}
		*into = []T{}
		for d.More() {
			var one T
			token, err := d.Token()
			if err == nil {
				err = item(&one)(d, token, fmt.Sprintf("%s[%d]", at, len(*into)))
			}
			if err != nil {
				return err
			}
			*into = append(*into, one)
		}
		_, err := d.Token()
		return err
	}
}

// Text refuses an empty one, which would read as not set.
func Text[T ~string](into *T) Value {
	return func(_ *json.Decoder, token json.Token, at string) error {
		text, _ := token.(string)
		if text == "" {
			return mustBe(at, "a text that is not empty")
		}
		*into = T(text)
		return nil
	}
}

// Texts is a list of [Text].
func Texts[T ~string](into *[]T) Value { return List(into, Text[T]) }

// Bool is true or false.
func Bool(into *bool) Value {
	return func(_ *json.Decoder, token json.Token, at string) error {
		value, isBool := token.(bool)
		if !isBool {
			return mustBe(at, "true or false")
		}
		*into = value
		return nil
	}
}
