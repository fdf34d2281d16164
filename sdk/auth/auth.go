// Package auth turns arguments, OS_* variables and clouds.yaml into a signed-in
// gophercloud client, by the rules of the openstack CLI.
//
// The fields of [Config] come first. A cloud named in [Config.Cloud] comes next,
// and the environment fills what is left. When OS_CLOUD names the cloud, the
// environment and the file combine as they do for the CLI: the file's auth
// section decides the project, the domains and the token, and the environment
// overrides the rest.
//
// OpenID Connect and passcodes have no fields in Config. They are chosen by
// auth_type, with the CLI's own settings.
package auth

import (
	"context"
	"log/slog"
	"time"

	"github.com/gophercloud/gophercloud/v2"
)

// Config says where and how to sign in. Every field is optional, and an empty
// one counts as not given.
type Config struct {
	// AuthURL is the Identity service's URL, with or without its version.
	AuthURL string
	// Cloud names an entry of clouds.yaml.
	Cloud string
	// Region and Interface choose among the endpoints of the token's catalog.
	Region, Interface string

	Username, UserID, Password string
	// Token is an existing token. Without a scope of its own here, it keeps
	// the one it has.
	Token string

	ApplicationCredentialID, ApplicationCredentialName, ApplicationCredentialSecret string

	ProjectID, ProjectName             string
	UserDomainID, UserDomainName       string
	ProjectDomainID, ProjectDomainName string
	// DomainID and DomainName give the user's and the project's domain where
	// there is a project, and otherwise ask for a token scoped to the domain.
	DomainID, DomainName string
	// DefaultDomain is the ID of the domain to assume where none is given:
	// "default" unless set.
	DefaultDomain string
	// SystemScope asks for a system-scoped token, or with false, overrules
	// OS_SYSTEM_SCOPE.
	SystemScope *bool

	// Insecure turns off the check of the server's certificate.
	Insecure *bool
	// CACert, ClientCert and ClientKey each hold a path or PEM text.
	CACert, ClientCert, ClientKey string

	// MaxRetries bounds the retries of one request: 10 unless set.
	MaxRetries *int
	// RequestTimeout bounds one attempt: a minute unless set.
	RequestTimeout time.Duration
	// UserAgent goes before gophercloud's own.
	UserAgent string
	// Logger gets one debug record for each attempt, without any secret.
	Logger *slog.Logger

	// IgnoreEnvironment leaves every environment variable unread, those for
	// proxies too, and reads clouds.yaml only if Cloud is set.
	IgnoreEnvironment bool
}

// SignIn returns a signed-in client that renews its token when it expires, and
// retries passing faults. Its EndpointLocator defaults to the configured region
// and interface. An error lists the settings in use and the source of each.
func SignIn(ctx context.Context, cfg Config) (*gophercloud.ProviderClient, error) {
	env := environment{ignored: cfg.IgnoreEnvironment}
	found, err := resolve(cfg, env)
	if err != nil {
		return nil, err
	}
	client, err := newProviderClient(cfg, found, env)
	if err == nil {
		err = authenticate(ctx, client, found)
	}
	if err != nil {
		return nil, explain(err, found)
	}
	return client, nil
}
