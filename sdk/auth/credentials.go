package auth

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/gophercloud/gophercloud/v2"
)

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
	case passcode:
		opts.Passcode = strings.TrimSpace(s.get(passcode))
	case multiFactor:
		opts.Password, opts.Passcode = s.get(password), strings.TrimSpace(s.get(passcode))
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
		return opts, errors.New("this way to sign in needs Identity v3, and auth_url has only v2.0")
	}
}
