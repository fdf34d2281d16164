package keystone_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/gophercloud/gophercloud/v2"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func config(url string) keystone.Config {
	return keystone.Config{
		AuthURL: url, IgnoreEnvironment: true,
		Username: keystonemock.AdminUser, Password: keystonemock.AdminPassword, ProjectName: keystonemock.AdminProject,
	}
}

const fixture = `
regions: [{id: north}]
services: [{id: nova, type: compute, endpoints: [{id: e, region: north, url: "https://nova.example.com"}]}]
projects: [{id: p, name: web}]
`

func startMock(t *testing.T, with ...keystone.Option) (*keystonemock.Server, *keystone.Client) {
	t.Helper()
	server := keystonemock.Start(t, keystonemock.Options{Fixture: []byte(fixture)})
	return server, must(keystone.Connect(t.Context(), config(server.URL), with...))(t)
}

// clientOf returns a client with the token "t0ken" for a hand-written server.
func clientOf(t testing.TB, handler http.HandlerFunc) *keystone.Client {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return must(keystone.New(&gophercloud.ProviderClient{IdentityBase: server.URL, TokenID: "t0ken"}))(t)
}

// answering returns a client whose every request gets this reply, without a network.
func answering(t testing.TB, status int, contentType, body string) *keystone.Client {
	t.Helper()
	provider := &gophercloud.ProviderClient{IdentityBase: "http://127.0.0.1"}
	provider.HTTPClient.Transport = roundTripper(func(*http.Request) (*http.Response, error) {
		header := http.Header{"Content-Type": {contentType}, "Retry-After": {"0"}}
		return &http.Response{StatusCode: status, Header: header, Body: io.NopCloser(strings.NewReader(body))}, nil
	})
	return must(keystone.New(provider))(t)
}

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := gocmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func errOf[T any](_ T, err error) error { return err }

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}
