// Package fault reads the body of an Identity API error.
package fault

import (
	"encoding/json"
	"encoding/xml"
	"strings"
)

// maxMessage keeps errors readable: Keystone can quote a whole JSON schema.
const maxMessage = 500

// Fault is what the server said about a failed request.
type Fault struct {
	// Name is "error" in v3, and a name such as "itemNotFound" in v2.0.
	Name    string
	Code    string
	Message string
}

// Parse reads a v3 error, or a v2.0 fault in JSON or XML. Anything else, such
// as a proxy's page, gives the zero Fault. The secrets are masked.
func Parse(body []byte, secrets ...string) Fault {
	var wire struct {
		XMLName xml.Name    `json:"-"`
		Code    json.Number `json:"code" xml:"code,attr"`
		Message string      `json:"message" xml:"message"`
		Details string      `json:"details" xml:"details"`
	}
	var envelope map[string]json.RawMessage
	if json.Unmarshal(body, &envelope) == nil && len(envelope) == 1 {
		for name, inner := range envelope {
			if json.Unmarshal(inner, &wire) == nil {
				wire.XMLName.Local = name
			}
		}
	} else if xml.Unmarshal(body, &wire) != nil {
		return Fault{}
	}
	if wire.XMLName.Local == "" || wire.Message == "" {
		return Fault{}
	}

	message := wire.Message
	if wire.Details != "" {
		message += ": " + wire.Details
	}
	return Fault{Name: wire.XMLName.Local, Code: wire.Code.String(), Message: Tidy(message, secrets...)}
}

// Tidy masks the secrets in what a server said, and cuts it short.
func Tidy(message string, secrets ...string) string {
	for _, secret := range secrets {
		if secret != "" {
			message = strings.ReplaceAll(message, secret, "***")
		}
	}
	// After a blank line, Keystone's validation errors print the schema and the input.
	message, _, _ = strings.Cut(strings.TrimSpace(message), "\n\n")
	if len(message) > maxMessage {
		message = strings.ToValidUTF8(message[:maxMessage], "") + "…"
	}
	return message
}
