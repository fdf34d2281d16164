package keystonemock

import (
	"cmp"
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

	name := cmp.Or(faultNames[cause.status], "identityFault")
	fault := struct {
		XMLName xml.Name `json:"-"`
		Code    string   `json:"code"    xml:"code,attr"`
		Message string   `json:"message" xml:"message"`
	}{xml.Name{Space: identityNamespace, Local: name}, strconv.Itoa(cause.status), cause.message}
	if wantsXML(r) {
		return xmlReply(cause.status, fault)
	}
	return named(cause.status, name, fault)
}
