package keystonetest_test

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonetest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

func errOf[T any](_ T, err error) error { return err }

func TestEachFailureHasOneKind(t *testing.T) {
	ctx := t.Context()
	client, server := keystonetest.Start(t, keystonemock.Options{})
	old, oldServer := keystonetest.Start(t, keystonemock.Options{V2Only: true})
	connect := func(cfg keystone.Config) error {
		cfg.IgnoreEnvironment, cfg.ProjectName = true, "admin"
		return errOf(keystone.Connect(ctx, cfg))
	}
	failing := func(status int) error {
		defer server.Inject(keystonemock.Fault{PathContains: "endpoint_groups", Status: status})()
		return errOf(client.EndpointGroups.Get(ctx, "g"))
	}
	renewing := func(status int) error {
		server.ExpireTokens()
		defer server.Inject(keystonemock.Fault{PathContains: "auth/tokens", Status: status})()
		return errOf(client.EndpointGroups.Get(ctx, "g"))
	}
	for name, c := range map[string]struct {
		err, kind error
		says      string
	}{
		"a wrong password":           {connect(keystone.Config{AuthURL: server.URL, Username: "admin", Password: "wrong"}), keystone.ErrUnauthorized, "401"},
		"the same on v2.0":           {connect(keystone.Config{AuthURL: oldServer.URL, Username: "admin", Password: "wrong"}), keystone.ErrUnauthorized, "401"},
		"an expired token":           {connect(keystone.Config{AuthURL: server.URL, Token: "expired"}), keystone.ErrUnauthorized, "has expired"},
		"no settings":                {connect(keystone.Config{}), nil, ""},
		"a call's 401":               {failing(http.StatusUnauthorized), keystone.ErrUnauthorized, "401"},
		"a call's 403":               {failing(http.StatusForbidden), keystone.ErrForbidden, "admin role"},
		"a call's 500":               {failing(http.StatusInternalServerError), nil, "500"},
		"a refused renewal":          {renewing(http.StatusUnauthorized), keystone.ErrUnauthorized, "renewing"},
		"a failed renewal":           {renewing(http.StatusInternalServerError), nil, "renewing"},
		"a proxy's 403 to a renewal": {renewing(http.StatusForbidden), nil, "renewing"},
		"a proxy's 404 to a renewal": {renewing(http.StatusNotFound), nil, "renewing"},
		"v3 on v2.0":                 {old.CheckExtension(ctx, keystone.ExtensionEndpointFilter), keystone.ErrUnsupported, "it has only Identity v2.0"},
		"signing in to v3":           {connect(keystone.Config{AuthURL: oldServer.URL + "/v3", Username: "admin", Password: "secret"}), keystone.ErrUnsupported, "it has only Identity v2.0"},
		"no such tenant":             {errOf(old.V2.TenantNamed(ctx, "absent")), keystone.ErrNotFound, "absent"},
		"no such service":            {errOf(old.V2.ServiceNamed(ctx, "absent")), keystone.ErrNotFound, "absent"},
		"an empty name":              {errOf(old.V2.TenantNamed(ctx, "")), nil, "must not be empty"},
		"a version's links":          {errOf(old.EndpointTemplates.Create(ctx, keystone.EndpointTemplateCreateOpts{Version: keystone.APIVersion{Info: "i"}})), nil, "needs an ID"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.says) {
			t.Errorf("%s: got %v, want %q", name, c.err, c.says)
		}
		for _, kind := range []error{keystone.ErrUnauthorized, keystone.ErrForbidden, keystone.ErrUnsupported, keystone.ErrNotFound, keystone.ErrConflict} {
			if want := errors.Is(kind, c.kind); errors.Is(c.err, kind) != want {
				t.Errorf("%s: that %v is %q should be %t", name, c.err, kind, want)
			}
		}
	}
}

func TestNoSecretIsPrintedOrLogged(t *testing.T) {
	const secret = "hunter2"
	opts := keystonemock.Options{Fixture: []byte("users: [{name: ann, password: " + secret + ", roles: {admin: admin}}]")}
	_, server := keystonetest.Start(t, opts)
	signedIn, err := auth.SignIn(t.Context(), auth.Config{AuthURL: server.URL, Username: "ann", Password: secret, ProjectName: "admin", IgnoreEnvironment: true})
	if err != nil {
		t.Fatal(err)
	}
	client, _ := keystone.New(signedIn)
	config := keystone.Config{
		AuthURL: "https://ann:" + secret + "@example.com", Username: "ann", Password: secret, Token: secret, ApplicationCredentialSecret: secret,
		ClientKey: secret, ClientCert: "-----BEGIN " + secret, CACert: "-----BEGIN " + secret,
	}
	var out bytes.Buffer
	for _, value := range []any{
		config, &config, opts, &opts, server, *server, server.Mock, client, *client, *client.EndpointGroups, *client.Projects, policy.Cloud{Client: client},
		errOf(client.Projects.Get(t.Context(), "absent")), errOf(keystone.Connect(t.Context(), keystone.Config{AuthURL: server.URL, Username: "bob", Password: secret, IgnoreEnvironment: true})),
	} {
		out.Reset()
		for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%d"} {
			fmt.Fprintf(&out, verb+verb, value, []any{value})
		}
		slog.New(slog.NewTextHandler(&out, nil)).Info("", "value", value)
		slog.New(slog.NewJSONHandler(&out, nil)).Info("", "value", value)
		if text := out.String(); strings.Contains(text, secret) || strings.Contains(text, signedIn.Token()) {
			t.Errorf("%T shows a secret:\n%s", value, text)
		}
	}
	if text := fmt.Sprintf("%#v", config); !strings.HasPrefix(text, "auth.Config{") || !strings.Contains(text, `Username:"ann"`) {
		t.Errorf("the rest of a configuration is not shown: %s", text)
	}
}
