package keystone_test

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/applicationcredentials"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/tokens"
	"pgregory.net/rapid"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func TestBadIDsAreRefusedBeforeAnyRequest(t *testing.T) {
	c, ctx := clientOf(t, func(_ http.ResponseWriter, r *http.Request) { t.Errorf("sent %s %s", r.Method, r.URL) }), t.Context()
	for _, id := range []string{"", ".", "..", "a/b", "a\nb", "\xff"} {
		for _, err := range []error{
			errOf(c.EndpointGroups.Get(ctx, id)), c.EndpointGroups.Delete(ctx, id), c.EndpointGroups.AddProject(ctx, "a", id),
			errOf(c.ProjectEndpoints.Has(ctx, id, "a")), errOf(keystone.Collect(c.EndpointGroups.Projects(ctx, id))),
			errOf(c.Mappings.Create(ctx, id, keystone.MappingOpts{Rules: []byte("[]")})), c.Mappings.Delete(ctx, id),
			errOf(c.TenantEndpoints.Create(ctx, id, "1")), errOf(c.TenantEndpoints.Create(ctx, "a", id)),
			errOf(c.Protocols.Create(ctx, "a", id, keystone.ProtocolOpts{})),
		} {
			wantError(t, err, "an ID must")
		}
	}
}

func TestTextStaysTextInPathsAndQueries(t *testing.T) {
	var got *url.URL
	client := clientOf(t, func(w http.ResponseWriter, r *http.Request) { got = r.URL; w.WriteHeader(http.StatusNoContent) })
	text := rapid.StringOfN(rapid.RuneFrom([]rune("aé ?#%&=+{}.;2F")), 1, 8, -1).Filter(func(id string) bool { return keystone.ValidateID(id) == nil })
	for seed := range 200 {
		a, b := text.Example(seed), text.Example(seed+1)
		equal(t, client.ProjectEndpoints.Add(t.Context(), a, b), nil)
		equal(t, got.Path+got.RawQuery, "/v3/OS-EP-FILTER/projects/"+a+"/endpoints/"+b)
		equal(t, client.Mappings.Delete(t.Context(), a), nil)
		equal(t, got.Path+got.RawQuery, "/v3/OS-FEDERATION/mappings/"+a)
		_, _ = keystone.Collect(client.EndpointGroups.List(t.Context(), keystone.GroupListOpts{Name: a}))
		equal(t, got.Query(), url.Values{"name": {a}})
	}
}

func TestXMLRefusesWhatItCannotCarry(t *testing.T) {
	_, client := startMock(t, keystone.WithV2Format(keystone.FormatXML))
	_, err := client.EndpointTemplates.Create(t.Context(), keystone.EndpointTemplateCreateOpts{Type: "a\x01"})
	wantError(t, err, "XML cannot carry")
}

func TestTheIdentityURLComesFromTheCatalogElseFromTheAuthURL(t *testing.T) {
	mock := must(keystonemock.New(keystonemock.Options{}))(t)
	front := httptest.NewServer(mock)
	defer front.Close()
	prefixed := httptest.NewServer(http.StripPrefix("/dev1/identity", mock))
	defer prefixed.Close()

	urlFor := func(cfg keystone.Config, with ...keystone.Option) string {
		_, err := must(keystone.Connect(t.Context(), cfg, with...))(t).EndpointGroups.Get(t.Context(), "absent")
		failure, _ := errors.AsType[*keystone.Error](err)
		return strings.TrimSuffix(failure.URL, "/v3/OS-EP-FILTER/endpoint_groups/absent")
	}
	// Behind the prefix, the mock's catalog names the host alone.
	cfg := config(prefixed.URL + "/dev1/identity/")
	equal(t, urlFor(cfg), prefixed.URL)
	equal(t, urlFor(cfg, keystone.WithEndpoint(front.URL+"/v3/")), front.URL)

	admin := must(keystone.Connect(t.Context(), config(front.URL)))(t)
	project := must(keystone.Collect(admin.Projects.List(t.Context())))(t)[0]
	group := must(admin.EndpointGroups.Create(t.Context(), keystone.EndpointGroupCreateOpts{Name: "a", Filters: keystone.EndpointFilters{Interface: "admin"}}))(t)
	equal(t, admin.EndpointGroups.AddProject(t.Context(), group.ID, project.ID), nil)
	equal(t, urlFor(cfg), prefixed.URL+"/dev1/identity")
	cfg.Interface = "adminURL"
	equal(t, urlFor(cfg), prefixed.URL)
}

func TestNewRefusesBadOptions(t *testing.T) {
	provider := &gophercloud.ProviderClient{IdentityBase: "http://127.0.0.1"}
	wantError(t, errOf(keystone.New(nil)), "nil")
	wantError(t, errOf(keystone.New(provider, keystone.WithV2Format("yaml"))), `not "yaml"`)
	wantError(t, errOf(keystone.New(provider, keystone.WithV2Endpoint("localhost:35357"))), "must be an http or https URL")
}

func TestFederationLists(t *testing.T) {
	_, c := startMock(t)
	ctx, rules := t.Context(), `[{"local":[],"remote":[{"type":"a","whitelist":[]}]}]`
	equal(t, []keystone.Mapping{*must(c.Mappings.Create(ctx, "m", keystone.MappingOpts{Rules: []byte(rules)}))(t)}, []keystone.Mapping{{ID: "m", Rules: []byte(rules), SchemaVersion: "1.0"}})
	must(c.IdentityProviders.Create(ctx, "i", keystone.IdentityProviderCreateOpts{}))(t)
	must(c.ServiceProviders.Create(ctx, "s", keystone.ServiceProviderCreateOpts{AuthURL: "https://a", SPURL: "https://b"}))(t)
	must(c.Protocols.Create(ctx, "i", "saml2", keystone.ProtocolOpts{MappingID: "m"}))(t)
	equal(t, errors.Join(one(c.Mappings.List(ctx)), one(c.IdentityProviders.List(ctx)), one(c.ServiceProviders.List(ctx)), one(c.Protocols.List(ctx, "i"))), nil)
}

func TestOnlyARenewedTokenPointsToAccessRules(t *testing.T) {
	server := keystonemock.Start(t, keystonemock.Options{})
	admin := must(auth.SignIn(t.Context(), config(server.URL)))(t)
	user := must(admin.GetAuthResult().(tokens.CreateResult).ExtractUser())(t)
	made := must(applicationcredentials.Create(t.Context(), &gophercloud.ServiceClient{ProviderClient: admin, Endpoint: server.URL + "/v3/"},
		user.ID, applicationcredentials.CreateOpts{Name: "ci"}).Extract())(t)
	signedIn := must(auth.SignIn(t.Context(), auth.Config{
		AuthURL: server.URL, IgnoreEnvironment: true, ApplicationCredentialID: made.ID, ApplicationCredentialSecret: made.Secret,
	}))(t)
	server.Inject(keystonemock.Fault{PathContains: "/v3/projects", Status: http.StatusUnauthorized})
	kinds := func() []bool {
		_, err := must(keystone.New(signedIn))(t).Projects.Get(t.Context(), "any")
		return []bool{errors.Is(err, keystone.ErrUnauthorized), errors.Is(err, keystone.ErrForbidden)}
	}
	equal(t, kinds(), []bool{true, true})
	signedIn.ReauthFunc = nil
	equal(t, kinds(), []bool{true, false})
}
