package conformance_test

import (
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/applicationcredentials"
	identitydomains "github.com/gophercloud/gophercloud/v2/openstack/identity/v3/domains"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/projects"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/tokens"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/users"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// signInFacts sets up the cloud for setUps, and returns their variables and common files.
func signInFacts(t *testing.T, cloud *testcloud.Cloud) (facts, files map[string]string) {
	ctx := t.Context()
	adminProject := testcloud.Must(keystone.Collect(cloud.Client.Projects.List(ctx)))(t)[0].ID
	staff := testcloud.Must(identitydomains.Create(ctx, cloud.Identity, identitydomains.CreateOpts{Name: "staff"}).Extract())(t).ID
	lab := testcloud.Must(projects.Create(ctx, cloud.Identity, projects.CreateOpts{Name: "lab", DomainID: staff}).Extract())(t).ID
	bob := cloud.User(users.CreateOpts{Name: "bob", Password: "0123", DomainID: staff})
	unscoped := testcloud.Must(tokens.Create(ctx, cloud.Identity, &tokens.AuthOptions{UserID: bob, Password: "0123"}).ExtractTokenID())(t)
	cloud.Grant(bob, lab, "admin")
	cloud.Grant(bob, adminProject, "admin")
	cloud.Do(http.MethodPut, "domains/"+staff+"/users/"+bob+"/roles/"+cloud.RoleID("admin"), "")
	cloud.Do(http.MethodPatch, "users/"+bob, `{"user": {"default_project_id": "`+lab+`"}}`)
	credential := applicationcredentials.Create(ctx, cloud.Identity, cloud.AdminID, applicationcredentials.CreateOpts{Name: "ci", Secret: "hush"})

	ca, server, client := newPKI(t)
	facts = map[string]string{
		"URL": cloud.URL, "ADMIN": cloud.AdminID, "BOB": bob, "PROJECT": adminProject, "STAFF": staff, "TOKEN": unscoped,
		"CREDENTIAL": testcloud.Must(credential.Extract())(t).ID,
		"PREFIXED":   serve(t, http.StripPrefix("/dev1/identity", cloud.Forward())),
		"PROXY":      serve(t, cloud.Forward()),
		"TLS":        serveTLS(t, cloud.Forward(), server, ""),
		"MUTUAL":     serveTLS(t, cloud.Forward(), server, ca),
	}
	if testcloud.Real {
		maps.Copy(facts, ssoFacts(t, cloud, adminProject, server))
	}
	return facts, map[string]string{
		"ca.pem": ca, "client.pem": client.cert, "client.key": client.key, "both.pem": client.cert + client.key,
		// These hide the machine's own, since the first file found is the only one read.
		".config/openstack/clouds.json": "{}", ".config/openstack/secure.json": "{}",
	}
}

// whoIs says whose token this is, and for what.
func whoIs(t *testing.T, cloud *testcloud.Cloud, token string) string {
	var body struct {
		User, Project, Domain struct{ Name string }
		System                struct{ All bool }
	}
	testcloud.OK(t, tokens.Get(t.Context(), cloud.Identity, token).ExtractInto(&body))
	switch {
	case body.System.All:
		return body.User.Name + " in the system"
	case body.Domain.Name != "":
		return body.User.Name + " in domain " + body.Domain.Name
	}
	return body.User.Name + " in " + body.Project.Name
}

// TestSignIn tries each set-up with the SDK and with an empty provider block,
// and on Keystone 22 with the openstack CLI too, which would do the same on 27.
func TestSignIn(t *testing.T) {
	cloud := testcloud.Stock(t, testcloud.Settings{Conf: withPasscodes})
	facts, common := signInFacts(t, cloud)
	fill := func(text string) string { return os.Expand(text, func(name string) string { return facts[name] }) }
	workspace := acctest.Installed(t, `provider "keystone" {}
		data "keystone_endpoint_groups" "all" {}`)

	all := setUps
	if testcloud.Real {
		all = slices.Concat(setUps, ssoSetUps)
	}
	for _, s := range all {
		t.Run(s.name, func(t *testing.T) {
			facts["PASSCODE"] = passcode(t)
			dir := t.TempDir()
			testcloud.OK(t, os.MkdirAll(filepath.Join(dir, ".config/openstack"), 0o700))
			for _, files := range []map[string]string{common, s.files} {
				for name, text := range files {
					testcloud.OK(t, os.WriteFile(filepath.Join(dir, name), []byte(fill(text)), 0o600))
				}
			}
			for _, name := range []string{"main.tf", "versions.tf", ".terraform", ".terraform.lock.hcl"} {
				testcloud.OK(t, os.Symlink(filepath.Join(workspace.Dir, name), filepath.Join(dir, name)))
			}
			env := map[string]string{"HOME": dir, "XDG_CONFIG_HOME": "", "TF_DISABLE_PLUGIN_TLS": "1"}
			for pair := range strings.FieldsSeq(fill(s.env)) {
				name, value, _ := strings.Cut(pair, "=")
				env[name] = value
			}
			expect := func(client, want, token string, err error) {
				if (err == nil) != (want != "") {
					t.Errorf("%s: error %v, want %q", client, err, want)
				} else if token != "" {
					testcloud.Equal(t, client, whoIs(t, cloud, token), want)
				}
			}

			if testcloud.Release() == 22 && !s.notForCLI {
				token, err := openstack(t, dir, env, "token", "issue", "-f", "value", "-c", "id")
				expect("the openstack CLI", map[bool]string{false: s.want}[s.beyondCLI], strings.TrimSpace(token), err)
			}
			output, err := tfcli.Workspace{CLI: workspace.CLI, Dir: dir, Env: env}.Run(t.Context(), "plan")
			if acctest.Error(`the token is for domain "staff"`).MatchString(output) {
				err = nil // It has signed in, and Keystone 27 refuses the scope.
			}
			expect("the provider", s.want, "", err)

			t.Chdir(dir)
			for name, value := range env {
				t.Setenv(name, value)
			}
			token := ""
			signedIn, err := auth.SignIn(t.Context(), auth.Config{})
			if err == nil {
				token = signedIn.Token()
			}
			expect("the SDK", s.want, token, err)
			if !strings.Contains(fmt.Sprint(err), s.says) {
				t.Errorf("got %v, want %q", err, s.says)
			}
		})
	}
}
