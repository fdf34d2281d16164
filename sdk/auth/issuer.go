package auth

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/gophercloud/gophercloud/v2"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

// grant gets a token from an OpenID Connect issuer, as keystoneauth does.
// Package oauth2 would refuse a reply that has an ID token alone.
func grant(ctx context.Context, client *gophercloud.ProviderClient, s settings, m method) (string, error) {
	id, secret := s.get(clientID), s.get(clientSecret)
	plain := jsonOnly(client, append(s.secrets(), base64.StdEncoding.EncodeToString([]byte(id+":"+secret)), url.QueryEscape(s.get(password))))
	tokenURL, err := tokenEndpoint(ctx, plain, s)
	if err != nil {
		return "", err
	}

	form := url.Values{"grant_type": {"client_credentials"}, "scope": {strings.Join(strings.Fields(cmp.Or(s.get(openidScope), "openid profile")), " ")}}
	if m == issuerPassword {
		form["grant_type"], form["username"], form["password"] = []string{"password"}, []string{s.get(username)}, []string{s.get(password)}
	}
	if s.hasPasscode(m) {
		form.Set(s.get(passcodeKey), strings.TrimSpace(s.get(passcode)))
	}
	// A public client names itself in the form. Any other does in the header, and
	// unescaped as the CLI has it, or a secret with a + would work for only one of us.
	if secret == "" {
		form.Set("client_id", id)
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, tokenURL, strings.NewReader(form.Encode()))
	if err != nil {
		return "", err
	}
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if secret != "" {
		req.SetBasicAuth(id, secret)
	}
	resp, err := plain.Do(req)
	if err != nil {
		return "", withoutURL(err)
	}
	defer resp.Body.Close()

	var granted map[string]json.RawMessage
	var bearer string
	kind := cmp.Or(s.get(accessTokenType), "access_token")
	if json.NewDecoder(resp.Body).Decode(&granted) != nil || json.Unmarshal(granted[kind], &bearer) != nil || bearer == "" {
		return "", fmt.Errorf("its reply has no %q; check access_token_type and openid_scope", kind)
	}
	return bearer, nil
}

// tokenEndpoint prefers access_token_endpoint to the discovery document's.
func tokenEndpoint(ctx context.Context, client *http.Client, s settings) (string, error) {
	if given := s.get(accessTokenEndpoint); given != "" {
		return given, checkIssuerURL(s.name(accessTokenEndpoint), given)
	}
	discovery := s.get(discoveryEndpoint)
	if err := checkIssuerURL(s.name(discoveryEndpoint), discovery); err != nil {
		return "", err
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, discovery, nil)
	if err != nil {
		return "", err
	}
	resp, err := client.Do(req)
	if err != nil {
		return "", withoutURL(err)
	}
	defer resp.Body.Close()
	var document struct {
		TokenEndpoint string `json:"token_endpoint"`
	}
	if json.NewDecoder(resp.Body).Decode(&document) != nil || document.TokenEndpoint == "" {
		return "", fmt.Errorf("%s names no token_endpoint; it usually ends in /.well-known/openid-configuration", s.name(discoveryEndpoint))
	}
	if req.URL.Scheme == "https" && !strings.HasPrefix(document.TokenEndpoint, "https://") {
		return "", errors.New("its discovery document would have the secret sent without TLS; if that is meant, set access_token_endpoint")
	}
	return document.TokenEndpoint, checkIssuerURL("the token_endpoint of its discovery document", document.TokenEndpoint)
}

// checkIssuerURL allows a query, by which some issuers choose a tenant's policy.
func checkIssuerURL(name, raw string) error {
	bare, _, _ := strings.Cut(raw, "?")
	if _, err := transport.ParseURL(bare); err != nil || raw != strings.TrimSpace(raw) {
		return fmt.Errorf("%s must be an http or https URL without a user name", name)
	}
	return nil
}
