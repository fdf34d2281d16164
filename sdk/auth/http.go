package auth

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/hashicorp/go-cleanhttp"
	"golang.org/x/net/http/httpproxy"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

// idleConnections is above Terraform's parallelism, so that each is reused.
const idleConnections = 64

func newProviderClient(cfg Config, s settings, env environment) (*gophercloud.ProviderClient, error) {
	if cfg.RequestTimeout < 0 || (cfg.MaxRetries != nil && *cfg.MaxRetries < 0) {
		return nil, errors.New("neither the request timeout nor the number of retries may be negative")
	}
	tlsConfig, err := newTLSConfig(s)
	if err != nil {
		return nil, err
	}
	base := cleanhttp.DefaultPooledTransport()
	base.TLSClientConfig = tlsConfig
	base.MaxIdleConnsPerHost = idleConnections
	base.Proxy = proxyFrom(env)

	client := &gophercloud.ProviderClient{HTTPClient: transport.NewClient(base, transport.Options{
		MaxRetries: cfg.MaxRetries,
		Timeout:    cfg.RequestTimeout,
		Logger:     cfg.Logger,
	})}
	client.UseTokenLock()
	if cfg.UserAgent != "" {
		client.UserAgent.Prepend(cfg.UserAgent)
	}
	return client, nil
}

// proxyFrom reads the variables as the CLI does: lower case first, and ALL_PROXY too.
func proxyFrom(env environment) func(*http.Request) (*url.URL, error) {
	choose := (&httpproxy.Config{
		HTTPProxy:  env.get("http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"),
		HTTPSProxy: env.get("https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"),
		NoProxy:    env.get("no_proxy", "NO_PROXY"),
		CGI:        env.get("REQUEST_METHOD") != "",
	}).ProxyFunc()
	return func(req *http.Request) (*url.URL, error) { return choose(req.URL) }
}

func newTLSConfig(s settings) (*tls.Config, error) {
	skip, skipErr := s.flag(insecure, false)
	check, checkErr := s.flag(verify, true)
	if err := errors.Join(skipErr, checkErr); err != nil {
		return nil, err
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12, InsecureSkipVerify: skip || !check} //nolint:gosec // Only when asked.

	if s.get(caCert) != "" && !config.InsecureSkipVerify {
		config.RootCAs = x509.NewCertPool()
		err := addAuthorities(config.RootCAs, s)
		if err != nil && !strings.HasPrefix(s.get(authURL), "http://") {
			return nil, err
		}
		if err != nil {
			// Like the CLI, plain http goes on without the file. Every handshake
			// then fails for that reason, in the place of "unknown authority".
			config.InsecureSkipVerify = true //nolint:gosec // The next line refuses every connection.
			config.VerifyConnection = func(tls.ConnectionState) error { return &tls.CertificateVerificationError{Err: err} }
		}
	}

	if s.get(clientCert) != "" {
		keyIn := clientKey
		if s.get(clientKey) == "" {
			keyIn = clientCert // One file may hold both.
		}
		certPEM, certErr := readPEM(s, clientCert)
		keyPEM, keyErr := readPEM(s, keyIn)
		if err := cmp.Or(certErr, keyErr); err != nil {
			return nil, err
		}
		pair, err := tls.X509KeyPair(certPEM, keyPEM)
		if err != nil {
			return nil, fmt.Errorf("%s and its key: %w", s.name(clientCert), err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

func addAuthorities(pool *x509.CertPool, s settings) error {
	authorities, err := readPEM(s, caCert)
	if err == nil && !pool.AppendCertsFromPEM(authorities) {
		err = fmt.Errorf("%s holds no PEM certificate", s.file(caCert))
	}
	return err
}

// file names a setting with its path. Only the CA's is shown: in the others, a
// mangled key would be taken for one.
func (s settings) file(k key) string {
	if k != caCert || isPEM(s.get(k)) {
		return s.name(k)
	}
	return fmt.Sprintf("the file %q of %s", s.get(k), s.name(k))
}

func isPEM(value string) bool { return strings.Contains(value, "-----BEGIN") }

// readPEM returns a setting that is PEM text, or the file or the folder of files that it names.
func readPEM(s settings, k key) ([]byte, error) {
	path := s.get(k)
	if isPEM(path) {
		return []byte(path), nil
	}
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			path = filepath.Join(home, rest)
		}
	}
	paths := []string{path}
	if entries, err := os.ReadDir(path); err == nil {
		paths = nil
		for _, entry := range entries {
			if !entry.IsDir() {
				paths = append(paths, filepath.Join(path, entry.Name()))
			}
		}
	}
	var all []byte
	for _, path := range paths {
		data, err := os.ReadFile(path) //nolint:gosec // The user's own configuration.
		if failure, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, fmt.Errorf("cannot read %s: %w", s.file(k), failure.Err)
		}
		all = append(append(all, data...), '\n')
	}
	return all, nil
}
