package auth

import (
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/gophercloud/gophercloud/v2"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/fault"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

// explain says why a sign-in failed, and with which settings.
func explain(err error, s settings) error {
	if err == nil {
		return nil
	}
	err = reword(err, s, "")
	if _, ok := errors.AsType[*json.SyntaxError](err); ok {
		err = errors.New("the reply from auth_url is not JSON, and looks like a login page for a browser")
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		err = fmt.Errorf("%w\nFor a private CA, give its certificate in cacert_file or OS_CACERT", err)
	}
	return fmt.Errorf("cannot sign in: %w\n%s", err, s.describe())
}

func (s settings) passcodeRunsOut() string {
	return "A passcode lasts about a minute and cannot be renewed, so it may run out between plan and apply. " +
		"Give a new one, or trade it for a token, which lasts longer:\n" + s.viaCLI()
}

const signInAgain = "Sign in again to get a new one, with OS_TOKEN unset and your usual OS_AUTH_TYPE."

// reword replaces gophercloud's error for a refusal, which quotes the whole reply.
func reword(err error, s settings, m method) error {
	reply, ok := errors.AsType[gophercloud.ErrUnexpectedResponseCode](err)
	if !ok {
		return err
	}
	said := fault.Parse(reply.Body, s.secrets()...)
	text := refusal(reply.Method, reply.URL, reply.Actual, said.Message, reply.ResponseHeader)
	givenToken := m == token && s[token].source != "" // Single sign-on has just got its own.
	kind := fault.KindOf(reply.Actual)
	switch needed := stillNeeded(reply.Body); {
	case reply.Actual == http.StatusMultipleChoices:
		text += "\nThe server lacks the version in auth_url: " + fault.OtherVersion(reply.Body) + "."
	case needed != "":
		text += "\nKeystone wants more: this user must also give " + needed + ". Set auth_type to v3multifactor, with auth_methods and a passcode."
	case givenToken && reply.Actual == http.StatusNotFound && said.Name != "" && s.get(trustID) == "":
		text += "\nThe token has expired, or has been revoked. " + signInAgain
		kind = fault.ErrUnauthorized
	case givenToken && reply.Actual == http.StatusUnauthorized:
		text += "\nThe token has expired or been revoked, or its user has no role in the scope asked for. " + signInAgain
	case reply.Actual == http.StatusUnauthorized:
		text += "\nKeystone refused the credentials, or the user has no role in the scope asked for."
	case reply.Actual == http.StatusInternalServerError && m == token && asksForSystem(s):
		text += "\nKeystone answers so when a federated user asks for the system scope, which it gives to none. " +
			"With single sign-on, sign in to a project on which the user is an admin; system_scope needs a local user."
	case reply.Actual == http.StatusNotFound && said.Name == "":
		text += "\nThere is no Identity API at this URL; check auth_url and its version."
		kind = fault.ErrUnsupported
	}
	if s.hasPasscode(m) && reply.Actual == http.StatusUnauthorized {
		text += "\n" + s.passcodeRunsOut()
	}
	return refused{text, kind}
}

// refused is a server's refusal. Its kind, which may be nil, is one of package fault's.
type refused struct {
	text string
	kind error
}

func (r refused) Error() string { return r.text }
func (r refused) Unwrap() error { return r.kind }

func asksForSystem(s settings) bool {
	scope, _ := v3Scope(s) // The request has been made with it.
	return scope.System
}

func refusal(method, url string, status int, message string, header http.Header) string {
	text := fmt.Sprintf("%s %s: %d %s", method, url, status, http.StatusText(status))
	if message != "" {
		text += ": " + message
	}
	if id := transport.RequestID(header); id != "" {
		text += " (request ID " + id + ")"
	}
	return text
}

// stillNeeded names the methods that an auth receipt asks for, if the body is one.
func stillNeeded(body []byte) string {
	var reply struct {
		Receipt  struct{ Methods []string }
		Required [][]string `json:"required_auth_methods"`
	}
	_ = json.Unmarshal(body, &reply) // Any other body asks for nothing.
	var choices []string
	for _, rule := range reply.Required {
		choices = append(choices, strings.Join(slices.DeleteFunc(rule, func(m string) bool { return slices.Contains(reply.Receipt.Methods, m) }), " and "))
	}
	return strings.Join(choices, ", or ")
}

// secrets returns the values that must be masked in what a server says.
func (s settings) secrets() (values []string) {
	for _, k := range secrets {
		values = append(values, strings.TrimSpace(s.get(k)))
	}
	return values
}

// describe lists each setting with its source, and hides the secrets.
func (s settings) describe() string {
	if len(s) == 0 {
		return "No settings were found in the arguments, the OS_* variables or clouds.yaml."
	}
	lines := []string{"Settings in use:"}
	for _, k := range slices.Concat(keys, []key{profile}) {
		found, ok := s[k]
		if !ok {
			continue
		}
		shown := fmt.Sprintf("%q", found.value)
		urlWithSecrets := slices.Contains([]key{authURL, endpoint, endpointOverride, discoveryEndpoint, accessTokenEndpoint}, k) && strings.ContainsAny(found.value, "@?")
		if slices.Contains(secrets, k) || k == clientKey || isPEM(found.value) || urlWithSecrets {
			shown = "(hidden)"
		}
		lines = append(lines, fmt.Sprintf("  %s = %s, from %s", k, shown, found.source))
	}
	return strings.Join(lines, "\n")
}
