package keystone

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/gophercloud/gophercloud/v2"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/fault"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

// The kinds of [Error], and of the errors of [Connect], for [errors.Is].
var (
	// ErrNotFound means that the Identity service itself said an object is missing.
	ErrNotFound = errors.New("not found")
	// ErrConflict means that the object or the association exists already.
	ErrConflict = errors.New("conflict")
	// ErrUnsupported means that the server has no such route. It says nothing
	// about the object.
	ErrUnsupported = fault.ErrUnsupported
	// ErrUnauthorized means that a sign-in was refused, or that the server no longer takes the token.
	ErrUnauthorized = fault.ErrUnauthorized
	// ErrForbidden means that the user's roles do not allow the call, or an application credential's access rules.
	// Keystone answers 401 for the second, so that is [ErrUnauthorized] too.
	ErrForbidden = fault.ErrForbidden
	// ErrTruncated means that the server cut a list short and gave no way to the rest.
	ErrTruncated = errors.New("the server cut the list short")
)

// errOwnData explains a 400 on a read: Keystone 27 checks its replies as it checks requests.
var errOwnData = errors.New("the request is sound, and Keystone refuses data that it has stored itself, " +
	"such as an endpoint group with an interface that an older release accepted; correct or delete the object that the message shows")

// errWideCharacter explains a 500: Keystone's tables on MySQL and MariaDB take three bytes for a character at most.
var errWideCharacter = errors.New("the likely cause is an emoji, or another character above U+FFFF, in a name or a description: " +
	"Keystone cannot store those in MySQL or MariaDB")

// errAccessRules explains a 401 for a token that has just been renewed.
var errAccessRules = fmt.Errorf("%w: Keystone accepts the application credential and refuses this method and path, so its access rules may be the cause", ErrForbidden)

// Error is a request that failed, or whose reply could not be used.
type Error struct {
	Method, URL string
	// StatusCode is zero if no reply came.
	StatusCode int
	// Fault is the name of an Identity v2.0 fault, such as "itemNotFound".
	Fault string
	// Message is what the server said, if it answered as the Identity API does.
	Message string
	// RequestID finds the request in the server's log.
	RequestID string

	cause error
	// unrenewed is true if the token could not be renewed, though its credentials were not refused. That is of no kind.
	unrenewed bool
}

func (e *Error) Error() string {
	parts := []string{e.Method + " " + e.URL}
	if e.StatusCode != 0 {
		parts = append(parts, strings.TrimSpace(fmt.Sprintf("%d %s", e.StatusCode, http.StatusText(e.StatusCode))))
	}
	if e.Fault != "" {
		parts = append(parts, e.Fault)
	}
	if e.Message != "" {
		parts = append(parts, e.Message)
	}
	// The status has said these two already.
	if e.cause != nil && !errors.Is(e.cause, ErrNotFound) && !errors.Is(e.cause, ErrConflict) {
		parts = append(parts, e.cause.Error())
	}
	text := strings.Join(parts, ": ")
	if e.RequestID != "" {
		text += " (request ID " + e.RequestID + ")"
	}
	return text
}

// Unwrap gives the kind of the error, or the network's or the decoder's own.
func (e *Error) Unwrap() error { return e.cause }

// Is adds the kinds that follow from the status alone.
func (e *Error) Is(kind error) bool {
	return !e.unrenewed && errors.Is(fault.KindOf(e.StatusCode), kind)
}

// status returns the HTTP status behind an error, or zero.
func status(err error) int {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.StatusCode
	}
	return 0
}

// failure turns one of gophercloud's errors into an [*Error]. sent is the request's body, if the SDK has encoded it.
func (r route) failure(method string, sent []byte, err error) error {
	e := &Error{Method: method, URL: r.url, cause: err}
	if renewal, ok := errors.AsType[*gophercloud.ErrUnableToReauthenticate](err); ok {
		why := renewal.ErrReauth
		e.StatusCode, e.unrenewed = http.StatusUnauthorized, !errors.Is(why, ErrUnauthorized) && !gophercloud.ResponseCodeIs(why, http.StatusUnauthorized)
		if errors.Is(why, ErrForbidden) || errors.Is(why, ErrUnsupported) { // Those would pass for the answer to the call.
			why = errors.New(why.Error())
		}
		e.cause = fmt.Errorf("renewing the token: %w", why)
		return e
	}
	refusal, ok := errors.AsType[gophercloud.ErrUnexpectedResponseCode](err)
	if !ok {
		if network, ok := errors.AsType[*url.Error](err); ok {
			e.cause = network.Err // Without the URL a second time.
		}
		return e
	}

	said := fault.Parse(refusal.Body)
	e.StatusCode, e.Message, e.RequestID = refusal.Actual, said.Message, transport.RequestID(refusal.ResponseHeader)
	if said.Name != "error" {
		e.Fault = said.Name
	}
	switch {
	case e.StatusCode == http.StatusMultipleChoices:
		e.cause = fmt.Errorf("%w: %s", ErrUnsupported, fault.OtherVersion(refusal.Body))
	case e.StatusCode == http.StatusConflict:
		e.cause = ErrConflict
	case e.StatusCode == http.StatusNotFound && isMissingObject(method, said, refusal.ResponseHeader):
		e.cause = ErrNotFound
	case e.StatusCode == http.StatusNotFound && r.ext == coreAPI:
		e.cause = ErrUnsupported
	case e.StatusCode == http.StatusNotFound && r.ext == ExtensionCatalog:
		e.cause = fmt.Errorf("%w: it lacks the extension %s, or this is not its admin URL, or a proxy answered in its place", ErrUnsupported, r.ext)
	case e.StatusCode == http.StatusNotFound:
		e.cause = fmt.Errorf("%w: it lacks the extension %s, or a proxy answered in its place", ErrUnsupported, r.ext)
	case e.StatusCode == http.StatusForbidden:
		e.cause = r.scope().forbidden(method)
	case e.StatusCode == http.StatusUnauthorized && r.renews && r.usesApplicationCredential():
		e.cause = errAccessRules
	case e.StatusCode == http.StatusInternalServerError && r.hasWideCharacter(sent):
		e.cause = errWideCharacter
	case e.StatusCode == http.StatusBadRequest && method == http.MethodGet && said.Name == "error" && !r.quotedIn(e.Message):
		e.cause = errOwnData
	case e.StatusCode < http.StatusMultipleChoices:
		e.cause = errors.New("the Identity API does not answer this call with this status")
	default:
		e.cause = nil
	}
	return e
}

func (r route) hasWideCharacter(body []byte) bool {
	address, _ := url.PathUnescape(r.url) // The SDK has written it.
	return strings.ContainsFunc(address+string(body), func(c rune) bool { return c > 0xffff })
}

// quotedIn reports whether a refusal is about one of the query's parameters.
func (r route) quotedIn(message string) bool {
	_, rawQuery, _ := strings.Cut(r.url, "?")
	query, _ := url.ParseQuery(rawQuery) // The SDK has written it.
	for name := range query {
		if strings.Contains(message, "attribute "+name+".") || strings.Contains(message, "'"+name+"' was unexpected") {
			return true
		}
	}
	return false
}

// isMissingObject tells Keystone's own 404 from that of a missing route or a
// proxy, since callers forget an object on the strength of it.
func isMissingObject(method string, said fault.Fault, header http.Header) bool {
	if method == http.MethodHead {
		return mediaType(header) == "application/json" && transport.RequestID(header) != ""
	}
	// The 2011 server has this message for a missing route, and one of its own for each kind of object.
	return (said.Name == "itemNotFound" && !strings.HasPrefix(said.Message, "Item not found.")) || (said.Name == "error" && said.Code == "404")
}
