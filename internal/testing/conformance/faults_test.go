package conformance_test

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// behindProxy returns a cloud, and a client that reaches it through a proxy.
func behindProxy(t *testing.T, s testcloud.Settings) (*testcloud.Cloud, *testcloud.Proxy, *keystone.Client) {
	t.Parallel()
	cloud := testcloud.Stock(t, s)
	proxy := cloud.Proxy()
	config := testcloud.AdminConfig(proxy.URL)
	config.RequestTimeout = 3 * time.Second
	return cloud, proxy, testcloud.Must(keystone.Connect(t.Context(), config, keystone.WithEndpoint(proxy.URL)))(t)
}

func TestWritesEndRightThoughRepliesAreLost(t *testing.T) {
	cloud, proxy, client := behindProxy(t, testcloud.Settings{})
	ctx, groups, project := t.Context(), client.EndpointGroups, cloud.Project("web")
	opts := keystone.EndpointGroupCreateOpts{Name: "twin", Filters: keystone.EndpointFilters{Interface: "public"}}
	older := cloud.Group(opts.Name, opts.Filters)

	faults := map[string]keystonemock.Fault{
		"429":                 {Status: http.StatusTooManyRequests},
		"503 before the work": {Status: http.StatusServiceUnavailable},
		"502 after the work":  {Status: http.StatusBadGateway, AfterWork: true},
		"504 after the work":  {Status: http.StatusGatewayTimeout, AfterWork: true},
		"reset before":        {Drop: true},
		"reset after":         {Drop: true, AfterWork: true},
		"time-out after":      {Delay: time.Hour, AfterWork: true},
	}
	for name, fault := range faults {
		once := func(method string) {
			fault.Method, fault.Times = method, 1
			proxy.Inject(fault)
		}
		once(http.MethodPost)
		made := testcloud.Must(groups.Create(ctx, opts))(t)
		all := testcloud.Must(keystone.Collect(groups.List(ctx, keystone.GroupListOpts{})))(t)
		if made.ID == older || len(all) != 2 {
			t.Fatalf("%s: Create gave %s, beside the older %s, and left %v", name, made.ID, older, all)
		}

		once(http.MethodPut)
		testcloud.OK(t, groups.AddProject(ctx, made.ID, project))
		testcloud.Equal(t, name+": the association", testcloud.Must(groups.HasProject(ctx, made.ID, project))(t), true)
		once(http.MethodDelete)
		testcloud.OK(t, groups.Delete(ctx, made.ID))
		testcloud.Equal(t, name+": the group", testcloud.Must(groups.Exists(ctx, made.ID))(t), false)

		once(http.MethodPut)
		testcloud.Must(client.IdentityProviders.Create(ctx, name, keystone.IdentityProviderCreateOpts{}))(t)
		once(http.MethodPut)
		if _, err := client.IdentityProviders.Create(ctx, name, keystone.IdentityProviderCreateOpts{}); !errors.Is(err, keystone.ErrConflict) {
			t.Errorf("%s: making an identity provider twice gave %v, want a conflict", name, err)
		}
	}
}

func TestAnExpiredTokenIsRenewedOnce(t *testing.T) {
	cloud, proxy, _ := behindProxy(t, testcloud.Settings{})
	signedIn := testcloud.Must(auth.SignIn(t.Context(), testcloud.AdminConfig(proxy.URL)))(t)
	client := testcloud.Must(keystone.New(signedIn, keystone.WithEndpoint(proxy.URL)))(t)
	status, _ := testcloud.Send(t, http.MethodDelete, cloud.URL+"/v3/auth/tokens", "", "X-Auth-Token", signedIn.Token(), "X-Subject-Token", signedIn.Token())
	testcloud.Equal(t, "revoking the token", status, http.StatusNoContent)
	proxy.Take()

	var calls errgroup.Group
	for i := range 20 {
		calls.Go(func() error {
			return acctest.Err(client.EndpointGroups.Create(t.Context(), keystone.EndpointGroupCreateOpts{
				Name: fmt.Sprint(i), Filters: keystone.EndpointFilters{Interface: "public"},
			}))
		})
	}
	testcloud.OK(t, calls.Wait())
	requests, _ := proxy.Take()
	testcloud.Equal(t, "sign-ins", testcloud.Count(requests, "auth/tokens"), 1)
}

func TestATruncatedListIsAnError(t *testing.T) {
	cloud, _, client := behindProxy(t, testcloud.Settings{ListLimit: 2})
	cloud.Sample()
	ctx := t.Context()
	// On Keystone 27 the first one's next link is refused, and the other's gives the same page again.
	_, endpoints := keystone.Collect(client.Endpoints.List(ctx))
	_, services := keystone.Collect(client.Services.List(ctx))
	cut := []error{endpoints, services}
	if projects, err := keystone.Collect(client.Projects.List(ctx)); testcloud.Release() == 22 {
		cut = append(cut, err)
	} else {
		testcloud.Equal(t, "projects", len(projects), 3)
	}
	for i, err := range cut {
		if !errors.Is(err, keystone.ErrTruncated) || !strings.Contains(err.Error(), "list_limit") {
			t.Errorf("list %d: got %v, want ErrTruncated that names list_limit", i, err)
		}
	}
}

func TestEndpointsAreReadInPartsThatFitListLimit(t *testing.T) {
	cloud, _, client := behindProxy(t, testcloud.Settings{ListLimit: 3})
	cloud.Region("north", "")
	compute := cloud.Service("compute")
	want := []string{cloud.Endpoint(compute, "admin", "")}
	for range 3 {
		want = append(want, cloud.Endpoint(compute, "public", "north"), cloud.Endpoint(compute, "internal", ""))
	}
	all := testcloud.Must(keystone.Collect(client.Endpoints.List(t.Context())))(t)
	testcloud.Equal(t, "endpoints, with Keystone's own", len(all), len(want)+3)
	for _, id := range want {
		testcloud.Equal(t, "it has "+id, slices.ContainsFunc(all, func(e keystone.Endpoint) bool { return e.ID == id }), true)
	}

	cloud.Endpoint(compute, "public", "")
	if _, err := keystone.Collect(client.Endpoints.List(t.Context())); !errors.Is(err, keystone.ErrTruncated) {
		t.Errorf("with a part that is cut: got %v, want ErrTruncated", err)
	}
}

func TestMissingRoutesAreNotMissingObjects(t *testing.T) {
	_, _, client := behindProxy(t, testcloud.Settings{})
	ctx := t.Context()
	_, headErr := client.ProjectServiceProviders.Has(ctx, "a", "b")
	_, listErr := keystone.Collect(client.EndpointTemplates.List(ctx, keystone.EndpointTemplateListOpts{}))
	for call, err := range map[string]error{
		"HEAD":   headErr,
		"list":   listErr,
		"GET":    acctest.Err(client.TenantEndpoints.Get(ctx, "a", "b")),
		"POST":   acctest.Err(client.IssuingPolicies.Create(ctx, "a", keystone.IssuingPolicy{})),
		"DELETE": client.ServiceProviderGroups.Delete(ctx, "a"),
	} {
		if !errors.Is(err, keystone.ErrUnsupported) || errors.Is(err, keystone.ErrNotFound) {
			t.Errorf("%s gave %v, want ErrUnsupported alone", call, err)
		}
	}
	testcloud.OK(t, client.CheckExtension(ctx, keystone.ExtensionEndpointFilter))
	testcloud.OK(t, client.CheckExtension(ctx, keystone.ExtensionFederation))
}

// The guide to catalogs describes this fault of Keystone's, and its cure.
func TestDeletingAServiceBreaksItsDirectProjectsUntilTheirEndpointsAreListed(t *testing.T) {
	cloud, _, client := behindProxy(t, testcloud.Settings{})
	sample := cloud.Sample()
	testcloud.OK(t, client.ProjectEndpoints.Add(t.Context(), sample.Web, sample.ComputeNorth))
	cloud.Do(http.MethodDelete, "services/"+sample.Compute, "")

	config := testcloud.AdminConfig(cloud.URL)
	config.ProjectName = "web"
	if _, err := auth.SignIn(t.Context(), config); !strings.Contains(fmt.Sprint(err), "400 Bad Request") {
		t.Errorf("signing in gave %v, want 400", err)
	}
	testcloud.Must(keystone.Collect(client.ProjectEndpoints.List(t.Context(), sample.Web)))(t)
	testcloud.Must(auth.SignIn(t.Context(), config))(t)
}
