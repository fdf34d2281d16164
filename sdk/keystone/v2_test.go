package keystone_test

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// on2011 runs a test in each format, on the mock with that server's faults, and on one that follows the document.
func on2011(t *testing.T, test func(*testing.T, *keystone.Client)) {
	for _, dialect := range []keystonemock.Dialect{keystonemock.DialectKeystone, keystonemock.DialectSpec} {
		for _, format := range []keystone.Format{keystone.FormatJSON, keystone.FormatXML} {
			t.Run(fmt.Sprint(dialect, " ", format), func(t *testing.T) {
				server := keystonemock.Start(t, keystonemock.Options{
					V2Only: true, Dialect: dialect, Fixture: []byte("services: [{id: nova, type: compute}]\nprojects: [{id: a, name: a}, {id: b, name: b}]"),
				})
				test(t, must(keystone.Connect(t.Context(), keystone.Config{
					AuthURL: server.URL, Username: keystonemock.AdminUser, Password: keystonemock.AdminPassword, ProjectName: keystonemock.AdminProject, IgnoreEnvironment: true,
				}, keystone.WithV2Format(format)))(t))
			})
		}
	}
}

func inRegion(region int) keystone.EndpointTemplateCreateOpts {
	return keystone.EndpointTemplateCreateOpts{
		Type: "compute", Name: "compute", Region: strconv.Itoa(region), Version: keystone.APIVersion{ID: "2", Info: "https://a/2", List: "https://a"}}
}

func TestATemplateIsMadeAsAskedFor(t *testing.T) {
	on2011(t, func(t *testing.T, client *keystone.Client) {
		for i := range 4 {
			opts := inRegion(i)
			opts.Global, opts.Enabled = i&1 > 0, i&2 > 0
			got := must(client.EndpointTemplates.Get(t.Context(), must(client.EndpointTemplates.Create(t.Context(), opts))(t).ID))(t)
			equal(t, fmt.Sprint(got.Global, got.Enabled, got.Version), fmt.Sprint(opts.Global, opts.Enabled, opts.Version))
		}
	})
}

func TestV2ListsAreWholeAtEachSize(t *testing.T) {
	on2011(t, func(t *testing.T, client *keystone.Client) {
		var want []string
		for i := range 25 {
			template := must(client.EndpointTemplates.Create(t.Context(), inRegion(i)))(t)
			must(client.TenantEndpoints.Create(t.Context(), "a", template.ID))(t)
			want = append(want, template.Region)
			slices.Sort(want)

			var templates, endpoints []string
			for _, one := range must(keystone.Collect(client.EndpointTemplates.List(t.Context(), keystone.EndpointTemplateListOpts{ServiceID: "nova"})))(t) {
				templates = append(templates, one.Region)
			}
			for _, one := range must(keystone.Collect(client.TenantEndpoints.List(t.Context(), "a")))(t) {
				endpoints = append(endpoints, one.Region)
			}
			equal(t, slices.Sorted(slices.Values(templates)), want)
			equal(t, slices.Sorted(slices.Values(endpoints)), want)
		}
	})
}

func TestATenantsEndpoint(t *testing.T) {
	on2011(t, func(t *testing.T, client *keystone.Client) {
		endpoints, ctx := client.TenantEndpoints, t.Context()
		template := must(client.EndpointTemplates.Create(ctx, inRegion(1)))(t)
		made := must(endpoints.Create(ctx, "a", template.ID))(t)
		equal(t, errors.Is(errOf(endpoints.Create(ctx, "a", template.ID)), keystone.ErrConflict), true)
		equal(t, errors.Is(endpoints.Delete(ctx, "b", made.ID), keystone.ErrNotFound), true)
		equal(t, must(endpoints.Get(ctx, "a", made.ID))(t).Region, "1")
		equal(t, endpoints.Delete(ctx, "a", made.ID), nil)
		equal(t, errors.Is(errOf(endpoints.Get(ctx, "a", made.ID)), keystone.ErrNotFound), true)
	})
}

func TestThePublicPortLacksTheRoutes(t *testing.T) {
	for _, body := range []string{
		`{"itemNotFound": {"code": 404, "message": "Item not found.", "details": "more"}}`,
		`<itemNotFound code="404"> <message>Item not found.</message> </itemNotFound>`,
	} {
		client := answering(t, http.StatusNotFound, "", body)
		for _, err := range []error{
			client.CheckExtension(t.Context(), keystone.ExtensionCatalog), errOf(client.EndpointTemplates.Get(t.Context(), "1")),
			errOf(client.TenantEndpoints.Get(t.Context(), "a", "1")), client.TenantEndpoints.Delete(t.Context(), "a", "1"),
		} {
			if !errors.Is(err, keystone.ErrUnsupported) || errors.Is(err, keystone.ErrNotFound) || !strings.Contains(err.Error(), "admin URL") {
				t.Errorf("%s gave %v", body, err)
			}
		}
	}
}

func TestV2ListsOfOtherServers(t *testing.T) {
	page := func(next string, ids ...int) string {
		var items []string
		for _, id := range ids {
			items = append(items, fmt.Sprintf(`{"id": %d}`, id))
		}
		return fmt.Sprintf(`{"endpoints": [%s], "endpoints_links": [{"rel": "next", "href": %q}]}`, strings.Join(items, ","), next)
	}
	list := func(serve http.HandlerFunc) (int, error) {
		found, err := keystone.Collect(clientOf(t, serve).TenantEndpoints.List(t.Context(), "a"))
		return len(found), err
	}

	// One that refuses a large limit is followed page by page.
	n, err := list(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Has("limit") {
			w.WriteHeader(http.StatusRequestEntityTooLarge)
		}
		fmt.Fprint(w, map[string]string{"": page("?marker=2", 1, 2), "2": page("?marker=3", 2), "3": page("", 3)}[r.URL.Query().Get("marker")])
	})
	equal(t, fmt.Sprint(n, err), "3 <nil>")

	for why, serve := range map[string]http.HandlerFunc{
		"repeats": func(w http.ResponseWriter, r *http.Request) {
			fmt.Fprint(w, page("?marker=x"+r.URL.Query().Get("marker"), 2, 1))
		},
		"as many as were asked for": func(w http.ResponseWriter, r *http.Request) {
			ids := make([]int, must(strconv.Atoi(r.URL.Query().Get("limit")))(t))
			for i := range ids {
				ids[i] = i + 1
			}
			fmt.Fprint(w, page("", ids...))
		},
	} {
		if _, err := list(serve); !errors.Is(err, keystone.ErrTruncated) || !strings.Contains(err.Error(), why) || strings.Contains(err.Error(), "list_limit") {
			t.Errorf("got %v, want %q", err, why)
		}
	}
}

func TestATemplateThatComesOutWiderIsTakenBack(t *testing.T) {
	var deleted string
	client := clientOf(t, func(w http.ResponseWriter, r *http.Request) {
		switch r.Method {
		case http.MethodGet:
			fmt.Fprint(w, "<endpointTemplates/>")
		case http.MethodPost:
			fmt.Fprint(w, `<endpointTemplate id="7" enabled="true"/>`)
		default:
			deleted = r.URL.Path
			w.WriteHeader(http.StatusNoContent)
		}
	})
	wantError(t, errOf(client.EndpointTemplates.Create(t.Context(), inRegion(1))), "global or enabled")
	equal(t, strings.HasSuffix(deleted, "/7"), true)
}
