package auth

import (
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/gophercloud/gophercloud/v2"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// isolate gives the test only these variables, and a home that holds only this clouds.yaml.
func isolate(t *testing.T, variables, cloudsYAML string) {
	t.Helper()
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		if upper := strings.ToUpper(name); strings.HasPrefix(upper, "OS_") || strings.HasSuffix(upper, "_PROXY") || strings.HasSuffix(upper, "_CA_BUNDLE") {
			t.Setenv(name, "")
		}
	}
	for pair := range strings.FieldsSeq(variables) {
		name, value, _ := strings.Cut(pair, "=")
		t.Setenv(name, value)
	}
	// The working folder is searched first, so these hide the machine's own.
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("clouds.yaml", []byte(cloudsYAML), 0o600), os.WriteFile("secure.yaml", nil, 0o600), os.WriteFile("clouds-public.yaml", nil, 0o600)); err != nil {
		t.Fatal(err)
	}
}

func TestPrecedence(t *testing.T) {
	const file = "clouds: {prod: {auth: {auth_url: 'https://prod', username: file, project_name: file}}, dev: {auth_type: v3kerberos}}"
	const openrc = "OS_AUTH_URL=https://env OS_USER_ID=env OS_PASSWORD=env OS_PROJECT_ID=env "
	cases := map[string]struct {
		config    Config
		variables string
		want      string
	}{
		"arguments set aside the environment's rivals": {
			Config{Username: "arg", ProjectName: "arg"}, openrc, "https://env password: user=arg secret=env scope={ arg default  false }",
		},
		"a named cloud beats the environment, which fills its gaps": {
			Config{Cloud: "prod"}, openrc, "https://prod password: user=file secret=env scope={ file default  false }",
		},
		"OS_CLOUD gives way to the environment, as for the CLI": {
			Config{}, openrc + "OS_CLOUD=prod", "https://env password: user=env secret=env scope={env    false }",
		},
		"a token argument beats a password, and an auth type that we lack": {
			Config{Token: " arg\n"}, openrc + "OS_CLOUD=dev", "https://env token: user= secret=arg scope={env    false }",
		},
		"a password argument beats a credential in the environment": {
			Config{Password: "arg"}, openrc + "OS_AUTH_TYPE=v3applicationcredential OS_APPLICATION_CREDENTIAL_SECRET=env", "https://env password: user=env secret=arg scope={env    false }",
		},
		"system scope beats the environment's project": {
			Config{SystemScope: new(true), DomainName: "arg"}, openrc, "https://env password: user=env secret=env scope={    true }",
		},
		"system scope can be turned off": {
			Config{SystemScope: new(false)}, openrc + "OS_PROJECT_ID= OS_SYSTEM_SCOPE=all", "https://env password: user=env secret=env scope={    false }",
		},
		"the environment can be ignored": {
			Config{IgnoreEnvironment: true, Username: "arg"}, openrc + "OS_CLOUD=prod", " password: user=arg secret= scope={    false }",
		},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			isolate(t, c.variables, file)
			s, err := resolve(c.config, environment{ignored: c.config.IgnoreEnvironment})
			m, methodErr := chooseMethod(s)
			opts, optsErr := v3Options(s, m)
			if err := errors.Join(err, methodErr, optsErr); err != nil {
				t.Fatal(err)
			}
			got := fmt.Sprintf("%s %s: user=%s secret=%s scope=%v", s.get(authURL), m, opts.UserID+opts.Username, opts.Password+opts.TokenID, *opts.Scope)
			if got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestFailuresNameTheCauseAndNoSecret(t *testing.T) {
	server := keystonemock.Start(t, keystonemock.Options{})
	server.Inject(keystonemock.Fault{PathContains: "/echo", Status: 400, Body: `{"error": {"code": 400, "message": "cannot use hunter2"}}`})
	server.Inject(keystonemock.Fault{PathContains: "/page", Status: 201, Body: `{}`})
	server.Inject(keystonemock.Fault{PathContains: "/portal", Status: 201, Body: "<html>"})
	server.Inject(keystonemock.Fault{PathContains: "/receipt", Status: 401,
		Body: `{"receipt": {"methods": ["password"]}, "required_auth_methods": [["password", "totp"], ["x509", "password", "external"]]}`})
	user := "OS_USERNAME=admin OS_PASSWORD=hunter2 OS_AUTH_URL=" + server.URL
	overTLS := strings.Replace(user, "http:", "https:", 1)
	cases := []struct {
		variables, cloudsYAML string
		want                  []string
	}{
		{"", "", []string{"missing auth_url (OS_AUTH_URL)", "missing password (OS_PASSWORD)", "No settings were found"}},
		{user, "", []string{"401 Unauthorized", "request ID req-", `username = "admin", from OS_USERNAME`, "password = (hidden), from OS_PASSWORD"}},
		{user + " OS_AUTH_TYPE=token OS_TOKEN=hunter2", "", []string{"The token has expired", "Sign in again"}},
		{user + " OS_AUTH_TYPE=token OS_TOKEN=hunter2 OS_PROJECT_ID=p", "", []string{"Sign in again", "The token has expired"}},
		{user + "/echo/v3", "", []string{"cannot use ***"}},
		{user + "/page/v3", "", []string{"holds no token"}},
		{user + "/v3/auth/tokens", "", []string{"auth_url (from OS_AUTH_URL) must end at /v3: take /auth/tokens off it"}},
		{user + "/identity/v3/auth/", "", []string{"must end at /v3: take /auth off it"}},
		{user + "/v2.0/tokens", "", []string{"must end at /v2.0"}},
		{user + "/wrong", "", []string{"no Identity API at this URL"}},
		{user + " OS_AUTH_URL=keystone:5000", "", []string{"auth_url (from OS_AUTH_URL) must be an http or https URL"}},
		{user + " OS_AUTH_URL=http://admin:hunter2@127.0.0.1", "", []string{"must not hold a user name or a password"}},
		{user + " OS_AUTH_TYPE=v3oidcauthcode", "", []string{`"v3oidcauthcode", which is not supported`, "export OS_TOKEN=$(openstack token issue"}},
		{user + " OS_AUTH_TYPE=v3oidcpassword", "", []string{"missing discovery_endpoint (OS_DISCOVERY_ENDPOINT) or access_token_endpoint", "missing identity_provider"}},
		{user + " OS_AUTH_TYPE=v3multifactor", "", []string{"missing auth_methods"}},
		{user + " OS_AUTH_TYPE=v3multifactor OS_AUTH_METHODS=v3password,v3totp", "", []string{"missing passcode"}},
		{user + " OS_AUTH_TYPE=v3multifactor OS_AUTH_METHODS=v3kerberos", "", []string{`not "v3kerberos"`}},
		{user + " OS_AUTH_TYPE=v3totp OS_PASSCODE=hunter2", "", []string{"may run out between plan and apply", "export OS_TOKEN", "passcode = (hidden)"}},
		{user + "/receipt/v3", "", []string{"must also give totp, or x509 and external"}},
		{user + "/portal/v3", "", []string{"looks like a login page"}},
		{user + " OS_INSECURE=maybe", "", []string{"insecure (from OS_INSECURE) must be true or false"}},
		{user + " OS_INTERFACE=private", "", []string{"must be public, internal or admin"}},
		{user + " OS_SYSTEM_SCOPE=some", "", []string{`must be "all"`}},
		{overTLS + " OS_CACERT=absent.pem", "", []string{`cannot read the file "absent.pem" of cacert (from OS_CACERT): no such file`}},
		{overTLS + " OS_CACERT=clouds.yaml", "", []string{"holds no PEM certificate"}},
		{user + " OS_CERT=clouds.yaml OS_KEY=hunter2", "", []string{"cannot read key (from OS_KEY)"}},
		{"OS_APPLICATION_CREDENTIAL_ID=a", "", []string{"missing application_credential_secret"}},
		{"", "clouds: {a: {}, b: {}}", []string{`name one of ["a" "b"]`}},
		{"OS_CLOUD=c", "clouds: {a: {}}", []string{`cloud "c" is not in clouds.yaml, which has ["a"]`}},
		{"OS_CLOUD=a", "clouds: {a: {profile: ovh}}", []string{"missing auth_url", "not found in any clouds-public.yaml"}},
		{"OS_CLOUD=a", "clouds:\n a:\n  auth:\n   password: *hunter2", []string{"clouds.yaml: an alias has no anchor"}},
		{"OS_CLOUD=a", "clouds:\n a:\n  auth:\n   password: !hunter2", []string{"clouds.yaml: line 4: password must be text"}},
		{"OS_CLOUD=a", "clouds:\n a:\n  auth:\n   password: [hunter2]", []string{"line 4: password must be text"}},
		{"OS_CLOUD=a", "clouds:\n a: hunter2\xe9", []string{"clouds.yaml: line 2 is not UTF-8"}},
		{"OS_CLOUD=a", "clouds:\n\ta: hunter2", []string{"clouds.yaml: yaml: line 2"}},
	}
	for _, c := range cases {
		t.Run(c.want[0], func(t *testing.T) {
			isolate(t, c.variables, c.cloudsYAML)
			before := server.Requests()
			_, err := SignIn(t.Context(), Config{})
			text := fmt.Sprint(err)
			for _, want := range c.want {
				if !strings.Contains(text, want) || strings.Contains(text, "hunter2") {
					t.Errorf("want %q and no secret in:\n%s", want, text)
				}
			}
			if sent := server.Requests() - before; sent > 2 {
				t.Errorf("sent %d requests, want no retry", sent)
			}
		})
	}
}

func TestValuesStayAsTheyWereTyped(t *testing.T) {
	for _, text := range []string{
		"clouds:\n  a:\n    auth:\n      username: zoë🔑\n      password: 0123\n      project-name: 1e3\n",
		`{"clouds": {"a": {"auth": {"username": "zo\u00eb\ud83d\udd11", "password": "0123", "project_name": 1e3}}}}`,
	} {
		isolate(t, "", text)
		s, err := resolve(Config{}, environment{})
		if got := s.get(username) + " " + s.get(password) + " " + s.get(projectName); err != nil || got != "zoë🔑 0123 1e3" {
			t.Errorf("%s: got %q and %v", text, got, err)
		}
	}
}

func TestAPresetTokenNeedsNoSignIn(t *testing.T) {
	isolate(t, "OS_TOKEN=preset OS_ENDPOINT=http://127.0.0.1:1/identity/v3", "")
	client, err := SignIn(t.Context(), Config{})
	if err != nil || client.Token() != "preset" || client.IdentityBase != "http://127.0.0.1:1/identity/" {
		t.Errorf("got %+v and %v", client, err)
	}
}

func TestV2Only(t *testing.T) {
	server := keystonemock.Start(t, keystonemock.Options{V2Only: true})
	config := Config{AuthURL: server.URL, Username: "admin", Password: "secret", ProjectName: "admin", IgnoreEnvironment: true}
	client, err := SignIn(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	first := client.Token()
	if err := client.Reauthenticate(t.Context(), first); err != nil || client.Token() == first {
		t.Errorf("renewing the token: %v", err)
	}
	config.Password, config.Token = "", first
	if _, err := SignIn(t.Context(), config); err != nil {
		t.Errorf("signing in with a token: %v", err)
	}
}

func TestAnUnreadableCAFileIsNamedWhenItComesToMatter(t *testing.T) {
	server := keystonemock.Start(t, keystonemock.Options{})
	secure := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("an unchecked server got a request") }))
	secure.Config.ErrorLog = log.New(io.Discard, "", 0)
	secure.StartTLS()
	defer secure.Close()

	isolate(t, "OS_USERNAME=admin OS_PASSWORD=secret OS_CACERT=absent.pem OS_AUTH_URL="+server.URL, "")
	client, err := SignIn(t.Context(), Config{})
	if err != nil {
		t.Fatal(err)
	}
	resp, err := client.Request(t.Context(), http.MethodGet, secure.URL, &gophercloud.RequestOpts{})
	if err == nil {
		resp.Body.Close()
	}
	if !strings.Contains(fmt.Sprint(err), `cannot read the file "absent.pem"`) {
		t.Errorf("got %v, want the file's name", err)
	}
}
