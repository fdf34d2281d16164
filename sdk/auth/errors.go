package auth

import (
	"crypto/tls"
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
	// gophercloud's error quotes the whole reply, so it is replaced, not wrapped.
	if reply, ok := errors.AsType[gophercloud.ErrUnexpectedResponseCode](err); ok {
		err = refusal(reply, s)
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		err = fmt.Errorf("%w\nFor a private CA, give its certificate in cacert_file or OS_CACERT", err)
	}
	return fmt.Errorf("cannot sign in: %w\n%s", err, s.describe())
}

func refusal(reply gophercloud.ErrUnexpectedResponseCode, s settings) error {
	var hidden []string
	for _, k := range secrets {
		hidden = append(hidden, strings.TrimSpace(s.get(k)))
	}
	said := fault.Parse(reply.Body, hidden...)

	text := fmt.Sprintf("%s %s: %d %s", reply.Method, reply.URL, reply.Actual, http.StatusText(reply.Actual))
	if said.Message != "" {
		text += ": " + said.Message
	}
	if id := transport.RequestID(reply.ResponseHeader); id != "" {
		text += " (request ID " + id + ")"
	}
	switch {
	case reply.Actual == http.StatusUnauthorized:
		text += "\nThe server refused the credentials, or the user has no role in the scope asked for."
	case reply.Actual == http.StatusNotFound && said.Name == "":
		text += "\nThere is no Identity API at this URL; check auth_url and its version."
	}
	return errors.New(text)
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
		urlWithSecrets := slices.Contains([]key{authURL, endpoint, endpointOverride}, k) && strings.ContainsAny(found.value, "@?")
		if slices.Contains(secrets, k) || k == clientKey || isPEM(found.value) || urlWithSecrets {
			shown = "(hidden)"
		}
		lines = append(lines, fmt.Sprintf("  %s = %s, from %s", k, shown, found.source))
	}
	return strings.Join(lines, "\n")
}
