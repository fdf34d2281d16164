package keystonemock

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"net/http"
	"strconv"
)

// refusal is an error with its HTTP status.
type refusal struct {
	status  int
	message string
}

func (r refusal) Error() string { return r.message }

func refuse(status int, format string, args ...any) error {
	return refusal{status, fmt.Sprintf(format, args...)}
}

func invalid(format string, args ...any) error {
	return refuse(http.StatusBadRequest, format, args...)
}

func missing(noun, id string) error {
	return refuse(http.StatusNotFound, "There is no %s %q.", noun, id)
}

func duplicate(noun, id string) error {
	return refuse(http.StatusConflict, "The %s %q exists already.", noun, id)
}

var errNotAdmin = refuse(http.StatusForbidden, "This call needs the admin role.")

var faultNames = map[int]string{
	http.StatusBadRequest:            "badRequest",
	http.StatusUnauthorized:          "unauthorized",
	http.StatusForbidden:             "forbidden",
	http.StatusNotFound:              "itemNotFound",
	http.StatusMethodNotAllowed:      "badMethod",
	http.StatusRequestEntityTooLarge: "overLimit",
	http.StatusUnsupportedMediaType:  "badMediaType",
}

// errorReply answers with a v3 error, or a v2.0 fault.
func errorReply(r *http.Request, err error) reply {
	cause, ok := errors.AsType[refusal](err)
	if !ok {
		cause = refusal{http.StatusInternalServerError, err.Error()}
	}
	if !isV2(r) {
		return named(cause.status, "error", struct {
			Code    int    `json:"code"`
			Title   string `json:"title"`
			Message string `json:"message"`
		}{cause.status, http.StatusText(cause.status), cause.message})
	}
	return faultV2(r, cause.status, cmp.Or(faultNames[cause.status], "identityFault"), encode(strconv.Itoa(cause.status)), cause.message, "")
}

func faultV2(r *http.Request, status int, name string, jsonCode json.RawMessage, message, details string) reply {
	fault := struct {
		XMLName  xml.Name        `json:"-"`
		XMLCode  string          `json:"-"                 xml:"code,attr"`
		JSONCode json.RawMessage `json:"code"              xml:"-"`
		Message  string          `json:"message"           xml:"message"`
		Details  string          `json:"details,omitempty" xml:"details,omitempty"`
	}{xml.Name{Space: identityNamespace, Local: name}, strconv.Itoa(status), jsonCode, message, details}
	if wantsXML(r) {
		return xmlReply(status, fault)
	}
	return named(status, name, fault)
}
