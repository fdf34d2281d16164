package keystone

import (
	"encoding/json"
	"errors"
	"fmt"
)

// object is anything that the server returns. A reply of the wrong shape can
// decode without an error, so an object counts only if it has its identity.
type object interface{ identity() string }

// envelope is the outer object of a JSON reply.
type envelope map[string]json.RawMessage

func decodeEnvelope(body []byte) (envelope, error) {
	var outer envelope
	if json.Unmarshal(body, &outer) != nil {
		return nil, errors.New("the reply is not a JSON object")
	}
	return outer, nil
}

// member returns what the envelope holds under a name, which must not be null.
func (e envelope) member(name string) (json.RawMessage, error) {
	if raw := e[name]; raw != nil && string(raw) != "null" {
		return raw, nil
	}
	return nil, fmt.Errorf("the reply has no %q", name)
}

func decodeObject[T object](got reply, name string) (*T, error) {
	outer, err := decodeEnvelope(got.body)
	if err != nil {
		return nil, got.unusable(err)
	}
	raw, err := outer.member(name)
	if err != nil {
		return nil, got.unusable(err)
	}
	value, err := decodeItem[T](raw, "")
	if err != nil {
		return nil, got.unusable(fmt.Errorf("reading %q: %w", name, err))
	}
	return &value, nil
}

var errIncomplete = errors.New("an object of the reply is incomplete")

// decodeItem reads an object that is bare, as in Keystone's lists, or under the
// wrapper's name, as in the documents' lists.
func decodeItem[T object](raw json.RawMessage, wrapper string) (value T, err error) {
	if err := json.Unmarshal(raw, &value); err != nil || value.identity() != "" {
		return value, err
	}
	if outer, err := decodeEnvelope(raw); err == nil && wrapper != "" && outer[wrapper] != nil {
		return decodeItem[T](outer[wrapper], "")
	}
	return value, errIncomplete
}

func decodeItems[T object](outer envelope, name, wrapper string) ([]T, error) {
	raw, err := outer.member(name)
	if err != nil {
		return nil, err
	}
	var raws []json.RawMessage
	if json.Unmarshal(raw, &raws) != nil {
		return nil, fmt.Errorf("the reply's %q is not a list", name)
	}
	items := make([]T, len(raws))
	for i, raw := range raws {
		if items[i], err = decodeItem[T](raw, wrapper); err != nil {
			return nil, fmt.Errorf("reading item %d of %q: %w", i, name, err)
		}
	}
	return items, nil
}
