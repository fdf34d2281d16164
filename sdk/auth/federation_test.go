package auth

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/fault"
)

// sso is an issuer, and a front that takes its token in the place of the admin's password.
type sso struct {
	mock *keystonemock.Server
	env  string

	mu sync.Mutex
	// seen holds all that each of "issuer" and "keystone" was sent, and replies overrule the next at a path's end.
	seen    map[string]string
	replies map[string]http.HandlerFunc
}

const bearer, secret, issuersPassword = "b34rer", "s3+cr/et=", "pa55w0rd"

func newSSO(t *testing.T) *sso {
	s := &sso{mock: keystonemock.Start(t, keystonemock.Options{}), seen: map[string]string{}, replies: map[string]http.HandlerFunc{}}
	serve := func(name string, handle http.HandlerFunc) string {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			dump, _ := httputil.DumpRequest(r, true)
			id, given, _ := r.BasicAuth()
			s.mu.Lock()
			s.seen[name] += string(dump) + " as " + id + ":" + given + "\n"
			reply, overruled := s.replies[filepath.Base(r.URL.Path)]
			delete(s.replies, filepath.Base(r.URL.Path))
			s.mu.Unlock()
			if !overruled {
				reply = handle
			}
			reply(w, r)
		}))
		t.Cleanup(server.Close)
		return server.URL
	}
	issuer := serve("issuer", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, `{"token_endpoint": "http://%s/token", "access_token": %q}`, r.Host, bearer)
	})
	front := serve("keystone", func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") == "Bearer "+bearer {
			r = httptest.NewRequestWithContext(r.Context(), http.MethodPost, "/v3/auth/tokens", strings.NewReader(
				`{"auth": {"identity": {"methods": ["password"], "password": {"user": {"name": "admin", "password": "secret", "domain": {"id": "default"}}}}}}`))
		}
		s.mock.ServeHTTP(w, r)
	})
	s.env = "OS_AUTH_URL=" + front + " OS_DISCOVERY_ENDPOINT=" + issuer + "/discovery OS_AUTH_TYPE=v3oidcpassword OS_IDENTITY_PROVIDER=a?b OS_PROTOCOL=openid " +
		"OS_CLIENT_ID=ci OS_CLIENT_SECRET=" + secret + " OS_USERNAME=ann OS_PASSWORD=" + issuersPassword + " OS_PROJECT_NAME=admin "
	return s
}

func answer(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for pair := range slices.Chunk(header, 2) {
			w.Header().Set(pair[0], pair[1])
		}
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

func TestAGrantIsRetriedAndRenewedAndEachSecretGoesToItsOwner(t *testing.T) {
	s := newSSO(t)
	s.replies["token"], s.replies["auth"] = answer(503, ""), answer(502, "")
	isolate(t, s.env+"OS_PASSWORD=", "")
	var logged bytes.Buffer
	// A password argument is the issuer's too.
	client, err := SignIn(t.Context(), Config{Password: issuersPassword, Logger: slog.New(slog.NewTextHandler(&logged, &slog.HandlerOptions{Level: slog.LevelDebug}))})
	if err != nil {
		t.Fatal(err)
	}
	first := client.Token()
	if err := client.Reauthenticate(t.Context(), first); err != nil || client.Token() == first {
		t.Errorf("renewing the token: %v", err)
	}
	if form := "grant_type=password&password=" + issuersPassword + "&scope=openid+profile&username=ann as ci:" + secret; strings.Count(s.seen["issuer"], form) != 3 {
		t.Errorf("want three times %s in:\n%s", form, s.seen["issuer"])
	}
	if !strings.Contains(s.seen["keystone"], "POST /v3/OS-FEDERATION/identity_providers/a%3Fb/protocols/openid/auth") {
		t.Errorf("Keystone got:\n%s", s.seen["keystone"])
	}
	for text, private := range map[string][]string{
		s.seen["issuer"]: {first, "X-Auth-Token"}, s.seen["keystone"]: {secret, issuersPassword}, logged.String(): {first, secret, issuersPassword, bearer},
	} {
		if slices.ContainsFunc(private, func(one string) bool { return strings.Contains(text, one) }) {
			t.Errorf("one of %q is in:\n%s", private, text)
		}
	}
}

func TestAFailureSaysWhoRefusedAndWhy(t *testing.T) {
	const issuer, keystone = "the issuer gave no token", "was not taken by Keystone"
	for _, c := range []struct {
		path     string
		reply    http.HandlerFunc
		env      string
		who, why string
	}{
		{"token", answer(401, `{"error": "invalid_client", "error_description": "not `+secret+`"}`), "", issuer, "401 Unauthorized: invalid_client: not ***"},
		{"token", answer(200, "<html>"+issuersPassword), "", issuer, "looks like a login page"},
		{"token", answer(307, "", "Location", "http://127.0.0.1:1/elsewhere?code="+bearer), "", issuer, "redirects to http://127.0.0.1:1/elsewhere,"},
		{"discovery", answer(200, "{}"), "", issuer, "names no token_endpoint"},
		{"discovery", answer(404, "<html>"), "", issuer, "404 Not Found"},
		{"", nil, "OS_ACCESS_TOKEN_TYPE=id_token", issuer, `has no "id_token"`},
		{"auth", answer(302, "", "Location", "/login"), "", keystone, "looks like a login page"},
		{"auth", answer(401, "<html>", "WWW-Authenticate", `Bearer error="invalid_token"`), "", keystone, "invalid_token"},
		{"auth", answer(401, `{"error": {"code": 401, "message": "cannot map `+bearer+`"}}`), "", keystone, "cannot map ***"},
		{"auth", answer(401, ""), "OS_AUTH_TYPE=v3oidcaccesstoken OS_ACCESS_TOKEN=" + bearer, keystone, "may have expired"},
		{"", nil, "OS_IDP_OTP_KEY=totp", "missing passcode (OS_PASSCODE)", "idp_otp_key (from OS_IDP_OTP_KEY)"},
		{"token", answer(400, `{"error": "invalid_grant"}`), "OS_IDP_OTP_KEY=totp OS_PASSCODE=123456", issuer, "between plan and apply"},
		{"tokens", answer(500, ""), "OS_PROJECT_NAME= OS_SYSTEM_SCOPE=all", "500", "a federated user asks for the system scope"},
		{"", nil, "OS_PROJECT_NAME=absent", "Keystone refused", "no role in the scope"},
	} {
		s := newSSO(t)
		s.replies[c.path] = c.reply
		isolate(t, s.env+c.env, "")
		_, err := SignIn(t.Context(), Config{})
		text := fmt.Sprint(err)
		if !strings.Contains(text, c.who) || !strings.Contains(text, c.why) || regexp.MustCompile(bearer+"|"+issuersPassword+"|s3.cr").MatchString(text) {
			t.Errorf("want %q, %q and no secret in:\n%s", c.who, c.why, text)
		}
		if refused := regexp.MustCompile("401 Unauthorized|invalid_grant").MatchString(text); errors.Is(err, fault.ErrUnauthorized) != refused {
			t.Errorf("that this is ErrUnauthorized should be %t:\n%s", refused, text)
		}
	}
}

func TestAPasscodeIsNotTriedTwice(t *testing.T) {
	s := newSSO(t)
	s.replies["tokens"] = answer(201, `{"token": {}}`, "X-Subject-Token", "first")
	isolate(t, s.env+"OS_AUTH_TYPE=v3totp OS_PASSCODE=123456", "")
	client, err := SignIn(t.Context(), Config{})
	if err != nil {
		t.Fatal(err)
	}
	if err := client.Reauthenticate(t.Context(), "first"); !strings.Contains(fmt.Sprint(err), "cannot be renewed") || strings.Count(s.seen["keystone"], "123456") != 1 {
		t.Errorf("got %v after:\n%s", err, s.seen["keystone"])
	}
}

func TestAnIssuerThatWantsACodeAndGivesAnIDTokenAlone(t *testing.T) {
	s := newSSO(t)
	s.replies["token"] = answer(200, `{"id_token": "`+bearer+`"}`)
	isolate(t, s.env+"OS_ACCESS_TOKEN_TYPE=id_token OS_IDP_OTP_KEY=totp OS_PASSCODE=123456", "")
	client, err := SignIn(t.Context(), Config{})
	if err != nil {
		t.Fatal(err)
	}
	err = client.Reauthenticate(t.Context(), client.Token())
	if !strings.Contains(fmt.Sprint(err), "cannot be renewed") || strings.Count(s.seen["issuer"], "&totp=123456&") != 1 || strings.Contains(s.seen["keystone"], "123456") {
		t.Errorf("got %v after:\n%s\n%s", err, s.seen["issuer"], s.seen["keystone"])
	}
}

func TestNoAdviceSendsTheIssuersPasswordToKeystone(t *testing.T) {
	s := newSSO(t)
	s.replies["token"] = answer(400, `{"error": "invalid_grant"}`)
	isolate(t, s.env+"OS_PASSWORD= OS_IDP_OTP_KEY=totp OS_PASSCODE=123456", "")
	if _, err := SignIn(t.Context(), Config{Password: issuersPassword}); !strings.Contains(fmt.Sprint(err), "remove any password argument") || strings.Contains(err.Error(), "export OS_") {
		t.Errorf("got %v", err)
	}
}

func TestTheAdviceForACloudThatNeedsABrowserWorks(t *testing.T) {
	server := keystonemock.Start(t, keystonemock.Options{})
	isolate(t, "", "clouds: {web: {auth_type: v3oidcauthcode, auth: {auth_url: '"+server.URL+"', project_name: admin}}}")
	got, err := SignIn(t.Context(), Config{AuthURL: server.URL, Username: "admin", Password: "secret", IgnoreEnvironment: true})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := SignIn(t.Context(), Config{Cloud: "web"}); !strings.Contains(fmt.Sprint(err), "token = var.token") || strings.Contains(err.Error(), "export OS_") {
		t.Errorf("got %v", err)
	}
	if _, err := SignIn(t.Context(), Config{Cloud: "web", Token: got.Token()}); err != nil {
		t.Errorf("with the token as an argument: %v", err)
	}
	t.Setenv("OS_CLOUD", "web")
	t.Setenv("OS_TOKEN", got.Token())
	t.Setenv("OS_AUTH_TYPE", "token")
	if _, err := SignIn(t.Context(), Config{}); err != nil {
		t.Errorf("with OS_CLOUD and the export: %v", err)
	}
}
