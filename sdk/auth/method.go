package auth

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// method is a way to sign in, named by the setting that holds its secret.
type method = key

const (
	// presetToken is the CLI's admin_token: a token and an endpoint, with no sign-in.
	presetToken method = "admin_token"
	// multiFactor is a password and a passcode together.
	multiFactor method = "multifactor"
	// issuerPassword is a password that is not for Keystone's eyes.
	issuerPassword method = "oidc_password"
)

var methods = map[string]method{
	"password": password, "v3password": password, "v2password": password,
	"token": token, "v3token": token, "v2token": token,
	"v3applicationcredential": credentialSecret,
	"admin_token":             presetToken, "token_endpoint": presetToken,
	"v3totp": passcode, "v3multifactor": multiFactor,
	"v3oidcclientcredentials": clientSecret, "v3oidcpassword": issuerPassword, "v3oidcaccesstoken": accessToken,
}

func isFederated(m method) bool { return m == clientSecret || m == issuerPassword || m == accessToken }

func (s settings) hasPasscode(m method) bool {
	return m == passcode || m == multiFactor || (m == issuerPassword && s.get(passcodeKey) != "")
}

// viaCLI is the way out for what cannot be done here, or not twice.
func (s settings) viaCLI() string {
	// A password argument would even be sent to Keystone, though it may be the issuer's.
	if max(s[authType].rank, s[password].rank) > ambient {
		return "  export TF_VAR_token=$(openstack --os-cloud YOUR_CLOUD token issue -f value -c id)\n" +
			"Give it as an argument, as in token = var.token, and remove any password argument. Arguments, and the cloud that one names, beat OS_TOKEN."
	}
	return "  export OS_TOKEN=$(openstack token issue -f value -c id) OS_AUTH_TYPE=token"
}

// chooseMethod follows auth_type, unless a secret was given more deliberately.
func chooseMethod(s settings) (method, error) {
	var chosen method
	for _, k := range []key{password, credentialSecret, token} {
		if s.get(k) != "" && (chosen == "" || s[k].rank > s[chosen].rank) {
			chosen = k
		}
	}

	named, known := methods[strings.ToLower(s.get(authType))]
	overruled := chosen != "" && s[chosen].rank > s[authType].rank
	switch {
	case s.get(authType) != "" && !known && (!overruled || chosen == password):
		return "", fmt.Errorf("%s is %q, which is not supported. Let the CLI get a token:\n%s",
			s.name(authType), s.get(authType), s.viaCLI())
	case named == multiFactor && (!overruled || chosen == password):
		return chooseFactors(s)
	case known && (!overruled || (named == presetToken && chosen == token) || (named == issuerPassword && chosen == password)):
		return named, nil
	case s.get(token) != "" && s.get(endpoint) != "" && (chosen == token || !overruled):
		return presetToken, nil
	case chosen != "":
		return chosen, nil
	case s.first(credentialID, credentialName) != "":
		return credentialSecret, nil
	}
	return password, nil
}

// chooseFactors reads auth_methods.
func chooseFactors(s settings) (method, error) {
	factors := map[method]bool{}
	for _, name := range strings.FieldsFunc(s.get(authMethods), func(r rune) bool { return strings.ContainsRune(`, []'"`, r) }) {
		factor := methods[cmp.Or(map[string]string{"totp": "v3totp"}[name], name)]
		if factor != password && factor != passcode {
			return "", fmt.Errorf("%s may hold v3password and v3totp, not %q. For others, let the CLI get a token:\n%s", s.name(authMethods), name, s.viaCLI())
		}
		factors[factor] = true
	}
	switch {
	case factors[password] && factors[passcode]:
		return multiFactor, nil
	case factors[passcode]:
		return passcode, nil
	}
	return password, require(s, authMethods)
}

// require fails unless one of the settings has a value.
func require(s settings, oneOf ...key) error {
	if s.first(oneOf...) != "" {
		return nil
	}
	names := make([]string, len(oneOf))
	for i, k := range oneOf {
		names[i] = fmt.Sprintf("%s (OS_%s)", k, strings.ToUpper(string(k)))
	}
	return fmt.Errorf("missing %s", strings.Join(names, " or "))
}

func requireCredentials(s settings, m method) error {
	user, issuer := []key{username, userID}, []key{discoveryEndpoint, accessTokenEndpoint}
	// Each needs one setting of each list.
	needs := map[method][][]key{
		password:         {user, {password}},
		token:            {{token}},
		credentialSecret: {{credentialID, credentialName}, {credentialSecret}},
		passcode:         {user, {passcode}},
		multiFactor:      {user, {password}, {passcode}},
		clientSecret:     {issuer, {clientID}},
		issuerPassword:   {issuer, {clientID}, {username}, {password}},
		accessToken:      {{accessToken}},
	}[m]
	if m == credentialSecret && s.get(credentialID) == "" {
		needs = append(needs, user)
	}
	if isFederated(m) {
		needs = append(needs, []key{identityProvider}, []key{protocol})
	}
	missing := []error{require(s, authURL)}
	if err := require(s, passcode); err != nil && m == issuerPassword && s.hasPasscode(m) {
		missing = append(missing, fmt.Errorf("%w: %s says that the issuer wants a one-time code, and there is no way to ask for it here", err, s.name(passcodeKey)))
	}
	for _, oneOf := range needs {
		missing = append(missing, require(s, oneOf...))
	}
	return errors.Join(missing...)
}
