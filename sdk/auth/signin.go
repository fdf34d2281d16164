package auth

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/gophercloud/gophercloud/v2"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/fault"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

func authenticate(ctx context.Context, client *gophercloud.ProviderClient, s settings) error {
	m, err := chooseMethod(s)
	if err != nil {
		return err
	}
	if m == presetToken {
		return usePresetToken(client, s)
	}
	if err := requireCredentials(s, m); err != nil {
		return err
	}
	defaults, err := endpointDefaults(s)
	if err != nil {
		return err
	}
	major, err := setURL(client, s, authURL)
	if err == nil && major == "" {
		major, err = discoverVersion(ctx, client, s)
	}
	if err != nil {
		return err
	}

	obtain := obtainV3
	if major == "2" {
		obtain = obtainV2
	}
	locate, err := obtain(transport.SigningIn(ctx), client, s, m)
	if err != nil {
		return err
	}
	client.EndpointLocator = func(opts gophercloud.EndpointOpts) (string, error) {
		if override := s.get(endpointOverride); override != "" && opts.Type == "identity" {
			return override, nil
		}
		opts.Region = cmp.Or(opts.Region, defaults.Region)
		opts.Availability = cmp.Or(opts.Availability, defaults.Availability)
		return locate(opts)
	}
	// A token got with a token expires with it.
	if m != token {
		client.ReauthFunc = func(ctx context.Context) error {
			if s.hasPasscode(m) {
				return refused{"the token has expired. " + s.passcodeRunsOut(), fault.ErrUnauthorized}
			}
			_, err := obtain(transport.SigningIn(ctx), client, s, m)
			return explain(err, s)
		}
	}
	return nil
}

func usePresetToken(client *gophercloud.ProviderClient, s settings) error {
	if err := errors.Join(require(s, token), require(s, endpoint)); err != nil {
		return err
	}
	client.SetToken(strings.TrimSpace(s.get(token)))
	_, err := setURL(client, s, endpoint)
	return err
}

func setURL(client *gophercloud.ProviderClient, s settings, k key) (major string, err error) {
	u, err := transport.ParseIdentityURL(s.get(k))
	if err != nil {
		return "", fmt.Errorf("%s %w", s.name(k), err)
	}
	client.IdentityEndpoint = gophercloud.NormalizeURL(u.String())
	client.IdentityBase, major = transport.SplitVersion(u)
	return major, nil
}

func endpointDefaults(s settings) (gophercloud.EndpointOpts, error) {
	if override := s.get(endpointOverride); override != "" {
		if _, err := transport.ParseIdentityURL(override); err != nil {
			return gophercloud.EndpointOpts{}, fmt.Errorf("%s %w", s.name(endpointOverride), err)
		}
	}
	given := cmp.Or(s.first(identityInterface, anyInterface), "public")
	name := strings.TrimSuffix(given, "URL")
	if !slices.Contains([]string{"public", "internal", "admin"}, name) {
		return gophercloud.EndpointOpts{}, fmt.Errorf("the interface must be public, internal or admin, not %q", given)
	}
	return gophercloud.EndpointOpts{Region: s.get(regionName), Availability: gophercloud.Availability(name)}, nil
}

// discoverVersion asks which versions the server has. It ignores their links,
// unlike gophercloud: a server does not get to say where the password goes.
func discoverVersion(ctx context.Context, client *gophercloud.ProviderClient, s settings) (string, error) {
	kind := strings.ToLower(s.get(authType))
	if strings.HasPrefix(kind, "v2") || strings.HasPrefix(kind, "v3") {
		return kind[1:2], nil
	}
	var reply struct {
		Versions struct {
			Values []struct {
				ID string `json:"id"`
			} `json:"values"`
		} `json:"versions"`
	}
	resp, err := client.Request(ctx, http.MethodGet, client.IdentityBase, &gophercloud.RequestOpts{
		JSONResponse: &reply,
		OkCodes:      []int{http.StatusOK, http.StatusMultipleChoices},
	})
	if err != nil {
		return "", fmt.Errorf("asking auth_url for its API versions: %w", err)
	}
	defer resp.Body.Close()

	preferred := []string{"3", "2"}
	if strings.HasPrefix(s.get(apiVersion), "2") {
		slices.Reverse(preferred)
	}
	for _, major := range preferred {
		for _, version := range reply.Versions.Values {
			if strings.HasPrefix(version.ID, "v"+major) {
				return major, nil
			}
		}
	}
	return "", errors.New("auth_url lists neither Identity v3 nor v2.0 among its versions")
}
