package auth

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
)

// key names a setting as clouds.yaml does. Its variable is OS_ and the key in capitals.
type key string

const (
	authURL           key = "auth_url"
	authType          key = "auth_type"
	apiVersion        key = "identity_api_version"
	username          key = "username"
	userID            key = "user_id"
	password          key = "password"
	token             key = "token"
	credentialID      key = "application_credential_id"
	credentialName    key = "application_credential_name"
	credentialSecret  key = "application_credential_secret"
	projectID         key = "project_id"
	projectName       key = "project_name"
	userDomainID      key = "user_domain_id"
	userDomainName    key = "user_domain_name"
	projectDomainID   key = "project_domain_id"
	projectDomainName key = "project_domain_name"
	domainID          key = "domain_id"
	domainName        key = "domain_name"
	defaultDomain     key = "default_domain"
	defaultDomainID   key = "default_domain_id"
	defaultDomainName key = "default_domain_name"
	systemScope       key = "system_scope"
	trustID           key = "trust_id"
	regionName        key = "region_name"
	anyInterface      key = "interface"
	identityInterface key = "identity_interface"
	endpoint          key = "endpoint"
	endpointOverride  key = "identity_endpoint_override"
	insecure          key = "insecure"
	verify            key = "verify"
	caCert            key = "cacert"
	clientCert        key = "cert"
	clientKey         key = "key"
	profile           key = "profile"

	passcode    key = "passcode"
	authMethods key = "auth_methods"

	identityProvider    key = "identity_provider"
	protocol            key = "protocol"
	clientID            key = "client_id"
	clientSecret        key = "client_secret"
	discoveryEndpoint   key = "discovery_endpoint"
	accessTokenEndpoint key = "access_token_endpoint"
	accessTokenType     key = "access_token_type"
	openidScope         key = "openid_scope"
	accessToken         key = "access_token"
	passcodeKey         key = "idp_otp_key" //nolint:gosec // It is the name of a setting.
)

var (
	keys = []key{
		authURL, authType, apiVersion, username, userID, password, token,
		credentialID, credentialName, credentialSecret, projectID, projectName,
		userDomainID, userDomainName, projectDomainID, projectDomainName, domainID, domainName,
		defaultDomain, defaultDomainID, defaultDomainName, systemScope, trustID,
		regionName, anyInterface, identityInterface, endpoint, endpointOverride,
		insecure, verify, caCert, clientCert, clientKey, passcode, authMethods,
		identityProvider, protocol, clientID, clientSecret, discoveryEndpoint, accessTokenEndpoint, accessTokenType, openidScope, accessToken, passcodeKey,
	}
	// olderNames count where the key itself is absent.
	olderNames = map[key]string{
		projectID:         "tenant_id",
		projectName:       "tenant_name",
		username:          "user_name",
		token:             "auth_token",
		authType:          "auth_plugin",
		anyInterface:      "endpoint_type",
		identityInterface: "identity_endpoint_type",
		endpointOverride:  "identity_endpoint",
		openidScope:       "scope",
	}
	secrets = []key{password, token, credentialSecret, passcode, clientSecret, accessToken}
	// rivals are ways to say one thing. A deliberate choice of one sets aside
	// the others, or a leftover OS_PROJECT_ID would beat a project's name.
	rivals = [][]key{
		{username, userID},
		{credentialID, credentialName},
		{projectID, projectName, systemScope, trustID},
		{userDomainID, userDomainName},
		{projectDomainID, projectDomainName},
		{domainID, domainName},
		{defaultDomain, defaultDomainID, defaultDomainName},
		{anyInterface, identityInterface},
		{insecure, verify},
	}
)

// rank says how deliberately a setting was chosen.
type rank int

const (
	lastResort rank = iota - 1
	ambient
	fromNamedCloud
	fromArgument
)

type setting struct {
	value, source string
	rank          rank
}

// settings holds only values that are not empty.
type settings map[key]setting

// gather builds settings from a source that is asked for each name in turn.
func gather(lookup func(name string) (value, source string)) settings {
	found := settings{}
	for _, k := range keys {
		value, source := lookup(string(k))
		if older, ok := olderNames[k]; ok && value == "" {
			value, source = lookup(older)
		}
		if value != "" {
			found[k] = setting{value: value, source: source}
		}
	}
	return found
}

func (s settings) get(k key) string { return s[k].value }

// first returns the value of the first of the keys that has one.
func (s settings) first(candidates ...key) string {
	for _, k := range candidates {
		if value := s.get(k); value != "" {
			return value
		}
	}
	return ""
}

// name says which setting is meant, for an error.
func (s settings) name(k key) string { return fmt.Sprintf("%s (from %s)", k, s[k].source) }

// flag reads a truth value in the spellings of YAML 1.1 and of the shell.
func (s settings) flag(k key, absent bool) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(s.get(k))) {
	case "":
		return absent, nil
	case "true", "yes", "on", "1":
		return true, nil
	case "false", "no", "off", "0":
		return false, nil
	}
	return false, fmt.Errorf("%s must be true or false, not %q", s.name(k), s.get(k))
}

// overrule lays deliberate choices over s.
func (s settings) overrule(choices settings, r rank) {
	for _, group := range rivals {
		if choices.first(group...) != "" {
			maps.DeleteFunc(s, func(k key, _ setting) bool { return slices.Contains(group, k) })
		}
	}
	for k, choice := range choices {
		choice.rank = r
		s[k] = choice
	}
}

type environment struct{ ignored bool }

// get returns the value of the first of the variables that has one.
func (e environment) get(names ...string) string {
	for _, name := range names {
		if value := os.Getenv(name); value != "" && !e.ignored {
			return value
		}
	}
	return ""
}

func (e environment) settings() settings {
	found := gather(func(name string) (string, string) {
		variable := "OS_" + strings.ToUpper(name)
		return e.get(variable), variable
	})
	// The CLI's HTTP library reads these.
	for _, variable := range []string{"REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"} {
		if bundle := e.get(variable); bundle != "" && found.get(caCert) == "" {
			found[caCert] = setting{value: bundle, source: variable, rank: lastResort}
		}
	}
	return found
}

func (c Config) settings() settings {
	values := map[key]string{
		authURL: c.AuthURL, regionName: c.Region, anyInterface: c.Interface,
		username: c.Username, userID: c.UserID, password: c.Password, token: c.Token,
		credentialID: c.ApplicationCredentialID, credentialName: c.ApplicationCredentialName,
		credentialSecret: c.ApplicationCredentialSecret,
		projectID:        c.ProjectID, projectName: c.ProjectName,
		userDomainID: c.UserDomainID, userDomainName: c.UserDomainName,
		projectDomainID: c.ProjectDomainID, projectDomainName: c.ProjectDomainName,
		domainID: c.DomainID, domainName: c.DomainName, defaultDomain: c.DefaultDomain,
		caCert: c.CACert, clientCert: c.ClientCert, clientKey: c.ClientKey,
	}
	if c.Insecure != nil {
		values[insecure] = strconv.FormatBool(*c.Insecure)
	}
	if c.SystemScope != nil && *c.SystemScope {
		values[systemScope] = "all"
	}
	return gather(func(name string) (string, string) { return values[key(name)], "the arguments" })
}
