package auth

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/gophercloud/gophercloud/v2"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/fault"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

// federatedToken trades a token of the issuer for an unscoped one of Keystone.
func federatedToken(ctx context.Context, client *gophercloud.ProviderClient, s settings, m method) (string, error) {
	bearer := strings.TrimSpace(s.get(accessToken))
	if m != accessToken {
		var err error
		if bearer, err = grant(ctx, client, s, m); err != nil && s.hasPasscode(m) && strings.Contains(err.Error(), "invalid_grant") {
			return "", fmt.Errorf("the issuer gave no token: %w\n%s", err, s.passcodeRunsOut())
		} else if err != nil {
			return "", fmt.Errorf("the issuer gave no token: %w", err)
		}
	}
	login := client.IdentityBase + "v3/OS-FEDERATION/identity_providers/" + url.PathEscape(s.get(identityProvider)) + "/protocols/" + url.PathEscape(s.get(protocol)) + "/auth"
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, login, nil)
	if err != nil {
		return "", err
	}
	req.Header.Set("Authorization", "Bearer "+bearer)

	resp, err := jsonOnly(client, append(s.secrets(), bearer)).Do(req)
	if err != nil {
		advice := "Check identity_provider, protocol, access_token_type and the mapping"
		if m == accessToken {
			advice = "The access token may have expired, and cannot be renewed here. Else check identity_provider, protocol and the mapping"
		}
		return "", fmt.Errorf("the issuer's token was not taken by Keystone, or by the web server before it: %w\n%s", withoutURL(err), advice)
	}
	defer resp.Body.Close()
	if unscoped := resp.Header.Get("X-Subject-Token"); unscoped != "" {
		return unscoped, nil
	}
	return "", errNoToken
}

// jsonOnly returns a client with the sign-in's certificates, proxies and retries,
// and with no token of Keystone's. Any reply but a success in JSON is an error.
func jsonOnly(client *gophercloud.ProviderClient, secrets []string) *http.Client {
	return &http.Client{CheckRedirect: client.HTTPClient.CheckRedirect, Transport: tripper(func(req *http.Request) (*http.Response, error) {
		req = req.Clone(req.Context())
		req.Header.Set("Accept", "application/json")
		req.Header.Set("User-Agent", client.UserAgent.Join())
		resp, err := client.HTTPClient.Transport.RoundTrip(req)
		if err != nil {
			return nil, fmt.Errorf("%s %s: %w", req.Method, withoutQuery(req.URL), err)
		}
		defer resp.Body.Close()
		body, err := io.ReadAll(resp.Body)
		if err != nil {
			return nil, err
		}
		if why, failed := failure(req, resp, body, secrets); failed {
			kind := fault.KindOf(resp.StatusCode)
			if strings.HasPrefix(why, "invalid_grant") || strings.HasPrefix(why, "invalid_client") { // OAuth lets an issuer answer those with 400.
				kind = fault.ErrUnauthorized
			}
			return nil, refused{refusal(req.Method, withoutQuery(req.URL), resp.StatusCode, fault.Tidy(why, secrets...), resp.Header), kind}
		}
		resp.Header.Set("Content-Type", "application/json") // The CLI does not look at it.
		resp.Body = io.NopCloser(bytes.NewReader(body))
		return resp, nil
	})}
}

// failure says why a reply is none to go on with, in Keystone's words or in OAuth's.
func failure(req *http.Request, resp *http.Response, body []byte, secrets []string) (why string, failed bool) {
	var oauth struct {
		Code        string `json:"error"`
		Description string `json:"error_description"`
	}
	_ = json.Unmarshal(body, &oauth) // Any other body leaves it empty.
	target, err := resp.Location()
	redirected := err == nil && resp.StatusCode/100 == 3
	keepsMethod := req.Method == http.MethodGet || resp.StatusCode >= http.StatusTemporaryRedirect
	switch {
	case redirected && keepsMethod && transport.SameOrigin(req.URL, target):
		return "", false
	case redirected:
		return "it redirects to " + withoutQuery(target) + ", which looks like a login page for a browser", true
	case oauth.Code != "":
		return strings.TrimSuffix(oauth.Code+": "+oauth.Description, ": "), true
	case resp.StatusCode/100 == 2:
		return "the reply is not JSON, and looks like a login page for a browser", !json.Valid(body)
	}
	// A web server's module gives its reason in this header, beside a page.
	return cmp.Or(fault.Parse(body, secrets...).Message, resp.Header.Get("WWW-Authenticate")), true
}

type tripper func(*http.Request) (*http.Response, error)

func (f tripper) RoundTrip(req *http.Request) (*http.Response, error) { return f(req) }

func withoutQuery(u *url.URL) string { return u.Scheme + "://" + u.Host + u.EscapedPath() }

// withoutURL drops the URL that package http puts before an error of [jsonOnly], which has its own.
func withoutURL(err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		return wrapped.Err
	}
	return err
}
