package fault

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
)

// These kinds of error come of a sign-in as well as of a call. Package keystone exports them.
var (
	ErrUnauthorized = errors.New("the credentials or the token were refused")
	ErrForbidden    = errors.New("forbidden")
	ErrUnsupported  = errors.New("the server has no such route")
)

// KindOf returns the kind that a status stands for by itself, or nil.
func KindOf(status int) error {
	return map[int]error{http.StatusUnauthorized: ErrUnauthorized, http.StatusForbidden: ErrForbidden, http.StatusMultipleChoices: ErrUnsupported}[status]
}

// OtherVersion words a 300 Multiple Choices, with which a server answers for a version of the API that it lacks.
func OtherVersion(body []byte) string {
	type version struct{ ID string }
	var of2011 struct{ Choices []version }
	var later struct{ Versions struct{ Values []version } }
	_, _ = json.Unmarshal(body, &of2011), json.Unmarshal(body, &later) // Any other body names none.
	var ids []string
	for _, v := range append(of2011.Choices, later.Versions.Values...) {
		ids = append(ids, v.ID)
	}
	if ids == nil {
		return "it has another version of the Identity API"
	}
	return fmt.Sprintf("it has only Identity %s", Tidy(strings.Join(ids, " and ")))
}
