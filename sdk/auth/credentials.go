package auth

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/gophercloud/gophercloud/v2"
)

// method is a way to sign in, named by the setting that holds its secret.
type method = key

// presetToken is the CLI's admin_token: a token and an endpoint, with no sign-in.
const presetToken method = "admin_token"

var methods = map[string]method{
	"password": password, "v3password": password, "v2password": password,
	"token": token, "v3token": token, "v2token": token,
	"v3applicationcredential": credentialSecret,
	"admin_token":             presetToken, "token_endpoint": presetToken,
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
		return "", fmt.Errorf("%s is %q, which is not supported. Get a token with `openstack token issue -f value -c id`, "+
			"then pass it in the token argument, or in OS_TOKEN with OS_AUTH_TYPE=token", s.name(authType), s.get(authType))
	case known && (!overruled || (named == presetToken && chosen == token)):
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
	needsUser := m == password || (m == credentialSecret && s.get(credentialID) == "")
	missing := []error{require(s, authURL)}
	if needsUser {
		missing = append(missing, require(s, username, userID))
	}
	if m == credentialSecret {
		missing = append(missing, require(s, credentialID, credentialName))
	}
	return errors.Join(append(missing, require(s, m))...)
}

// v3Options gives gophercloud exactly one way to name each thing, since it
// refuses the overlaps that openrc files are full of.
func v3Options(s settings, m method) (gophercloud.AuthOptions, error) {
	var opts gophercloud.AuthOptions
	if m != token {
		if opts.UserID = s.get(userID); opts.UserID == "" {
			opts.Username = s.get(username)
			opts.DomainID, opts.DomainName = domain(s, userDomainID, userDomainName)
		}
	}
	switch m {
	case token:
		opts.TokenID = strings.TrimSpace(s.get(token))
	case credentialSecret:
		opts.ApplicationCredentialID, opts.ApplicationCredentialName = idOrName(s, credentialID, credentialName)
		opts.ApplicationCredentialSecret = s.get(credentialSecret)
		return opts, nil // The credential fixes the scope.
	default:
		opts.Password = s.get(password)
	}
	scope, err := v3Scope(s)
	opts.Scope = &scope
	return opts, err
}

func v3Scope(s settings) (scope gophercloud.AuthScope, err error) {
	switch {
	case s.get(projectID) != "":
		scope.ProjectID = s.get(projectID)
	case s.get(projectName) != "":
		scope.ProjectName = s.get(projectName)
		scope.DomainID, scope.DomainName = domain(s, projectDomainID, projectDomainName)
	case s.get(trustID) != "":
		scope.TrustID = s.get(trustID)
	case s.first(domainID, domainName) != "" && s[systemScope].rank <= ambient:
		scope.DomainID, scope.DomainName = idOrName(s, domainID, domainName)
	case s.get(systemScope) == "all":
		scope.System = true
	default:
		// terraform-provider-openstack reads OS_SYSTEM_SCOPE as a truth value.
		if scope.System, err = s.flag(systemScope, false); err != nil {
			err = fmt.Errorf("%s must be \"all\", not %q", s.name(systemScope), s.get(systemScope))
		}
	}
	return scope, err
}

// domain finds the user's or the project's domain.
func domain(s settings, idKey, nameKey key) (id, name string) {
	pairs := [][2]key{{idKey, nameKey}, {domainID, domainName}, {defaultDomainID, defaultDomainName}}
	for _, pair := range pairs {
		if s.first(pair[:]...) != "" {
			return idOrName(s, pair[0], pair[1])
		}
	}
	return cmp.Or(s.get(defaultDomain), "default"), ""
}

func idOrName(s settings, idKey, nameKey key) (id, name string) {
	if id := s.get(idKey); id != "" {
		return id, ""
	}
	return "", s.get(nameKey)
}

func v2Options(s settings, m method) (gophercloud.AuthOptions, error) {
	var opts gophercloud.AuthOptions
	opts.TenantID, opts.TenantName = idOrName(s, projectID, projectName)
	switch m {
	case token:
		opts.TokenID = strings.TrimSpace(s.get(token))
		return opts, nil
	case password:
		opts.Username, opts.Password = s.get(username), s.get(password)
		return opts, require(s, username)
	default:
		return opts, errors.New("application credentials need Identity v3, and this server has only v2.0")
	}
}
