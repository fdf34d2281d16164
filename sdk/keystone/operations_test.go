package keystone_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// operation is one of the documents' 48. In its request, {g} is the ID of the latest group.
type operation struct {
	// request is the verb, the path and the documented status.
	request string
	call    func() error
}

func one[T any](list iter.Seq2[T, error]) error {
	items, err := keystone.Collect(list)
	if err == nil && len(items) != 1 {
		return fmt.Errorf("listed %v, want one item", items)
	}
	return err
}

func yes(found bool, err error) error {
	if err == nil && !found {
		return errors.New("got false, want true")
	}
	return err
}

func operations(ctx context.Context, c *keystone.Client, g *string) []operation {
	const (
		filter   = "/v3/OS-EP-FILTER"
		groups   = filter + "/endpoint_groups"
		spGroups = filter + "/service_providers_groups"
		catalog  = "/v2.0/OS-KSCATALOG/endpointTemplates"
		tenant   = "/v2.0/tenants/p/OS-KSCATALOG/endpoints"
		policy   = "/v3/OS-IDP/identity_providers/idp/issuing_policy"
	)
	eg, sg, pe, ps := c.EndpointGroups, c.ServiceProviderGroups, c.ProjectEndpoints, c.ProjectServiceProviders
	trusted := keystone.IssuingPolicy{Attributes: map[string][]string{"email": nil}}
	return []operation{
		{"PUT " + filter + "/projects/p/endpoints/e 204", func() error { return pe.Add(ctx, "p", "e") }},
		{"HEAD " + filter + "/projects/p/endpoints/e 204", func() error { return yes(pe.Has(ctx, "p", "e")) }},
		{"GET " + filter + "/projects/p/endpoints 200", func() error { return one(pe.List(ctx, "p")) }},
		{"GET " + filter + "/endpoints/e/projects 200", func() error { return one(pe.Projects(ctx, "e")) }},
		{"DELETE " + filter + "/projects/p/endpoints/e 204", func() error { return pe.Remove(ctx, "p", "e") }},

		{"POST " + groups + " 201", func() error {
			made, err := eg.Create(ctx, keystone.EndpointGroupCreateOpts{Name: "a", Filters: keystone.EndpointFilters{RegionID: "north"}})
			*g = cmp.Or(made, new(keystone.EndpointGroup)).ID
			return err
		}},
		{"GET " + groups + "/{g} 200", func() error { return errOf(eg.Get(ctx, *g)) }},
		{"HEAD " + groups + "/{g} 200", func() error { return yes(eg.Exists(ctx, *g)) }},
		{"PATCH " + groups + "/{g} 200", func() error { return errOf(eg.Update(ctx, *g, keystone.EndpointGroupUpdateOpts{Name: "b"})) }},
		{"GET " + groups + " 200", func() error { return one(eg.List(ctx, keystone.GroupListOpts{})) }},
		{"PUT " + groups + "/{g}/projects/p 204", func() error { return eg.AddProject(ctx, *g, "p") }},
		{"GET " + groups + "/{g}/projects/p 200", func() error { return errOf(eg.GetProject(ctx, *g, "p")) }},
		{"HEAD " + groups + "/{g}/projects/p 200", func() error { return yes(eg.HasProject(ctx, *g, "p")) }},
		{"GET " + filter + "/projects/p/endpoint_groups 200", func() error { return one(eg.ListForProject(ctx, "p")) }},
		{"GET " + groups + "/{g}/projects 200", func() error { return one(eg.Projects(ctx, *g)) }},
		{"GET " + groups + "/{g}/endpoints 200", func() error { return one(eg.Endpoints(ctx, *g)) }},
		{"DELETE " + groups + "/{g}/projects/p 204", func() error { return eg.RemoveProject(ctx, *g, "p") }},
		{"DELETE " + groups + "/{g} 204", func() error { return eg.Delete(ctx, *g) }},

		{"PUT " + filter + "/projects/p/service_providers/sp 204", func() error { return ps.Add(ctx, "p", "sp") }},
		{"HEAD " + filter + "/projects/p/service_providers/sp 200", func() error { return yes(ps.Has(ctx, "p", "sp")) }},
		{"GET " + filter + "/projects/p/service_providers 200", func() error { return one(ps.List(ctx, "p")) }},
		{"GET " + filter + "/service_providers/sp/projects 200", func() error { return one(ps.Projects(ctx, "sp")) }},
		{"DELETE " + filter + "/projects/p/service_providers/sp 204", func() error { return ps.Remove(ctx, "p", "sp") }},

		{"POST " + spGroups + " 201", func() error {
			made, err := sg.Create(ctx, keystone.ServiceProviderGroupCreateOpts{Name: "a", ServiceProviderIDs: []string{"sp"}})
			*g = cmp.Or(made, new(keystone.ServiceProviderGroup)).ID
			return err
		}},
		{"GET " + spGroups + "/{g} 200", func() error { return errOf(sg.Get(ctx, *g)) }},
		{"HEAD " + spGroups + "/{g} 200", func() error { return yes(sg.Exists(ctx, *g)) }},
		{"PATCH " + spGroups + "/{g} 200", func() error { return errOf(sg.Update(ctx, *g, keystone.ServiceProviderGroupUpdateOpts{Name: "b"})) }},
		{"GET " + spGroups + " 200", func() error { return one(sg.List(ctx, keystone.GroupListOpts{})) }},
		{"PUT " + spGroups + "/{g}/projects/p 204", func() error { return sg.AddProject(ctx, *g, "p") }},
		{"GET " + spGroups + "/{g}/projects/p 200", func() error { return errOf(sg.GetProject(ctx, *g, "p")) }},
		{"HEAD " + spGroups + "/{g}/projects/p 200", func() error { return yes(sg.HasProject(ctx, *g, "p")) }},
		{"GET " + filter + "/projects/p/service_providers_groups 200", func() error { return one(sg.ListForProject(ctx, "p")) }},
		{"GET " + spGroups + "/{g}/projects 200", func() error { return one(sg.Projects(ctx, *g)) }},
		{"GET " + spGroups + "/{g}/service_providers 200", func() error { return one(sg.ServiceProviders(ctx, *g)) }},
		{"DELETE " + spGroups + "/{g}/projects/p 204", func() error { return sg.RemoveProject(ctx, *g, "p") }},
		{"DELETE " + spGroups + "/{g} 204", func() error { return sg.Delete(ctx, *g) }},

		{"POST " + catalog + " 201", func() error {
			return errOf(c.EndpointTemplates.Create(ctx, keystone.EndpointTemplateCreateOpts{Type: "compute", Name: "compute"}))
		}},
		{"GET " + catalog + " 200", func() error {
			return one(c.EndpointTemplates.List(ctx, keystone.EndpointTemplateListOpts{ServiceID: "nova"}))
		}},
		{"GET " + catalog + "/1 200", func() error { return errOf(c.EndpointTemplates.Get(ctx, "1")) }},
		{"POST " + tenant + " 201", func() error { return errOf(c.TenantEndpoints.Create(ctx, "p", "1")) }},
		{"GET " + tenant + " 200", func() error { return one(c.TenantEndpoints.List(ctx, "p")) }},
		{"GET " + tenant + "/1 200", func() error { return errOf(c.TenantEndpoints.Get(ctx, "p", "1")) }},
		{"DELETE " + tenant + "/1 204", func() error { return c.TenantEndpoints.Delete(ctx, "p", "1") }},
		{"DELETE " + catalog + "/1 204", func() error { return c.EndpointTemplates.Delete(ctx, "1") }},

		{"POST " + policy + " 201", func() error { return errOf(c.IssuingPolicies.Create(ctx, "idp", trusted)) }},
		{"GET " + policy + "/ 200", func() error { return errOf(c.IssuingPolicies.Get(ctx, "idp")) }},
		{"PATCH " + policy + " 200", func() error { return errOf(c.IssuingPolicies.Update(ctx, "idp", trusted)) }},
		{"DELETE " + policy + " 204", func() error { return c.IssuingPolicies.Delete(ctx, "idp") }},
	}
}

func TestAll48Operations(t *testing.T) {
	for _, dialect := range []keystonemock.Dialect{keystonemock.DialectKeystone, keystonemock.DialectSpec} {
		for _, format := range []keystone.Format{keystone.FormatJSON, keystone.FormatXML} {
			t.Run(string(dialect)+" "+string(format), func(t *testing.T) { walkOperations(t, dialect, format) })
		}
	}
}

func walkOperations(t *testing.T, dialect keystonemock.Dialect, format keystone.Format) {
	ctx := t.Context()
	server := keystonemock.Start(t, keystonemock.Options{Dialect: dialect, Fixture: []byte(fixture)})
	// The client is made from gophercloud's own sign-in, as a program that has one would.
	provider := must(openstack.AuthenticatedClient(ctx, gophercloud.AuthOptions{
		IdentityEndpoint: server.URL, DomainID: "default",
		Username: keystonemock.AdminUser, Password: keystonemock.AdminPassword, TenantName: keystonemock.AdminProject,
	}))(t)
	var sent []string
	provider.HTTPClient.Transport = roundTripper(func(r *http.Request) (*http.Response, error) {
		resp, err := http.DefaultTransport.RoundTrip(r)
		if err == nil {
			sent = append(sent, fmt.Sprint(r.Method, " ", r.URL.Path, " ", resp.StatusCode))
			equal(t, r.Header.Get("Accept") == "application/xml", format == keystone.FormatXML && strings.HasPrefix(r.URL.Path, "/v2.0"))
		}
		return resp, err
	})
	client := must(keystone.New(provider, keystone.WithV2Format(format)))(t)
	must(client.ServiceProviders.Create(ctx, "sp", keystone.ServiceProviderCreateOpts{AuthURL: "https://a", SPURL: "https://b"}))(t)
	must(client.IdentityProviders.Create(ctx, "idp", keystone.IdentityProviderCreateOpts{}))(t)

	var group string
	walked := map[string]bool{}
	for _, op := range operations(ctx, client, &group) {
		sent = nil
		if err := op.call(); err != nil {
			t.Fatalf("%s: %v", op.request, err)
		}
		want := strings.ReplaceAll(op.request, "{g}", group)
		switch {
		case dialect == keystonemock.DialectSpec && strings.HasPrefix(want, "GET /v2.0"):
			want = strings.Replace(want, " 200", " 203", 1)
		case strings.HasSuffix(want, "OS-KSCATALOG/endpoints/1 200"):
			want = strings.Replace(want, " 200", " 404", 1) // The 2011 server lacks the route.
		}
		if !slices.Contains(sent, want) {
			t.Errorf("sent %q, want %q", sent, want)
		}
		walked[op.request] = true
	}
	equal(t, len(walked), 48)
}
