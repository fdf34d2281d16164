package conformance_test

import (
	"cmp"
	cryptorand "crypto/rand"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// issuer is an OpenID Connect issuer with the client "ci", the public client "cli" and the person "ann".
type issuer struct{ claims sync.Map } // of each token that it has given

// claims are what a token says, and which kind of token it is.
type claims struct{ subject, kind string }

func (i *issuer) issue(subject, kind string) string {
	token := cryptorand.Text()
	i.claims.Store(token, claims{subject, kind})
	return token
}

func (i *issuer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	if r.URL.Path == "/.well-known/openid-configuration" {
		fmt.Fprintf(w, `{"token_endpoint": "%s://%s/token", "grant_types_supported": ["password", "client_credentials"]}`, map[bool]string{true: "http", false: "https"}[r.TLS == nil], r.Host)
		return
	}
	id, secret, _ := r.BasicAuth()
	confidential, public := id == "ci" && secret == "s3+cr/et=", cmp.Or(id, r.FormValue("client_id")) == "cli"
	scopes, subject := strings.Fields(r.FormValue("scope")), ""
	switch grant := r.FormValue("grant_type"); {
	case r.URL.Path != "/token" || !slices.Contains(scopes, "openid"):
	case grant == "client_credentials" && confidential:
		subject = "pipeline"
	case grant == "password" && (confidential || public) && r.FormValue("username") == "ann" && r.FormValue("password") == "h&rse":
		subject = "ann"
	}
	if subject == "" {
		w.WriteHeader(http.StatusUnauthorized)
		fmt.Fprint(w, `{"error": "invalid_grant"}`)
		return
	}
	if slices.Contains(scopes, "email") {
		subject += "@example.org"
	}
	fmt.Fprintf(w, `{"token_type": "Bearer", "access_token": %q, "id_token": %q}`, i.issue(subject, ""), i.issue(subject, "-by-id-token"))
}

// front checks the bearer token and passes its claims on, as a web server's module does.
func (i *issuer) front(keystone http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Del("Uid"); strings.Contains(r.URL.Path, "/protocols/") {
			found, ok := i.claims.Load(strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "))
			if !ok {
				w.Header().Set("WWW-Authenticate", `Bearer error="invalid_token"`)
				w.WriteHeader(http.StatusUnauthorized)
				return
			}
			r.Header.Set("Uid", found.(claims).subject+found.(claims).kind)
		}
		keystone.ServeHTTP(w, r)
	})
}

const (
	withPasscodes = "[auth]\nmethods = password,token,mapped,application_credential,totp\n"
	// totpSecret is "a secret for tests!!" in base 32.
	totpSecret = "MEQHGZLDOJSXIIDGN5ZCA5DFON2HGIJB"
)

func passcode(t *testing.T) string {
	return testcloud.Must(totp.GenerateCode(totpSecret, time.Now()))(t)
}

// ssoFacts sets up real Keystone for the set-ups of single sign-on and second factors.
func ssoFacts(t *testing.T, cloud *testcloud.Cloud, projectID string, server identity) map[string]string {
	operators := cloud.Make("group", `"name": "operators"`)
	cloud.Do(http.MethodPut, "projects/"+projectID+"/groups/"+operators+"/roles/"+cloud.RoleID("admin"), "")
	cloud.Do(http.MethodPut, "system/groups/"+operators+"/roles/"+cloud.RoleID("reader"), "")
	cloud.Federate("corp", `[{"remote": [{"type": "HTTP_UID"}], "local": [{"user": {"name": "{0}"}}, {"group": {"id": "`+operators+`"}}]}]`, "")

	for name, options := range map[string]string{"tim": "", "mia": `"multi_factor_auth_enabled": true, "multi_factor_auth_rules": [["password", "totp"]]`} {
		id := cloud.Make("user", fmt.Sprintf(`"name": %q, "password": "secret", "options": {%s}`, name, options))
		cloud.Grant(id, projectID, "admin")
		cloud.Make("credential", fmt.Sprintf(`"type": "totp", "user_id": %q, "blob": %q`, id, totpSecret))
	}
	corp := new(issuer)
	return map[string]string{
		"ISSUER": serve(t, corp), "SECURE_ISSUER": serveTLS(t, corp, server, ""), "FRONT": serve(t, corp.front(cloud.Forward())), "BEARER": corp.issue("holder", ""),
	}
}

const (
	inAdmin  = "OS_PROJECT_NAME=admin OS_PROJECT_DOMAIN_NAME=Default "
	atCorp   = inAdmin + "OS_AUTH_URL=$FRONT/v3 OS_IDENTITY_PROVIDER=corp OS_PROTOCOL=mapped "
	asCI     = atCorp + "OS_AUTH_TYPE=v3oidcclientcredentials OS_CLIENT_ID=ci OS_CLIENT_SECRET=s3+cr/et= "
	found    = "OS_DISCOVERY_ENDPOINT=$ISSUER/.well-known/openid-configuration "
	asAnn    = asCI + found + "OS_AUTH_TYPE=v3oidcpassword OS_USERNAME=ann OS_PASSWORD=h&rse "
	withCode = inAdmin + "OS_AUTH_URL=$URL/v3 OS_USER_DOMAIN_NAME=Default OS_PASSCODE=$PASSCODE "

	corpAuth = "auth_url: '$FRONT/v3', identity_provider: corp, protocol: mapped, project_id: '$PROJECT'"
	miaAuth  = "auth_url: '$URL/v3', username: mia, user_domain_id: default, project_id: '$PROJECT', password: secret, passcode: '$PASSCODE'"
)

// ssoSetUps need real Keystone.
var ssoSetUps = []setUp{
	{name: "client credentials", env: asCI + found, want: "pipeline in admin"},
	{name: "a token endpoint beside discovery", env: asCI + found + "OS_ACCESS_TOKEN_ENDPOINT=$SECURE_ISSUER/token OS_CACERT=ca.pem", want: "pipeline in admin"},
	{name: "the issuer's password", env: asAnn, want: "ann in admin"},
	{name: "a public client", env: asAnn + "OS_CLIENT_ID=cli OS_CLIENT_SECRET=", want: "ann in admin", beyondCLI: true},
	{name: "an ID token and more scopes", env: "OS_CLOUD=test", want: "ann@example.org-by-id-token in admin", files: clouds("{auth_type: v3oidcpassword, auth: {" + corpAuth +
		", access_token_endpoint: '$ISSUER/token', client_id: ci, client_secret: s3+cr/et=, username: ann, password: h&rse, openid_scope: openid email, access_token_type: id_token}}")},
	{name: "an access token", env: atCorp + "OS_AUTH_TYPE=v3oidcaccesstoken OS_ACCESS_TOKEN=$BEARER", want: "holder in admin"},
	{name: "a passcode", env: withCode + "OS_AUTH_TYPE=v3totp OS_USERNAME=tim", want: "tim in admin"},
	{name: "two factors", env: "OS_CLOUD=test", files: clouds("{auth_type: v3multifactor, auth_methods: [v3password, v3totp], auth: {" + miaAuth + "}}"), want: "mia in admin"},
	{name: "two factors from the environment", env: withCode + "OS_AUTH_TYPE=v3multifactor OS_AUTH_METHODS=v3password,v3totp OS_USERNAME=mia OS_PASSWORD=secret", want: "mia in admin", beyondCLI: true},

	{name: "a wrong client secret", env: asCI + found + "OS_CLIENT_SECRET=wrong", says: "the issuer gave no token"},
	{name: "an issuer with an unknown CA", env: asCI + "OS_ACCESS_TOKEN_ENDPOINT=$SECURE_ISSUER/token", says: "For a private CA"},
	// keystoneauth 5.0 drops this scope from a federated login.
	{name: "single sign-on to the system", env: asCI + found + "OS_PROJECT_NAME= OS_PROJECT_DOMAIN_NAME= OS_SYSTEM_SCOPE=all", says: "a federated user asks for the system scope", notForCLI: true},
	{name: "a stale access token", env: atCorp + "OS_AUTH_TYPE=v3oidcaccesstoken OS_ACCESS_TOKEN=stale", says: "was not taken by Keystone"},
	{name: "a passcode that has run out", env: withCode + "OS_AUTH_TYPE=v3totp OS_USERNAME=tim OS_PASSCODE=00000", says: "between plan and apply"},
	{name: "one factor of two", env: openrc + "OS_USERNAME=mia", says: "must also give totp."},
}
